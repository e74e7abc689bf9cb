"""The independent check that an order has a property. It shares no code with `classify` or with any method.

Loops count only in patterns and for the orderings min, max, matching and nested.
"""

from collections.abc import Callable

import numpy as np

from cpsolve.checker.restrictions import are_among
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.ordering_question import INCLUSION_CLASSES, OrderingQuestion
from specialized.kernels.compiled import kernel
from specialized.types import Array


def answers(
    question: OrderingQuestion, graph: OrderedGraph, side: Array | None, checkpoint: Callable[[], None]
) -> bool:
    """Whether the graph's order has the property. For a bipartite ordering, `side` is the split that it holds for."""
    if question.name is None:
        return all(_avoids(graph, pattern, checkpoint) for pattern in question.patterns)
    return _has(question.name, graph, np.zeros(len(graph), np.bool_) if side is None else side)


def pathwidth_of(graph: OrderedGraph) -> int:
    """The most vertices that a prefix has with a neighbour after it."""
    (low, high), last = _links(graph), np.arange(len(graph))
    np.maximum.at(last, low, high)
    return int((np.arange(1, len(graph) + 1) - np.bincount(last, minlength=len(graph)).cumsum()).max(initial=0))


def _has(name: str, graph: OrderedGraph, side: Array) -> bool:
    n, (low, high) = len(graph), _links(graph)
    match name:
        case "interval":  # the earlier neighbours of each vertex come directly before it
            return bool((high - low <= np.bincount(high, minlength=n)[high]).all())
        case "perfect-elimination":  # by induction, it is enough that the first later neighbour sees the others
            first = high[low.searchsorted(low)]
            return bool(are_among(low * n + high, (first * n + high)[first != high]).all())
        case "comparability":
            return _is_transitive(low.searchsorted(np.arange(n + 1)), high, np.full(n, -1))
        case "cocomparability":
            by_high, places = np.lexsort((low, high)), np.arange(n + 1)
            earlier = high[by_high].searchsorted(places), low[by_high]
            return _has_no_umbrella(low.searchsorted(places), high, *earlier, np.full(n, -1))
        case "inclusion":
            return any(_has(graph_class, graph, side) for graph_class in INCLUSION_CLASSES)
        case "threshold" | "chain" | "cochain":
            return _is_inclusion(n, low, high, first_is_clique=name == "cochain", second_is_clique=name != "chain")
        case "matching" | "nested":
            tails, heads = graph.edge_positions.T
            ends = np.concatenate([low, high, *[tails[tails == heads]] * 2])
            crossing = (
                name == "nested" and ((low[:, None] < low) & (low < high[:, None]) & (high[:, None] < high)).any()
            )
            return len(np.unique(ends)) == len(ends) and not crossing
    return _has_by_matrix(name, graph.to_numpy(), side)


def _has_by_matrix(name: str, arcs: Array, side: Array) -> bool:
    if name.startswith("max"):
        return _has_by_matrix(name.replace("max", "min"), arcs[::-1, ::-1], side)
    if name == "min":
        return _is_closed(arcs)
    forward, backward = np.triu(arcs, 1), np.triu(arcs.T, 1)
    if name == "min-closed":
        return _is_closed(forward) and _is_closed(backward)
    if (forward & (side[:, None] == side)).any():
        return False
    if name == "interval-bigraph":  # after its first neighbour, a vertex sees every earlier one of the other side
        return bool((np.triu(np.logical_or.accumulate(forward) & (side[:, None] != side), 1) == forward).all())
    is_middle = forward.any(axis=0) & forward.any(axis=1)  # without triangles, no path of two edges is transitive
    return _is_closed((forward | forward.T) & side[:, None]) and not (name == "comparability-weak" and is_middle.any())


def _links(graph: OrderedGraph) -> tuple[Array, Array]:
    """The earlier and the later end of each pair that is joined, sorted."""
    ends = graph.edge_positions.astype(np.int64)
    ends = np.unique(np.sort(ends), axis=0) if graph.directed else ends
    low, high = ends[ends[:, 0] != ends[:, 1]].T.copy()
    return low, high


def _is_closed(pairs: Array) -> bool:
    """Whether (a, b) is a pair whenever (a, d) and (c, b) are, for some d after b and c after a."""
    below = np.logical_or.accumulate(pairs[::-1])[::-1]
    to_the_right = np.logical_or.accumulate(pairs[:, ::-1], axis=1)[:, ::-1]
    return bool((pairs == (below & to_the_right)).all())


def _is_inclusion(n: int, low: Array, high: Array, first_is_clique: bool, second_is_clique: bool) -> bool:
    """Vertices that fit either side are isolated or universal, so only the two extreme splits are tried."""
    places = np.arange(n)
    fits_first = np.bincount(high, minlength=n) == places * first_is_clique
    fits_second = np.bincount(low, minlength=n) == places[::-1] * second_is_clique
    latest, earliest = int(fits_first.cumprod().sum()), n - int(fits_second[::-1].cumprod().sum())
    for split in (earliest, latest) if earliest <= latest else ():
        across = (low < split) & (high >= split)
        seen = np.bincount(low[across], minlength=split)
        if (np.diff(seen) >= 0).all() and (high[across] >= n - seen[low[across]]).all():  # growing suffixes
            return True
    return False


@kernel
def _is_transitive(start: Array, later: Array, seen_by: Array) -> bool:
    for u in range(len(seen_by)):
        for v in later[start[u] : start[u + 1]]:
            seen_by[v] = u
        for v in later[start[u] : start[u + 1]]:
            for w in later[start[v] : start[v + 1]]:
                if seen_by[w] != u:
                    return False
    return True


@kernel
def _has_no_umbrella(start: Array, later: Array, earlier_start: Array, earlier: Array, seen_by: Array) -> bool:
    """For each edge u-w, the vertices between them that u misses must all be neighbours of w."""
    for u in range(len(seen_by)):
        for index, w in enumerate(later[start[u] : start[u + 1]]):
            seen_by[w], missed, place = u, w - u - 1 - index, earlier_start[w + 1] - 1
            if missed and place - (w - u - 1) >= earlier_start[w] and earlier[place - (w - u - 1)] == u:
                continue  # w sees everything between them
            while missed and earlier[place] > u:
                missed, place = missed - (seen_by[earlier[place]] != u), place - 1
            if missed:
                return False
    return True


def _avoids(graph: OrderedGraph, pattern: OrderedGraph, checkpoint: Callable[[], None]) -> bool:
    """Backtracking from left to right, with each pattern vertex's remaining places as the bits of an integer."""
    arcs = graph.to_numpy()
    leaving, entering, (looped,) = (_as_bits(matrix) for matrix in (arcs, arcs.T, arcs.diagonal()[None]))
    places = [(1 << len(graph)) - 1] * len(pattern)
    rules: list[list[tuple[int, list[int], int]]] = [[] for _ in places]
    for pairs, flip in ((pattern.edge_positions, 0), (non_edge_positions(pattern), -1)):
        for a, b in pairs.tolist():
            if a == b:
                places[a] &= looped ^ flip
            else:
                rules[min(a, b)].append((max(a, b), leaving if a < b else entering, flip))
    stack = [(0, places)]
    while stack:
        checkpoint()
        u, places = stack.pop()
        if u == len(places):
            return False
        if all(places[u:]):
            v = (places[u] & -places[u]).bit_length() - 1
            narrowed = [own & -2 << v for own in places]
            stack.append((u, narrowed.copy()))
            for other, rows, flip in rules[u]:
                narrowed[other] &= rows[v] ^ flip
            stack.append((u + 1, narrowed))
    return True


def _as_bits(matrix: Array) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(matrix, axis=1, bitorder="little")]
