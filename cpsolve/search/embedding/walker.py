"""The walker: a depth-first search that can be paused and shared among threads. All embedding engines provide one."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from itertools import islice
from typing import NamedTuple

import numpy as np

from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import in_parallel
from cpsolve.search.kernels.tasks import WORK
from specialized.kernels.compiled import inline
from specialized.types import Array

SLICE = 0.001  # nominal seconds between two reports of work
_GAUGED_LEVELS = 6


class Walker(NamedTuple):
    """`kernel(found, effort)` walks on until `found` is full or `registers[WORK]` has grown by the effort.

    It returns how many it found, the nodes that it visited, and whether the walk has ended. If `found` has no rows,
    embeddings are only counted.
    """

    kernel: Callable[[Array, int], tuple[int, int, bool]]
    registers: Array
    seconds_per_work: float
    branches: Callable[[], Iterable[tuple[int, int]]] | None = None  # at each level, those finished and all

    def share_done(self) -> float:
        """An estimate that takes the subtrees of a node to be equally large. The walk may be going on meanwhile."""
        done, weight = 0.0, 1.0
        for finished, total in islice(self.branches() if self.branches else (), _GAUGED_LEVELS):
            weight /= max(total, 1)
            done += weight * max(finished, 0)
        return done

    def step(self, run: Run, found: Array) -> tuple[int, bool]:
        """Search for one time slice. Returns the number of embeddings found, and whether the walk has ended.

        A walk that has its answer reports no work, since that could make it wait for its next turn.
        """
        before = self.registers[WORK]
        count, nodes, done = self.kernel(found, 1 + int(SLICE / self.seconds_per_work))
        ended = done or 0 < len(found) == count
        run.count_nodes(nodes)
        run.spend(0.0 if ended else int(self.registers[WORK] - before) * self.seconds_per_work)
        return count, done


Walkers = Callable[[], Walker]  # makes walkers that share one search between them


def explore(run: Run, make: Walkers, shape: tuple[int, int], report: Callable[[Array, int], None]) -> bool:
    """Walk on all the run's workers, unless it ends at once. Returns whether the walk was completed.

    `report` gets an array of this shape with the embeddings, and their number.
    """
    finished: list[bool] = []

    def step(walker: Walker, found: Array) -> bool:
        count, done = walker.step(run, found)
        if count:
            report(found, count)
        return done

    idle = [make()]
    if step(idle[0], np.empty(shape, np.int32)):
        return True

    def work() -> None:
        try:
            walker = idle.pop()
        except IndexError:
            walker = make()
        found, done = np.empty(shape, np.int32), False
        while not done and not run.stopped:
            done = step(walker, found)
        finished.append(done)

    if run.stopped:
        return False
    with run.gauged(idle[0].share_done) if idle[0].branches else nullcontext():
        in_parallel(run, run.workers, work)
    return all(finished)


def decide(walkers: Callable[[Run], Walkers], run: Run) -> None:
    """Find one embedding, or prove that there is none."""
    if explore(run, walkers(run), (1, len(run.instance.pattern)), lambda found, _: run.offer(found[0])):
        run.exhausted()


def count(make: Walkers, run: Run, add: Callable[[int], None]) -> bool:
    """Pass partial counts of the embeddings to `add`. Returns whether all were counted."""
    return explore(run, make, (0, len(run.instance.pattern)), lambda _, number: add(number))


@inline
def record(found: Array, row: int, image: Array) -> None:
    """Keep an embedding, unless they are only counted."""
    if len(found):
        for u in range(len(image)):
            found[row, u] = image[u]
