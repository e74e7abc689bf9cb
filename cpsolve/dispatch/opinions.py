"""The second opinions on an answer, strongest first, each with its estimated cost.

1. A verified certificate or an exact model, the cheaper first.
2. A stage that shares no solving code with those that answered.
3. A reference solver. One that relies on the same theorem as the answer comes last.
"""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cpsolve.checker.cnf import ENCODED_KINDS, MOST_LITERALS, asking_for_more, literals_at_most
from cpsolve.dispatch.certifying import logging_stage, proved_again, solve_with_certificate
from cpsolve.dispatch.solving import dispatch, run_alone, search_without
from cpsolve.dispatch.stages import CERTIFYING_STAGE, REFERENCE, STAGES, Role, family_of
from cpsolve.errors import CheckFailed, NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import require_kinds
from cpsolve.graph.permutations import TooManyInversions
from cpsolve.graph.restrictions import CYCLIC
from cpsolve.loading import loading
from cpsolve.models.size import estimate, is_large
from cpsolve.problem import Problem
from cpsolve.result import Progress, Result, Status
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise

CERTIFICATE = "certificate"
# How many times the first solve's work each takes, measured on the cases of docs/benchmarks.md.
_CPSAT_FACTOR, _CERTIFICATE_FACTOR, _REFERENCE_FACTOR = 500, 5, 6
_DRAT_FACTOR, _SECONDS_PER_LITERAL, _SECONDS_TO_LOAD = 120, 6e-8, 0.05


class Opinion(NamedTuple):
    name: str  # for `checked_by`
    seconds: float | None  # a rough estimate; None if the cost cannot be told
    ask: Callable[[Run, Progress | None], Result]  # may raise NotApplicable
    words: Callable[[Result], str]  # describes the opinion for `Result.check`, given its result
    independent: bool = True  # if not, it can contradict the answer but cannot confirm it
    detail: str = ""  # tells those of one name apart in the log

    @property
    def title(self) -> str:
        return f"{self.name} ({self.detail})" if self.detail else self.name


class Opinions:
    """Lists the second opinions on the answer `first`. `instance` is the question that they will be asked."""

    def __init__(self, first: Result, instance: Instance, workers: int) -> None:
        self._first, self._instance = first, instance
        self._by_model = family_of(first.method) == "model"
        self._workers = workers  # for the estimates, since a reference solver has only one thread
        self._work = sum(stage.seconds for stage in first.stages)
        # A match has passed the checker, so only the stages that gave a bound have anything left to confirm.
        provers = {first.proved_by, *(stage.name for stage in first.stages if stage.outcome == "proved")}
        bounding = (stage.name for stage in first.stages if stage.bound is not None or stage.name in provers)
        self._answered = list(bounding) or [stage.name for stage in first.stages]

    def exact(self) -> list[Opinion]:
        """CP-SAT and a certificate, unless a model gave the answer.

        Both models share one formulation, and large ones rely on certificates, so neither opinion is independent of
        them.
        """
        if self._by_model:
            return []
        opinions = [] if is_large(self._instance) else [self._stage("cpsat", self._cpsat_seconds())]
        if self._instance.problem is Problem.MCOS:
            ask = _by_certificates_of_rotations if self._instance[CYCLIC] else _by_certificate
            known = {CERTIFYING_STAGE, "search:knots"}.intersection(self._answered)
            seconds = _CERTIFICATE_FACTOR * self._work if known else None
            opinions.append(Opinion(CERTIFICATE, seconds, partial(ask, self._first), lambda _: CERTIFICATE))
        elif proof := self._drat_proof():
            is_cheaper = not opinions or (proof.seconds or math.inf) < (opinions[0].seconds or 0.0)
            opinions.insert(0 if is_cheaper else 1, proof)
        return opinions

    def _drat_proof(self) -> Opinion | None:
        """None if the answer has nothing to refute, or no CNF. Only the search that logs can tell the proof's size."""
        first, instance = self._first, self._instance
        if first.status not in (Status.NO, Status.OPTIMAL) or not instance.needs <= ENCODED_KINDS:
            return None
        if instance.goal is None:
            instance = asking_for_more(instance, instance.objective.nearest_value(first.value))
        if (literals := literals_at_most(instance)) > MOST_LITERALS:
            return None
        seconds = _SECONDS_TO_LOAD + _SECONDS_PER_LITERAL * literals
        if first.proved_by != "shift":
            seconds += _DRAT_FACTOR * self._work
        known = first.proved_by in ("shift", "search:small", logging_stage(instance))
        return Opinion(CERTIFICATE, seconds if known else None, partial(_by_certificate, first), lambda _: CERTIFICATE)

    def stages(self) -> list[Opinion]:
        """Each specialized algorithm by itself, the cheapest first; then the rest of the search together.

        The stages that do share code with the answer come last. A better match from them is still a counterexample.
        """
        related = {name for name, stage in STAGES.items() if any(map(stage.shares_code, self._answered))}
        specialized = []
        for name, stage in STAGES.items():
            if stage.family in ("polynomial", "fpt") and name not in related and not self._instance.by_values:
                with suppress(NotApplicable):
                    specialized.append(self._stage(name, stage.assess(self._instance).seconds or 0.0))
        bounding = {name for name, stage in STAGES.items() if stage.family == "search" and stage.role is not Role.MATCH}
        unrelated, relatives = bounding - related, (bounding & related) - set(self._answered)
        words = partial(self._independent, "search")
        groups = {"the independent stages": unrelated, "the stages that share code and cannot confirm": relatives}
        searches = [
            Opinion("search", None, partial(search_without, STAGES.keys() - stages), words, stages is unrelated, detail)
            for detail, stages in groups.items()
            if any(self._applies(name) for name in STAGES if name in stages)
        ]
        return [*sorted(specialized, key=lambda opinion: opinion.seconds or 0.0), *searches]

    def references(self) -> list[Opinion]:
        with loading():
            from cpsolve.dispatch.references import REFERENCES, run_reference
        independent: list[Opinion] = []
        by_same_theorem: list[Opinion] = []
        for reference in REFERENCES:
            try:
                solver = reference.assess(self._instance)
            except NotApplicable:
                continue
            has_same_search = not set(reference.same_search).isdisjoint(self._answered)
            seconds = _REFERENCE_FACTOR * self._workers * self._work if has_same_search else solver.seconds
            words = f"{REFERENCE}: a separate implementation of {reference.title}"
            if alike := next((name for name in self._answered if name in reference.same_theorem), None):
                words += f", which relies on the same theorem as {alike} and so checks the code, not the theorem"
            ask = partial(_without_progress, partial(run_reference, reference, solver))
            opinion = Opinion(REFERENCE, seconds, ask, partial(_fixed_words, words), detail=reference.title)
            (by_same_theorem if alike else independent).append(opinion)
        return independent + by_same_theorem

    def _applies(self, name: str) -> bool:
        """Whether a stage accepts the instance.

        No time is set aside for a search in which every stage would decline.
        """
        try:
            STAGES[name].assess(self._instance)
        except (NotApplicable, TooManyInversions):
            return False
        return True

    def _stage(self, name: str, seconds: float) -> Opinion:
        words = partial(_fixed_words, name) if name == "cpsat" else partial(self._independent, name)
        return Opinion(name, seconds, lambda run, progress: dispatch(run, name, progress), words)

    def _independent(self, name: str, second: Result) -> str:
        if self._by_model:
            return name
        return f"{second.proved_by}, a stage that shares no solving code with {' or '.join(self._answered)}"

    def _cpsat_seconds(self) -> float:
        first, instance = self._first, self._instance
        if first.status is Status.YES or first.value == instance.objective.shown(
            instance.objective.bound
        ):  # nothing is better
            return 0.0
        if instance.motif or instance.by_values:
            return 1e-6 * len(instance.host) ** 2
        building = 6 * estimate(instance).seconds_to_build()
        if instance.problem is Problem.MCOIS:  # random graphs of 20 vertices take seconds, and of 30 minutes
            return building + 0.004 * 2 ** min(min(len(instance.host), len(instance.pattern)) / 2, 60)
        return building + _CPSAT_FACTOR * self._work


def _fixed_words(words: str, _: Result) -> str:
    return words


def _without_progress(ask: Callable[[Run], Result], run: Run, _: Progress | None) -> Result:
    return ask(run)


def _by_certificate(first: Result, run: Run, progress: Progress | None) -> Result:
    """A result that is proved only if the checker has verified it in time."""
    if first.certificate:
        second = first
    elif run.instance.problem is Problem.MCOS:
        second = solve_with_certificate(run, progress, CERTIFYING_STAGE)
    elif not (second := proved_again(first, run, progress)).certificate:
        return second if second.status is Status.YES else _unknown(second)
    verifying, verified = Run(run.instance, run.seconds_left), threading.Event()
    verifying.method = CERTIFICATE

    def verify() -> None:
        with loading():
            from cpsolve.checker import claims
        assert second.certificate
        claims.verify(second.certificate, run.instance, verifying.checkpoint)
        verified.set()

    try:
        if second.proved:
            verifying.never_settle()
            supervise(verifying, verify)
    except CheckFailed:  # a "no" of `shift` is not searched again, so there may be a match to show
        if first.proved_by == "shift" and (found := dispatch(run, logging_stage(run.instance))).status is Status.YES:
            return found
        raise
    return second if verified.is_set() or not second.proved else _unknown(second)


def _unknown(second: Result) -> Result:
    return replace(second, status=Status.UNKNOWN, bound=None, mapping=None)


def _by_certificates_of_rotations(first: Result, run: Run, progress: Progress | None) -> Result:
    """A verified bound for each rotation of the pattern."""
    with loading():
        from cpsolve.checker import bounds
        from cpsolve.reference.rotations import ROTATED_KINDS, rotations
        from cpsolve.search.mcos.certified import Prover
    require_kinds(run.instance, ROTATED_KINDS)
    run.method = CERTIFICATE

    def verify_each(stage: Run) -> None:
        highest = stage.floor
        for line, start in rotations(stage.instance):
            prover = Prover(side := stage.child(line, partial(np.roll, shift=start)))
            prover.solve(side)
            stage.checkpoint()
            bounds.verify(certificate := prover.certificate(), line, stage.checkpoint)
            highest = max(highest, line.objective.nearest_value(certificate.bound))
        stage.tighten(max(stage.floor, highest))

    return run_alone(run, CERTIFYING_STAGE, "a certificate for each rotation", verify_each, progress)
