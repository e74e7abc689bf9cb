"""Twin classes. Two vertices are twins if they have the same links to all other vertices. Loops play no part."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from specialized.graphs import degree, neighbours, owners
from specialized.kernels.bits import wide, wrapping_add, wrapping_multiply
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import BACKWARD, FORWARD, Array, Graph


class Twins(NamedTuple):
    of: Array  # the class of each vertex
    size: Array
    kinds: Array  # what joins a member of one class to a member of another, seen from the first


def seen_from(graph: Graph, v: int) -> tuple[Array, Array]:
    """The neighbours of v, and for each FORWARD if v has an edge or arc to it and BACKWARD if an arc from it."""
    left, right = (side.kind[side.start[v] : side.start[v + 1]] for side in (graph.left, graph.right))
    kinds = np.concatenate([turned(left) if graph.directed else left, right])
    return np.concatenate([neighbours(graph.left, v), neighbours(graph.right, v)]), kinds


def turned(kinds: Array) -> Array:
    """The same links as seen from their other end: FORWARD and BACKWARD are exchanged."""
    return (kinds & FORWARD) << 1 | kinds >> 1


def twin_classes(graph: Graph, cliques: bool, most: int) -> Twins | None:
    """The classes, or None if there are more than `most`. Twins may be adjacent only if `cliques` is set.

    >>> from specialized.graphs import from_edges
    >>> twin_classes(from_edges(4, [(0, 1), (1, 2), (1, 3)]), False, 10).of.tolist()
    [0, 1, 0, 0]
    """
    of, firsts = np.empty(graph.n, np.int64), np.empty(most, np.int64)
    count = _sort_into_classes(graph, cliques, of, firsts, np.empty((2, most), np.int64))
    if count > most:
        return None
    kinds = np.zeros((count, count), np.int64)
    low, high = of[owners(graph.right)], of[graph.right.vertex]
    kinds[low, high] = graph.right.kind
    kinds[high, low] = turned(graph.right.kind) if graph.directed else graph.right.kind
    return Twins(of, np.bincount(of, minlength=count), kinds)


@inline
def _link(graph: Graph, v: int, index: int) -> int:
    """The link of v with this index, in the order of its neighbours, as 4 times the neighbour plus the kind."""
    on_left = degree(graph.left, v)
    if index >= on_left:
        place = graph.right.start[v] + index - on_left
        return 4 * wide(graph.right.vertex[place]) + graph.right.kind[place]
    place = graph.left.start[v] + index
    kind = wide(graph.left.kind[place])
    return 4 * wide(graph.left.vertex[place]) + ((kind & FORWARD) << 1 | kind >> 1 if graph.directed else kind)


@inline
def _hash(link: int) -> int:
    mixed = wrapping_multiply(link + 1, 0x2545F4914F6CDD1D)
    return wrapping_multiply(mixed ^ mixed >> 29, 0x5851F42D4C957F2D)


@helper
def _are_twins(graph: Graph, v: int, w: int, joint: int) -> bool:
    """Whether they have the same links, apart from one of the kind `joint` between them."""
    size = degree(graph.left, v) + degree(graph.right, v)
    if size != degree(graph.left, w) + degree(graph.right, w):
        return False
    own = other = 0
    while True:
        own += own < size and _link(graph, v, own) == 4 * w + joint
        other += other < size and _link(graph, w, other) == 4 * v + joint
        if own == size or other == size or _link(graph, v, own) != _link(graph, w, other):
            return own == other == size
        own, other = own + 1, other + 1


@kernel
def _sort_into_classes(graph: Graph, cliques: bool, of: Array, firsts: Array, sums: Array) -> int:
    """Assign the twin classes, and return their number, or one more than is allowed.

    Two hashes of each neighbourhood, without and with the vertex itself, rule out most pairs before they are compared.
    """
    joint, count = FORWARD | BACKWARD if graph.directed else FORWARD, 0
    for v in range(graph.n):
        apart = 0
        for index in range(degree(graph.left, v) + degree(graph.right, v)):
            apart = wrapping_add(apart, _hash(_link(graph, v, index)))
        together, found = wrapping_add(apart, _hash(4 * v + joint)), count
        for known in range(count):
            likely = sums[0, known] == apart or (cliques and sums[1, known] == together)
            if likely and _are_twins(graph, v, firsts[known], joint if cliques else 0):
                found = known
                break
        if found == len(firsts):
            return count + 1
        if found == count:
            firsts[count], sums[0, count], sums[1, count] = v, apart, together
            count += 1
        of[v] = found
    return count


def maximal_independent_sets(twins: Twins) -> Iterator[Array]:
    """The maximal sets of pairwise non-adjacent classes, each as a flag for every class.

    It is Bron and Kerbosch's algorithm with a pivot. Planning calls it, and cannot wait for networkx to load.
    """
    apart = (twins.kinds == 0) & ~np.eye(len(twins.size), dtype=np.bool_)
    rows = [int.from_bytes(row, "little") for row in np.packbits(apart, axis=1, bitorder="little")]
    waiting = [(list[int](), (1 << len(rows)) - 1, 0)]  # the members, the candidates and the excluded classes
    while waiting:
        members, candidates, excluded = waiting.pop()
        if not candidates | excluded:
            yield np.isin(np.arange(len(rows)), members)
            continue
        pivot = max(_members(candidates | excluded), key=lambda twin: (rows[twin] & candidates).bit_count())
        for twin in _members(candidates & ~rows[pivot]):
            waiting.append(([*members, twin], candidates & rows[twin], excluded & rows[twin]))
            candidates, excluded = candidates ^ 1 << twin, excluded | 1 << twin


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
