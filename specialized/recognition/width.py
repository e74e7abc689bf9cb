"""The pathwidth of an ordering: the most vertices that any prefix has with a neighbour after it."""

import numpy as np

from specialized.graphs import degrees
from specialized.types import Array, Graph


def open_counts(graph: Graph, reverse: bool = False) -> Array:
    """For each of the n + 1 prefixes, how many of its vertices have a neighbour after it; or so for suffixes."""
    side = graph.left if reverse else graph.right
    opens = degrees(side) > 0
    farthest = side.vertex[side.start[:-1][opens] if reverse else side.start[1:][opens] - 1]
    change = opens - np.bincount(farthest, minlength=graph.n)
    return np.concatenate([[0], np.cumsum(change[::-1] if reverse else change)])


def ordering_pathwidth(graph: Graph, reverse: bool = False) -> int:
    """
    >>> from specialized.graphs import from_edges
    >>> star = from_edges(4, [(0, 3), (1, 3), (2, 3)])
    >>> ordering_pathwidth(star), ordering_pathwidth(star, reverse=True)
    (3, 1)
    """
    return int(open_counts(graph, reverse).max())
