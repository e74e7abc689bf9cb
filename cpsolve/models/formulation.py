"""The constraints of all four problems, stated once in terms that CP-SAT and ILP solvers both have.

match[u, v] is 1 if pattern vertex u goes to host vertex v, and None where that is ruled out.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any, Protocol

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.models.branching import middle_first, placing_order
from cpsolve.models.possible_pairs import Links, domains, grouped
from cpsolve.models.pruning import prune, usable_edge_pairs
from cpsolve.problem import Problem
from cpsolve.runtime.restrictions import kind_matrix, loops, reach
from specialized.types import Array


class Backend(Protocol):
    """All variables lie between 0 and 1. Helpers are integral at an optimum without being declared so."""

    native: Any

    def choice(self, name: str) -> Any: ...
    def helper(self) -> Any: ...
    def at_most_one(self, terms: Sequence[Any]) -> None: ...
    def exactly_one(self, terms: Sequence[Any]) -> None: ...
    def sum_at_most(self, terms: Sequence[Any], limit: Any) -> None: ...
    def sum_equals(self, terms: Sequence[Any], total: Any) -> None: ...
    def implies_any(self, premise: Any, options: Sequence[Any]) -> None: ...
    def branch_on(self, choices: Sequence[Any]) -> None: ...
    def maximize(self, terms: Sequence[Any], weights: Sequence[int]) -> None: ...


class Formulation:
    """`checkpoint` is called often while building, and may raise to give up.

    With a `floor`, common subgraphs worth no more than that may be left out.
    """

    def __init__(self, instance: Instance, backend: Backend, checkpoint: Callable[[], None], floor: int | None) -> None:
        self.instance, self.backend, self.checkpoint = instance, backend, checkpoint
        self.host, self.pattern = Links(instance.host), Links(instance.pattern)
        self.possible = domains(instance, self.host, self.pattern, checkpoint)
        if floor is not None and not instance.problem.embedding:
            prune(instance, self.host, self.pattern, self.possible, floor, checkpoint)
        self.match = np.full(self.possible.shape, None, object)
        for u, v in np.argwhere(self.possible).tolist():
            checkpoint()
            self.match[u, v] = backend.choice(f"match_{u}_{v}")
        for u, v in instance.pins.items():
            backend.exactly_one(self._present(u, np.array([v])))
        if instance.limits_span:
            self._limit_span()
        if instance.problem.embedding:
            self._suggest_branching()
            self._place_in_order()
            self._keep_edges()
            if instance.problem.induced:
                self._keep_non_edges()
            return
        self._forbid_crossing()
        if instance.problem is Problem.MCOS:
            self._count_common_edges()
        else:
            self._forbid_clashes()
            chosen = self.match[self.possible].tolist()
            backend.maximize(chosen, [1] * len(chosen))

    def _present(self, u: int, places: Array) -> list[Any]:
        self.checkpoint()
        return self.match[u, places[self.possible[u, places]]].tolist()

    def _limit_span(self) -> None:
        """from_here[v] is 1 if anything is matched at or after v."""
        backend, last = self.backend, reach(self.instance)
        from_here = [backend.helper() for _ in last]
        for earlier, later in pairwise(from_here):
            backend.sum_at_most([later], earlier)
        for v, column in enumerate(self.match.T):
            self.checkpoint()
            used = column[self.possible[:, v]].tolist()
            backend.sum_at_most(used, from_here[v])
            if last[v] + 1 < len(last):
                backend.at_most_one([*used, from_here[last[v] + 1]])

    def _suggest_branching(self) -> None:
        choices = []
        for u in placing_order(self.host, self.pattern, self.possible, self.instance.problem.induced):
            choices += self._present(u, middle_first(np.flatnonzero(self.possible[u]), (u + 1) / (self.pattern.n + 1)))
        self.backend.branch_on(choices)

    def _place_in_order(self) -> None:
        """Channel each vertex's choice into "at this place or later" variables, and chain those."""
        backend = self.backend
        previous: list[tuple[int, Any]] = []
        for u, row in enumerate(self.possible):
            places = np.flatnonzero(row)
            at_or_after = self._present(u, places)
            backend.exactly_one(at_or_after)
            for index in range(len(places) - 2, -1, -1):
                self.checkpoint()
                total = backend.helper()
                backend.sum_equals(at_or_after[index : index + 2], total)
                at_or_after[index] = total
            for v, earlier in previous:
                index = int(places.searchsorted(v, "right"))
                backend.implies_any(earlier, at_or_after[index : index + 1])
            previous = list(zip(places.tolist(), at_or_after, strict=True))

    def _keep_edges(self) -> None:
        """Each end of a pattern edge needs a partner for the other end."""
        partners = {}
        for kind in set(self.pattern.kind.tolist()):
            low, high = self.host.standing_for(kind, self.instance.problem.induced)
            partners[kind] = grouped(low, high, self.host.n), grouped(high, low, self.host.n)
        for a, b, kind in self.pattern:
            for u, other, lists in zip((a, b), (b, a), partners[kind], strict=True):
                for v in np.flatnonzero(self.possible[u]).tolist():
                    self.backend.implies_any(self.match[u, v], self._present(other, lists[v]))

    def _keep_non_edges(self) -> None:
        later = grouped(self.host.low, self.host.high, self.host.n)
        joined = {(a, b) for a, b, _ in self.pattern}
        for a, b in combinations(range(self.pattern.n), 2):
            for v in () if (a, b) in joined else np.flatnonzero(self.possible[a]).tolist():
                if clashing := self._present(b, later[v]):
                    self.backend.at_most_one([self.match[a, v], *clashing])

    def _forbid_crossing(self) -> None:
        """Of any pairwise crossing cells, at most one is chosen.

        Those cliques are the paths from the top right to the bottom left corner. One potential for each cell
        bounds the heaviest path to it, which implies all the clique cuts with two constraints a cell.
        """
        above: list[Any] = [None] * self.host.n
        for row in self.match:
            beside = None
            for column in reversed(range(self.host.n)):
                self.checkpoint()
                own = [] if row[column] is None else [row[column]]
                sources = [] if above[column] is None else [above[column]]
                sources += [] if beside is None or beside is above[column] else [beside]
                if len(own) + len(sources) < 2:
                    beside = (*own, *sources, None)[0]
                else:
                    beside = self.backend.helper()
                    for source in sources:
                        self.backend.sum_at_most([*own, source], beside)
                above[column] = beside

    def _forbid_clashes(self) -> None:
        host_kinds, pattern_kinds = kind_matrix(self.instance.host), kind_matrix(self.instance.pattern)
        for v in range(self.host.n):
            clashes = [v + 1 + np.flatnonzero(host_kinds[v, v + 1 :] != kind) for kind in range(4)]
            for a in np.flatnonzero(self.possible[:, v]).tolist():
                for b in range(a + 1, self.pattern.n):
                    if clashing := self._present(b, clashes[pattern_kinds[a, b]]):
                        self.backend.at_most_one([self.match[a, v], *clashing])

    def _count_common_edges(self) -> None:
        """kept[e, f] is 1 if pattern edge e lands on host edge f. It needs both its end cells."""
        host, pattern, backend = self.host, self.pattern, self.backend
        reward = usable_edge_pairs(host, pattern, self.possible)
        usable = reward > 0
        kept = np.full(usable.shape, None, object)
        for e, f in np.argwhere(usable).tolist():
            self.checkpoint()
            kept[e, f] = backend.helper()
        for own_ends, other_ends in ((pattern.low, host.low), (pattern.high, host.high)):
            own = grouped(own_ends, np.arange(len(own_ends)), pattern.n)
            other = grouped(other_ends, np.arange(len(other_ends)), host.n)
            for u, v in np.argwhere(self.possible).tolist():
                self.checkpoint()
                block = kept[own[u][:, None], other[v]]
                for clique in _staircases(block):
                    if terms := [variable for variable in clique if variable is not None]:
                        backend.sum_at_most(terms, self.match[u, v])
        looped = self.match[self.possible & loops(self.instance.pattern)[:, None] & loops(self.instance.host)]
        backend.maximize([*kept[usable], *looped], [*reward[usable].tolist(), *[1] * len(looped)])


def _staircases(block: Array) -> list[list[Any]]:
    """Maximal cliques of crossing cells: one through each whole row, and one through each whole column."""
    height, width = block.shape
    if min(height, width) <= 1:
        return [block.ravel().tolist()]
    rows = [[*block[:row, -1], *block[row], *block[row + 1 :, 0]] for row in range(height)]
    return rows + [[*block[0, column + 1 :], *block[:, column], *block[-1, :column]] for column in range(1, width - 1)]
