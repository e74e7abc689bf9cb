"""The scheduling policy of `auto`: whether each stage joins a solve, when, and with what share of the time.

There is a function for each stage. It returns the stage's `Terms`, or raises NotApplicable with the cause for leaving
it out. A forced stage runs whatever these say. Times are nominal seconds of work by all stages together. The names of
cases refer to docs/benchmarks.md.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC, SCORING
from cpsolve.loading import loading
from cpsolve.models.size import estimate
from cpsolve.problem import Problem

DEFAULT_TIME_LIMIT = 20.0  # of a cross-check, and of each method in a comparison


class Terms(NamedTuple):
    share: float = 1.0  # its weight when the time is shared
    after: float = 0.0  # the work after which it joins, unless no other stage is left before that
    head_start: float = 0.0  # for this long, no later stage joins
    set_up: float = 0.0  # work that cannot be paused, which it is charged before it starts
    final: bool = False  # it is sure to settle the question, so no later stage is needed
    by_estimate: "Callable[[float], Terms] | None" = None  # the terms once the stage has estimated its seconds


_FINAL = Terms(final=True)
_LEADING = Terms(share=4, head_start=0.25)  # every FPT case ends within this head start
_MAIN = Terms(head_start=0.005)  # small embeddings are over by then, and assess no other stage

# The search's typical cost, which decides whether an FPT algorithm leads. Fitted on the band and cover cases.
_SECONDS_PER_CELL = {Problem.OSI: 1e-8, Problem.OISI: 1e-8, Problem.MCOS: 1e-6, Problem.MCOIS: 1e-8}
_VERTICES_PER_DOUBLING = {Problem.OSI: 8, Problem.OISI: 8, Problem.MCOS: 25, Problem.MCOIS: 4}
_MOST_DOUBLINGS = 60  # keeps the estimate finite
# An item is a vertex or an edge; measured on K(2, 600000).
_LEAST_ASSESSING_SECONDS, _ASSESSING_SECONDS_PER_ITEM = 0.002, 5e-8
_LEAST_FPT_WAIT, _MOST_FPT_SECONDS = 0.02, 60.0
_LEAST_OF_ESTIMATE = 0.005  # pruning can cut the time of an FPT algorithm to about this share of its estimate

_MOST_INVERSIONS = 5_000_000  # listing more takes seconds, and no proof has been seen beyond
_MUCH_LARGER = 4  # a host this many times the pattern's size often holds all of it
# From these numbers of vertex pairs on, a stage costs little beside the main one. Tuned on random graphs and proteins.
_BAND_FROM_CELLS = {Problem.MCOS: 500_000, Problem.MCOIS: 3600}
_TABU_FROM_CELLS, _MOST_TABU_CELLS = 1700, 5_000_000
_ANNEALING_AFTER, _ANNEALING_AFTER_PER_CELL, _MOST_ANNEALING_AFTER = 0.02, 3e-6, 0.06
_SPARSE = 0.15  # the density up to which annealing finds better MCOIS matches than tabu search
_SMALL_CLIQUES_AFTER = 0.02  # looking for a triangle in the host would slow the easy embeddings
_MOST_DOLL_ROWS = 500  # up to which search:dolls often proves a small pattern sooner than search:subsets
_KNOTS_FROM_EDGES = 15
_PROVABLE_CELLS = 3600  # random graphs up to this size are proved within a minute
_TABLE_SECONDS_PER_CELL = 3e-7  # a stage with tables for the whole grid waits this long, in case the band is enough
_CPSAT_AFTER = 2.0  # so that easy instances never import it
_MOST_CPSAT_BYTES = 2 << 30


def polynomial(instance: Instance) -> Terms:
    _require_edges(instance)
    return _FINAL


def nested(instance: Instance) -> Terms:
    """It is not final, since its cost grows with the depth of nesting and its tables can outgrow their limit."""
    _require_edges(instance)
    return Terms(share=4, head_start=1.0)


def small(instance: Instance) -> Terms:
    return _FINAL


def fpt(instance: Instance) -> Terms:
    """An FPT algorithm goes first if its estimate beats the search's, and else once it might have ended.

    If the search should end sooner than the estimate can be made, even that waits.
    """
    _require_edges(instance)
    smaller = min(len(instance.host), len(instance.pattern))
    if instance.problem is Problem.MCOS:  # vertices without an edge cost the search nothing
        smaller = min(smaller, *instance.edge_counts)
    doublings = min(smaller / _VERTICES_PER_DOUBLING[instance.problem], _MOST_DOUBLINGS)
    searching = _SECONDS_PER_CELL[instance.problem] * instance.cells * 2**doublings
    items = sum(len(graph) + len(graph.edges) for graph in (instance.host, instance.pattern))
    assessing = max(_LEAST_ASSESSING_SECONDS, items * _ASSESSING_SECONDS_PER_ITEM)
    if searching > assessing:
        return Terms(by_estimate=partial(_fpt_by_estimate, searching))
    return Terms(after=20 * assessing, by_estimate=partial(_fpt_by_estimate, 0.0))


def _fpt_by_estimate(searching: float, seconds: float) -> Terms:
    if seconds > _MOST_FPT_SECONDS:
        raise NotApplicable(f"it would take about {seconds:.2g} s, and finds no match before it ends")
    if seconds < searching:
        return _LEADING
    return Terms(share=0.5, after=min(seconds, max(_LEAST_FPT_WAIT, _LEAST_OF_ESTIMATE * seconds)))


def motif(instance: Instance) -> Terms:
    if not instance.motif:
        raise NotApplicable("the pattern is not a motif")
    return _FINAL


def permutation(instance: Instance) -> Terms:
    _require_long_permutations(instance)
    return Terms(share=4, head_start=0.1)


def _walker(name: str, instance: Instance) -> Terms:
    with loading():
        from cpsolve.search.embedding.choice import best_walker
    if (best := best_walker(instance)) != name:
        raise NotApplicable(f"search:{best} suits this host better")
    return _MAIN


by_values, by_bitsets, by_lists = (partial(_walker, name) for name in ("values", "bitsets", "lists"))


def cliques(instance: Instance) -> Terms:
    """If the pattern is one clique, this stage is all but sure to end first.

    It cannot use a limit on the span, so with one it gets a small share.
    """
    require_few_inversions(instance)
    with loading():
        from cpsolve.search.embedding.cliques import largest_clique_to_test
    if not (size := largest_clique_to_test(instance)):
        return Terms(share=2, after=_SMALL_CLIQUES_AFTER)
    whole = size == len(instance.pattern) and not instance.restricted
    return Terms(share=0.25 if instance.limits_span else 32 if whole else 2)


def parts(instance: Instance) -> Terms:
    """It is far faster than the main search on some sparse hosts, and far slower on others."""
    require_few_inversions(instance)
    return Terms()


def monotone(instance: Instance) -> Terms:
    _require_long_permutations(instance)
    return Terms()


def whole(instance: Instance) -> Terms:
    if not instance.problem.induced:
        _require_edges(instance)
    if len(instance.host) >= _MUCH_LARGER * max(len(instance.pattern), 10):
        return Terms(head_start=0.04)
    if not instance.problem.induced and instance.edge_counts[0] >= _MUCH_LARGER * instance.edge_counts[1]:
        return Terms(after=0.003)
    if instance.problem.induced:
        raise NotApplicable("the host is not much larger than the pattern")
    return Terms(share=0.25, after=0.1)


def subsets(instance: Instance) -> Terms:
    """The more subgraphs there are to try, the larger the other graph must be for this to beat search:dolls."""
    with loading():
        from cpsolve.search.mcois.subsets import simpler_side
    side = simpler_side(instance, most_runs=30 if max(len(instance.host), len(instance.pattern)) >= 50 else 20)
    other = len(side.question.host)
    is_ahead = side.subgraphs <= 256 or other > _MOST_DOLL_ROWS
    if side.subgraphs <= 256 or (side.subgraphs <= 2**30 and other >= max(50, min(side.subgraphs**0.5, 8000))):
        return Terms(share=4, head_start=0.1) if is_ahead else Terms(share=2, head_start=0.002)
    if side.subgraphs <= 2**24:
        return Terms(share=0.5, after=1.0)
    raise NotApplicable(f"it would try up to {side.subgraphs:.2g} subgraphs")


def windows(instance: Instance) -> Terms:
    require_few_inversions(instance)
    return Terms()


def rotations(instance: Instance) -> Terms:
    if not instance[CYCLIC]:  # decided here, so that other solves need not import the stage
        raise NotApplicable("the orders are not circles")
    return Terms()


def knots(instance: Instance) -> Terms:
    _require_edges(instance)
    if min(instance.edge_counts) < _KNOTS_FROM_EDGES:
        raise NotApplicable(f"a graph has fewer than {_KNOTS_FROM_EDGES} edges")
    return Terms(share=2, head_start=min(0.25, 0.005 + 1e-6 * instance.cells))


def band(instance: Instance) -> Terms:
    """Only the sizes count here. The stage judges the band's width itself, since that depends on the best match."""
    require_few_inversions(instance)
    if instance.cells >= _BAND_FROM_CELLS[instance.problem]:
        return Terms(head_start=0.005)
    if instance.problem.induced:
        return Terms(after=_CPSAT_AFTER)
    with loading():
        from cpsolve.search.mcos.branch_and_bound import fits
    if not fits(instance):
        return Terms()
    raise NotApplicable("search:lagrangian prunes in the same way, and is faster on graphs of this size")


def lagrangian(instance: Instance) -> Terms:
    require_few_inversions(instance)
    return Terms(after=_wait_for_band(instance))


def tabu(instance: Instance) -> Terms:
    """Its matches let search:dolls prune from the start. It gets more time where a proof is unlikely."""
    require_few_inversions(instance)
    cells = instance.cells
    if cells > _MOST_TABU_CELLS:
        raise NotApplicable("a move would visit too many vertex pairs")
    share = 0.05 if cells <= _PROVABLE_CELLS else 0.2
    if cells <= _TABU_FROM_CELLS:
        return Terms(share, after=0.5)
    return Terms(share, after=_wait_for_band(instance), head_start=min(0.03, 1.2e-6 * cells))


def dolls(instance: Instance) -> Terms:
    require_few_inversions(instance)
    return Terms(after=_wait_for_band(instance))


def annealing(instance: Instance) -> Terms:
    """It waits until related graphs would be proved. The stage lowers its own share when it finds nothing better."""
    require_few_inversions(instance)
    after = _ANNEALING_AFTER + min(_ANNEALING_AFTER_PER_CELL * instance.cells, _MOST_ANNEALING_AFTER)
    if not instance.problem.induced or SCORING in instance.needs:
        return Terms(after=after)
    if instance.cells <= _PROVABLE_CELLS:
        raise NotApplicable("search:tabu finds the optimum of graphs of this size")
    sizes = len(instance.host), len(instance.pattern)
    sparse = any(edges < _SPARSE * n * n / 2 for edges, n in zip(instance.edge_counts, sizes, strict=True))
    return Terms(share=1 if sparse else 0.5, after=after)


def missing(instance: Instance) -> Terms:
    """Between graphs of like size, too many edges are missing. The stage lowers its own share once that shows."""
    _require_edges(instance)
    small, large = sorted((len(instance.host), len(instance.pattern)))
    if large < 1.5 * small:
        raise NotApplicable("neither graph is much larger than the other")
    return Terms(share=4, after=0.002)


def split(instance: Instance) -> Terms:
    _require_edges(instance)
    return Terms(share=0.5, after=0.05 + _wait_for_band(instance))


def cpsat(instance: Instance) -> Terms:
    """Clause learning can win where the search meets one dead end again and again. That is rarer when maximising."""
    if instance.motif:
        raise NotApplicable("the search for motifs is far faster")
    _require_edges(instance)
    if (needed := (size := estimate(instance)).bytes("cpsat")) > _MOST_CPSAT_BYTES:
        raise NotApplicable(f"its model would need {needed / (1 << 30):,.1f} GB, too much to run beside the search")
    return Terms(0.25 if instance.problem.embedding else 0.125, after=_CPSAT_AFTER, set_up=size.seconds_to_build())


def ilp(instance: Instance) -> Terms:
    raise NotApplicable("it runs only on request, since cpsat solves the same model")


def alone(instance: Instance) -> Terms:
    raise NotApplicable("it runs only on request, since it takes no match from any other stage")


def _wait_for_band(instance: Instance) -> float:
    cells = instance.cells
    return _TABLE_SECONDS_PER_CELL * cells if cells >= _BAND_FROM_CELLS[instance.problem] else 0.0


def _require_long_permutations(instance: Instance) -> None:
    if not instance.by_values:
        raise NotApplicable("the graphs are not long permutations")


def _require_edges(instance: Instance) -> None:
    if instance.by_values:
        raise NotApplicable("it would list the inversions of long permutations")


def require_few_inversions(instance: Instance) -> None:
    if instance.by_values and max(len(instance.host.edges), len(instance.pattern.edges)) > _MOST_INVERSIONS:
        raise NotApplicable("the permutations have too many inversions to list")
