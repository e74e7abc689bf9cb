"""Running every method that applies."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from cpsolve.calls.operands import operands
from cpsolve.dispatch.crosscheck import DEFAULT_TIME_LIMIT, require_agreement
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import METHODS, method_named
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import make_instance
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock


class Comparison(list[Result]):
    """One result for each method that applies; `skipped` gives the cause for each of the others."""

    def __init__(self) -> None:
        super().__init__()
        self.skipped: dict[str, str] = {}


def compare(
    problem: str,
    host: Any,
    pattern: Any,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    *,
    methods: Iterable[str] | None = None,
    k: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **restrictions: Any,
) -> Comparison:
    """Solve with each method in turn, each with its own time limit. Raises Disagreement on a contradiction.

    The results' `seconds` leave out loading and compiling code, so that they can be compared.
    """
    host, pattern = operands(host, pattern)
    instance = make_instance(problem, host, pattern, k, **restrictions)
    comparison = Comparison()
    for name in [method_named(name) for name in methods or METHODS]:
        started = clock.now()
        try:
            result = dispatch(Run(instance, time_limit, workers, seed), name, progress)
        except NotApplicable as refusal:
            comparison.skipped[name] = str(refusal).removeprefix(f"{name} does not apply: ")
            continue
        except Interrupted as interruption:
            comparison.append(interruption.result)
            raise Interrupted(comparison) from None
        result = replace(result, seconds=clock.now() - started, compile_seconds=0.0)
        for earlier in comparison:
            require_agreement(instance, earlier, result)
        comparison.append(result)
    return comparison
