"""Dates and clock times as exact seconds."""

import re
import warnings
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from cpsolve.errors import InputError
from cpsolve.formats.text.column import Column

DAY = 86400
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])(.*)")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_HALF_DAY_CLOCK = re.compile(
    r"(?i)(1[0-2]|0?[0-9])(?:[:.]([0-5][0-9])(?:[:.]([0-5][0-9](?:\.[0-9]+)?))?)?\s*([ap])\.?m\.?"
)
DOTTED_CLOCK = re.compile(r"([01]?[0-9]|2[0-4])\.([0-5][0-9])(?:\.([0-5][0-9]))?")
_WEEKDAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)(?:day|s|sday|nesday|rs?|rsday|urday)?\.?,?\s+(.*)")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DATE_THEN_CLOCK = re.compile(
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{8}|[0-9]{1,2}[-/ ][A-Za-z]{3,9}[-/ ][0-9]{4})(?:,? +|[T:_-])"
    r"([0-9]{1,2})[.:h]([0-9]{2})(?:[.:]([0-9]{2}))?(?![0-9])(.*)"
)
_FRACTION = re.compile(r"(?<=[0-9]:[0-9]{2}:[0-9]{2})[.,:]([0-9]+)(?![0-9]*[:-][0-9]{2}:[0-9]{2}:)")
# dateutil reads UTC+2 as two hours behind, as POSIX does and no log does.
_NAMED_OFFSET = re.compile(r"(?i)\s*\(?(?:UTC|GMT)\s*([+\u2212-])([0-9]{1,2}):?([0-9]{2})?\)?(?:\s*\([^()]*\))?$")
_ZONE_HOURS = {
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "EST": -5,
    "EDT": -4,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def clock_seconds(text: str) -> Decimal | None:
    """
    >>> clock_seconds("9:00 PM"), clock_seconds("12:30 am"), clock_seconds("9.30")
    (Decimal('75600'), Decimal('1800'), None)
    """
    if found := _CLOCK.fullmatch(text) or (text.count(".") == 2 and DOTTED_CLOCK.fullmatch(text)):
        hours = int(found[1])
    elif found := _HALF_DAY_CLOCK.fullmatch(text):
        hours = int(found[1]) % 12 + 12 * (found[4].lower() == "p")
    else:
        return None
    return hours * 3600 + int(found[2] or 0) * 60 + Decimal((found[3] or "0").replace(",", "."))


def date_seconds(cells: Column, order: str | None) -> Iterator[Decimal]:
    """Seconds since 1970; since midnight for clock times alone, and since Monday for a timetable."""
    for since in (clock_seconds, _since_monday):
        if all(since(text) is not None for text in cells.texts()):
            if since is clock_seconds and all(map(_NUMERIC_DATE.fullmatch, cells.texts())):
                break  # 01.02.03 is a date
            yield from (since(text) or Decimal(0) for text in cells.texts())
            return
    day_first, zoned = (order or _date_order(cells)) == "dmy", None
    for line, text in cells:
        moment, fraction = _moment(line, text, day_first)
        zoned = moment.tzinfo is not None if zoned is None else zoned
        if (moment.tzinfo is not None) != zoned:
            raise InputError(f"{text!r} and {cells[0][1]!r} cannot be compared: only one has a time zone", line=line)
        yield ((moment if zoned else moment.replace(tzinfo=UTC)) - _EPOCH) // timedelta(seconds=1) + fraction


def _since_monday(text: str) -> Decimal | None:
    found = _WEEKDAY.fullmatch(text)
    clock = clock_seconds(found[2]) if found else None
    return None if not found or clock is None else _WEEKDAYS.index(found[1].lower()) * DAY + clock


def _date_order(cells: Column) -> str:
    def dates() -> Iterator[tuple[int, re.Match[str]]]:
        return ((line, found) for line, text in cells if (found := _NUMERIC_DATE.match(text)))

    for _, found in dates():
        if max(int(found[1]), int(found[3])) > 12:
            return "dmy" if int(found[1]) > 12 else "mdy"
    for line, found in dates():
        if int(found[1]) != int(found[3]):
            cause = f"{found[0]!r} could have the day or the month first; set date_order (--date-order) to dmy or mdy"
            raise InputError(cause, line=line)
    return "dmy"


def _moment(line: int, text: str, day_first: bool) -> tuple[datetime, Decimal]:
    """To the second, and the fraction beside it, which datetime would cut to microseconds."""
    try:
        spelled, fraction = _regular(text, day_first), Decimal(0)
        if found := _FRACTION.search(spelled):
            spelled, fraction = spelled[: found.start()] + spelled[found.end() :], Decimal(f"0.{found[1]}")
        try:
            moment = datetime.fromisoformat(spelled)
        except ValueError:
            moment = _spelled_out(spelled)
        moment.utcoffset()
        if moment.microsecond and not re.search("[0-9]{6}[.,]", spelled):  # a fraction of an hour or a minute
            raise ValueError(text)
    except (ValueError, ArithmeticError, Warning):
        raise InputError(f"{text[:40]!r} is not a number or a whole date", line=line) from None
    return moment, fraction + Decimal(moment.microsecond).scaleb(-6) if moment.microsecond else fraction


def _regular(text: str, day_first: bool) -> str:
    """The spellings that the parsers would misread, put into ones that they know."""
    if found := _NUMERIC_DATE.match(text):
        day, month = (found[1], found[3]) if day_first else (found[3], found[1])
        year = found[4] if len(found[4]) == 4 else datetime.strptime(found[4], "%y").year
        text = f"{datetime(int(year), int(month), int(day)).date()}{found[5]}"
    if found := _NAMED_OFFSET.search(text):
        text = f"{text[: found.start()]}{'+' if found[1] == '+' else '-'}{int(found[2]):02}:{found[3] or '00'}"
    if found := _DATE_THEN_CLOCK.fullmatch(text):
        seconds = f":{found[4]}" if found[4] else ""
        text = f"{found[1]} {int(found[2]):02}:{found[3]}{seconds}{found[5]}"
    return text


def _spelled_out(text: str) -> datetime:
    """dateutil fills in missing parts, drops unknown zones and reads 11.50 as half past. None of that may pass."""
    from dateutil import parser

    if not re.match(r"[0-9]{4}[-/.]|[0-9]{8} ", text) and not re.search("[A-Za-z]{3}", text):
        raise ValueError(text)
    if re.fullmatch(r"[0-9]{4}[-/.][0-9]+[-/.][0-9]+.*", text) and int(re.split("[-/.]", text)[1]) > 12:
        raise ValueError(text)
    if re.search(r"[A-Za-z]{3}[+-][0-9]{1,4}(:[0-9]{2})?(\s|$)", text.partition(":")[2]):
        raise ValueError(text)
    text = re.sub(r"(?<= )([0-9]{1,2})\.([0-9]{2})(?![.0-9])", r"\1:\2", text)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        first, second = (
            parser.parse(text, default=datetime(year, year - 2000, year - 2000), tzinfos=_zone) for year in (2001, 2003)
        )
    if first != second:
        raise ValueError(text)
    return first


def _zone(name: str | None, offset: int | None) -> int | None:
    if offset is None and name is not None and name not in _ZONE_HOURS:
        raise ValueError(name)
    return _ZONE_HOURS[name] * 3600 if offset is None and name else offset
