"""The reductions of the paper's section 3. Each gives a host and a pattern."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations, product

import numpy as np

from cpsolve.errors import InputError, unknown
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size
from cpsolve.keywords import checks_keywords

Pair = tuple[OrderedGraph, OrderedGraph]
Edges = list[tuple[int, int]]


def _matching(values: Sequence[int], hub_sees: int | None) -> OrderedGraph:
    """An edge from each place to its value, after a hub that sees the places, or the values as well."""
    n, start = len(values), int(hub_sees is not None)
    legs = [(start + place, start + n + value) for place, value in enumerate(values)]
    return OrderedGraph(start + 2 * n, legs + [(0, 1 + other) for other in range((hub_sees or 0) * n)])


def _inclusion_graph(values: Sequence[int], x_clique: bool, y_clique: bool, middle: bool = True) -> OrderedGraph:
    """X, a middle vertex of X, then Y. The i-th x sees the values from the i-th on."""
    n, start = len(values), len(values) + middle
    edges = [(place, start + value) for place in range(n) for value in values[place:]]
    edges += combinations(range(start) if x_clique else (), 2)
    edges += combinations(range(start, start + n) if y_clique else (), 2)
    return OrderedGraph(start + n, edges)


def _interval(values: Sequence[int]) -> OrderedGraph:
    threshold = _inclusion_graph(values, x_clique=True, y_clique=False)
    present = set(threshold.edges)
    return OrderedGraph(len(threshold), [pair for pair in combinations(threshold.vertices, 2) if pair not in present])


def _interval_bigraph(values: Sequence[int]) -> OrderedGraph:
    n = len(values)
    edges = _inclusion_graph(values, x_clique=False, y_clique=False).edges
    return OrderedGraph(2 * n + 1, [(n - 1 - x, 3 * n + 1 - y) for x, y in edges])


# name: (construction, the problems whose answer is that of the permutations)
FROM_PERMUTATIONS: dict[str, tuple[Callable[[Sequence[int]], OrderedGraph], tuple[str, ...]]] = {
    "spider": (partial(_matching, hub_sees=1), ("osi", "oisi")),
    "trivially-perfect": (partial(_matching, hub_sees=2), ("osi", "oisi")),
    "disjoint-edges": (partial(_matching, hub_sees=None), ("osi", "oisi")),
    "threshold": (partial(_inclusion_graph, x_clique=True, y_clique=False), ("oisi",)),
    "chain": (partial(_inclusion_graph, x_clique=False, y_clique=False), ("oisi",)),
    "connected-chain": (partial(_inclusion_graph, x_clique=False, y_clique=False, middle=False), ("oisi",)),
    "cochain": (partial(_inclusion_graph, x_clique=True, y_clique=True), ("oisi",)),
    "interval": (_interval, ("oisi",)),
    "interval-bigraph": (_interval_bigraph, ("oisi",)),
}
FROM_BICLIQUE = ("split", "cobipartite")


@checks_keywords
def from_permutations(kind: str, text: Sequence[float], pattern: Sequence[float]) -> Pair:
    """Reduce the containment of permutations to OISI, as the paper does.

    Args:
        kind: The reduction, such as "threshold" or "interval". With "spider", "trivially-perfect" and "disjoint-edges",
            it is one to OSI too.
        text: The permutation to search in.
        pattern: The permutation to look for.

    Returns:
        A host and a pattern for which the answer is "yes" exactly if `text` contains `pattern`.

    Raises:
        InputError: The kind is unknown, or a value repeats.

    Examples:
        >>> import cpsolve
        >>> host, pattern = cpsolve.generate.from_permutations("spider", [2, 3, 1], [2, 1])
        >>> print(cpsolve.solve("osi", host, pattern).status)
        yes
    """
    if kind not in FROM_PERMUTATIONS:
        raise InputError(unknown("reduction", kind, FROM_PERMUTATIONS))
    if any(len(set(values)) < len(values) for values in (text, pattern)):
        raise InputError("a permutation must not repeat a value")
    construct, problems = FROM_PERMUTATIONS[kind]
    check_size(edges=2 * max(len(text), len(pattern)) ** (1 if "osi" in problems else 2))
    host, guest = (construct(np.argsort(np.argsort(values)).tolist()) for values in (text, pattern))
    return host, guest


@checks_keywords
def from_biclique(kind: str, left: int, right: int, edges: Iterable[tuple[int, int]], k: int) -> Pair:
    """Reduce the balanced biclique problem to OSI, as the paper does.

    The pattern is padded as much as the host. With the paper's smaller padding, its hub need not land on the host's.

    Args:
        kind: "split" or "cobipartite".
        left: The size of one side of a bipartite graph.
        right: The size of the other.
        edges: Pairs (x, y) with x in range(left) and y in range(right).
        k: The size of each side of the biclique.

    Returns:
        A host and a pattern for which OSI is "yes" exactly if the bipartite graph contains K(k, k).

    Raises:
        InputError: The kind is unknown, or an edge is out of range.

    Examples:
        >>> import cpsolve
        >>> host, pattern = cpsolve.generate.from_biclique("split", 2, 2, [(0, 0), (1, 1)], 2)
        >>> print(cpsolve.solve("osi", host, pattern).status)
        no
    """
    if kind not in FROM_BICLIQUE:
        raise InputError(unknown("reduction", kind, FROM_BICLIQUE))
    edges, padding = list(edges), left + right
    if any(not (0 <= x < left and 0 <= y < right) for x, y in edges):
        raise InputError(f"edges must be (x, y) with x below {left} and y below {right}")
    check_size(edges=4 * max(padding, 2 * k) ** 2)
    construct = _split if kind == "split" else _cobipartite
    return construct(left, right, edges, padding), construct(k, k, list(product(range(k), range(k))), padding)


def _split(xs: int, ys: int, edges: Edges, padding: int) -> OrderedGraph:
    """Y, the leaves, the hub, X."""
    hub = ys + padding
    leaves = [(leaf, hub) for leaf in range(ys, hub)]
    clique = combinations(range(hub, hub + 1 + xs), 2)
    return OrderedGraph(hub + 1 + xs, [*leaves, *clique, *((y, hub + 1 + x) for x, y in edges)])


def _cobipartite(xs: int, ys: int, edges: Edges, padding: int) -> OrderedGraph:
    """Padding, Y, the hub, X, padding."""
    hub = padding + ys
    size = hub + 1 + xs + padding
    cliques = [*combinations(range(hub + 1), 2), *combinations(range(hub, size), 2)]
    return OrderedGraph(size, cliques + [(padding + y, hub + 1 + x) for x, y in edges])
