"""Solving an instance again on the other side, and comparing the claims."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.dispatch.certifying import solve_with_certificate
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import STAGES, family_of
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.loading import loading
from cpsolve.models.size import is_large
from cpsolve.problem import Problem
from cpsolve.result import Disagreement, Interrupted, Progress, Result, Status
from cpsolve.runtime.run import Run, deadline_after
from cpsolve.runtime.supervise import supervise
from specialized.kernels.clock import clock
from specialized.types import UNMATCHED

CERTIFICATE = "certificate"
_SHARE_BEFORE_CERTIFICATE = 0.25
_QUICK_FPT_SECONDS = 5.0


def claimed_range(status: str, value: int | None, bound: int | None) -> tuple[float, float]:
    """The least and the most that an answer says the optimum can be; an embedding counts as 1."""
    if value is None and bound is None:
        return {"yes": (1, 1), "no": (0, 0)}.get(status, (0, math.inf))
    return value or 0, math.inf if bound is None else bound


def contradict(first: tuple[float, float], second: tuple[float, float]) -> bool:
    return first[0] > second[1] or second[0] > first[1]


def require_agreement(instance: Instance, first: Result, second: Result) -> None:
    if contradict(*(claimed_range(result.status, result.value, result.bound) for result in (first, second))):
        with loading():
            from cpsolve.dispatch.replay import save_disagreement
        raise Disagreement(first, second, save_disagreement(instance, first, second))


def confirm(
    result: Result, instance: Instance, time_limit: float, workers: int | None, seed: int, progress: Progress | None
) -> Result:
    """The result with `checked_by` and `check` filled in. Raises Disagreement on a contradiction.

    The other side gets the witness, which has been checked, and never the bound, which has not.
    """
    started, lost, deadline = time.perf_counter(), clock.lost(), deadline_after(time_limit)
    check, checked_by = "not confirmed", None
    try:
        for name, share in _checkers(instance, result.method):
            run = _second_run(result, instance, name, share * max(0.0, deadline - clock.now()), workers, seed)
            try:
                second = (
                    _by_certificate(result, run, progress) if name == CERTIFICATE else dispatch(run, name, progress)
                )
            except NotApplicable as refusal:
                check = f"not confirmed: {refusal}"
                continue
            require_agreement(instance, result, second)
            if result.proved and second.proved:
                check, checked_by = f"confirmed by {name}", name
                break
            check = f"not confirmed: {name if result.proved else result.method} ran out of time"
            if share == 1:
                break
    except KeyboardInterrupt:
        raise Interrupted(replace(result, check="not confirmed: interrupted")) from None
    seconds, compiling = time.perf_counter() - started, clock.lost() - lost
    return replace(
        result, checked_by=checked_by, check=check, seconds=result.seconds + seconds,
        compile_seconds=result.compile_seconds + compiling,
    )  # fmt: skip


def _second_run(first: Result, instance: Instance, name: str, seconds: float, workers: int | None, seed: int) -> Run:
    """It starts from the first one's witness, so it only asks whether anything is better."""
    image = np.full(len(instance.pattern), UNMATCHED, np.int32)
    for u, v in (first.mapping or {}).items():
        image[instance.pattern.position(u)] = instance.host.position(v)
    if (
        instance.problem.embedding and first.mapping and name == "cpsat"
    ):  # nothing is better, but the model must hold it
        instance = replace(instance, candidates={u: frozenset([v]) for u, v in enumerate(image.tolist())})
    run = Run(instance, seconds, workers, seed)
    if not instance.problem.embedding and first.mapping is not None:
        run.offer(image, check_image(instance, image))
    return run


def _by_certificate(first: Result, run: Run, progress: Progress | None) -> Result:
    """A result that is proved only if the checker has verified it in time."""
    second = first if first.certificate else solve_with_certificate(run, progress)
    verifying, verified = Run(run.instance, run.seconds_left), threading.Event()
    verifying.method = CERTIFICATE

    def verify() -> None:
        with loading():
            from cpsolve.checker import bounds
        bounds.verify(second.certificate, run.instance, verifying.checkpoint)
        verified.set()

    if second.proved:
        supervise(verifying, verify)
    if verified.is_set() or not second.proved:
        return second
    return replace(second, status=Status.UNKNOWN, bound=None, mapping=None)


def _checkers(instance: Instance, first: str) -> Iterator[tuple[str, float]]:
    """Who is asked, in turn, and for which share of the time that is left."""
    if instance.problem is Problem.MCOS and family_of(first) != "model":
        if not is_large(instance):
            yield "cpsat", _SHARE_BEFORE_CERTIFICATE
        yield CERTIFICATE, 1
    else:
        yield from ((name, 1) for name in _other_side(instance, first))


def _other_side(instance: Instance, first: str) -> Iterator[str]:
    if family_of(first) != "model":
        yield "cpsat"
        return
    specialized = []
    for stage in STAGES.values():
        with suppress(NotApplicable):
            if stage.family in ("polynomial", "fpt"):
                specialized.append((stage.assess(instance).seconds or 0.0, stage.name))
    yield from (name for seconds, name in sorted(specialized, key=lambda one: one[0]) if seconds < _QUICK_FPT_SECONDS)
    yield "search"
