"""What a column of plain numbers counts. They are seconds unless they, or their title, look like something else."""

import re
from decimal import Decimal

from cpsolve.errors import InputError
from cpsolve.formats.options import TIME_UNITS, ReadOptions
from cpsolve.formats.text.column import Column
from cpsolve.formats.text.dates import DOTTED_CLOCK
from cpsolve.formats.text.reading import Reading
from cpsolve.graph.times import has_unit, parse_duration

_WORDS = {"ns": "nanoseconds", "us": "microseconds", "ms": "milliseconds", "m": "minutes", "h": "hours", "d": "days"}
_IN_TITLES = {
    "ns": "ns|nanos|nanoseconds",
    "us": "us|\u00b5s|\u03bcs|usec|micros|microseconds",
    "ms": "ms|msec|millis|milliseconds",
    "s": "s|sec|secs|seconds",
    "m": "min|mins|minutes",
    "h": "h|hrs|hours",
    "d": "days",
}
_RECENT = (3 * 10**8, 42 * 10**8)  # seconds since 1970: the years 1979 to 2103
_SPREADSHEET_DAYS = (30_000, 50_000)  # the years 1982 to 2036
_COMPACT_DATE = re.compile(
    r"((?:19|20)[0-9]{2})(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(?:([01][0-9]|2[0-3])([0-5][0-9])([0-5][0-9])?)?"
)
_SETTLE = "set time_unit (--time-unit)"


def choose_unit(
    cells: Column, extremes: tuple[Decimal, Decimal], title: str, options: ReadOptions, reading: Reading
) -> str:
    """The unit to convert from. Nothing is converted unless the window has a unit: a plain one is in the file's."""
    if unit := options.time_unit:
        reading.note(f"times in {_WORDS.get(unit, 'seconds')}" if unit in TIME_UNITS else f"times as {unit}s")
        return unit
    line, example = cells[0]
    real_time, plain_window = has_unit(options.window), options.window is not None and not has_unit(options.window)
    titled = _unit_in(title)
    if not titled and all(_COMPACT_DATE.fullmatch(text) for _, text in cells):
        if plain_window:
            raise InputError(f"{example!r} could be a date or a number; {_SETTLE} to date or s", line=line)
        reading.note(f"{example} is a date")
        return "date"
    if not titled and _looks_like_clocks(cells):
        cause = f"{example!r} could be a clock time or a number; {_SETTLE} to clock or s"
        if options.window is not None and parse_duration(options.window, "window") >= 60:
            raise InputError(cause, line=line)
        reading.time_doubt = cause
    unit = titled or next((unit for unit in ("ms", "us", "ns") if _within(extremes, _RECENT, TIME_UNITS[unit])), "s")
    if unit == "s":
        if not titled and _looks_like_day_numbers(cells, extremes, title):
            cause = f"the times look like a spreadsheet's day numbers; {_SETTLE} to d or s"
            if real_time:
                raise InputError(cause, line=line)
            reading.time_doubt = cause
        if real_time:
            reading.note("times in seconds")
        return unit
    remark = f"times in {_WORDS[unit]}" + " since 1970" * (not titled)
    if plain_window and not titled:
        reading.warn(f"{remark}, and so is the window", f"give it a unit, as in 10m, or {_SETTLE}")
    else:
        reading.note(remark)
    if real_time:
        return unit
    reading.ticks_per_second = 1 / TIME_UNITS[unit]
    return "s"


def as_date(text: str) -> str:
    found = _COMPACT_DATE.fullmatch(text)
    if not found:
        return f"{text} (not YYYYMMDD)"
    return "-".join(found.groups()[:3]) + (f" {found[4]}:{found[5]}:{found[6] or '00'}" if found[4] else "")


def as_clock(text: str) -> str:
    """
    >>> [as_clock(text) for text in ("11.50", "11,5", "930", "9", "093005")]
    ['11:50', '11:50', '9:30', '9:00', '09:30:05']
    """
    if found := re.fullmatch(r"([0-9]{1,2})(?:[.,]([0-9]{1,2}))?", text):  # a spreadsheet drops the last zero
        return f"{found[1]}:{(found[2] or '').ljust(2, '0')}"
    found = re.fullmatch("([0-9]{1,2})([0-9]{2})([0-9]{2})?", text)
    return ":".join(filter(None, found.groups())) if found else text


def _looks_like_clocks(cells: Column) -> bool:
    """A spreadsheet turns 11.50 into 11.5."""
    return all(DOTTED_CLOCK.fullmatch(text) or DOTTED_CLOCK.fullmatch(f"{text}0") for text in cells.texts()) and any(
        map(DOTTED_CLOCK.fullmatch, cells.texts())
    )


def _looks_like_day_numbers(cells: Column, extremes: tuple[Decimal, Decimal], title: str) -> bool:
    return _within(extremes, _SPREADSHEET_DAYS) and (
        "date" in title.lower() or not all(map(str.isdigit, cells.texts()))
    )


def _unit_in(title: str) -> str | None:
    last_word = re.split(r"[\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", title).lower().strip(" )]"))[-1]
    return next((unit for unit, words in _IN_TITLES.items() if last_word in words.split("|")), None)


def _within(extremes: tuple[Decimal, Decimal], bounds: tuple[int, int], unit: Decimal = Decimal(1)) -> bool:
    return bounds[0] <= extremes[0] * unit and extremes[1] * unit < bounds[1]
