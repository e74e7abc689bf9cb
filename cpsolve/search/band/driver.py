"""When the band is worth it, and how it shares a run with the engine that works on the whole grid."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import alongside
from cpsolve.search.band.branch_and_bound import BandSearch, offsets
from cpsolve.search.band.seeding import MOST_CELLS, offer_seed
from specialized.types import OverBudget

_FIRST_RADIUS = 32
_WIDEST_SHARE = {True: 0.6, False: 0.125}  # of the host, for MCOIS and for MCOS, whose other engine prunes the same way
_NODES_BEFORE_OTHER = 200


def solve(run: Run, other: Callable[[Run], None] | None) -> None:
    """`other` is the engine for the whole grid, if one fits."""
    instance = run.instance
    if not instance.problem.induced:
        run.tighten(min(_bound_by_degrees(instance.host, instance.pattern, end) for end in (0, 1)))
    run.checkpoint()
    offer_seed(run, _FIRST_RADIUS)
    run.checkpoint()
    if other is None:
        _alone(run)
        return
    if len(offsets(instance, run.floor)) <= _WIDEST_SHARE[instance.problem.induced] * len(instance.host):
        with suppress(OverBudget):
            if instance.problem.induced and run.workers > 1:
                _together(run, other)
            else:
                BandSearch(run).solve(_NODES_BEFORE_OTHER)
    run.checkpoint()
    other(run)


def _alone(run: Run) -> None:
    """A wider seed may give a better match, and that a band which fits."""
    radius = _FIRST_RADIUS
    while True:
        with suppress(OverBudget):
            BandSearch(run).solve()
        if run.stopped or radius > min(len(run.instance.host), MOST_CELLS // (2 * len(run.instance.pattern))):
            return
        offer_seed(run, radius := 4 * radius)


def _together(run: Run, other: Callable[[Run], None]) -> None:
    side = run.child(run.instance, run.workers - 1, shares_bound=True)
    with alongside(side, lambda: other(side)):
        BandSearch(run).solve()


def _bound_by_degrees(host: OrderedGraph, pattern: OrderedGraph, end: int) -> int:
    """Count each edge at its earlier end, or at its later one, and pair off the busiest vertices."""
    size = min(len(host), len(pattern))
    own, other = (
        -np.sort(-np.bincount(np.sort(graph.edge_positions)[:, end], minlength=size))[:size]
        for graph in (host, pattern)
    )
    return int(np.minimum(own, other).sum())
