"""The link between the coordinator and the parts that are running: the floor goes out, and their news comes in."""

import json
import math
import queue
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from cpsolve.jobs.store import Record

_SECONDS_BETWEEN_CALLS = 0.25  # to the scheduler, by each part
_MOST_SILENCE = 60.0  # after which a part takes its coordinator for dead


class FarEnd(Protocol):
    def swap(self, news: Record) -> int | None:
        """Hand in what a part has so far. Returns the floor, or None if the part should stop."""


class LocalLink:
    """Both ends, within one process."""

    def __init__(self) -> None:
        self._floor: int | None = -1
        self._news: queue.SimpleQueue[Record] = queue.SimpleQueue()
        self._sent = Record()

    def announce(self, floor: int | None) -> None:
        self._floor = floor

    def collect(self) -> list[Record]:
        return [self._news.get() for _ in range(self._news.qsize())]

    def swap(self, news: Record) -> int | None:
        if news != self._sent:
            self._news.put(news)
        self._sent = news
        return self._floor


class ClusterLink:
    """The coordinator's end: a variable and a queue on the scheduler. Each announcement is also a sign of life."""

    def __init__(self, client: Any) -> None:
        import distributed

        self.name, self._beats = f"cpsolve-{secrets.token_hex(8)}", 0
        self._floor, self._news = distributed.Variable(self.name, client), distributed.Queue(self.name, client)

    def announce(self, floor: int | None) -> None:
        self._beats += 1
        self._floor.set([self._beats, floor])

    def collect(self) -> list[Record]:
        return list(map(json.loads, self._news.get(batch=True)))  # JSON, since a count can pass 64 bits

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self._floor.delete()
            self._news.close()


class _WorkerEnd:
    def __init__(self, name: str) -> None:
        import distributed

        client = distributed.get_client()
        self._variable, self.queue = distributed.Variable(name, client), distributed.Queue(name, client)
        self._floor, self._beat, self._sent = -1, -1, Record()
        self._called, self._heard = -math.inf, time.monotonic()

    def swap(self, news: Record) -> int | None:
        if (now := time.monotonic()) - self._called < _SECONDS_BETWEEN_CALLS:
            return self._floor
        try:
            beat, floor = self._variable.get(timeout=1)
        except TimeoutError:  # the coordinator has ended, and deleted it
            return None
        if beat != self._beat:
            self._beat, self._heard = beat, now
        if floor is None or now - self._heard > _MOST_SILENCE:
            return None
        if news != self._sent:
            self.queue.put(json.dumps(news))
        self._floor, self._called, self._sent = floor, now, news
        return self._floor


@contextmanager
def worker_end(name: str) -> Iterator[FarEnd]:
    end = _WorkerEnd(name)
    try:
        yield end
    finally:
        end.queue.close()
