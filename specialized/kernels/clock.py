"""A clock that stands still while code is being loaded or compiled, so that time limits measure solving.

Each of the user's threads has its own, which it hands on to the threads that work for it. So one solve's compiling does
not suspend the time limit of another.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


class WorkClock:
    """Monotonic seconds, less the time during which any of its threads held a pause."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses: set[object] = set()
        self._paused_at = 0.0
        self._counts = False  # whether `only_if` has held for any of the overlapping pauses
        self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    def lost(self) -> float:
        """The total seconds for which the clock has been paused."""
        with self._lock:
            return self._lost + (time.perf_counter() - self._paused_at if self._pauses else 0.0)

    @contextmanager
    def paused(self, only_if: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Stop the clock for the length of a block. No exception, not even Ctrl-C, can leave it stopped.

        If `only_if` is false at the end, the pause is undone and the block's time counts after all.
        """
        pause = object()
        try:
            with self._lock:
                if not self._pauses:
                    self._paused_at, self._counts = time.perf_counter(), False
                self._pauses.add(pause)
            yield
        finally:
            with self._lock:
                self._pauses.discard(pause)
                self._counts = self._counts or only_if()
                if self._counts and not self._pauses:
                    self._lost += time.perf_counter() - self._paused_at
                    self._counts = False


class _ThreadClock(threading.local):
    """The clock of whichever thread asks."""

    def __init__(self) -> None:
        self.own = WorkClock()

    def now(self) -> float:
        return self.own.now()

    def lost(self) -> float:
        return self.own.lost()

    def paused(self, only_if: Callable[[], bool] = lambda: True) -> AbstractContextManager[None]:
        return self.own.paused(only_if)

    def handed_on(self, work: Callable[..., Any]) -> Callable[..., Any]:
        """The same function for a new thread, which then runs on this thread's clock."""
        own = self.own

        def on_this_clock(*arguments: object) -> Any:
            self.own = own
            return work(*arguments)

        return on_this_clock


clock = _ThreadClock()
