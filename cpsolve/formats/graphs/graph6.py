"""nauty's one-line formats: graph6, sparse6, which starts with a colon, and digraph6, which starts with &."""

import re
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.not_read import refusal
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size

_KINDS = {"": "graph6", ":": "sparse6", "&": "digraph6"}
_FIRST_CHARACTER = ord("?")
_MOST_SPARSE_VERTICES = 5_000_000  # networkx makes an object of each


def read_graph6(text: Text, options: ReadOptions) -> Collection:
    if incremental := re.search(rb"(?m)^;[?-~]*$", text.data):
        advice = "write each graph whole, as nauty's `copyg -s` does"
        raise refusal("incremental sparse6", advice, text.data.count(b"\n", 0, incremental.start()) + 1)
    entries = ((line, re.sub(r"\A>>\w+6<<", "", content)) for line, content in text.filled_lines())
    records = [Record(partial(_graph, line, content, options), line=line) for line, content in entries if content]
    if not records:
        raise InputError("there is no graph")
    return Collection("graphs", records, takes_first=False)


def _graph(line: int, content: str, options: ReadOptions, _: Reading) -> OrderedGraph:
    if not (found := re.fullmatch("([:&]?)([?-~]+)", content)):
        raise InputError("graph6 has only the characters from ? to ~", line=line)
    kind = _KINDS[found[1]]
    check_size(edges=len(content) * 3, line=line)
    try:
        size, pairs = _decode(kind, content, np.frombuffer(found[2].encode(), np.uint8) - _FIRST_CHARACTER)
    except (nx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"not valid {kind}: {error}", line=line) from None
    return assemble(range(size), pairs, kind == "digraph6", options.order)


def _decode(kind: str, content: str, sextets: Any) -> tuple[int, Any]:
    """The size takes one sextet, or three after one 63, or six after two."""
    start, stop = (0, 1) if sextets[0] < 63 else (1, 4) if sextets[1] < 63 else (2, 8)
    size = sum(int(sextets[place]) << 6 * (stop - 1 - place) for place in range(start, stop))
    if kind == "graph6":
        return size, list(nx.from_graph6_bytes(content.encode()).edges())
    if kind == "sparse6":
        if size > _MOST_SPARSE_VERTICES:
            raise ValueError(f"{size:,} vertices are more than the limit of {_MOST_SPARSE_VERTICES:,}")
        return size, list(nx.from_sparse6_bytes(content.encode()).edges())
    if len(sextets) - stop != (size * size + 5) // 6:
        raise ValueError(f"{size:,} vertices need {(size * size + 5) // 6:,} characters, not {len(sextets) - stop:,}")
    bits = np.unpackbits(sextets[stop:, None], axis=1)[:, 2:].ravel()
    return size, np.argwhere(bits[: size * size].reshape(size, size))
