"""The table of reference solvers, and running one under the clock."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cpsolve.dispatch.peers import PeerResult
from cpsolve.dispatch.stages import REFERENCE
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT, require_few_inversions
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds, require_kinds
from cpsolve.graph.restrictions import CYCLIC, EDGE_LABELS, MOTIFS, NON_EDGES, NOTHING, PLACES, SPACING, SPANS
from cpsolve.problem import COMMON_PROBLEMS, EMBEDDING_PROBLEMS, Problem
from cpsolve.reference import (
    backtracking,
    cliques,
    dolls,
    forward_checking,
    inclusion,
    motifs,
    nested,
    pathwidth,
    permutations,
    shifting,
    vertex_cover,
)
from cpsolve.reference.question import Finding, Solver
from cpsolve.reference.rotations import ROTATED_KINDS, on_each_rotation
from cpsolve.result import Result, Status
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import watching
from specialized.types import stop_flag

_TICK = 0.1


class Reference(NamedTuple):
    title: str
    problems: tuple[Problem, ...]
    takes: Kinds
    prepare: Callable[[Instance], Solver]
    same_theorem: tuple[str, ...] = ()  # the stages whose answers rest on it too
    same_search: tuple[str, ...] = ()  # the stages that are faster forms of the same search
    by_mcois: bool = False  # whether it decides OISI by asking if MCOIS has the whole pattern

    def assess(self, instance: Instance) -> Solver:
        if instance.problem not in self.problems and not (self.by_mcois and instance.problem is Problem.OISI):
            raise NotApplicable(f"it solves only {' and '.join(self.problems)}")
        if instance[CYCLIC]:
            require_kinds(instance, ROTATED_KINDS & self.takes | {CYCLIC})
            return on_each_rotation(self.assess, instance)
        require_kinds(instance, self.takes)
        if self.prepare is not permutations.prepare:
            require_few_inversions(instance)
        return self.prepare(instance)


_EMBEDDING, _COMMON, _MCOIS = EMBEDDING_PROBLEMS, COMMON_PROBLEMS, (Problem.MCOIS,)
_SPANNED, _LABELLED = PLACES | SPANS, PLACES | {EDGE_LABELS}
_BY_WALKERS = _SPANNED | {EDGE_LABELS, NON_EDGES}
_DOLLS, _CLIQUES = ("search:dolls", "search:small", "search:windows", "search:rotations"), ("search:cliques",)
_LISTS = ("search:lists", "search:parts")
REFERENCES = (
    Reference("backtracking over events", _EMBEDDING, _SPANNED | MOTIFS, motifs.prepare),
    Reference("clique search", _EMBEDDING + _MCOIS, NOTHING, cliques.prepare, _CLIQUES, _CLIQUES),
    Reference("backtracking over values", _EMBEDDING, _SPANNED, permutations.prepare),
    Reference(
        "forward checking", _EMBEDDING, _BY_WALKERS | {SPACING}, forward_checking.prepare, (), ("search:bitsets",)
    ),
    Reference("backtracking along lists", _EMBEDDING, _BY_WALKERS, backtracking.prepare, (), _LISTS),
    Reference("Russian dolls", _MCOIS, _SPANNED | _LABELLED, dolls.prepare, _DOLLS, _DOLLS),
    Reference("shifting", (Problem.OSI,), _SPANNED | {SPACING}, shifting.prepare, ("shift", "search:lists")),
    Reference("longest common subsequence", _MCOIS, NOTHING, inclusion.prepare, ("inclusion",), by_mcois=True),
    Reference("Zhang and Shasha's tables", (Problem.MCOS,), _LABELLED, nested.prepare, ("nested", "search:knots")),
    Reference(
        "dynamic programming along both orders", _COMMON, PLACES, pathwidth.prepare, ("pathwidth",), by_mcois=True
    ),
    Reference(
        "guessing a vertex cover's images", _COMMON, _LABELLED, vertex_cover.prepare, ("vertex-cover",), by_mcois=True
    ),
)


def run_reference(reference: Reference, solver: Solver, run: Run) -> Result:
    """The run gives the time limit and the match to beat. Most references find only the value, and no mapping."""
    instance, started = run.instance, time.perf_counter()
    counts_vertices = instance.problem not in reference.problems
    known = len(instance.pattern) - 1 if counts_vertices else run.value
    findings: list[Finding] = []
    stop = stop_flag()  # the run's own flag is set too early, once a match meets the trivial bound

    def work() -> None:
        finding = solver.run(known, stop)
        if not stop[0]:
            findings.append(finding)

    if run.seconds_left:
        with watching(work, lambda: stop.fill(1)) as (task,):
            while not task.wait(min(_TICK, run.seconds_left)) and run.seconds_left:
                pass

    finding = findings[0] if findings else None
    if finding and finding.image is not None:
        run.method = REFERENCE
        run.offer(finding.image)
        return replace(run.result(time.perf_counter() - started), reason=reference.title)
    status, value = Status.UNKNOWN, None
    if finding and instance.problem.embedding:
        status = Status.YES if counts_vertices and finding.value == len(instance.pattern) else Status.NO
    elif finding:
        value = instance.objective.shown(finding.value)
        status = Status.OPTIMAL if instance.k is None else Status.YES if value >= instance.k else Status.NO
    return PeerResult(
        problem=instance.problem, status=status, value=value, bound=value, method=REFERENCE, reason=reference.title,
        seconds=time.perf_counter() - started,
    )  # fmt: skip


def run_best_reference(run: Run) -> Result:
    """Run the reference with the least estimate within the limit, or else the first one without an estimate."""
    options = []
    for reference in REFERENCES:
        with suppress(NotApplicable):
            options.append((reference, reference.assess(run.instance)))
    limit = min(run.seconds_left, DEFAULT_TIME_LIMIT)
    for reference, solver in sorted(options, key=lambda one: limit if one[1].seconds is None else one[1].seconds):
        with suppress(NotApplicable):
            return run_reference(reference, solver, run)
    raise NotApplicable("no reference solver takes this question")
