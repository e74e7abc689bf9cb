"""Comparability and cocomparability orderings, by the vertex partitioning of Habib, McConnell, Paul and Viennot (2000).

A comparability ordering is a linear extension of a transitive orientation. We refine an ordered partition of the
vertices. The invariant is that, if any transitive orientation exists, one directs every edge between two classes from
left to right. Let x lie before a class in which y is a neighbour of x and z is not. An edge y-z must then run from z to
y, or it would imply x-z. So a pivot pushes its neighbours away from itself in every other class.

Once no pivot splits anything, each class is a module, and can be oriented by itself. Its last vertex in a LexBFS of the
complement can be a source. Exchanging neighbours and non-neighbours throughout orients the complement instead.
Finding the order takes O(n + m log n), and testing it O(m d) for the greatest degree d.
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.bits import read_shared
from specialized.kernels.compiled import allocating_helper, allocating_kernel
from specialized.orderings.partition import (
    Partition,
    adjacency,
    class_size,
    entries,
    halves,
    lex_bfs,
    one_class,
    refine,
)
from specialized.orderings.rearranging import induced
from specialized.recognition import triples
from specialized.types import NEVER, Array, Graph, Lists, heed


class _Scratch(NamedTuple):
    """The edges between the halves of a split, in a linked list for each end in the larger half."""

    chosen: Array
    ends: Array  # those that have a list
    first: Array  # by vertex; -1 for an empty list
    following: Array  # by edge
    other_end: Array


def comparability(graph: Graph, stop: Array = NEVER) -> Array | None:
    """
    >>> from specialized.graphs import from_edges
    >>> comparability(from_edges(5, [(v, (v + 1) % 5) for v in range(5)])) is None
    True
    """
    order = _linear_extension(graph, stop, of_complement=False)
    return None if triples.comparability(induced(graph, order)) else order


def cocomparability(graph: Graph, stop: Array = NEVER) -> Array | None:
    order = _linear_extension(graph, stop, of_complement=True)
    return None if triples.cocomparability(induced(graph, order)) else order


def _linear_extension(graph: Graph, stop: Array, of_complement: bool) -> Array:
    neighbours, partition = adjacency(graph), one_class(graph.n)
    scratch = _Scratch(*np.full((3, graph.n), -1), *np.empty((2, len(graph.right.vertex)), np.int64))
    sources = lex_bfs(neighbours, not of_complement, stop)[::-1].copy()
    _orient(neighbours, sources, of_complement, partition, scratch, stop)
    heed(stop)
    return partition.element


@allocating_kernel
def _orient(
    neighbours: Lists, sources: Array, of_complement: bool, partition: Partition, scratch: _Scratch, stop: Array
) -> None:
    scanned = 0
    for index in range(len(sources)):
        if class_size(partition, sources[index]) > 1:
            refine(partition, sources[index : index + 1], True)
        while scanned < partition.split_count[0]:
            if read_shared(stop):
                return
            _pivot_across(neighbours, scanned, of_complement, partition, scratch)
            scanned += 1


@allocating_helper
def _pivot_across(neighbours: Lists, split: int, of_complement: bool, partition: Partition, scratch: _Scratch) -> None:
    """Refine each half of a split by every vertex of the other, reading only the lists of the smaller half."""
    start, stop, other_start, other_stop = halves(partition, split)
    chosen, ends, first, following, other_end = scratch
    to_front, edges, listed = (other_start < start) != of_complement, 0, 0
    for x in partition.element[start:stop]:
        count = 0
        for y in entries(neighbours, x):
            if other_start <= partition.place[y] < other_stop:
                if first[y] < 0:
                    ends[listed] = y
                    listed += 1
                chosen[count], following[edges], other_end[edges], first[y] = y, first[y], x, edges
                count, edges = count + 1, edges + 1
        refine(partition, chosen[:count], to_front)
    for y in ends[:listed]:
        count = 0
        while first[y] >= 0:
            chosen[count], first[y] = other_end[first[y]], following[first[y]]
            count += 1
        refine(partition, chosen[:count], not to_front)
