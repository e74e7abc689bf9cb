"""Columns of numbers or dates, read exactly, so that a gap equal to a window is never lost to rounding."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import TIME_UNITS, ReadOptions
from cpsolve.formats.text.dates import DAY, Cell, clock_seconds, date_seconds
from cpsolve.formats.text.numbers import GROUPED, decimal_mark, without_grouping
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.time_units import as_clock, as_date, choose_unit
from cpsolve.graph.order_rule import numeric_value
from specialized.types import Array

_LARGEST_TICK = 1 << 62


class Times(NamedTuple):
    """Each time is `ticks / scale`; dates count seconds since 1970."""

    ticks: Array
    scale: int

    def values(self) -> Array:
        if self.scale > 1 and not (self.ticks % self.scale).any():
            return np.array((self.ticks // self.scale).tolist())
        return np.array((self.ticks if self.scale == 1 else self.ticks / self.scale).tolist())


def looks_like_time(text: str) -> bool:
    spelled = numeric_value(text) is not None or clock_seconds(text) is not None
    return spelled or bool(re.search(r"[0-9][-/.:,' ][0-9]|[0-9]{4}", text))


def parse_times(cells: Sequence[Cell], title: str, options: ReadOptions, reading: Reading) -> Times:
    """All cells are read alike, so one unmistakable date or number settles the reading of the others."""
    if all(text.isascii() and text.isdigit() and len(text) < 20 for _, text in cells):
        whole = [int(text) for _, text in cells]
        times = Times(np.array(whole, np.int64 if max(whole) < _LARGEST_TICK else object), 1)
        return _in_unit(times, cells, title, options, reading)
    if options.time_unit == "clock":
        return _from_dates([(line, as_clock(text)) for line, text in cells], options, reading)
    numbers = [numeric_value(text) is not None or bool(GROUPED.fullmatch(text)) for _, text in cells]
    if any(numbers) and not all(numbers):
        line, text = cells[numbers.index(2 * sum(numbers) < len(numbers))]
        raise InputError(f"{text[:40]!r} is not a time like those in the other rows", line=line)
    if not numbers[0]:
        return _from_dates(cells, options, reading)
    return _in_unit(_exact(cells, _numbers(cells, options, reading)), cells, title, options, reading)


def _in_unit(times: Times, cells: Sequence[Cell], title: str, options: ReadOptions, reading: Reading) -> Times:
    extremes = Decimal(int(times.ticks.min())) / times.scale, Decimal(int(times.ticks.max())) / times.scale
    unit = choose_unit(cells, extremes, title, options, reading)
    if unit in ("date", "clock"):
        respell = as_date if unit == "date" else as_clock
        return _from_dates([(line, respell(text)) for line, text in cells], options, reading)
    seconds, parts = TIME_UNITS[unit].as_integer_ratio()
    ticks = times.ticks if seconds == 1 else np.array([tick * seconds for tick in times.ticks.tolist()])
    return Times(ticks, times.scale * parts)


def _from_dates(cells: Sequence[Cell], options: ReadOptions, reading: Reading) -> Times:
    values = date_seconds(cells, options.date_order)
    if clock_seconds(cells[0][1]) is not None and max(values) < 10_000 * 3600:
        reading.note("clock times of one day")
        drops = [place for place in range(1, len(values)) if values[place] < values[place - 1]]
        if options.window is not None and drops and all(values[at - 1] - values[at] > DAY / 2 for at in drops):
            reading.warn("the clock goes back, and is not taken to pass midnight", "add the date", cells[drops[0]][0])
    return _exact(cells, values)


def _exact(cells: Sequence[Cell], values: list[Decimal]) -> Times:
    for (line, text), value in zip(cells, values, strict=True):
        if value and not -30 < value.adjusted() < 19:
            raise InputError(f"the time {text[:40]!r} is out of range", line=line)
    scale = 10 ** max(0, *(-int(value.normalize().as_tuple().exponent) for value in values))
    ticks = [int(value * scale) for value in values]
    return Times(np.array(ticks, np.int64 if max(map(abs, ticks)) < _LARGEST_TICK else object), scale)


def _numbers(cells: Sequence[Cell], options: ReadOptions, reading: Reading) -> list[Decimal]:
    mark = options.decimal or decimal_mark(text for _, text in cells) or _assumed_mark(cells, reading)
    values = []
    for line, text in cells:
        plain = without_grouping(text, mark)
        if {".": ",", ",": "."}[mark] in plain or (value := numeric_value(plain)) is None:
            raise InputError(f"{text[:40]!r} is not a number with the decimal mark {mark!r}", line=line)
        values.append(value)
    return values


def _assumed_mark(cells: Sequence[Cell], reading: Reading) -> str:
    """Every mark has three digits after it."""
    advice = "set decimal (--decimal) to , or ."
    for line, text in cells:
        if "," in text:
            raise InputError(f"the comma in {text!r} could mark decimals or thousands; {advice}", line=line)
    if dotted := next(((line, text) for line, text in cells if "." in text), None):
        if any(text.isdigit() and 10 <= int(text) < 1000 for _, text in cells):
            raise InputError(f"the point in {dotted[1]!r} could mark decimals or thousands; {advice}", line=dotted[0])
        reading.warn(
            f"the point in {dotted[1]!r} is taken to mark decimals, not thousands", f"else {advice}", dotted[0]
        )
    return "."
