"""Counting embeddings under the clock."""

import threading
from contextlib import suppress
from functools import partial

from cpsolve.dispatch.listing import checked_batches
from cpsolve.errors import LimitReached
from cpsolve.loading import loading
from cpsolve.result import Progress
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import report, watch


class Tally:
    """A count that can be read at any time, and after Ctrl-C too. It stops once it has passed `most`."""

    total, complete = 0, False

    def __init__(self, run: Run, most: int | None) -> None:
        self.run, self.most, self._lock = run, most, threading.Lock()

    def count(self, progress: Progress | None = None, per: str | None = None) -> None:
        run = self.run
        if per is not None or not len(run.instance.pattern) or run.settled:
            with suppress(LimitReached):
                for images, _ in checked_batches(run, per):
                    self.total += len(images)
                self.complete = True
        else:
            watch(run, self._work, progress and partial(self.report, progress))

    def report(self, progress: Progress, *_: object, done: float | None) -> None:
        report(progress, "search", self.total, None, done)

    def add(self, number: int) -> None:
        with self._lock:
            self.total += number
        if self.most is not None and self.total > self.most:
            self.run.halt()

    def _work(self) -> None:
        with loading():
            from cpsolve.search import counting
        listed_all, by_shape = counting.count(self.run, self.add)
        self.total, self.complete = (self.total, listed_all) if by_shape is None else (by_shape, True)
