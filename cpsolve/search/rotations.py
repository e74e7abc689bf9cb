"""All four problems on circles, by asking about the pattern's rotations.

For MCOS and MCOIS this is branch and bound on ranges of rotations. A range is asked as one pattern, unrolled far enough
to hold each of its rotations as a stretch. A match of that pattern may use a vertex twice, so its optimum bounds the
range. Cut back to one round, its best match is a cyclic one.

Invariant: every match above the floor belongs to a rotation in some open range.
"""

import heapq
import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import truediv
from typing import NamedTuple

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC, MAX_SPAN, PINS
from cpsolve.loading import loading
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.parts import part_of_host
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.rotations import linear_cases, unrolled
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import UNMATCHED, Array

_SECONDS_PER_QUESTION, _SECONDS_PER_CELL = 5e-4, 2e-6  # to set one up; and the budget of a first attempt
_LEAST_BUDGET, _GROWTH = 0.01, 8
_FIRST_RANGES, _BRANCHES = 4, 3
_CUTS_TRIED = 8
_PROVABLE_CELLS, _MOST_SECONDS_UNROTATED = 10_000, 1.5


class _Range(NamedTuple):
    """Ranges sort by how often they were tried, and then best first."""

    attempts: int
    negated_bound: int
    start: int
    rotations: int


def assess(instance: Instance) -> Fit:
    if not instance[CYCLIC]:
        raise NotApplicable("the orders are not circles")
    if instance.problem.embedding:
        return Fit("search for each rotation of the pattern", _decide)
    if (span := instance[MAX_SPAN]) is not None and span < len(instance.host) - 1:
        return Fit("search in each arc of the host that respects the span", partial(_by_arcs, span))
    return Fit("branch and bound on the rotations of the pattern", _maximise)


def _decide(run: Run) -> None:
    """The budgets grow from round to round, so that a hard "no" does not hold up an easy "yes"."""
    budget, refuted, is_open = _first_budget(run.instance), set[int](), True
    cases = len(run.instance.pattern)  # at least
    while is_open:
        is_open = False
        for number, (case, rotation) in enumerate(linear_cases(run.instance)):
            cases = max(cases, number + 1)
            if number in refuted:
                continue
            side = run.child(case, partial(np.roll, shift=rotation))
            with run.gauged(partial(truediv, len(refuted), cases)):
                is_late = _ask(run, side, budget)
            if side.settled:
                refuted.add(number)
            elif not is_late:  # no stage can settle it
                return
            is_open |= is_late
        budget *= _GROWTH
    run.exhausted()


def _maximise(run: Run) -> None:
    instance, queue = replace(run.instance, k=None), list[_Range]()
    if instance.problem.induced and instance.cells > _PROVABLE_CELLS and not instance[PINS]:
        # The ranges would share the time, and none would get as good a match as the pattern has unrotated.
        with loading():
            from cpsolve.search.local import annealing
        unrotated, seconds = run.child(instance.without(CYCLIC)), min(_MOST_SECONDS_UNROTATED, run.seconds_left / 3)
        with suppress(NotApplicable):
            within_budget(unrotated, seconds, annealing.assess(unrotated.instance).run)
    left_open = 0  # the greatest bound of a rotation that no stage can settle

    def split(whole: _Range, parts: int) -> None:
        for part in filter(len, np.array_split(np.arange(whole.rotations), parts)):
            heapq.heappush(queue, whole._replace(start=whole.start + int(part[0]), rotations=len(part)))

    split(_Range(0, -run.bound, *_possible_rotations(instance)), _FIRST_RANGES)
    while queue:
        taken = heapq.heappop(queue)
        if -taken.negated_bound > run.floor:
            side = run.side_question(unrolled(instance, taken.start, taken.rotations))
            side.start_from_pins()
            side.raise_floor(run.floor)
            side.tighten(-taken.negated_bound)
            is_last = not queue and taken.rotations == 1
            try:
                budget = math.inf if is_last else _first_budget(side.instance) * _GROWTH**taken.attempts
                with run.gauged(partial(_share_closed, run, [taken, *queue])):
                    is_late = _ask(run, side, budget)
            finally:
                _offer_one_round(run, side, taken)
            taken = taken._replace(negated_bound=-side.bound)
            if taken.rotations > 1:
                split(taken, _BRANCHES)
            elif is_late:
                heapq.heappush(queue, taken._replace(attempts=taken.attempts + 1))
            else:
                left_open = max(left_open, side.bound)
        run.tighten(max(run.floor, left_open, *(-one.negated_bound for one in queue)))


def _share_closed(run: Run, ranges: list[_Range]) -> float:
    return 1 - sum(one.rotations for one in ranges if -one.negated_bound > run.floor) / len(run.instance.pattern)


def _possible_rotations(instance: Instance) -> tuple[int, int]:
    """The first of them and their number. With pins, the one that is earliest in the host must come first."""
    size, pins = len(instance.pattern), instance[PINS]
    if not pins:
        return 0, size
    first = min(pins, key=pins.__getitem__)
    count = min((first - u - 1) % size + 1 for u in pins)
    return first + 1 - count, count


def _offer_one_round(run: Run, side: Run, taken: _Range) -> None:
    if side.image is None or side.value <= run.value:
        return
    size, whole = len(run.instance.pattern), np.where(side.image >= 0, side.image, pinned_image(side.instance))
    matched = np.flatnonzero(whole >= 0)
    first, last = (int(matched[0]), int(matched[-1]) + 1 - size) if len(matched) else (0, 0)
    cuts = np.linspace(first, max(first, last), _CUTS_TRIED).round().clip(0, taken.rotations - 1).astype(int)
    for cut in np.unique(cuts).tolist():
        image = np.roll(whole[cut : cut + size], taken.start + cut)
        run.offer(image, check_image(run.instance, image))


def _by_arcs(span: int, run: Run) -> None:
    """Within one arc the question is on circles too, but without a span."""
    whole, n, bound = run.instance.without(MAX_SPAN), len(run.instance.host), 0
    for start in range(n):
        arc = frozenset((np.arange(start, start + span + 1) % n).tolist())
        if not arc.issuperset(whole[PINS].values()):
            continue
        if start + span < n:
            side = run.child(part_of_host(whole, start, start + span + 1), partial(_moved, start))
        else:
            narrowed = {u: arc & whole[CANDIDATES].get(u, arc) for u in range(len(whole.pattern))}
            side = run.child(whole.having({CANDIDATES: narrowed}))
        side.start_from_pins()
        _ask(run, side, math.inf)
        bound = max(bound, side.bound)
    run.tighten(max(run.floor, bound))


def _moved(start: int, image: Array) -> Array:
    return np.where(image >= 0, image + start, UNMATCHED)


def _first_budget(instance: Instance) -> float:
    return max(_LEAST_BUDGET, _SECONDS_PER_CELL * instance.cells)


def _ask(run: Run, side: Run, budget: float) -> bool:
    """Search a side question, and return whether its budget ran out. Raises Stopped once the run has."""
    run.spend(_SECONDS_PER_QUESTION)
    within_budget(side, budget, search)
    run.checkpoint()
    is_late = side.stopped and not side.settled
    side.halt()
    return is_late
