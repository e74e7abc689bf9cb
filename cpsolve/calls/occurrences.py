"""A motif's occurrences as a table of the log's own rows."""

from typing import Any, Unpack

import numpy as np

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.listing import checked_batches
from cpsolve.dispatch.tally import Tally
from cpsolve.errors import InputError, LimitReached
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import Problem, whole_number
from cpsolve.result import Interrupted
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock

MAX_ROWS = 20_000_000
_COUNTED_FROM = 10_000  # rows, after which a listing that has the time to outgrow the table is counted first


@checks_keywords
def occurrences(
    log: Any,
    motif: Any,
    *,
    per: str | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Any:
    """The rows of a log that form a motif, with all their columns.

    Args:
        log: A DataFrame, a file, or a log from `read`.
        motif: A motif, or its text, such as "a>b b>c c>a".
        per: A letter. Each participant that it can stand for then gets only one occurrence: the one whose first
            event is earliest, and of those the one whose second is, and so on.
        limit: The most occurrences to return.
        time_limit: Seconds, after which LimitReached is raised.
        **restrictions: Those of `solve`, such as `max_duration`, `pins` and `strictly_later`, and the options
            of `read`.

    Returns:
        A pandas DataFrame, or a polars one if the log was. It has a row for each event of each occurrence. `occurrence`
        and `step` count from 0. `row` is the index of a pandas frame, the line of a text file or a sheet, or else the
        row's place from 0. The log's columns follow; one that has one of those three titles gets the ending "_log".

    Raises:
        InputError: An argument or the file is wrong, or the table would have more than 20 million rows.
        LimitReached: The time limit ended the search. Its `result` is the table of what was found until then.
        Interrupted: Ctrl-C was pressed. Its `result` is that table too.

    Examples:
        >>> import cpsolve
        >>> table = cpsolve.occurrences("examples/events/payments.csv", "a>b b>c c>a", max_duration="1h")
        >>> table[["step", "row", "sender", "receiver"]]
           step  row sender receiver
        0     0    2    ann      bob
        1     1    4    bob       cy
        2     2    6     cy      ann
    """
    table, cut_short = table_of_occurrences(log, motif, per, limit, time_limit, True, restrictions)
    if cut_short:
        raise (
            Interrupted(table)
            if isinstance(cut_short, KeyboardInterrupt)
            else LimitReached(str(cut_short), result=table)
        )
    return table


def table_of_occurrences(
    log: Any,
    motif: Any,
    per: str | None,
    limit: int | None,
    time_limit: float | None,
    typed: bool,
    rest: Any,
) -> tuple[Any, LimitReached | KeyboardInterrupt | None]:
    """What was found in time. Unless `typed`, the cells of a text file stay as they are written."""
    instance = instance_of(Problem.OSI, log, motif, None, rest)
    if not instance.motif:
        raise InputError('a table of occurrences needs a motif, such as "a>b b>c", as the pattern')
    origin, size = origin_of(instance.host), len(instance.motif)
    if origin.rows is None or origin.places is None:
        raise InputError("a copied or pickled log keeps only its events; give its file or DataFrame")
    most, parts, found, cut_short = None if limit is None else whole_number("limit", limit), [], 0, None
    run, started = Run(instance, time_limit, 1), clock.now()
    uncounted = per is None and (most is None or most * size > MAX_ROWS)
    try:
        for images, _ in checked_batches(run, per):
            parts.append(images[: None if most is None else most - found])
            rows = (found := found + len(parts[-1])) * size
            if uncounted and rows > _COUNTED_FROM and rows * run.seconds_left > MAX_ROWS * (clock.now() - started):
                (tally := Tally(Run(instance, run.seconds_left, 1), MAX_ROWS // size + 1)).count()
                uncounted, rows = False, size * tally.total
            if rows > MAX_ROWS:
                raise InputError(
                    f"the table would have more than {MAX_ROWS:,} rows; set per (--per) or limit (--limit)"
                )
            if found == most:
                break
    except (LimitReached, KeyboardInterrupt) as error:
        cut_short = error
    images = np.concatenate([np.zeros((0, size), np.int32), *parts])
    events = images[np.lexsort(images.T[::-1])].ravel()
    with loading():
        from cpsolve.formats.tables.matched_rows import numbered
    return numbered(origin.rows(origin.places[events], typed), size), cut_short
