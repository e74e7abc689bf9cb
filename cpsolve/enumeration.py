"""Listing and counting embeddings."""

import threading
from collections.abc import Iterator
from itertools import islice
from typing import Any

from cpsolve.errors import LimitReached
from cpsolve.loading import load
from cpsolve.problem import Problem, make_instance, whole_number
from cpsolve.result import Interrupted
from cpsolve.run import Run
from cpsolve.supervise import Progress, watch
from cpsolve.verify import check_embeddings

_ENGINE = "cpsolve.search.embedding"


class Count(int):
    """A number of embeddings. If a limit cut the count short, `complete` is False and it prints as "at least N"."""

    complete: bool

    def __new__(cls, number: int, complete: bool = True) -> "Count":
        count = super().__new__(cls, number)
        count.complete = complete
        return count

    def __repr__(self) -> str:
        return f"{'' if self.complete else 'at least '}{int(self)}"


def embeddings(
    host: Any,
    pattern: Any,
    induced: bool = False,
    *,
    limit: int | None = None,
    time_limit: float | None = None,
    **restrictions: Any,
) -> Iterator[dict[Any, Any]]:
    """Every embedding of the pattern, found on demand and in a repeatable order, up to `limit` of them.

    `restrictions` are as for `solve`. Passing `time_limit` raises LimitReached.

    >>> from cpsolve import OrderedGraph
    >>> list(embeddings(OrderedGraph(3, [(0, 2)]), OrderedGraph("ab", ["ab"])))
    [{'a': 0, 'b': 2}]
    """
    run = Run(make_instance(Problem.OISI if induced else Problem.OSI, host, pattern, **restrictions), time_limit, 1)
    return islice(_mappings(run), None if limit is None else whole_number("limit", limit))


def count(
    host: Any,
    pattern: Any,
    induced: bool = False,
    *,
    limit: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    **restrictions: Any,
) -> Count:
    """The number of embeddings, without building them. Counting stops at `limit`.

    >>> from cpsolve import OrderedGraph
    >>> count(OrderedGraph(5), OrderedGraph(2))
    10
    """
    instance = make_instance(Problem.OISI if induced else Problem.OSI, host, pattern, **restrictions)
    run, lock = Run(instance, time_limit, workers), threading.Lock()
    run.method = "search"
    most = None if limit is None else whole_number("limit", limit)
    total, complete = 0, False

    def add(number: int) -> None:
        nonlocal total
        with lock:
            total += number
        if most is not None and total > most:
            run.halt()

    def work() -> None:
        nonlocal complete
        complete = load(_ENGINE).count(run, add)

    def counted() -> Count:
        return Count(total, complete) if most is None or total <= most else Count(most, False)

    if not len(instance.pattern) or run.settled:
        total, complete = int(not len(instance.pattern)), True
        return counted()
    try:
        watch(run, work, progress and (lambda method, _value, _bound: progress(method, total, None)))
    except KeyboardInterrupt:
        raise Interrupted(counted()) from None
    return counted()


def _mappings(run: Run) -> Iterator[dict[Any, Any]]:
    instance = run.instance
    host, pattern = instance.host.vertices, instance.pattern.vertices
    if not pattern:
        yield {}
    if not pattern or run.settled:
        return
    for images, last in load(_ENGINE).batches(run):
        check_embeddings(instance, images)
        for image in images.tolist():
            yield {u: host[v] for u, v in zip(pattern, image, strict=True)}
        if not last and not run.seconds_left:
            raise LimitReached("the time limit was reached; there may be more embeddings")
