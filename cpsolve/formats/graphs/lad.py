"""LAD: the vertex count, then for each vertex from 0 its degree and its neighbours."""

from array import array
from itertools import islice

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_symmetric
from cpsolve.graph.size_limits import MAX_EDGES, check_size
from specialized.types import Array

_HEAD_ROWS = 200


def read_lad(text: Text, options: ReadOptions) -> OrderedGraph:
    """By token: a list may be wrapped over lines, or share one with the next."""
    size, pairs = _lists(text)
    if options.directed is None and not is_symmetric(pairs):
        apart = pairs[pairs[:, 0] != pairs[:, 1]]
        if len(set(np.sign(apart[:, 0] - apart[:, 1]).tolist())) > 1:
            remark = "read as undirected, though some edges are listed at one end only"
            text.reading.warn(remark, "set directed (--directed or --no-directed)")
    return assemble(range(size), pairs, bool(options.directed), options.order)


def looks_like_lad(text: Text) -> bool:
    """One list on each line, or wrapped lists that agree on every edge."""
    rows = [line.split() for _, line in islice(text.filled_lines(), _HEAD_ROWS)]
    if (
        len(rows) < 2
        or len(rows[0]) != 1
        or not all(word.isdecimal() and len(word) < 19 for row in rows for word in row)
    ):
        return False
    if len(rows) - 1 == min(int(rows[0][0]), _HEAD_ROWS - 1) and all(int(row[0]) == len(row) - 1 for row in rows[1:]):
        return True
    try:
        pairs = _lists(text)[1]
    except InputError:
        return False
    return len(pairs) > 0 and is_symmetric(pairs)


def _lists(text: Text) -> tuple[int, Array]:
    words = ((line, word) for line, content in text.filled_lines() for word in content.split())
    line, first = next(words, (1, ""))
    size = whole(first, "the vertex count", line)
    check_size(size, line=line)
    degrees, heads = array("i"), array("i")
    try:
        for line, word in words:
            if len(degrees) == size:
                raise InputError(f"there are more than the {size} vertices that the first line promises", line=line)
            degrees.append(whole(word, "a degree", line, 0, MAX_EDGES))
            found = [whole(other, "a neighbour", at, 0, size - 1) for at, other in islice(words, degrees[-1])]
            if len(found) < degrees[-1]:
                raise InputError(f"the degree is {word}, but {len(found)} neighbours follow", line=line)
            heads.extend(found)
        if len(degrees) < size:
            raise InputError(f"the file ends after {len(degrees)} of {size} vertices", line=line)
    except InputError as error:
        raise _first_odd_line(text, size) or error from None
    tails = np.repeat(np.arange(size), np.frombuffer(degrees, np.int32))
    return size, np.column_stack([tails, np.frombuffer(heads, np.int32)])


def _first_odd_line(text: Text, size: int) -> InputError | None:
    """Where a file has a line for each vertex, that shows the fault sooner than the tokens do."""
    lines = list(islice(text.filled_lines(), 1, size + 2))
    if len(lines) != size:
        return None
    for line, content in lines:
        degree, *others = content.split()
        if degree != str(len(others)):
            return InputError(f"the degree is {degree[:40]}, but {len(others)} neighbours follow", line=line)
    return None


def write_lad(graph: OrderedGraph) -> str:
    lists: list[list[int]] = [[] for _ in graph.vertices]
    for a, b in graph.edge_positions.tolist():
        lists[a].append(b)
        if a != b:
            lists[b].append(a)
    return "".join([f"{len(graph)}\n", *(" ".join(map(str, [len(others), *others])) + "\n" for others in lists)])
