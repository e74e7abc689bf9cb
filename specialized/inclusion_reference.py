"""The paper's recurrence for MCOIS in inclusion ordering (section 4.2), corrected and in plain Python.

It is here to be read and compared with; `specialized.inclusion` is the fast form. The corrections:
the recurrence takes i' < i and j' < j; the final maximum includes the case without any x; every split into
Y and X is tried; and a common part without edges (chain) or without non-edges (cochain) is sought apart,
because it may match any number of vertices across the sides.
"""

from itertools import combinations, product

import numpy as np

from specialized.graphs import neighbours
from specialized.recognition.words import CLASSES
from specialized.types import UNMATCHED, Answer, Graph

Match = list[tuple[int, int]]  # (host vertex, pattern vertex)


class Sides:
    """One split of a graph into Y, the first `size` vertices, and X."""

    def __init__(self, graph: Graph, size: int) -> None:
        self.earlier = [set(neighbours(graph.left, v).tolist()) for v in range(graph.n)]
        self.y, self.x = set(range(size)), list(range(size, graph.n))
        # seen[i] is the paper's N_Y(x_i); seen[0] is empty
        self.seen: list[set[int]] = [set(), *(self.earlier[x] & self.y for x in self.x)]

    def is_inclusion_ordering(self, graph_class: str) -> bool:
        sides = zip((sorted(self.y), self.x), CLASSES[graph_class], strict=True)
        uniform = all((a in self.earlier[b]) == clique for side, clique in sides for a, b in combinations(side, 2))
        suffixes = all(seen == set(range(len(self.y) - len(seen), len(self.y))) for seen in self.seen)
        return uniform and suffixes and self.seen == sorted(self.seen, key=len)

    def largest_uniform_set(self, clique: bool) -> set[int]:
        """The y's that x_i sees with the x's from it on, or the y's it misses with the x's up to it."""
        if clique:
            return max([self.y, *(self.seen[i + 1] | set(self.x[i:]) for i in range(len(self.x)))], key=len)
        return max(((self.y - seen) | set(self.x[:i]) for i, seen in enumerate(self.seen)), key=len)


def mcois_reference(host: Graph, pattern: Graph, graph_class: str) -> Answer:
    """MCOIS of two graphs in inclusion ordering of the class, in O(n^2 m^2) for each pair of splits.

    >>> from specialized.graphs import from_edges
    >>> mcois_reference(from_edges(3, [(0, 2), (1, 2)]), from_edges(3, [(1, 2)]), "threshold").value
    2
    """
    best: Match = []
    for g, h in product(_splits(host, graph_class), _splits(pattern, graph_class)):
        best = max(best, _recurrence(g, h), key=len)
        clique = graph_class == "cochain"
        if graph_class != "threshold":
            best = max(best, _pair(g.largest_uniform_set(clique), h.largest_uniform_set(clique)), key=len)
    image = np.full(pattern.n, UNMATCHED, np.int32)
    image[sorted(u for _, u in best)] = sorted(v for v, _ in best)
    return Answer(image, len(best), len(best))


def _splits(graph: Graph, graph_class: str) -> list[Sides]:
    splits = [sides for size in range(graph.n + 1) if (sides := Sides(graph, size)).is_inclusion_ordering(graph_class)]
    if not splits:
        raise ValueError(f"the graph is not a {graph_class} graph in inclusion ordering")
    return splits


def _pair(in_host: set[int], in_pattern: set[int]) -> Match:
    return list(zip(sorted(in_host), sorted(in_pattern), strict=False))


def _recurrence(g: Sides, h: Sides) -> Match:
    """table[i, j] is the best match in which x_i and x_j are the last matched pair of x's."""
    table: dict[tuple[int, int], Match] = {(0, 0): []}
    for i, j in product(range(1, len(g.seen)), range(1, len(h.seen))):
        extended = (
            match + _pair(g.seen[i] - g.seen[a], h.seen[j] - h.seen[b])
            for (a, b), match in table.items()
            if a < i and b < j
        )
        table[i, j] = [*max(extended, key=len), (g.x[i - 1], h.x[j - 1])]
    return max((match + _pair(g.y - g.seen[i], h.y - h.seen[j]) for (i, j), match in table.items()), key=len)
