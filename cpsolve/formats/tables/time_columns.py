"""A time that is spread over several columns. A clock time without its day would put Monday on top of Tuesday."""

import re
from collections.abc import Collection

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Kind, column_of
from cpsolve.formats.tables.columns import title_words
from cpsolve.formats.tables.timed_table import TimedTable
from cpsolve.formats.text.column import Column
from cpsolve.formats.text.dates import DOTTED_CLOCK, clock_seconds
from cpsolve.formats.text.time_units import as_clock, as_date
from cpsolve.graph.order_rule import numeric_value

_DAY_WORDS = {"date", "day", "weekday", "dow", "week", "month", "year", "datum"}
_CLOCK_WORDS = {"time", "hour", "minute", "clock"}
_ZONE_WORDS = {"tz", "timezone", "zone", "offset"}
_WEEKDAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?")
_LATEST_CLOCK = 240_000  # as HHMMSS
_SETTLE = "join the right columns in columns (--columns), as in date+time"


def completed(
    table: TimedTable, columns: list[int], taken: Collection[int | None], role: Collection[str] = ()
) -> list[int]:
    """The columns of one time, date first. A word of `role` in its title picks among those that could complete it."""
    if len(columns) > 1:
        return columns
    (column,) = columns
    free = [place for place in range(table.width) if place not in taken and place != column]
    days = [place for place in free if _holds(table, place) in ("dates", "weekdays")]
    holds, asked = _holds(table, column), table.options.columns is not None
    if holds in ("clocks", "dotted") or (holds == "numbers" and table.options.time_unit == "clock"):
        days = [place for place in days if _holds(table, place) == "dates"] or days
        day = _only(table, days, role, column)
        found = [column] if day is None else [day, column]
    elif holds == "dates":
        clocks = [place for place in free if _holds(table, place) == "clocks" and _has_word(table, place, _CLOCK_WORDS)]
        clock = _only(table, clocks, role, column)
        found = [column] if clock is None else [column, clock]
    else:
        found = [column]
    if len(found) == 1:
        _account_for_parts(table, column, holds, free, asked)
    for place in free:
        if _has_word(table, place, _ZONE_WORDS) and holds != "numbers" and table.column(place).varies():
            table.reading.warn(
                f"{table.title(place)} is not applied to the times", f"if it is their zone, {_SETTLE}+zone"
            )
    return found


def time_cells(table: TimedTable, columns: list[int], what: str) -> Column:
    cells = table.required(columns[0], what)
    if len(columns) == 1:
        return cells
    days = (re.sub(r"[ T]0?0:00(:00)?$", "", as_date(text) if _is_compact(text) else text) for text in cells.texts())
    clocks = map(as_clock, table.required(columns[1], what).texts())
    zones = [table.column(column).texts() for column in columns[2:]]
    return Column.of(cells.lines, map(" ".join, zip(days, clocks, *zones, strict=True)))


def _is_compact(text: str) -> bool:
    return len(text) == 8 and text.isdigit() and as_date(text)[4] == "-"


def _holds(table: TimedTable, column: int) -> str | None:
    cells = column_of(table.sample, column)
    if not cells:
        return None
    if all(map(_WEEKDAY.fullmatch, cells)):
        return "weekdays"
    if all(map(_is_compact, cells)):
        return "dates"
    if table.kind(column) is Kind.NUMBER:
        return "dotted" if all(map(DOTTED_CLOCK.fullmatch, cells)) else "numbers"
    if table.kind(column) is not Kind.TIME:
        return None
    if all(":" in cell or cell[-1] in "mM." for cell in cells) and all(
        clock_seconds(cell) is not None for cell in cells
    ):
        return "clocks"
    return "moments" if any(":" in re.sub(r"[ T]0?0:00(:00)?$", "", cell) for cell in cells) else "dates"


def _has_word(table: TimedTable, column: int, words: Collection[str]) -> bool:
    return column < len(table.titles) and any(
        word == wanted or (len(wanted) > 3 and word.endswith(wanted) and word != "update")
        for word in title_words(table.titles[column])
        for wanted in words
    )


def _only(table: TimedTable, places: list[int], role: Collection[str], column: int) -> int | None:
    own_words = set(title_words(table.title(column))) - _CLOCK_WORDS - _DAY_WORDS
    for narrower in (
        [place for place in places if (own_words | set(role)) & set(title_words(table.title(place)))],
        [place for place in places if table.title(place).lower() in ("date", "day", "time")],
        places,
    ):
        if len(narrower) == 1:
            return narrower[0]
    if places:
        names = " or ".join(table.title(place) for place in places)
        raise InputError(f"{table.title(column)} could go with {names}; {_SETTLE}", line=table.first_line)
    return None


def _account_for_parts(table: TimedTable, column: int, holds: str | None, free: list[int], asked: bool) -> None:
    """A column that is titled like the rest of the time, but cannot be joined to it."""
    within_a_day = holds in ("clocks", "dotted")
    if holds == "numbers":
        within_a_day = all(0 <= (numeric_value(cell) or 0) < _LATEST_CLOCK for cell in column_of(table.sample, column))
    words = _DAY_WORDS if within_a_day else _CLOCK_WORDS if holds == "dates" else ()
    for place in free:
        if _has_word(table, place, words) and table.column(place).varies():
            remark = f"{table.title(place)} is not taken as part of {table.title(column)}"
            if asked or (holds == "numbers" and _holds(table, place) != "dates"):
                table.reading.warn(remark, f"if it is, {_SETTLE}")
            else:
                cause = f"{table.title(place)} could be part of the time; {_SETTLE}, or name only the time there"
                raise InputError(cause, line=table.first_line)
