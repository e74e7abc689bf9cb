"""Counting embeddings."""

import threading
from contextlib import suppress
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.listing import checked_batches
from cpsolve.errors import LimitReached
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import embedding_problem, whole_number
from cpsolve.result import Interrupted, Progress
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import watch


class Count(int):
    """An int that is a number of embeddings.

    Attributes:
        complete: False if a limit cut the count short. It then prints as "at least N".

    Examples:
        >>> import cpsolve
        >>> counted = cpsolve.count("0-1 0-2 0-3", "0-1", limit=2)
        >>> counted, counted.complete
        (at least 2, False)
    """

    complete: bool

    def __new__(cls, number: int, complete: bool = True) -> "Count":
        count = super().__new__(cls, number)
        count.complete = complete
        return count

    def __repr__(self) -> str:
        return f"{'' if self.complete else 'at least '}{int(self)}"


@checks_keywords
def count(
    host: Any,
    pattern: Any,
    induced: bool | str = False,
    *,
    limit: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
    per: str | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Count:
    """Count the embeddings of a pattern, or the occurrences of a motif, without listing them.

    Args:
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        induced: Whether non-edges must be kept too. The name of the problem, "osi" or "oisi", says the same.
        limit: The number at which counting stops.
        time_limit: Seconds, after which the count so far is returned.
        workers: The number of threads. The default is one for each core.
        progress: A function that is called about ten times a second with the method, the count so far and None.
        per: A letter of a motif. The result is then the number of participants that it can stand for.
        **restrictions: The restrictions of `solve`, such as `pins` and `max_span`, and its reading options.

    Returns:
        The number, which is exact at any size.

    Raises:
        InputError: A graph or an argument is wrong.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Examples:
        >>> import cpsolve
        >>> cpsolve.count("0-1 0-2 0-3", "0-1 0-2")
        3
    """
    instance = instance_of(embedding_problem(induced), host, pattern, None, restrictions)
    run = Run(instance, time_limit, workers)
    return count_of(run, None if limit is None else whole_number("limit", limit), progress, per)


def count_of(run: Run, most: int | None, progress: Progress | None = None, per: str | None = None) -> Count:
    instance, lock, run.method = run.instance, threading.Lock(), "search"
    total, complete = 0, False

    def add(number: int) -> None:
        nonlocal total
        with lock:
            total += number
        if most is not None and total > most:
            run.halt()

    def work() -> None:
        nonlocal complete, total
        with loading():
            from cpsolve.search import counting
        listed_all, by_shape = counting.count(run, add)
        total, complete = (total, listed_all) if by_shape is None else (by_shape, True)

    def counted() -> Count:
        return Count(total, complete) if most is None or total <= most else Count(most, False)

    try:
        if per is not None or not len(instance.pattern) or run.settled:
            with suppress(LimitReached):
                for images, _ in checked_batches(run, per):
                    total += len(images)
                complete = True
        else:
            watch(run, work, progress and (lambda method, _value, _bound: progress(method, total, None)))
    except KeyboardInterrupt:
        raise Interrupted(counted()) from None
    return counted()
