"""MCOS and MCOIS under a limit on the span, by solving each maximal stretch of the host that respects the limit.

Every allowed match lies within one such stretch, so the greatest of their bounds holds for the whole host.
"""

from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import PINS, SPANS
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.parts import part_of_host
from cpsolve.runtime.restrictions import reach
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import Array

_SECONDS_PER_STRETCH, _SECONDS_PER_VERTEX = 2e-4, 5e-7
_PROVABLE_CELLS, _MOST_SECONDS_WITHOUT_SPAN = 10_000, 1.0


def stretches(instance: Instance) -> list[range]:
    """The maximal stretches of the host that respect the span and hold every pin."""
    last, pinned = reach(instance), instance[PINS].values()
    starts = np.flatnonzero(np.diff(last, prepend=-1) > 0)
    starts = starts[(starts <= min(pinned, default=len(last))) & (last[starts] >= max(pinned, default=0))]
    return [range(start, int(last[start]) + 1) for start in starts.tolist()]


def assess(instance: Instance) -> Fit:
    if not instance.limits_span:
        raise NotApplicable("the span of a match is not limited")
    return Fit("search in each stretch of the host that respects the span", _solve)


def _solve(run: Run) -> None:
    bound, parts = 0, stretches(run.instance)
    longest = max(map(len, parts), default=0)
    if 4 * longest >= len(run.instance.host) and longest * len(run.instance.pattern) > _PROVABLE_CELLS:
        # The first stretch alone may take all the time, and a bound without the span holds for all.
        free = run.side_question(run.instance.without(*SPANS, k=None))
        free.start_from_pins()
        within_budget(free, min(_MOST_SECONDS_WITHOUT_SPAN, run.seconds_left / 4), search)
        run.tighten(free.bound)
    for number, stretch in enumerate(parts):
        run.spend(_SECONDS_PER_STRETCH + _SECONDS_PER_VERTEX * len(stretch))
        window = part_of_host(run.instance.without(*SPANS), stretch.start, stretch.stop)
        part = run.child(window, partial(_moved, stretch.start))
        part.start_from_pins()
        with run.gauged(partial(_share_done, number, len(parts), part)):
            search(part)
        if run.stopped:
            return
        bound = max(bound, part.bound)
    run.tighten(max(run.floor, bound))


def _share_done(finished: int, total: int, current: Run) -> float:
    return (finished + (current.done or 0.0)) / total


def _moved(start: int, image: Array) -> Array:
    return np.where(image >= 0, image + start, image)
