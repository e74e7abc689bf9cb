"""Which engine takes which instance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.problem import Problem
from cpsolve.runtime.run import Run
from cpsolve.search.windows import solve_in_windows

_IN_BAND = "search in the band that a first match leaves"
_MUCH_LARGER = 4
# From these sizes on, the extra step costs little beside the engine that follows it.
_BAND_FROM_CELLS = {Problem.MCOS: 500_000, Problem.MCOIS: 3600}
_KNOTS_FROM_EDGES = 15
_MOST_INVERSIONS = 5_000_000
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
        description = "search along each participant's events" if instance.motif else "search with order propagation"
        return description, load("cpsolve.search.embeddings").solve
    if instance.by_values and max(len(instance.host.edges), len(instance.pattern.edges)) > _MOST_INVERSIONS:
        description = "a match by values, since the permutations have too many inversions for a proof"
        return description, partial(_maximise, load("cpsolve.search.permutations.questions").offer_common_part)
    if instance.limits_span:
        return "search in each stretch of the host", partial(_maximise, partial(solve_in_windows, engine=_in_window))
    description, solve = _first_that_fits(instance)
    return description, partial(_maximise, solve)


def _maximise(engine: Callable[[Run], None], run: Run) -> None:
    """A pattern that fits whole into a much larger host settles the matter, and is far easier to find as such."""
    instance = run.instance
    has_walker = instance.problem.induced or not instance.by_values  # else it would list the inversions
    if has_walker and len(instance.host) >= _MUCH_LARGER * max(len(instance.pattern), 10):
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
    cells = len(instance.host) * len(instance.pattern)
    for module, description in _ENGINES[instance.problem].items():
        if (engine := load(f"cpsolve.search.{module}")).fits(instance):
            if cells < _BAND_FROM_CELLS[instance.problem] or module == "mcois.subsets":
                return description, partial(_after_knots, engine.solve)
            return f"{_IN_BAND}, or {description}", partial(_after_knots, partial(_in_band, engine.solve))
    return _IN_BAND, partial(_after_knots, partial(_in_band, None))


def _in_band(other: Callable[[Run], None] | None, run: Run) -> None:
    load("cpsolve.search.band.driver").solve(run, other)


def _after_knots(engine: Callable[[Run], None], run: Run) -> None:
    instance = run.instance
    worth_it = (
        instance.problem is Problem.MCOS and min(instance.sizes) >= _KNOTS_FROM_EDGES and not instance.match_edge_labels
    )
    if worth_it and all(map(load("cpsolve.runtime.arrays").is_matching, (instance.host, instance.pattern))):
        load("cpsolve.search.mcos.knots").start_and_bound(run)
    if not run.stopped:
        engine(run)


def _in_window(run: Run) -> None:
    _first_that_fits(run.instance)[1](run)
