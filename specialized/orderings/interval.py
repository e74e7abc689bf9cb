"""Interval orderings, by the partition refinement of Habib, McConnell, Paul and Viennot (2000). O(n + m log n).

A graph is an interval graph exactly if its maximal cliques can be put in a row in which those of each vertex are
consecutive (Gilmore and Hoffman, 1964). Sorting the vertices by their last clique then gives an interval ordering.

The row is found by refining an ordered partition of the cliques. The invariant is that, if any valid row exists, one
agrees with the partition. A vertex whose cliques lie in several classes is a pivot: in the first and the last of those
classes, its cliques must face each other. If there is no pivot, the clique of a class that LexBFS completed last can be
put at the end of that class.
"""

import numpy as np

from specialized.graphs import degrees, owners
from specialized.kernels.bits import read_shared
from specialized.kernels.compiled import allocating_helper, allocating_kernel
from specialized.orderings.partition import (
    Partition,
    adjacency,
    class_size,
    entries,
    grouped,
    halves,
    lex_bfs,
    one_class,
    refine,
)
from specialized.orderings.rearranging import induced
from specialized.recognition import triples
from specialized.types import NEVER, Array, Graph, Lists, heed

_USED = -1


def interval(graph: Graph, stop: Array = NEVER) -> Array | None:
    """
    >>> from specialized.graphs import from_edges
    >>> interval(from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])) is None
    True
    """
    order = lex_bfs(adjacency(graph), stop=stop)[::-1]
    if triples.perfect_elimination(chordal := induced(graph, order)):
        return None
    heed(stop)
    clique, vertex = _maximal_cliques(chordal)
    row = one_class(count := int(clique.max(initial=-1)) + 1)
    members, cliques_of = grouped(clique, vertex, count), grouped(vertex, clique, graph.n)
    _arrange(members, cliques_of, row, stop)
    heed(stop)
    last_clique = np.zeros(graph.n, np.int64)
    np.maximum.at(last_clique, vertex, row.place[clique])
    by_end = last_clique.argsort(kind="stable")
    return None if triples.interval(induced(chordal, by_end)) else order[by_end]


def _maximal_cliques(chordal: Graph) -> tuple[Array, Array]:
    """Pairs of a clique and a member, for a graph in reverse LexBFS order. The clique completed last is number 0.

    A vertex forms a clique with its later neighbours. That is maximal unless it is all the later neighbours of another.
    """
    later, size = chordal.right, degrees(chordal.right)
    parent = later.vertex[later.start[:-1][size > 0]]
    maximal = np.ones(chordal.n, np.bool_)
    maximal[parent[size[size > 0] == size[parent] + 1]] = False
    owner, member = (np.concatenate([np.arange(chordal.n), ends]) for ends in (owners(later), later.vertex))
    return (maximal.cumsum() - 1)[owner[maximal[owner]]], member[maximal[owner]]


@allocating_kernel
def _arrange(members: Lists, cliques_of: Lists, row: Partition, stop: Array) -> None:
    seen, scanned = np.zeros(len(cliques_of.start) - 1, np.int64), 0
    for clique in range(len(row.element)):
        if class_size(row, clique) > 1:
            refine(row, np.array([clique]), False)
        while scanned < row.split_count[0]:
            if read_shared(stop):
                return
            start, end, _, _ = halves(row, scanned)
            scanned += 1
            for pivot in _new_pivots(members, cliques_of, row.element[start:end], seen):
                cliques = entries(cliques_of, pivot)
                places, classes = row.place[cliques], row.class_of[cliques]
                refine(row, cliques[classes == classes[places.argmin()]], False)
                refine(row, cliques[classes == classes[places.argmax()]], True)


@allocating_helper
def _new_pivots(members: Lists, cliques_of: Lists, half: Array, seen: Array) -> list[int]:
    """The unused vertices with cliques both inside and outside this half. `seen` is 0 or _USED between calls."""
    for clique in half:
        for v in entries(members, clique):
            seen[v] += seen[v] != _USED
    pivots = []
    for clique in half:
        for v in entries(members, clique):
            if 0 < seen[v] < len(entries(cliques_of, v)):
                seen[v] = _USED
                pivots.append(v)
            elif seen[v] > 0:
                seen[v] = 0
    return pivots
