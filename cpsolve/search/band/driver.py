"""The band stage: a first match, then branch and bound among the vertex pairs that could beat it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.loading import loading
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.run import Run
from cpsolve.search.band.branch_and_bound import BandSearch, offsets
from cpsolve.search.band.seeding import MOST_CELLS, offer_seed
from specialized.types import OverBudget, Stopped

_FIRST_RADIUS = 32
_WIDE_GAP, _LEAST_GAP, _STEPS = 0.08, 8, 4
_WIDEST_FOR_MCOS = 0.125  # of the host; beyond that, the engine for the whole grid prunes the same way and faster


def assess(instance: Instance) -> Fit:
    return Fit("Lagrangian branch and bound in the band that a first match leaves", _solve)


def _solve(run: Run) -> None:
    """Find a first match near the anchors, then search the band that it leaves.

    If that band is too large, look for a better match in a wider radius. Raises OverBudget once the radius cannot grow.
    """
    instance, radius = run.instance, _FIRST_RADIUS
    n, m = len(instance.host), len(instance.pattern)
    if not instance.problem.induced:
        run.tighten(min(_bound_by_degrees(instance.host, instance.pattern, end) for end in (0, 1)))
    while True:
        run.checkpoint()
        offer_seed(run, radius)
        run.checkpoint()
        if _whole_grid_is_better(run):
            raise OverBudget("the band is too wide to be of use")
        try:
            _lower_in_steps(run)
            BandSearch(run).solve()
            return
        except OverBudget:
            if radius > min(n, MOST_CELLS // (2 * m)):
                raise
        radius *= 4


def _lower_in_steps(run: Run) -> None:
    """While an MCOIS has a wide gap, look only for matches near the bound.

    They leave a narrow band, in which the relaxation is far stronger and cheaper, and each "no" lowers the bound.
    """
    if not run.instance.problem.induced or run.bound - run.floor <= 2 * _WIDE_GAP * run.bound:
        return
    while (gap := run.bound - run.floor) > max(_WIDE_GAP * run.bound, _LEAST_GAP):
        step = run.child(replace(run.instance, k=None))
        step.starts = run.starts
        step.tighten(run.bound)
        step.raise_floor(run.bound - gap // _STEPS)
        if run.account:
            step.credit(run.account)
        with suppress(Stopped):  # which its own proof raises too
            BandSearch(step).solve()
        run.tighten(max(step.bound, step.floor))
        run.checkpoint()


def _whole_grid_is_better(run: Run) -> bool:
    instance = run.instance
    if instance.problem.induced or not run.contested:
        return False
    if len(offsets(instance, run.floor)) <= _WIDEST_FOR_MCOS * len(instance.host):
        return False
    with loading():
        from cpsolve.search.mcos.branch_and_bound import fits
    return fits(instance)


def _bound_by_degrees(host: OrderedGraph, pattern: OrderedGraph, end: int) -> int:
    """An MCOS bound: count each edge at one given end, and pair the vertices in the order of those counts."""
    size = min(len(host), len(pattern))
    own, other = (
        -np.sort(-np.bincount(np.sort(graph.edge_positions)[:, end], minlength=size))[:size]
        for graph in (host, pattern)
    )
    return int(np.minimum(own, other).sum())
