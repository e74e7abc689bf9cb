"""A bound for MCOIS from a split of one graph into cliques and independent sets.

The matched vertices of a clique go to a clique of the other graph, so they number at most its clique number. Likewise
for an independent set. The sum over the parts of any split bounds the match. That is strong where the graphs are
unlike, such as a bipartite graph and a dense random one.

Directions, loops and labels are ignored, which only allows more matches. Vertices that have no allowed pair are left
out. Vertex sets are Python integers, with a bit for each vertex.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import kind_matrix
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import Array

_MOST_VERTICES = 4000
_FIRST_BUDGET, _MOST_BUDGET, _GROWTH = 0.02, 10.0, 4  # nominal seconds for one question about a clique
_SECONDS_PER_PAIR, _SECONDS_PER_VERTEX, _SECONDS_PER_MEMBER, _SECONDS_PER_QUESTION = 3e-8, 1e-5, 4e-7, 1e-3


def assess(instance: Instance) -> Fit:
    if max(len(instance.host), len(instance.pattern)) > _MOST_VERTICES:
        raise TooLarge(f"a graph has more than {_MOST_VERTICES:,} vertices")
    return Fit("split of one graph into cliques and independent sets", _solve)


@dataclass
class _Cap:
    """What is known of a graph's clique number, or without `joined` of its independence number."""

    joined: bool
    least: int
    most: int
    budget: float = _FIRST_BUDGET


class _Side:
    """One of the graphs, as a simple undirected graph."""

    def __init__(self, run: Run, linked: Array) -> None:
        self.size, self._run, self._linked = len(linked), run, linked
        by_degree, in_order = linked.sum(axis=1).argsort(kind="stable"), np.arange(self.size)
        # Greedy parts follow an order of the vertices. Each entry has the rows for cliques and for independent sets.
        self._orders = [
            _rows(linked[order][:, order]) for order in (by_degree, by_degree[::-1], in_order, in_order[::-1])
        ]
        self.caps = [self._greedy_cap(joined) for joined in (True, False)]

    def _greedy_cap(self, joined: bool) -> _Cap:
        """A clique has at most one vertex of each independent set of a split, and the other way round."""
        least = max(part for rows in self._orders for part in self._parts(rows[not joined]))
        return _Cap(joined, least, min(len(list(self._parts(rows[joined]))) for rows in self._orders))

    def _parts(self, rows: list[int]) -> Iterator[int]:
        left = (1 << self.size) - 1
        while left:
            part = _greedy_part(rows, left)
            left ^= part
            yield part.bit_count()

    def bound(self, caps: list[int]) -> int:
        """The most vertices that can be matched, if the other graph has this clique and independence number."""
        return min(_split_bound(self._run, rows, caps) for rows in self._orders)

    def question(self, joined: bool, size: int) -> Instance:
        """Whether it has a clique or an independent set of this size."""
        host = _simple_graph(self._linked)
        return Instance(Problem.OISI, host, _simple_graph(np.full((size, size), joined)))


def _simple_graph(linked: Array) -> OrderedGraph:
    return from_positions(len(linked), np.argwhere(np.triu(linked, 1)), False)


def _rows(linked: Array) -> tuple[list[int], list[int]]:
    """For each vertex, the others that may share a clique with it, and those that may share an independent set."""
    joined = [int.from_bytes(row, "little") for row in np.packbits(linked, axis=1, bitorder="little")]
    return joined, [~(row | 1 << v) for v, row in enumerate(joined)]


def _greedy_part(rows: list[int], candidates: int) -> int:
    part = 0
    while candidates:
        first = candidates & -candidates
        part, candidates = part | first, candidates & rows[first.bit_length() - 1]
    return part


def _split_bound(run: Run, rows: tuple[list[int], list[int]], caps: list[int]) -> int:
    """Keep removing the greedy clique or independent set of which the smaller share can be matched."""
    total, left = 0, (1 << len(rows[0])) - 1
    while left:
        parts = [_greedy_part(kind, left) for kind in rows]
        run.spend(_SECONDS_PER_MEMBER * (10 + sum(part.bit_count() for part in parts)))
        run.checkpoint()
        part, cap = min(zip(parts, caps, strict=True), key=lambda one: one[1] / one[0].bit_count())
        if part.bit_count() <= cap:
            part = left & -left  # the others may yet join a part that saves something
        total, left = total + min(part.bit_count(), cap), left ^ part
    return total


def _solve(run: Run) -> None:
    """Bound by the greedy caps, then lower the caps by search for as long as that could lower the bound."""
    instance = run.instance
    sizes = len(instance.host), len(instance.pattern)
    run.spend(sum(_SECONDS_PER_PAIR * n * n + _SECONDS_PER_VERTEX * n for n in sizes))
    run.checkpoint()
    allowed = allowed_pairs(instance)
    if not allowed.any():
        run.tighten(0)
        return
    usable = ((instance.host, allowed.any(axis=0)), (instance.pattern, allowed.any(axis=1)))
    sides = [_Side(run, kind_matrix(graph)[kept][:, kept] > 0) for graph, kept in usable]
    while not run.stopped:
        open_caps = []
        for split, other in (sides, sides[::-1]):
            run.tighten(bound := split.bound([cap.most for cap in other.caps]))
            if (hope := split.bound([cap.least for cap in other.caps])) < min(bound, run.bound):
                open_caps += [(cap, other) for cap in other.caps if cap.least < cap.most and cap.budget < _MOST_BUDGET]
                run.scale_share(1.0 if hope <= run.floor else 0.25)
        if not open_caps:
            return
        _lower(run, *min(open_caps, key=lambda one: one[0].budget))


def _lower(run: Run, cap: _Cap, side: _Side) -> None:
    """Narrow a cap until a question outlasts its budget. Large sizes go first, since they are the easiest to refute."""
    while cap.least < cap.most:
        run.spend(_SECONDS_PER_QUESTION + _SECONDS_PER_PAIR * side.size**2)
        run.checkpoint()
        size = cap.most - (cap.most - cap.least) // 3
        asked = run.side_question(side.question(cap.joined, size))
        within_budget(asked, cap.budget, search)
        if asked.image is not None:
            cap.least = size
        elif asked.settled:
            cap.most = size - 1
        else:
            cap.budget *= _GROWTH
            return
