"""Which engine takes which instance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.problem import Problem
from cpsolve.runtime.run import Run
from cpsolve.search.heuristic import MOST_VERTICES, offer_quick_match
from cpsolve.search.windows import solve_in_windows

_MUCH_LARGER = 4
_PROBE_SLICES = 30  # of about a millisecond each
# The engines for common subgraphs in order of preference; the first that fits is taken.
_ENGINES = {
    Problem.MCOS: {"small": "Russian-doll search", "mcos.branch_and_bound": "Lagrangian branch and bound"},
    Problem.MCOIS: {
        "small": "Russian-doll search",
        "mcois.subsets": "search for parts of the smaller graph",
        "mcois.staircases": "Russian-doll search",
    },
}


def engine_for(instance: Instance) -> tuple[str, Callable[[Run], None]]:
    """Its description, and the function that runs it."""
    if instance.problem.embedding:
        return "search with order propagation", load("cpsolve.search.embedding.driver").solve
    if instance.limits_span:
        return "search in each stretch of the host", partial(_maximise, partial(solve_in_windows, engine=_in_window))
    description, solve = _first_that_fits(instance)
    return description, partial(_maximise, solve)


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


def _first_that_fits(instance: Instance) -> tuple[str, Callable[[Run], None]]:
    for module, description in _ENGINES[instance.problem].items():
        if (engine := load(f"cpsolve.search.{module}")).fits(instance):
            return description, engine.solve
    if max(len(instance.host), len(instance.pattern)) > MOST_VERTICES:
        raise TooLarge("the graphs are too large for its tables; max_span would split the host into stretches")
    return "a heuristic match, since the graphs are too large for a proof", offer_quick_match


def _in_window(run: Run) -> None:
    _first_that_fits(run.instance)[1](run)
