"""Method `search`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.methods.fit import Fit
from cpsolve.problem import Problem
from cpsolve.runtime.run import Run
from cpsolve.search.heuristic import MOST_VERTICES, offer_quick_match
from cpsolve.search.windows import solve_in_windows

_MUCH_LARGER = 4
_PROBE_SLICES = 30  # of about a millisecond each
# Rough growth on two cores. It matters only where an FPT algorithm competes, so it was checked on the band and cover
# cases of docs/benchmarks.md and on the configs in experiments/.
_SECONDS_PER_CELL = {Problem.OSI: 1e-8, Problem.OISI: 1e-8, Problem.MCOS: 1e-6, Problem.MCOIS: 1e-8}
_VERTICES_PER_DOUBLING = {Problem.OSI: 8, Problem.OISI: 8, Problem.MCOS: 25, Problem.MCOIS: 4}
_MOST_DOUBLINGS = 60  # keeps the estimate finite
# The engines for common subgraphs in order of preference; the first that fits is taken.
_ENGINES = {
    Problem.MCOS: {"small": "Russian-doll search", "mcos.branch_and_bound": "Lagrangian branch and bound"},
    Problem.MCOIS: {
        "small": "Russian-doll search",
        "mcois.subsets": "search for parts of the smaller graph",
        "mcois.staircases": "Russian-doll search",
    },
}


def assess(instance: Instance) -> Fit:
    seconds = _typical_seconds(instance)
    if instance.problem.embedding:
        return Fit("search with order propagation", load("cpsolve.search.embedding.driver").solve, seconds)
    if instance.limits_span:
        description, engine = "search in each stretch of the host", partial(solve_in_windows, engine=_in_window)
        return Fit(description, partial(_maximise, engine), seconds)
    description, solve = _engine_for(instance)
    return Fit(description, partial(_maximise, solve), seconds)


def _maximise(engine: Callable[[Run], None], run: Run) -> None:
    """A pattern that fits whole into a much larger host settles the matter, and is far easier to find as such."""
    instance = run.instance
    if len(instance.host) >= _MUCH_LARGER * max(len(instance.pattern), 10):
        whole = replace(instance, problem=Problem.OISI if instance.problem.induced else Problem.OSI, k=None)
        for images, _ in islice(
            load("cpsolve.search.embedding.driver").batches(run.side_question(whole, 1)), _PROBE_SLICES
        ):
            if len(images):
                run.offer(images[0], instance.sizes[1])
            if run.stopped:
                return
    engine(run)


def _engine_for(instance: Instance) -> tuple[str, Callable[[Run], None]]:
    for module, description in _ENGINES[instance.problem].items():
        if (engine := load(f"cpsolve.search.{module}")).fits(instance):
            return description, engine.solve
    if max(len(instance.host), len(instance.pattern)) > MOST_VERTICES:
        raise TooLarge("the graphs are too large for its tables; max_span would split the host into stretches")
    return "a heuristic match, since the graphs are too large for a proof", offer_quick_match


def _in_window(run: Run) -> None:
    _engine_for(run.instance)[1](run)


def _typical_seconds(instance: Instance) -> float:
    cells, smaller = len(instance.host) * len(instance.pattern), min(len(instance.host), len(instance.pattern))
    doublings = min(smaller / _VERTICES_PER_DOUBLING[instance.problem], _MOST_DOUBLINGS)
    return _SECONDS_PER_CELL[instance.problem] * cells * 2**doublings
