"""Telling a format from the content, for files whose name does not give it."""

import re
from itertools import islice

from cpsolve.errors import InputError
from cpsolve.formats.graphs import typed
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables import intervals, matrix
from cpsolve.formats.tables.edge_header import known_ends
from cpsolve.formats.tables.edge_list import MARK
from cpsolve.formats.tables.table import HEAD_ROWS, Table, find_column
from cpsolve.formats.text.source import Text

_SIGNATURES = {
    "graphml": r"\A\s*<(\?xml|graphml|!--)",
    "json": r"\A\s*\{\s*\"",
    "gml": r"^\s*graph\s*\[",
    "mmcif": r"\Adata_\S*\n+\s*(_|loop_)",
    "rr": r"^PFRMAT\s+RR|\A([A-Z]+\n)+[0-9]+\s+[0-9]+\s+0\s+8\s",
    "pdb": r"^(HEADER {4}|CRYST1 |REMARK [ 0-9]{3} |(ATOM  |HETATM)[ 0-9]{5} .{40})",
    "dimacs": r"^p\s+[a-z]+\s+[0-9]+\s+[0-9]+\s*$",
    "ct": r"^1\s+[A-Za-z]\s+0\s+[02]\s+[0-9]+\s+[0-9]+$",
    "bpseq": r"^1\s+[A-Za-z]\s+[0-9]+\n2\s+[A-Za-z]\s+[0-9]+$",
    "dot-bracket": r"^[][(){}<>.&]{3}[][(){}<>.&A-Za-z]*(\s+\(.*\))?$",
    "graph6": r"\A>>graph6<<",
}


def detect(text: Text, options: ReadOptions) -> str:
    if MARK.match(text.content):
        return "edges"
    lines = [line[:2000] for _, line in islice(text.filled_lines(), HEAD_ROWS)]
    head = "\n".join(lines)
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.MULTILINE):
            return name
    if len(lines) == 1 and _is_graph6(text.content.strip()):
        return "graph6"
    if typed.looks_typed(text.content):
        return "typed"
    if options.window is not None:
        return "events"
    if _is_lad(lines):
        return "lad"
    table = Table(text, options)
    if options.columns is not None:
        return "edges"
    for line, cells in table.head[:10]:
        if intervals.is_header(cells) and find_column(cells, ["from", "source"]) is None:  # else they are edges
            if known_ends(cells[:2]) and find_column(cells, intervals.NAMES) is None:
                raise InputError("start and end could bound intervals or edges; set format (--format)", line=line)
            return "intervals"
    if len(table.head) == 1 and len(cells := table.head[0].cells) > 3 and all(map(str.isdigit, cells)):
        raise InputError(
            "one row of numbers could be a permutation or an edge; set format (--format)", line=table.head[0].line
        )
    return "matrix" if matrix.looks_like_matrix(table) else "edges"


def _is_graph6(word: str) -> bool:
    size = ord(word[0]) - 63
    return (
        bool(re.fullmatch("[?-~]+", word))
        and size > 1
        and (size == 63 or len(word) == 1 + (size * (size - 1) + 11) // 12)
    )


def _is_lad(lines: list[str]) -> bool:
    rows = [line.split() for line in lines]
    if len(rows) < 2 or len(rows[0]) != 1 or not all(re.fullmatch("[0-9]{1,18}", word) for row in rows for word in row):
        return False
    complete = len(rows) - 1 == min(int(rows[0][0]), HEAD_ROWS - 1)
    return complete and all(
        int(row[0]) == len(row) - 1 or len(line) == 2000 for row, line in zip(rows[1:], lines[1:], strict=True)
    )
