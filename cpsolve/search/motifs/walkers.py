"""Walkers for a motif, and its count at any size."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.residues import from_residues
from cpsolve.runtime.run import Run, Stopped
from cpsolve.search.embedding import walker
from cpsolve.search.embedding.walker import Walker, Walkers
from cpsolve.search.motifs.plan import Plan, make_plan
from cpsolve.search.motifs.walk import SATURATED, new_stack, walk

_SECONDS_PER_WORK = 2.5e-9


def assess(instance: Instance) -> Fit:
    if not instance.motif:
        raise NotApplicable("the pattern is not a motif")
    return Fit("search along each participant's events", partial(walker.decide, walkers))


def walkers(run: Run) -> Walkers:
    return _sharing(make_plan(run), 0)


def count(run: Run, add: Callable[[int], None]) -> tuple[bool, int | None]:
    """Count, reporting in instalments. Returns whether that ended, and the total if it outgrew a machine word."""
    plan, listing = make_plan(run), run.side_question(run.instance)

    def report(number: int) -> None:
        add(number)
        if number >= SATURATED:
            listing.halt()

    def count_modulo(modulus: int) -> int:
        parts: list[int] = []
        if not walker.count(_sharing(plan, modulus), run, parts.append):
            raise Stopped
        return sum(parts)

    ended = walker.count(_sharing(plan, 0), listing, report)
    if not listing.stopped:
        return ended, None
    try:
        run.checkpoint()
        return True, from_residues(count_modulo, math.comb(*run.instance.sizes), SATURATED)
    except Stopped:
        return False, None


def _sharing(plan: Plan, modulus: int) -> Walkers:
    tickets = np.zeros(1, np.int64)

    def make() -> Walker:
        stack = new_stack(plan)
        return Walker(
            lambda found, effort: walk(plan, stack, tickets, modulus, found, effort), stack.registers, _SECONDS_PER_WORK
        )

    return make
