"""LAD: the vertex count, then for each vertex from 0 its degree and its neighbours."""

from array import array

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size


def read_lad(text: Text, options: ReadOptions) -> OrderedGraph:
    lines = text.filled_lines()
    line, first = next(lines, (1, ""))
    size = whole(first, "the vertex count", line)
    check_size(size, line=line)
    degrees, heads = array("i"), array("i")
    for line, content in lines:
        degree, *others = content.split()
        if len(degrees) == size:
            raise InputError(f"there are more than the {size} vertices that the first line promises", line=line)
        if whole(degree, "a degree", line) != len(others):
            raise InputError(f"the degree is {degree}, but {len(others)} neighbours follow", line=line)
        degrees.append(len(others))
        heads.extend([whole(word, "a neighbour", line, 0, size - 1) for word in others])
    if len(degrees) < size:
        raise InputError(f"the file ends after {len(degrees)} of {size} vertices", line=line)
    pairs = np.column_stack(
        [np.repeat(np.arange(size), np.frombuffer(degrees, np.int32)), np.frombuffer(heads, np.int32)]
    )
    return assemble(range(size), pairs, bool(options.directed), options.order)


def write_lad(graph: OrderedGraph) -> str:
    lists: list[list[int]] = [[] for _ in graph.vertices]
    for a, b in graph.edge_positions.tolist():
        lists[a].append(b)
        if a != b:
            lists[b].append(a)
    return "".join([f"{len(graph)}\n", *(" ".join(map(str, [len(others), *others])) + "\n" for others in lists)])
