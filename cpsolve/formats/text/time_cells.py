"""Columns of numbers or dates, read exactly, so that a gap equal to a window is never lost to rounding."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import TIME_UNITS, ReadOptions
from cpsolve.formats.text.column import BLOCK_ROWS, JOINT, Column
from cpsolve.formats.text.dates import DAY, clock_seconds, date_seconds
from cpsolve.formats.text.numbers import GROUPED, decimal_mark, without_grouping
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.time_units import as_clock, as_date, choose_unit
from cpsolve.graph.order_rule import numeric_value
from specialized.types import Array

_LARGEST_TICK = 1 << 62
_ISO = r"(?:19|20)[0-9]{2}-[0-9]{2}-[0-9]{2}(?:[ T][0-9]{2}:[0-9]{2}:[0-5][0-9](?:\.[0-9]{1,9})?)?"
_ISO_BLOCK = re.compile(f"(?:{_ISO}{JOINT})*+")
_NANOSECONDS = 10**9


class Times(NamedTuple):
    """Each time is `ticks / scale`; dates count seconds since 1970."""

    ticks: Array
    scale: int

    def values(self) -> Array:
        values = self.ticks
        if self.scale > 1:
            values = values / self.scale if (values % self.scale).any() else values // self.scale
        return np.array(values.tolist()) if values.dtype == object else values


def looks_like_time(text: str) -> bool:
    spelled = numeric_value(text) is not None or clock_seconds(text) is not None
    return spelled or bool(re.search(r"[0-9][-/.:,' ][0-9]|[0-9]{4}", text))


def parse_times(cells: Column, title: str, options: ReadOptions, reading: Reading) -> Times:
    """All cells are read alike, so one unmistakable date or number settles the reading of the others."""
    if all(map(_is_whole_numbers, cells.batches())):
        times = _joined([Times(_tick_array(list(map(int, batch))), 1) for batch in cells.batches()])
        return _in_unit(times, cells, title, options, reading)
    if options.time_unit == "clock":
        return _from_dates(Column.of(cells.lines, map(as_clock, cells.texts())), options, reading)
    if iso := _iso_dates(cells):
        return iso
    numbers = [numeric_value(text) is not None or bool(GROUPED.fullmatch(text)) for text in cells.texts()]
    if any(numbers) and not all(numbers):
        line, text = cells[numbers.index(2 * sum(numbers) < len(numbers))]
        raise InputError(f"{text[:40]!r} is not a time like those in the other rows", line=line)
    if not numbers[0]:
        return _from_dates(cells, options, reading)
    return _in_unit(_exact(cells, _numbers(cells, options, reading)), cells, title, options, reading)


def _is_whole_numbers(texts: list[str]) -> bool:
    return (digits := "".join(texts)).isascii() and digits.isdigit() and max(map(len, texts)) < 20


def _iso_dates(cells: Column) -> Times | None:
    """The usual spelling in large logs, without a zone or all in UTC, at numpy's speed. None for any other."""
    zone = next((zone for zone in ("Z", "+00:00") if cells[0][1].endswith(zone)), "")
    parts = []
    for block in cells.blocks:
        plain = (block + JOINT).replace(zone + JOINT, JOINT)
        if len(block) + 1 - len(plain) != len(zone) * plain.count(JOINT) or not _ISO_BLOCK.fullmatch(plain):
            return None
        try:
            parts.append(np.array(plain.split(JOINT)[:-1], "datetime64[ns]").astype(np.int64))
        except ValueError:
            return None
    ticks = np.concatenate(parts)
    unit = math.gcd(int(np.gcd.reduce(ticks % _NANOSECONDS)), _NANOSECONDS)
    return Times(ticks // unit, _NANOSECONDS // unit)


def _in_unit(times: Times, cells: Column, title: str, options: ReadOptions, reading: Reading) -> Times:
    extremes = Decimal(int(times.ticks.min())) / times.scale, Decimal(int(times.ticks.max())) / times.scale
    unit = choose_unit(cells, extremes, title, options, reading)
    if unit in ("date", "clock"):
        respell = as_date if unit == "date" else as_clock
        return _from_dates(Column.of(cells.lines, map(respell, cells.texts())), options, reading)
    seconds, parts = TIME_UNITS[unit].as_integer_ratio()
    ticks = times.ticks if seconds == 1 else np.array([tick * seconds for tick in times.ticks.tolist()])
    return Times(ticks, times.scale * parts)


def _from_dates(cells: Column, options: ReadOptions, reading: Reading) -> Times:
    times = _exact(cells, date_seconds(cells, options.date_order))
    if clock_seconds(cells[0][1]) is not None and times.ticks.max() < 10_000 * 3600 * times.scale:
        reading.note("clock times of one day")
        steps = np.diff(times.ticks)
        drops = np.flatnonzero(steps < 0)
        if reading.of_events and len(drops) and (-2 * steps[drops] > DAY * times.scale).all():
            line = int(cells.lines[drops[0] + 1])
            reading.warn("the clock goes back, and is not taken to pass midnight", "add the date", line)
    return times


def _exact(cells: Column, values: Iterator[Decimal]) -> Times:
    rows, parts = zip(cells, values, strict=True), []
    while batch := list(islice(rows, BLOCK_ROWS)):
        for (line, text), value in batch:
            if value and not -30 < value.adjusted() < 19:
                raise InputError(f"the time {text[:40]!r} is out of range", line=line)
        scale = 10 ** max(0, *(-int(value.normalize().as_tuple().exponent) for _, value in batch))
        parts.append(Times(_tick_array([int(value * scale) for _, value in batch]), scale))
    return _joined(parts)


def _joined(parts: list[Times]) -> Times:
    scale = max(part.scale for part in parts)
    ticks = [
        part.ticks
        if part.scale == scale
        else _tick_array([tick * (scale // part.scale) for tick in part.ticks.tolist()])
        for part in parts
    ]
    return Times(np.concatenate(ticks), scale)


def _tick_array(ticks: list[int]) -> Array:
    return np.array(ticks, np.int64 if max(map(abs, ticks)) < _LARGEST_TICK else object)


def _numbers(cells: Column, options: ReadOptions, reading: Reading) -> Iterator[Decimal]:
    mark = options.decimal or decimal_mark(text for _, text in cells) or _assumed_mark(cells, reading)
    for line, text in cells:
        plain = without_grouping(text, mark)
        if {".": ",", ",": "."}[mark] in plain or (value := numeric_value(plain)) is None:
            raise InputError(f"{text[:40]!r} is not a number with the decimal mark {mark!r}", line=line)
        yield value


def _assumed_mark(cells: Column, reading: Reading) -> str:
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
