"""The constraints of all four problems, stated once in terms that CP-SAT and ILP solvers both have.

match[u, v] is the variable that is 1 if pattern vertex u goes to host vertex v.

The order and the edges are constrained on a grid of cells, which on lines are those variables. On circles the grid has
the pattern unrolled to nearly two rounds, of which one round is in use.
"""

from collections.abc import Callable
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kind, require_kinds
from cpsolve.graph.restrictions import (
    CANDIDATES,
    CYCLIC,
    EDGE_LABELS,
    LABELS,
    MAX_SPAN,
    NON_EDGES,
    PINS,
    SCORING,
    SPACING,
    SPANS,
)
from cpsolve.models.branching import middle_first, placing_order
from cpsolve.models.gaps import GapVariables, gap_variables
from cpsolve.models.possible_pairs import Links, domains, grouped, links_of
from cpsolve.models.program import Program
from cpsolve.models.pruning import usable_edge_pairs
from cpsolve.runtime.link_kinds import kind_matrices, non_edge_graph, shared_loops
from cpsolve.runtime.restrictions import reach
from cpsolve.runtime.rotations import unrolled
from cpsolve.runtime.scores import score_tables
from specialized.types import UNMATCHED, Array, ScoreTables


class Formulation:
    """The program of an instance, restricted to the `cells` if they are given.

    `checkpoint` is called often while building, and may raise to give up.
    """

    def __init__(self, instance: Instance, checkpoint: Callable[[], None], cells: Array | None = None) -> None:
        require_kinds(instance, _ROWS_BY_KIND)
        self.instance, self.checkpoint = instance, checkpoint
        self.host, self.pattern = links_of(instance)
        self.possible = domains(instance, self.host, self.pattern, checkpoint) if cells is None else cells
        self.program = program = Program(int(self.possible.sum()))
        self.match: Array = np.full(self.possible.shape, program.zero, np.int32)
        self.kept: Array = np.zeros((0, 0), np.int32)  # by pairs of links, or -1
        self.gaps: list[GapVariables] = []  # of the pattern and of the host
        self.match[self.possible] = np.arange(program.zero)
        self._line, self._cell, self._open = instance, self.match, self.possible  # the grid
        self._unused: list[list[int]] = [[]] * self.pattern.n  # on circles, the literal that a row is not in use
        for add_rows in dict.fromkeys(rows for kind, rows in _ROWS_BY_KIND.items() if rows and kind in instance.needs):
            add_rows(self)
        if instance.problem.embedding:
            if not instance[CYCLIC]:
                self._suggest_branching()
                self._place_in_order()
            self._keep_edges()
            if instance.problem.induced:
                self._keep_non_edges()
            return
        if not instance[CYCLIC]:
            self._forbid_crossing()
        if instance.problem.induced:
            self._forbid_clashes()
        if scores := score_tables(instance):
            self._add_up(scores)
        elif instance.problem.induced:
            chosen = self.match[self.possible].tolist()
            program.objective = chosen, [1] * len(chosen)
        else:
            reward, looped = self._pair_edges(), self._cell[self._open & shared_loops(self._line)].tolist()
            program.objective = self.kept[reward > 0].tolist() + looped, reward[reward > 0].tolist() + [1] * len(looped)

    def exact_count(self) -> Program:
        """Further rows, which make kept[e, f] 1 whenever both its end cells are chosen.

        Maximising does that by itself, unless a user's constraint rewards a lower count.
        """
        rows, (e, f) = Program(self.program.zero), np.nonzero(self.kept >= 0)
        lows, highs = (
            self._cell[self.pattern.low[e], self.host.low[f]],
            self._cell[self.pattern.high[e], self.host.high[f]],
        )
        for low, high, kept in zip(lows.tolist(), highs.tolist(), self.kept[e, f].tolist(), strict=True):
            rows.implies_any(low, [~high, kept])
        return rows

    def reaching_k(self) -> tuple[list[int], list[int], int] | None:
        """The terms, the weights and the least sum that the question's `k` asks for."""
        instance, objective = self.instance, self.program.objective
        if instance.k is None or objective is None:
            return None
        return [self.program.zero, *objective[0]], [1, *objective[1]], instance.objective.least_value(instance.k)

    def image_of(self, chosen: list[bool]) -> Array:
        """The match in which these choices are 1."""
        cells = np.argwhere(self.possible)[np.array(chosen, np.bool_)]
        image = np.full(len(self.possible), UNMATCHED, np.int32)
        image[cells[:, 0]] = cells[:, 1]
        return image

    def cells_of(self, image: Array) -> Array:
        return np.arange(self.possible.shape[1]) == image[:, None]

    def numbers_in(self, part: "Formulation") -> Array:
        """For each variable that a user can name, its number in a formulation of fewer cells; -1 for the others."""
        numbers, zero = np.full(self.program.variables, -1), part.program.zero
        numbers[: self.program.zero + 1] = [*part.match[self.possible].tolist(), zero]
        if not self.instance[CYCLIC]:
            numbers[self.kept[self.kept >= 0]] = np.where(part.kept < 0, zero, part.kept)[self.kept >= 0]
        for own, other in zip(self.gaps, part.gaps, strict=True):
            numbers[own.skipped + own.opening] = other.skipped + other.opening
        return numbers

    def _choices_at(self, u: int, places: Array) -> list[int]:
        """The choices of pattern vertex u at those of these host vertices that are possible."""
        self.checkpoint()
        return self._cell[u, places[self._open[u, places]]].tolist()

    def _go_round(self) -> None:
        """late[u] is 1 if u is matched in the second round. The vertices that are come first in the pattern."""
        program, (m, n) = self.program, self.possible.shape
        if m > 1:
            self._line = unrolled(self.instance, 0, m)
            self.host, self.pattern = links_of(self._line)
            self._open = np.concatenate([self.possible, self.possible[:-1]])
            self._cell = np.full(self._open.shape, program.zero, np.int32)
            self._cell[self._open] = program.auxiliaries(int(self._open.sum()))
            program.integers += (late := program.auxiliaries(m - 1))
            for earlier, later in pairwise(late):
                program.sum_at_most([later], earlier)
            self._unused = [*([one] for one in late), [], *([~one] for one in late)]
            for row, unused in enumerate(self._unused):
                program.at_most_one([*self._choices_at(row, np.arange(n)), *unused])
            for u, v in np.argwhere(self.possible).tolist():
                program.sum_equals(self._cell[u::m, v].tolist(), int(self.match[u, v]))
        self._forbid_crossing()
        for u in range(m if self.instance.problem.embedding else 0):
            program.exactly_one(self.match[u, self.possible[u]].tolist())

    def _force_pins(self) -> None:
        for u, v in self.instance[PINS].items():
            self.program.exactly_one([int(self.match[u, v])] * bool(self.possible[u, v]))

    def _keep_spacing(self) -> None:
        """The next vertex goes to one of the places at the right distance, or to none of those that are too near."""
        (m, n), program = self.possible.shape, self.program
        for u, (least, most) in self.instance[SPACING].items():
            self.checkpoint()
            skipped = np.arange(min(least, n)) if most is None else np.arange(min(least, n), min(most + 1, n))
            for v in np.flatnonzero(self.possible[u]).tolist():
                places = (v + 1 + skipped) % n if self.instance[CYCLIC] else v + 1 + skipped[v + 1 + skipped < n]
                following = self.match[(u + 1) % m, places[self.possible[(u + 1) % m, places]]].tolist()
                if m == 1:  # it is its own next vertex, and a row cannot name a variable twice
                    program.implies_any(
                        int(self.match[u, v]), [~program.zero] * (least < n <= (n if most is None else most + 1))
                    )
                elif most is None:
                    program.at_most_one([int(self.match[u, v]), *following])
                else:
                    program.implies_any(int(self.match[u, v]), following)

    def _limit_span(self) -> None:
        instance, span = self.instance, self.instance[MAX_SPAN]
        if instance[CYCLIC] and span is not None:
            self._leave_an_arc_free(self.host.n - 1 - span)
            instance = instance.without(MAX_SPAN)
        if instance.limits_span:
            self._keep_within(reach(instance))

    def _leave_an_arc_free(self, length: int) -> None:
        """starts[v] is 1 if nothing is matched in the arc of this length from v on."""
        if length > 0:
            self.program.exactly_one(starts := self.program.auxiliaries(self.host.n))
            for v, column in enumerate(self.match.T):
                self.checkpoint()
                covering = (starts[v - back] for back in range(length))
                self.program.at_most_one([*column[self.possible[:, v]].tolist(), *covering])

    def _keep_within(self, last: Array) -> None:
        """from_here[v] is 1 if anything is matched at or after v."""
        program = self.program
        from_here = [program.auxiliary() for _ in last]
        for earlier, later in pairwise(from_here):
            program.sum_at_most([later], earlier)
        for v, column in enumerate(self.match.T):
            self.checkpoint()
            used = column[self.possible[:, v]].tolist()
            program.sum_at_most(used, from_here[v])
            if last[v] + 1 < len(last):
                program.at_most_one([*used, from_here[last[v] + 1]])

    def _suggest_branching(self) -> None:
        choices = []
        for u in placing_order(self.host, self.pattern, self._open, self.instance.problem.induced):
            choices += self._choices_at(u, middle_first(np.flatnonzero(self._open[u]), (u + 1) / (self.pattern.n + 1)))
        self.program.branching = choices

    def _place_in_order(self) -> None:
        """Channel each vertex's choice into "at this place or later" variables, and chain those."""
        program = self.program
        previous: list[tuple[int, int]] = []
        for u, row in enumerate(self._open):
            places = np.flatnonzero(row)
            at_or_after = self._choices_at(u, places)
            program.exactly_one(at_or_after)
            for index in range(len(places) - 2, -1, -1):
                self.checkpoint()
                total = program.auxiliary()
                program.sum_equals(at_or_after[index : index + 2], total)
                at_or_after[index] = total
            for v, earlier in previous:
                index = int(places.searchsorted(v, "right"))
                program.implies_any(earlier, at_or_after[index : index + 1])
            previous = list(zip(places.tolist(), at_or_after, strict=True))

    def _keep_edges(self) -> None:
        """Support constraints: wherever one end of a pattern edge goes, the other must go to a neighbour."""
        partners = {}
        for kind in set(self.pattern.kind.tolist()):
            low, high = self.host.able_to_match(kind, self.instance.problem.induced)
            partners[kind] = grouped(low, high, self.host.n), grouped(high, low, self.host.n)
        for a, b, kind in self.pattern:
            for u, other, lists in zip((a, b), (b, a), partners[kind], strict=True):
                for v in np.flatnonzero(self._open[u]).tolist():
                    supports = [*self._choices_at(other, lists[v]), *self._unused[other]]
                    self.program.implies_any(int(self._cell[u, v]), supports)

    def _keep_non_edges(self) -> None:
        later = grouped(self.host.low, self.host.high, self.host.n)
        joined = {(a, b) for a, b, _ in self.pattern}
        for a, b in combinations(range(self.pattern.n), 2):
            if (a, b) not in joined and b - a < len(self.match):
                self._keep_apart(a, b, later)

    def _keep_stated_non_edges(self) -> None:
        host, absent = Links(self.instance.host), Links(non_edge_graph(self._line.pattern))
        for kind in set(absent.kind.tolist()):
            clashing = host.kind & kind > 0
            later = grouped(host.low[clashing], host.high[clashing], host.n)
            for a, b in zip(absent.low[absent.kind == kind], absent.high[absent.kind == kind], strict=True):
                self._keep_apart(a, b, later)

    def _keep_apart(self, a: int, b: int, later: list[Array]) -> None:
        """If a goes to v, then b goes to none of `later[v]`."""
        for v in np.flatnonzero(self._open[a]).tolist():
            if clashing := self._choices_at(b, later[v]):
                self.program.at_most_one([self._cell[a, v], *clashing])

    def _forbid_crossing(self) -> None:
        """Of any pairwise crossing cells, at most one is chosen.

        Those cliques are the paths from the top right to the bottom left corner. One potential for each cell
        bounds the heaviest path to it, which implies all the clique cuts with two constraints a cell.
        """
        above: list[int | None] = [None] * self.host.n
        for row, possible, columns in zip(self._cell.tolist(), self._open.tolist(), _band(self._open), strict=True):
            self.checkpoint()
            beside = None
            for column in reversed(columns):
                own = [row[column]] if possible[column] else []
                sources = [source for source in dict.fromkeys((above[column], beside)) if source is not None]
                if len(own) + len(sources) < 2:
                    beside = next(iter(own + sources), None)
                else:
                    beside = self.program.auxiliary()
                    for source in sources:
                        self.program.sum_at_most([*own, source], beside)
                above[column] = beside

    def _forbid_clashes(self) -> None:
        host_kinds, pattern_kinds = kind_matrices(self._line)
        kinds = np.unique(pattern_kinds).tolist()
        for v in range(self.host.n):
            clashes = {kind: v + 1 + np.flatnonzero(host_kinds[v, v + 1 :] != kind) for kind in kinds}
            for a in np.flatnonzero(self._open[:, v]).tolist():
                for b in range(a + 1, min(self.pattern.n, a + len(self.match))):
                    if clashing := self._choices_at(b, clashes[pattern_kinds[a, b]]):
                        self.program.at_most_one([self._cell[a, v], *clashing])

    def _add_up(self, scores: ScoreTables) -> None:
        terms, weights = self.match[self.possible].tolist(), scores.vertex[self.possible].tolist()
        if scores.link.any():
            usable = self._pair_edges() > 0
            terms, weights = terms + self.kept[usable].tolist(), weights + scores.link[usable].tolist()
        for match in (self.match, self.match.T) if scores.gap_open or scores.gap_extend else ():
            self.gaps.append(
                gaps := gap_variables(self.program, [line[line != self.program.zero].tolist() for line in match])
            )
            terms += gaps.skipped + gaps.opening
            weights += [-scores.gap_extend] * len(gaps.skipped) + [-scores.gap_open] * len(gaps.opening)
        counted = np.flatnonzero(weights).tolist()
        self.program.objective = [terms[place] for place in counted], [weights[place] for place in counted]

    def _pair_edges(self) -> Array:
        """kept[e, f] is 1 if pattern link e lands on host link f. It needs both its end cells.

        Returns the arcs that each pair would keep.
        """
        host, pattern, program = self.host, self.pattern, self.program
        reward = usable_edge_pairs(host, pattern, self._open)
        usable = reward > 0
        self.kept = kept = np.full(usable.shape, -1, np.int32)
        kept[usable] = program.auxiliaries(int(usable.sum()))
        for own_ends, other_ends in ((pattern.low, host.low), (pattern.high, host.high)):
            groups = product(_by_degree(own_ends, pattern.n), _by_degree(other_ends, host.n))
            for (rows, own), (columns, other) in groups:
                self.checkpoint()
                u, v = np.nonzero(self._open[np.ix_(rows, columns)])
                blocks = kept[own[u, :, None], other[v, None, :]].reshape(len(u), own.shape[1] * other.shape[1])
                for clique in _crossing_cliques(own.shape[1], other.shape[1]) if len(u) else []:
                    program.sums_at_most(blocks[:, clique], self._cell[rows[u], columns[v]])
        return reward


# The rows that each kind adds. Labels and candidates need none, since they only rule out cells or pairs of links.
# Those of scores come with the objective.
_ROWS_BY_KIND: dict[Kind[Any], Callable[[Formulation], None] | None] = {
    **dict.fromkeys((LABELS, EDGE_LABELS, CANDIDATES, SCORING)),
    CYCLIC: Formulation._go_round,  # first, since it changes the grid
    SPACING: Formulation._keep_spacing,
    PINS: Formulation._force_pins,
    **dict.fromkeys(SPANS, Formulation._limit_span),
    NON_EDGES: Formulation._keep_stated_non_edges,
}


def _band(possible: Array) -> list[range]:
    """For each row, the columns that a path between two crossing cells can pass."""
    columns = np.arange(possible.shape[1])
    first = np.minimum.accumulate(np.where(possible, columns, len(columns)).min(axis=1, initial=len(columns))[::-1])
    last = np.maximum.accumulate(np.where(possible, columns, -1).max(axis=1, initial=-1))
    return list(map(range, first[::-1].tolist(), (last + 1).tolist()))


def _by_degree(ends: Array, size: int) -> list[tuple[Array, Array]]:
    """For each number of edges that end at a vertex, those vertices and a row of its edges for each."""
    edges, counts = ends.argsort(kind="stable"), np.bincount(ends, minlength=size)
    starts = np.cumsum(counts) - counts
    groups = [(np.flatnonzero(counts == count), count) for count in sorted(set(counts.tolist()) - {0})]
    return [(vertices, edges[starts[vertices, None] + np.arange(count)]) for vertices, count in groups]


def _crossing_cliques(height: int, width: int) -> list[list[int]]:
    """Maximal cliques of pairwise crossing entries of a block: one through each whole row, and each whole column."""
    block = np.arange(height * width).reshape(height, width)
    if min(height, width) <= 1:
        return [block.ravel().tolist()]
    rows = [[*block[:row, -1], *block[row], *block[row + 1 :, 0]] for row in range(height)]
    return rows + [[*block[0, column + 1 :], *block[:, column], *block[-1, :column]] for column in range(1, width - 1)]
