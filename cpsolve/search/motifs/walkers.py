"""Walkers for a motif, and its count at any size."""

import math
from collections.abc import Callable
from contextlib import nullcontext

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.residues import from_residues
from cpsolve.runtime.run import Run, Stopped
from cpsolve.search.embedding.driver import explore
from cpsolve.search.embedding.walker import Walker
from cpsolve.search.motifs.plan import Plan, make_plan
from cpsolve.search.motifs.walk import SATURATED, new_stack, walk


def walkers(instance: Instance) -> Callable[[], Walker]:
    """A maker of walkers that share one search between them."""
    return _sharing(make_plan(instance), 0)


def count(run: Run, add: Callable[[int], None]) -> tuple[bool, int | None]:
    """Count, reporting in instalments. Returns whether that ended, and the total if it outgrew a machine word."""
    plan, listing = make_plan(run.instance), run.side_question(run.instance)

    def report(_: object, number: int) -> None:
        add(number)
        if number >= SATURATED:
            listing.halt()

    def count_modulo(modulus: int) -> int:
        parts: list[int] = []
        if not explore(run, _sharing(plan, modulus), 0, lambda _, number: parts.append(number), nullcontext):
            raise Stopped
        return sum(parts)

    ended = explore(listing, _sharing(plan, 0), 0, report, nullcontext)
    if not listing.stopped:
        return ended, None
    try:
        run.checkpoint()
        return True, from_residues(count_modulo, math.comb(*run.instance.sizes), SATURATED)
    except Stopped:
        return False, None


def _sharing(plan: Plan, modulus: int) -> Callable[[], Walker]:
    tickets = np.zeros(1, np.int64)

    def make() -> Walker:
        stack = new_stack(plan)
        return lambda found, effort: walk(plan, stack, tickets, modulus, found, effort)

    return make
