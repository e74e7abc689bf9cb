"""MCOIS by asking, for induced subgraphs of one graph, whether the other holds them.

That pays if one graph has few distinct induced subgraphs, because it is small or consists of a few runs of twins.
Twins have the same links to all other vertices, so only the number taken from each run matters. A complete or
edgeless graph is a single run, and has one subgraph of each size.

Invariant: every induced subgraph of a common subgraph is common too. So the best match is optimal once no subgraph with
one more vertex embeds.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import ranks_of
from cpsolve.graph.restrictions import CANDIDATES, LABELS, PINS
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.parts import part_of_pattern, swapped
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search
from specialized.graphs import degrees, owners
from specialized.types import UNMATCHED, Array, Graph, Stopped, inverse

_MOST_RUNS = 40
_FAILURES_KEPT = 1000
_SECONDS_PER_QUESTION, _SECONDS_PER_CHOICE = 5e-4, 2e-5


class Side(NamedTuple):
    """One choice of the graph whose induced subgraphs are tried."""

    question: Instance  # whose pattern is the graph to take apart
    turned: bool
    runs: list[range]  # of twins, without the pinned vertices
    subgraphs: float


def assess(instance: Instance) -> Fit:
    side = simpler_side(instance)
    role, other = ("host", "pattern") if side.turned else ("pattern", "host")
    reason = f"search in the {other} for the {role}'s induced subgraphs, of which at most {side.subgraphs:,.0f} differ"
    return Fit(reason, partial(_solve, side))


def simpler_side(instance: Instance, most_runs: int = _MOST_RUNS) -> Side:
    """The graph with fewer subgraphs to try. A limit on the span belongs to the host, which then stays the host."""
    sides = []
    for turned in (False,) if instance.limits_span else (False, True):
        if (ends := _ends_of_twin_runs(instance, turned, most_runs)) is None:
            continue
        question = swapped(instance) if turned else instance
        if len(runs := _runs_of_twins(question, ends)) <= most_runs:
            sides.append(Side(question, turned, runs, math.prod(len(run) + 1.0 for run in runs)))
    if not sides:
        raise NotApplicable("both graphs have too many distinct induced subgraphs")
    return min(sides, key=lambda side: side.subgraphs)


def _ends_of_twin_runs(instance: Instance, of_host: bool, most_runs: int) -> Array | None:
    """For each vertex, whether the next is not its twin. None if there are plainly too many runs."""
    ends = np.ones(len(instance.host if of_host else instance.pattern), np.bool_)
    if instance.by_values:
        ends[:-1] = np.abs(np.diff(np.asarray(ranks_of(instance.host if of_host else instance.pattern)))) > 1
        return ends if ends.sum() <= most_runs else None
    graph = graph_arrays(instance)[0 if of_host else 1]
    ends[:-1] = (np.diff(degrees(graph.left) + degrees(graph.right)) != 0) | (graph.loop[1:] != graph.loop[:-1])
    if ends.sum() > most_runs:
        return None
    _mark_unlike_links(graph, ends)
    return ends


def _mark_unlike_links(graph: Graph, ends: Array) -> None:
    """Flag each vertex that has a link which the next vertex lacks, or lacks one that it has."""
    low, high, kind = owners(graph.right).astype(np.int64), graph.right.vertex.astype(np.int64), graph.right.kind
    keys = low << 32 | high
    for a, b, boundary in (
        (low + 1, high, low),
        (low, high - 1, high - 1),
        (low - 1, high, low - 1),
        (low, high + 1, high),
    ):
        place = keys.searchsorted(a << 32 | b).clip(max=len(keys) - 1)
        ends[boundary[(a != b) & ((keys[place] != a << 32 | b) | (kind[place] != kind))]] = True


def _runs_of_twins(question: Instance, ends: Array) -> list[range]:
    """The runs that `ends` marks, split further where labels or candidates differ, and without pinned vertices."""
    if question.restricted:
        labels = question.pattern.labels if question[LABELS] else None
        rules = [(labels and labels[u], question[PINS].get(u), question[CANDIDATES].get(u)) for u in range(len(ends))]
        ends = ends | np.array(
            [rule != following for rule, following in zip(rules, [*rules[1:], None], strict=False)], np.bool_
        )
    stops = (np.flatnonzero(ends) + 1).tolist()
    return [run for run in map(range, [0, *stops], stops) if run.start not in question[PINS]]


def _solve(side: Side, run: Run) -> None:
    """Grow a subgraph for as long as it is found, then try all that are one vertex larger than the best match."""
    trials, lengths = _Trials(side, run), [len(twins) for twins in side.runs]
    trials.grow([0] * len(lengths))
    while True:
        size = run.floor + 1
        for counts in _choices(lengths, size - len(side.question[PINS])):
            if trials.embeds(counts):
                trials.grow(counts)
            if run.floor >= size:
                break
        else:
            run.tighten(size - 1)
            return
        run.checkpoint()


def _choices(lengths: list[int], total: int) -> Iterator[list[int]]:
    """The ways to take this many vertices from runs of these lengths."""
    if not lengths:
        yield from [[]] * (total == 0)
        return
    for taken in range(min(lengths[0], total), max(0, total - sum(lengths[1:])) - 1, -1):
        yield from ([taken, *rest] for rest in _choices(lengths[1:], total - taken))


class _Trials:
    """A subgraph is given as the number of vertices from each run. Raises Stopped when the run stops."""

    def __init__(self, side: Side, run: Run) -> None:
        self._side, self._run = side, run
        self._failures, self._failed = np.zeros((_FAILURES_KEPT, len(side.runs)), np.int32), 0

    def grow(self, counts: list[int]) -> None:
        """Take from each run in turn as much as is still found, in steps that double while they succeed."""
        for index, twins in enumerate(self._side.runs):
            step = 1
            while step and counts[index] < len(twins):
                larger = [*counts[:index], min(counts[index] + step, len(twins)), *counts[index + 1 :]]
                counts, step = (larger, 2 * step) if self.embeds(larger) else (counts, int(step > 1))

    def embeds(self, counts: list[int]) -> bool:
        run, (question, turned, runs, _) = self._run, self._side
        holds_a_failure = (self._failures[: self._failed] <= counts).all(axis=1).any()
        run.spend(_SECONDS_PER_CHOICE if holds_a_failure else _SECONDS_PER_QUESTION)
        run.checkpoint()
        if holds_a_failure:
            return False
        part = sorted([*question[PINS], *(u for twins, count in zip(runs, counts, strict=True) for u in twins[:count])])
        attempt = run.side_question(replace(part_of_pattern(question, part), problem=Problem.OISI, k=None))
        search(attempt)
        if not attempt.settled:
            raise Stopped
        if attempt.image is None:
            self._failures[self._failed % _FAILURES_KEPT] = counts
            self._failed += 1
            return False
        image = np.full(len(question.pattern), UNMATCHED, np.int32)
        image[part] = attempt.image
        run.offer(inverse(image, len(question.host)) if turned else image, len(part))
        return True
