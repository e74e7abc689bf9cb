"""Counting embeddings."""

import os
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.tally import Tally
from cpsolve.errors import InputError
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import embedding_problem, whole_number
from cpsolve.result import Interrupted, Progress
from cpsolve.runtime.run import Run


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
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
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
        progress: A function that is called about ten times a second with the method, the count so far and None,
            and with `done` as for `solve`.
        per: A letter of a motif. The result is then the number of participants that it can stand for.
        checkpoint: A folder that keeps the finished parts, so that the same call resumes.
        scheduler: The address of a Dask cluster that counts the parts.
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
    tally = Tally(run, None if limit is None else whole_number("limit", limit))
    if per is not None and (checkpoint, scheduler) != (None, None):
        raise InputError("per goes with neither checkpoint nor scheduler, since several parts may find one participant")
    try:
        if checkpoint is None and scheduler is None:
            tally.count(progress, per)
        else:
            with loading():
                from cpsolve.splitting.long_solve import count_in_parts
            count_in_parts(tally, progress, checkpoint, scheduler, workers)
    except KeyboardInterrupt:
        raise Interrupted(_counted(tally)) from None
    return _counted(tally)


def _counted(tally: Tally) -> Count:
    if tally.most is not None and tally.total > tally.most:
        return Count(tally.most, False)
    return Count(tally.total, tally.complete)
