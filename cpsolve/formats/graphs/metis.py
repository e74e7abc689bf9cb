"""METIS: a line `N M`, and then a line for each vertex from 1 with its neighbours. An empty line is an isolated vertex.

A third number in the first line has three digits, for whether each line opens with the vertex's size, whether its
weights follow, and whether each neighbour has the edge's weight after it. A fourth is the number of weights of a
vertex.
"""

import re
from array import array
from collections.abc import Iterator
from itertools import dropwhile, islice

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import listing
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_symmetric
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

SUFFIXES = (".graph", ".mgraph", ".chaco")  # which other formats have too
_HEADER = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})(?:\s+([01]{1,3})(?:\s+([0-9]{1,4}))?)?")
_HEAD_ROWS = 200


def read_metis(text: Text, options: ReadOptions) -> OrderedGraph:
    size, pairs, unused = _lists(text)
    if unused:
        text.reading.note(f"not used: {listing(unused)}")
    return assemble(range(1, size + 1), pairs, bool(options.directed), options.order)


def looks_like_metis(text: Text, by_name: bool) -> bool:
    """Whether the lists are those of a graph with the stated counts. With the name of one, they may be damaged."""
    first, *rows = [content.split() for _, content in islice(_lines(text), _HEAD_ROWS)] or [[]]
    header = _HEADER.fullmatch(" ".join(first))
    if not header or not rows or not all(word.replace(".", "", 1).isdecimal() for row in rows for word in row):
        return False
    widths = set(map(len, filter(None, rows)))
    if by_name and (len(widths - {1}) > 1 or max(widths, default=0) > 3):
        return True
    if int(header[1]) < text.data.count(b"\n") - text.data.count(b"%") - _HEAD_ROWS:  # as in a long edge list
        return False
    try:
        pairs = _lists(text)[1]
    except InputError as fault:
        if by_name and len(list(filter(None, rows))) == int(header[1]):
            text.reading.warn(f"the rows are taken as edges, since as METIS {fault.cause}", line=fault.line)
        return False
    if not by_name and widths == {2} and len({tuple(row) for row in rows}) == len(rows):
        text.reading.doubt("the rows are taken as edges, not as METIS", {"format": "edges"}, {"format": "metis"})
        return False
    return by_name or len(pairs) > 0


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    lines = ((number, line.strip()) for number, line in enumerate(text.lines(), 1))
    return dropwhile(lambda entry: not entry[1], (entry for entry in lines if not entry[1].startswith("%")))


def _lists(text: Text) -> tuple[int, Array, list[str]]:
    """The number of vertices, each edge in both directions, and what is left out."""
    lines = _lines(text)
    header_line, content = next(lines, (1, ""))
    if not (header := _HEADER.fullmatch(content)):
        raise InputError(f"expected 'VERTICES EDGES', found {content[:40]!r}", line=header_line)
    size, promised = int(header[1]), int(header[2])
    check_size(size, promised, line=header_line)
    sizes, weights, edge_weights = map(int, (header[3] or "").zfill(3))
    skipped, degrees, heads = sizes + weights * (int(header[4] or 1) or 1), array("i"), array("i")
    for line, content in lines:
        words = content.split()
        if len(degrees) == size:
            if words:
                raise InputError(f"there are more than the {size} vertices that the first line promises", line=line)
            continue
        if len(words) < skipped or (edge_weights and (len(words) - skipped) % 2):
            raise InputError("a weight that the first line promises is missing", line=line)
        found = [whole(word, "a neighbour", line, 1, size) for word in words[skipped :: 1 + edge_weights]]
        degrees.append(len(found))
        heads.extend(found)
    pairs = np.column_stack([np.repeat(np.arange(len(degrees)), degrees), np.array(heads, np.int64) - 1])
    if len(pairs) != 2 * promised:
        cause = f"the first line promises {promised} edges, each at both ends, but {len(pairs)} neighbours follow"
        raise InputError(cause, line=header_line)
    if not is_symmetric(pairs):
        raise InputError("an edge is listed at only one of its ends", line=header_line)
    flags = {"vertex sizes": sizes, "vertex weights": weights, "edge weights": edge_weights}
    return size, pairs, [name for name, present in flags.items() if present]
