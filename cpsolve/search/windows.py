"""A limit on the span of a common subgraph: solve each maximal stretch of the host that respects it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.parts import part_of_host
from cpsolve.runtime.restrictions import reach
from cpsolve.runtime.run import Run
from specialized.types import Array


def stretches(instance: Instance) -> list[range]:
    """The maximal stretches of the host that respect the span and hold every pin."""
    last, pinned = reach(instance), instance.pins.values()
    starts = np.flatnonzero(np.diff(last, prepend=-1) > 0)
    starts = starts[(starts <= min(pinned, default=len(last))) & (last[starts] >= max(pinned, default=0))]
    return [range(start, int(last[start]) + 1) for start in starts.tolist()]


def solve_in_windows(run: Run, engine: Callable[[Run], None]) -> None:
    bound = 0
    for stretch in stretches(run.instance):
        window = replace(part_of_host(run.instance, stretch.start, stretch.stop), max_span=None, max_duration=None)
        part = run.child(window, run.workers, partial(_moved, stretch.start))
        part.start_from_pins()
        if not part.settled:
            engine(part)
        if run.stopped:
            return
        bound = max(bound, part.bound)
    run.tighten(max(run.floor, bound))


def _moved(start: int, image: Array) -> Array:
    return np.where(image >= 0, image + start, image)
