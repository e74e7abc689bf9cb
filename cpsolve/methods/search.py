"""Method `search`."""

from typing import Any

from cpsolve.heuristic import offer_quick_match
from cpsolve.loading import load
from cpsolve.methods.fit import Fit, require_table
from cpsolve.problem import Instance, Problem
from cpsolve.run import Run
from cpsolve.search.windows import solve_in_windows

_ENGINES = {
    Problem.OSI: ("embedding", "search with order propagation"),
    Problem.OISI: ("embedding", "search with order propagation"),
    Problem.MCOS: ("mcos", "Lagrangian branch and bound"),
    Problem.MCOIS: ("mcois", "Russian-doll search"),
}


def assess(instance: Instance) -> Fit:
    if not (instance.problem.embedding or instance.limits_span):
        require_table(instance)
    small = not instance.problem.embedding and load("cpsolve.search.small").fits(instance)
    return Fit(_ENGINES[Problem.MCOIS if small else instance.problem][1], _run, _typical_seconds(instance))


def _typical_seconds(instance: Instance) -> float:
    """Growth seen on narrow and small-cover instances, which are where the estimate matters."""
    cells, smaller = len(instance.host) * len(instance.pattern), min(len(instance.host), len(instance.pattern))
    if instance.problem is Problem.MCOS:
        return 1e-6 * cells * 2 ** min(smaller / 25, 60)
    return 1e-8 * cells * 2 ** min(smaller / (8 if instance.problem.embedding else 4), 60)


def _engine(problem: Problem) -> Any:
    return load(f"cpsolve.search.{_ENGINES[problem][0]}")


def _run(run: Run) -> None:
    if run.instance.problem.embedding:
        _engine(run.instance.problem).solve(run)
    elif run.instance.limits_span:
        solve_in_windows(run, _maximise)
    else:
        _maximise(run)


def _maximise(run: Run) -> None:
    require_table(run.instance)
    small = load("cpsolve.search.small")
    engine = small if small.fits(run.instance) else _engine(run.instance.problem)
    if engine.fits(run.instance):
        engine.solve(run)
    else:
        run.reason += "; the graphs are too large for its tables, so this is a heuristic match"
        offer_quick_match(run)
