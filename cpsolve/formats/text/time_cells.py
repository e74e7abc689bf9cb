"""Columns of numbers or dates, read exactly, so that a gap equal to a window is never lost to rounding."""

import re
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.graph.order_rule import numeric_value
from specialized.types import Array

Cell = tuple[int, str]  # line and text
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})(?![0-9])(.*)")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.' \u00a0\u202f])[0-9]{3}(\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LARGEST_TICK = 1 << 62


class Times(NamedTuple):
    """Each time is `ticks / scale`; dates count seconds since 1970."""

    ticks: Array
    scale: int

    def values(self) -> Array:
        return np.array((self.ticks if self.scale == 1 else self.ticks / self.scale).tolist())


def looks_like_time(text: str) -> bool:
    return bool(numeric_value(text) is not None or re.search(r"[0-9][-/.:,' ][0-9]|[0-9]{4}", text))


def parse_times(cells: Sequence[Cell], options: ReadOptions) -> Times:
    """All cells are read alike, so one unmistakable date or number settles the reading of the others."""
    if all(text.isascii() and text.isdigit() and len(text) < 19 for _, text in cells):
        return Times(np.array([int(text) for _, text in cells], np.int64), 1)
    numbers = [numeric_value(text) is not None or bool(_GROUPED.fullmatch(text)) for _, text in cells]
    if any(numbers) and not all(numbers):
        line, text = cells[numbers.index(2 * sum(numbers) < len(numbers))]
        raise InputError(f"{text[:40]!r} is not a time like those in the other rows", line=line)
    values = _numbers(cells, options.decimal) if numbers[0] else _dates(cells, options.date_order)
    for (line, text), value in zip(cells, values, strict=True):
        if value and not -30 < value.adjusted() < 19:
            raise InputError(f"the time {text[:40]!r} is out of range", line=line)
    scale = 10 ** max(0, *(-int(value.normalize().as_tuple().exponent) for value in values))
    ticks = [int(value * scale) for value in values]
    return Times(np.array(ticks, np.int64 if max(map(abs, ticks)) < _LARGEST_TICK else object), scale)


def _numbers(cells: Sequence[Cell], mark: str | None) -> list[Decimal]:
    mark = mark or _decimal_mark(cells)
    values = []
    for line, text in cells:
        grouped = _GROUPED.fullmatch(text)
        plain = text.replace(grouped[1], "") if grouped and grouped[1] != mark else text
        if {".": ",", ",": "."}[mark] in plain or (value := numeric_value(plain)) is None:
            raise InputError(f"{text[:40]!r} is not a number with the decimal mark {mark!r}", line=line)
        values.append(value)
    return values


def _decimal_mark(cells: Sequence[Cell]) -> str:
    doubtful = None
    for line, text in cells:
        if not (grouped := _GROUPED.fullmatch(text)):
            if "," in text or "." in text:
                return "," if "," in text else "."
        elif grouped[3]:
            return grouped[3]
        elif grouped[2] and grouped[1] in ",.":
            return "." if grouped[1] == "," else ","
        elif grouped[1] == ",":
            doubtful = doubtful or (line, text)
    if doubtful:
        cause = f"the comma in {doubtful[1]!r} could mark decimals or thousands; set decimal (--decimal) to , or ."
        raise InputError(cause, line=doubtful[0])
    return "."


def _dates(cells: Sequence[Cell], order: str | None) -> list[Decimal]:
    clocks = [_CLOCK.fullmatch(text) for _, text in cells]
    if all(clocks):
        return [int(c[1]) * 3600 + int(c[2]) * 60 + numeric_value(c[3] or "0") for c in clocks if c]
    day_first = (order or _date_order(cells)) == "dmy"
    moments = [_moment(line, text, day_first) for line, text in cells]
    for (line, text), moment in zip(cells, moments, strict=True):
        if (moment.tzinfo is None) != (moments[0].tzinfo is None):
            raise InputError(f"{text!r} and {cells[0][1]!r} cannot be compared: only one has a time zone", line=line)
    since = ((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH for moment in moments)
    return [Decimal(gap // timedelta(microseconds=1)).scaleb(-6) for gap in since]


def _date_order(cells: Sequence[Cell]) -> str:
    dates = [(line, found) for line, text in cells if (found := _NUMERIC_DATE.match(text))]
    for _, found in dates:
        if max(int(found[1]), int(found[3])) > 12:
            return "dmy" if int(found[1]) > 12 else "mdy"
    for line, found in dates:
        if int(found[1]) != int(found[3]):
            cause = f"{found[0]!r} could have the day or the month first; set date_order (--date-order) to dmy or mdy"
            raise InputError(cause, line=line)
    return "dmy"


def _moment(line: int, text: str, day_first: bool) -> datetime:
    try:
        spelled = text
        if found := _NUMERIC_DATE.match(text):
            day, month = (found[1], found[3]) if day_first else (found[3], found[1])
            year = found[4] if len(found[4]) == 4 else datetime.strptime(found[4], "%y").year
            spelled = f"{datetime(int(year), int(month), int(day)).date()}{found[5]}"
        try:
            moment = datetime.fromisoformat(spelled)
        except ValueError:
            moment = _spelled_out(spelled)
        moment.utcoffset()
    except (ValueError, ArithmeticError, Warning):
        raise InputError(f"{text[:40]!r} is not a number or a whole date", line=line) from None
    return moment


def _spelled_out(text: str) -> datetime:
    """dateutil fills in missing parts and drops unknown zones. Neither may pass."""
    from dateutil import parser

    if not re.match(r"[0-9]{4}[-/.]", text) and not re.search("[A-Za-z]{3}", text):
        raise ValueError(text)
    if re.fullmatch(r"[0-9]{4}[-/.][0-9]+[-/.][0-9]+.*", text) and int(re.split("[-/.]", text)[1]) > 12:
        raise ValueError(text)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        first, second = (parser.parse(text, default=datetime(year, year - 2000, year - 2000)) for year in (2001, 2003))
    if first != second:
        raise ValueError(text)
    return first
