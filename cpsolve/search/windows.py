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
from cpsolve.runtime.scheduler import search
from specialized.types import Array

_SECONDS_PER_STRETCH, _SECONDS_PER_VERTEX = 2e-4, 5e-7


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
    bound = 0
    for stretch in stretches(run.instance):
        run.spend(_SECONDS_PER_STRETCH + _SECONDS_PER_VERTEX * len(stretch))
        window = part_of_host(run.instance.without(*SPANS), stretch.start, stretch.stop)
        part = run.child(window, partial(_moved, stretch.start))
        part.start_from_pins()
        search(part)
        if run.stopped:
            return
        bound = max(bound, part.bound)
    run.tighten(max(run.floor, bound))


def _moved(start: int, image: Array) -> Array:
    return np.where(image >= 0, image + start, image)
