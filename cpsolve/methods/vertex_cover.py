"""The stage `vertex-cover`."""

from functools import partial
from itertools import islice

from cpsolve.errors import NotApplicable
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.fit import Fit, require_table
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from specialized import vertex_cover
from specialized.cover import minimum_cover
from specialized.twins import Twins, maximal_independent_sets, twin_classes
from specialized.types import Array

MAX_CLASSES = 300
_SECONDS_PER_CELL = 2e-9
_SECONDS_PER_STEP = 4e-9
_COUNTED_SETS = 50
_SURVIVING = 0.5  # pruning leaves about this power of the number of guesses


@per_graph
def small_cover(graph: OrderedGraph) -> Array | None:
    return minimum_cover(arrays(graph), vertex_cover.MAX_COVER)


@per_graph
def _twins(graph: OrderedGraph, cliques: bool) -> Twins | None:
    return twin_classes(arrays(graph), cliques, MAX_CLASSES)


def assess(instance: Instance) -> Fit:
    require_table(instance)
    induced, fits = instance.problem.induced, []
    cause = f"neither graph has a vertex cover of at most {vertex_cover.MAX_COVER} vertices"
    for role, covered, other in (
        ("host", instance.host, instance.pattern),
        ("pattern", instance.pattern, instance.host),
    ):
        if (cover := small_cover(covered)) is None:
            continue
        if (twins := _twins(other, not induced)) is None:
            cause = f"the {role} has a small vertex cover, but the other graph has over {MAX_CLASSES} twin classes"
            continue
        classes = len(twins.size)
        guesses = float(classes + 1) ** (len(cover) * _SURVIVING)
        if induced:
            guesses *= _independent_sets(other, twins)
        reason = f"{role} has a vertex cover of {len(cover)}, and the other graph {classes} twin classes"
        seconds = guesses * len(covered) * len(other) * _SECONDS_PER_CELL
        fits.append(Fit(reason, partial(_run, cover, twins, role == "host"), seconds))
    if not fits:
        raise NotApplicable(cause)
    return min(fits, key=lambda fit: fit.seconds or 0.0)


def _independent_sets(graph: OrderedGraph, twins: Twins) -> float:
    """The number of maximal independent sets: counted if they are few, and else a rough guess."""
    if (counted := sum(1 for _ in islice(maximal_independent_sets(twins), _COUNTED_SETS))) < _COUNTED_SETS:
        return counted
    cover = small_cover(graph)
    return max(counted, 2.0 ** (len(twins.size) / 2 if cover is None else len(cover)))


def _run(cover: Array, twins: Twins, cover_in_host: bool, run: Run) -> None:
    instance, problem = run.instance, run.instance.problem
    answer = vertex_cover.solve(
        arrays(instance.host), arrays(instance.pattern), allowed_pairs(instance), problem.induced, problem.embedding,
        cover, twins, cover_in_host, run.floor, run.stop, lambda steps: run.spend(steps * _SECONDS_PER_STEP),
    )  # fmt: skip
    run.accept(answer)
