"""Building graphs from edge arrays, and looking things up in them."""

import numpy as np
from numpy.typing import ArrayLike

from specialized.kernels.bits import at, popcount
from specialized.kernels.compiled import inline, kernel
from specialized.types import BACKWARD, FIRST_LABEL, FORWARD, LABEL_BITS, Array, Graph, Lists, Rules

_NO_KINDS = np.zeros(0, np.uint8)


def from_edges(n: int, edges: ArrayLike, directed: bool = False) -> Graph:
    """The graph on 0..n-1 with these edges, which may repeat and come in any order.

    >>> from_edges(3, [(2, 0), (0, 1), (1, 0)]).right.vertex.tolist()
    [1, 2]
    """
    tails, heads = np.asarray(edges, np.int64).reshape(-1, 2).T
    if tails.size and not (min(tails.min(), heads.min()) >= 0 and max(tails.max(), heads.max()) < n):
        raise ValueError(f"edges must join vertices from 0 to {n - 1}")
    backward = (tails > heads) & directed
    keys = np.sort((np.minimum(tails, heads) * n + np.maximum(tails, heads)) * 2 + backward)
    low, high = np.divmod(keys >> 1, max(n, 1))
    ends = np.array([low, high], np.int32)
    ends.flags.writeable = False
    return from_sorted_edges(n, ends, directed, (FORWARD + (keys & 1)).astype(np.uint8))


def from_sorted_edges(n: int, ends: Array, directed: bool = False, kinds: Array | None = None) -> Graph:
    """Like `from_edges`, without sorting: `ends` is a (2, m) int32 array of sorted pairs, the smaller vertex first."""
    size = ends.shape[1]
    left = Lists(np.zeros(n + 1, np.int64), np.empty(size, np.int32), np.empty(size, np.uint8))
    right = Lists(np.zeros(n + 1, np.int64), np.empty(size, np.int32), np.empty(size, np.uint8))
    graph = Graph(n, directed, left, right, np.zeros(n, np.uint8))
    used = _fill(ends, _NO_KINDS if kinds is None else kinds, *left, *right, graph.loop)
    if used == size:
        return graph
    left, right = (Lists(side.start, side.vertex[:used], side.kind[:used]) for side in (left, right))
    return graph._replace(left=left, right=right)


@kernel
def _fill(
    ends: Array, kinds: Array, left_start: Array, left_vertex: Array, left_kind: Array, start: Array, vertex: Array,
    kind: Array, loop: Array,
) -> int:  # fmt: skip
    """Fill both adjacency lists, merging repeated pairs, and return the number of links.

    The arrays are separate arguments, since numba takes longer to unpack a named tuple than to fill a small graph.
    """
    left, right, n = Lists(left_start, left_vertex, left_kind), Lists(start, vertex, kind), len(loop)
    used, previous = 0, (-1, -1)
    for edge in range(ends.shape[1]):
        a, b, own = ends[0, edge], ends[1, edge], kinds[edge] if len(kinds) else FORWARD
        if a == b:
            loop[a] = 1
        elif previous == (a, b):
            right.kind[used - 1] |= own
        else:
            right.vertex[at(used)], right.kind[at(used)] = b, own
            left.start[at(b)] += 1
            right.start[at(a + 1)] = used = used + 1
            previous = a, b
    for v in range(n):
        right.start[v + 1] = max(right.start[v + 1], right.start[v])
        left.start[v + 1] += left.start[v]
    # Here left.start holds the end of each list. Filling backwards turns the ends into starts.
    for a in range(n - 1, -1, -1):
        for edge in range(at(right.start[a]), at(right.start[a + 1])):
            b = at(right.vertex[edge])
            left.start[b] = place = left.start[b] - 1
            left.vertex[at(place)] = a
            # Without `kinds` all entries are equal, so a sequential write can replace the slow scattered one.
            left.kind[at(place) if len(kinds) else edge] = right.kind[edge]
    return used


def mirrored(graph: Graph) -> Graph:
    """The graph with its order reversed. Edges keep their kinds, so mirror both graphs of a pair."""

    def flip(side: Lists) -> Lists:
        return Lists(side.start[-1] - side.start[::-1], graph.n - 1 - side.vertex[::-1], side.kind[::-1].copy())

    return Graph(graph.n, graph.directed, flip(graph.right), flip(graph.left), graph.loop[::-1].copy())


def degrees(side: Lists) -> Array:
    return side.start[1:] - side.start[:-1]


def owners(side: Lists) -> Array:
    """For each entry of the lists, the vertex whose list holds it."""
    return np.repeat(np.arange(len(side.start) - 1, dtype=np.int32), degrees(side))


def neighbours(side: Lists, vertex: int) -> Array:
    return side.vertex[side.start[vertex] : side.start[vertex + 1]]


def edge_count(graph: Graph) -> int:
    """Edges or arcs, loops included."""
    both_ways = np.count_nonzero(graph.right.kind == FORWARD | BACKWARD)
    return int(len(graph.right.vertex) + both_ways + np.count_nonzero(graph.loop))


def arcs(graph: Graph) -> tuple[Array, Array]:
    """Tails and heads of all arcs but loops; an undirected edge gives one arc each way."""
    low, high, kind = owners(graph.right), graph.right.vertex, graph.right.kind
    forward = kind & FORWARD > 0
    backward = kind & BACKWARD > 0 if graph.directed else forward
    return np.concatenate([low[forward], high[backward]]), np.concatenate([high[forward], low[backward]])


@inline
def degree(side: Lists, vertex: int) -> int:
    return side.start[vertex + 1] - side.start[vertex]


@inline
def first_from(side: Lists, vertex: int, least: int) -> int:
    """The index in `side.vertex` of a vertex's first neighbour that is at least `least`, by binary search."""
    low, high = side.start[vertex], side.start[vertex + 1]
    while low < high:
        middle = (low + high) >> 1
        if side.vertex[middle] < least:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def link_number(graph: Graph, low: int, high: int) -> int:
    """The place of the link between two vertices in the lists `right`, or -1."""
    place = first_from(graph.right, low, high)
    return place if place < graph.right.start[low + 1] and graph.right.vertex[place] == high else -1


@inline
def edge_kind(side: Lists, vertex: int, other: int) -> int:
    """The kind of the edge to `other` in a vertex's list, or 0."""
    place = first_from(side, vertex, other)
    return side.kind[place] if place < side.start[vertex + 1] and side.vertex[place] == other else 0


@inline
def shared_arcs(pattern_kind: int, host_kind: int) -> int:
    """The edges or arcs that are kept if a link of the first kind goes to one of the second."""
    if pattern_kind < FIRST_LABEL:
        return popcount(pattern_kind & host_kind)
    forward, unlike = (1 << LABEL_BITS) - 1, pattern_kind ^ host_kind
    return ((pattern_kind & forward > 0) & (unlike & forward == 0)) + ((pattern_kind > forward) & (unlike <= forward))


@inline
def covers(host_kind: int, pattern_kind: int, induced: bool) -> bool:
    """Whether a link of this kind between host vertices can be the image of that link between pattern vertices."""
    if pattern_kind >= FIRST_LABEL and not induced:
        return shared_arcs(pattern_kind, host_kind) == shared_arcs(pattern_kind, pattern_kind)
    return (host_kind if induced else host_kind & pattern_kind) == pattern_kind


@inline
def permitted(rules: Rules, u: int, v: int) -> bool:
    """Whether the labels and candidates let pattern vertex u go to host vertex v."""
    row = rules.mask_row[u]
    return rules.pattern_label[u] == rules.host_label[v] and (row < 0 or rules.masks[row, v])


@inline
def can_hold(host: Graph, pattern: Graph, rules: Rules, induced: bool, u: int, v: int) -> bool:
    """Whether an embedding may send u to v, going by those two vertices alone."""
    return (
        degree(host.left, v) >= degree(pattern.left, u)
        and degree(host.right, v) >= degree(pattern.right, u)
        and covers(host.loop[v], pattern.loop[u], induced)
        and permitted(rules, u, v)
    )
