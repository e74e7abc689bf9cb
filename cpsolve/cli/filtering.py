"""The command that filters a stream of small graphs or permutations."""

import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from functools import partial
from itertools import compress, islice
from typing import Any

import click
import numpy as np

from cpsolve.calls.patterns import patterns_of
from cpsolve.cli.help import command
from cpsolve.cli.inputs import restrictions_in, restricts
from cpsolve.cli.parameters import time_limit_option, workers_option
from cpsolve.cli.terminal import Exit, note
from cpsolve.dispatch.batches import Hosts, answer
from cpsolve.errors import InputError, LimitReached
from cpsolve.formats import read
from cpsolve.graph import OrderedGraph
from cpsolve.graph.kinds import Uses
from cpsolve.graph.pattern import Pattern
from cpsolve.graph.restrictions import general_kinds, loaded
from cpsolve.graph.size_limits import MAX_FILE_BYTES
from cpsolve.inputs import is_standard_output
from cpsolve.problem import Problem
from cpsolve.runtime.run import deadline_after
from cpsolve.search.batches import rows
from cpsolve.search.batches.matching import OPEN
from specialized.types import Array

_BLOCK_BYTES = 1 << 20
_HEADER = re.compile(rb"(?m)^(\xef\xbb\xbf)?(>>\w+6<<)?[ \t]*(#.*)?|[ \t\r]+$")
_NEEDS_CLEANING = (b">>", b"\r", b"#", b"\xef")


@restricts(general_kinds(Problem.OSI, Uses.EDGES))
@command('examples/graphs.g6 --avoid "0-2 1/2"', "examples/permutations.txt --avoid 1324 --contain 21 --count")
@click.argument("file", type=click.File("rb"), default="-")
@click.option("--avoid", multiple=True, metavar="PATTERN", help="Keep the lines without this pattern. Repeatable.")
@click.option("--contain", multiple=True, metavar="PATTERN", help="Keep the lines with this pattern. Repeatable.")
@click.option("--induced/--no-induced", default=None, help="Keep non-edges too [default: for permutations only].")
@click.option("--directed", is_flag=True, help="A pattern of non-edges alone is directed.")
@click.option("--count", is_flag=True, help="Print only the number of lines that are kept.")
@time_limit_option
@workers_option
def filter(file: Any, avoid: tuple[str, ...], contain: tuple[str, ...], count: bool, **options: Any) -> Exit:
    """Copy the lines that avoid and contain the given patterns.

    Each line of FILE, or of standard input, is a graph in graph6, sparse6 or digraph6, or a permutation. A pattern is
    typed as "0-2 1/2", or is a permutation such as 1324, or a file.
    """
    if not avoid and not contain:
        raise InputError("give a pattern with --avoid or --contain")
    patterns = patterns_of([*avoid, *contain], options["induced"], options["directed"])
    name, lines_before, total = str(getattr(file, "name", "<stdin>")).replace("<stdin>", "standard input"), 0, 0
    wanted, deadline = [False] * len(avoid) + [True] * len(contain), deadline_after(options["time_limit"])
    keep = partial(kept_lines, patterns, wanted, loaded(restrictions_in(options)), options["workers"], deadline)
    if is_standard_output(file):
        raise InputError("it is the output too, so it would be read without end; write to another file", name)

    def copy(block: bytes) -> None:
        nonlocal total, lines_before
        kept = keep(block)
        if not count:
            sys.stdout.buffer.write(b"".join(compress(io.BytesIO(block), kept.tolist())))
            sys.stdout.buffer.flush()
        total, lines_before = total + int(kept.sum()), lines_before + len(kept)
        if len(kept) < block.count(b"\n"):
            raise LimitReached(f"the time limit was reached after {lines_before:,} lines")

    try:
        for block in _blocks(file, name):
            try:
                copy(block)
            except InputError as error:
                if error.line is None:
                    raise
                copy(b"".join(islice(io.BytesIO(block), error.line - 1)))  # the lines before it are not lost
                raise InputError(error.cause, name, lines_before + 1) from None
    except LimitReached as cut:
        note(str(cut))
        print(f"at least {total}\n" * count, end="")
        return Exit.LIMIT
    print(f"{total}\n" * count, end="")
    return Exit.PROVED


def _blocks(file: Any, name: str) -> Iterator[bytes]:
    """Whole lines, as soon as they have come. A header or a comment leaves its line empty."""
    rest, stream = b"", file if hasattr(file, "peek") else io.BufferedReader(file)
    unpacked = gzip.GzipFile(fileobj=stream) if stream.peek(2).startswith(b"\x1f\x8b") else stream
    while True:
        try:
            more = unpacked.read1(_BLOCK_BYTES) or b"\n" * bool(rest)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"it cannot be read: {error}", name) from None
        if not more:
            return
        block, newline, rest = (rest + more).rpartition(b"\n")
        if len(rest) > MAX_FILE_BYTES >> 4:
            raise InputError(f"a line is longer than the limit of {MAX_FILE_BYTES >> 24} MB", name)
        if newline:
            yield (_HEADER.sub(b"", block) if any(mark in block for mark in _NEEDS_CLEANING) else block) + newline


def kept_lines(
    patterns: list[Pattern],
    wanted: list[bool],
    restrictions: dict[str, Any],
    workers: int | None,
    deadline: float,
    block: bytes,
) -> Array:
    """A flag for each line, up to the first that the time limit leaves open."""
    text = np.frombuffer(block, np.uint8)
    start = np.append(0, np.flatnonzero(text == ord("\n")) + 1)
    filled = np.ones(len(start) - 1, np.bool_)

    def fill(batch: rows.Batch, first: int, stop: int) -> None:
        rows.from_lines(batch, text, start[first : stop + 1], np.empty(rows.MOST_VERTICES, np.int64))

    def graph(row: int) -> OrderedGraph | None:
        if not (line := block[start[row] : start[row + 1]].strip()):
            filled[row] = False
            return None
        try:
            return read(io.BytesIO(line), "permutation" if re.search(b"[0-9]", line) else "graph6")
        except InputError as error:
            raise InputError(error.cause, line=row + 1) from None

    found = np.full((len(filled), len(patterns)), OPEN, np.int8)
    answer(Hosts(len(filled), fill, graph), patterns, restrictions, workers, deadline, found)
    answered = np.append((found == OPEN).any(axis=1), True).argmax()
    return ((found == wanted).all(axis=1) & filled)[:answered]
