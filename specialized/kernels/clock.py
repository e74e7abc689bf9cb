"""A clock that stands still while code is being loaded or compiled, so that time limits measure solving."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class WorkClock:
    """Monotonic seconds, less the time during which any thread held a pause."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses: set[object] = set()
        self._paused_at = 0.0
        self._counts = False  # whether any of the overlapping pauses has turned out to count
        self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    def lost(self) -> float:
        """The seconds that it has stood still so far."""
        with self._lock:
            return self._lost + (time.perf_counter() - self._paused_at if self._pauses else 0.0)

    @contextmanager
    def paused(self, only_if: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """The only way to pause, so that no exception, Ctrl-C included, can leave the clock standing.

        Unless `only_if` holds at the end, the clock catches up with the time that the block took.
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


clock = WorkClock()
