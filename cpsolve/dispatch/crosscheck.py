"""Solving an instance again on the other side, and comparing the claims."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

from cpsolve.dispatch.choosing import applicable, dispatch
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.methods import METHODS
from cpsolve.result import Disagreement, Interrupted, Result
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import Progress

DEFAULT_TIME_LIMIT = 20.0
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
        raise Disagreement(first, second, load("cpsolve.dispatch.replay").save_disagreement(instance, first, second))


def confirm(
    result: Result, instance: Instance, time_limit: float, workers: int | None, seed: int, progress: Progress | None
) -> Result:
    """The result with `checked_by` and `check` filled in. Raises Disagreement on a contradiction."""
    started, check, checked_by = time.perf_counter(), "not confirmed", None
    try:
        for name in _other_side(instance, result.method):
            try:
                second = dispatch(Run(instance, time_limit, workers, seed), name, progress)
            except NotApplicable as refusal:
                check = f"not confirmed: {refusal}"
                continue
            require_agreement(instance, result, second)
            if result.proved and second.proved:
                check, checked_by = f"confirmed by {name}", name
            else:
                check = f"not confirmed: {name if result.proved else result.method} ran out of time"
            break
    except KeyboardInterrupt:
        raise Interrupted(replace(result, check="not confirmed: interrupted")) from None
    return replace(result, checked_by=checked_by, check=check, seconds=result.seconds + time.perf_counter() - started)


def _other_side(instance: Instance, first: str) -> Iterator[str]:
    if first not in METHODS or METHODS[first].family != "model":
        yield "cpsat"
        return
    yield from (method.name for method, _ in applicable(instance, "polynomial"))
    options = sorted(applicable(instance, "fpt"), key=lambda option: option[1].seconds)
    yield from (method.name for method, fit in options if fit.seconds < _QUICK_FPT_SECONDS)
    yield "search"
