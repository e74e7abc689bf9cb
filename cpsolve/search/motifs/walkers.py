"""The entry points for motifs: walkers, an exact count of any size, and each participant's first occurrence."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.residues import from_residues
from cpsolve.runtime.run import Run
from cpsolve.search.embedding import walker
from cpsolve.search.embedding.walker import Walker, Walkers
from cpsolve.search.motifs import fans
from cpsolve.search.motifs.plan import Plan, Variants, make_plan
from cpsolve.search.motifs.walk import SATURATED, new_stack, walk, walk_for_firsts
from specialized.types import Array, Stopped

_SECONDS_PER_WORK = 2.5e-9


def assess(instance: Instance) -> Fit:
    if not instance.motif:
        raise NotApplicable("the pattern is not a motif")
    return Fit("search along each participant's events", partial(walker.decide, walkers))


def walkers(run: Run) -> Walkers:
    return _walkers_for(*make_plan(run), 0)


def count(run: Run, add: Callable[[int], None]) -> tuple[bool, int | None]:
    """Count, passing partial counts to `add`. Returns whether it ended, and the total if those do not add up to it.

    That is the case for a fan, and for a count that outgrows a machine word and is found from residues.
    """
    if (total := fans.count(run)) is not None:
        return True, total
    plan, listing = make_plan(run), run.side_question(run.instance)

    def report(number: int) -> None:
        add(number)
        if number >= SATURATED:
            listing.halt()

    def count_modulo(modulus: int) -> int:
        parts: list[int] = []
        if not walker.count(_walkers_for(*plan, modulus), run, parts.append):
            raise Stopped
        return sum(parts)

    ended = walker.count(_walkers_for(*plan, 0), listing, report)
    if not listing.stopped:
        return ended, None
    try:
        run.checkpoint()
        return True, from_residues(
            count_modulo, math.comb(len(run.instance.host), len(run.instance.pattern)), SATURATED
        )
    except Stopped:
        return False, None


def first_occurrences(run: Run, letter: str) -> tuple[Array, Array, bool]:
    """The participants that the letter can be, the events of the first occurrence of each, and whether that is all.

    They are sorted by occurrence. If the run stops, those that are returned are still right.
    """
    plan, variants = make_plan(run, letter)
    plan, never = _own_copy(plan), len(run.instance.host)
    firsts = np.full((len(parties_of(run.instance.host).names), len(plan.rules)), never, np.int32)
    stack, tickets, ended = new_stack(plan, variants), np.zeros(1, np.int64), False
    skips = np.zeros((2, len(plan.lists.entry) + 1), np.int32)
    while not (ended or run.stopped):
        ended = walk_for_firsts(plan, variants, stack, tickets, firsts, skips, int(walker.SLICE / _SECONDS_PER_WORK))
    participants = np.flatnonzero(firsts[:, 0] < (never if ended else stack.image[0]))
    participants = participants[np.lexsort(firsts[participants].T[::-1])]
    return participants, firsts[participants], ended


def _own_copy(plan: Plan) -> Plan:
    return plan._replace(rules=plan.rules.copy(), sequence=plan.sequence.copy())


def _walkers_for(plan: Plan, variants: Variants, modulus: int) -> Walkers:
    tickets = np.zeros(1, np.int64)

    def make() -> Walker:
        stack = new_stack(plan, variants)
        step = partial(walk, _own_copy(plan), variants, stack, tickets, modulus)
        first, end = plan.lists.start[plan.rules[plan.sequence[0]]["by_time"]][:2].tolist()
        return Walker(step, stack.registers, _SECONDS_PER_WORK, lambda: [(int(stack.cursor[0]) - first, end - first)])

    return make
