"""Columns of times, read exactly, so that a gap equal to a window is never lost to rounding."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpsolve.errors import InputError
from cpsolve.formats.options import TIME_UNITS
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.build.dates import Fault, date_seconds
from cpsolve.formats.tables.build.numbers import Times, numbers_in, reduced
from cpsolve.formats.tables.cells import Content, Row, missing_words, usual_content
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.times import MIDNIGHT
from cpsolve.formats.tables.describe.titles import UNITS
from cpsolve.formats.tables.describe.units import choose_unit
from cpsolve.formats.text.reading import counted
from cpsolve.graph.times import has_unit
from specialized.types import Array

_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


class Timed(NamedTuple):
    columns: dict[int, Column]  # the others
    lines: Array
    numbers: Array  # of the rows, from 1; those that were left out keep theirs
    times: Times  # of all rows for the first role, then for the second


def load_timed(table: Table, roles: dict[str, list[int]], others: Sequence[int | None], plain: bool = False) -> Timed:
    """`roles` has the columns of the time, or those of the start and of the end.

    `plain` numbers have no unit, however much they look like dates.
    """

    def too_long(row: Row) -> None:
        cause = f"the row has {len(row.cells)} cells, not {table.width}"
        advice = "quote cells that contain the delimiter"
        if usual_content(row.cells[-1:]) is not Content.TEXT:  # a cell that was split, as a date from its clock time
            raise InputError(f"{cause}; {advice}", line=row.line)
        table.reading.warn(cause, advice, row.line, key="long rows")

    places = [place for group in roles.values() for place in group]
    columns, lines = table.load([*places, *others], too_long)
    table.grid.release()
    numbers = np.arange(1, len(lines) + 1, dtype=np.int32)
    if table.options.skip_untimed:
        columns, kept = _without_untimed(columns, places, table)
        lines, numbers = lines[kept], numbers[kept]
    for role, place in ((role, place) for role, group in roles.items() for place in group):
        # In a lone column, the parser finds the words for a missing value.
        if (gaps := _gaps(columns[place], table, words=len(places) > 1)) is not None and gaps.any():
            raise _untimed(table, place, role, int(lines[gaps.argmax()]))
    parts = [_one_column([columns[place] for place in group], table) for group in roles.values()]
    if len({part.type for part in parts}) > 1:
        parts = [pa.chunked_array(list(map(_naive_text, part.chunks))) for part in parts]
    column = pa.chunked_array([chunk for part in parts for chunk in part.chunks])
    columns = {place: columns[place] for place in others if place is not None}

    def fault(row: int, cause: str) -> InputError:
        text, line = str(column[row]).strip(), int(lines[row % len(lines)])
        if not text or text in missing_words(table.options):
            return _untimed(table, places[0], "time", line)
        return InputError(f"{text[:40]!r} {cause}", line=line)

    repeated = np.tile(lines, len(roles)) if len(roles) > 1 else lines
    plain = plain and table.content(places[0]) is Content.NUMBER and table.options.time_unit is None
    times = (
        numbers_in(column, table, repeated, fault)
        if plain
        else _times(column, table.title(places[0]), table, repeated, fault)
    )
    return Timed(columns, lines, numbers, times)


def _untimed(table: Table, place: int, role: str, line: int) -> InputError:
    column = f"column {place + 1}" + (f" ({table.title(place)})" if table.header else "")
    advice = "to leave out such rows, set skip_untimed=True (--skip-untimed)"
    return InputError(f"{column} has no {role}; {advice}", line=line)


def _gaps(column: Column, table: Table, words: bool) -> Array | None:
    if words and arrays.is_text(arrays.value_type(column)):
        texts = pc.utf8_trim_whitespace(arrays.texts_of(column))
        absent = pc.is_in(texts, arrays.from_texts(["", *missing_words(table.options)]))
        return arrays.to_numpy(pc.or_(absent, pc.is_null(texts)))
    if column.null_count or pa.types.is_floating(column.type):
        return arrays.to_numpy(
            pc.is_null(column.cast(pa.float32()) if column.type == pa.float16() else column, nan_is_null=True)
        )
    return None


def _without_untimed(columns: dict[int, Column], places: list[int], table: Table) -> tuple[dict[int, Column], Array]:
    """The rest of each column, and which rows that is."""
    kept = np.ones(len(columns[places[0]]), np.bool_)
    for gaps in (_gaps(columns[place], table, words=True) for place in places):
        kept &= True if gaps is None else ~gaps
    if not kept.any():
        raise InputError("no row has a time")
    if not kept.all():
        table.reading.note(f"{counted(int((~kept).sum()), 'rows')} without a time left out")
    return {place: arrays.rows_of(column, np.flatnonzero(kept)) for place, column in columns.items()}, kept


def _naive_text(array: Any) -> Any:
    """As text, in which a time with a zone is in UTC."""
    zoned = pa.types.is_timestamp(array.type) and array.type.tz
    return array.cast(pa.timestamp(array.type.unit, "UTC")).cast(pa.large_string()) if zoned else arrays.as_text(array)


def _one_column(parts: list[Column], table: Table) -> Column:
    """The parts of a time joined by spaces. Without a format they are a date, a clock time and perhaps a zone."""
    if len(parts) == 1:
        typed = pa.types.is_dictionary(parts[0].type) and not arrays.is_text(arrays.value_type(parts[0]))
        return parts[0].cast(arrays.value_type(parts[0])) if typed else parts[0]
    if table.options.time_format is None:
        is_date = not re.search(r"[0-9]:(?!00)", str(parts[0][0]))  # else the second part is a zone
        parts[0] = arrays.respelled(parts[0], lambda text: MIDNIGHT.sub("", text)) if is_date else parts[0]
        parts[1] = arrays.respelled(parts[1], _as_clock) if ":" not in str(parts[1][0]) else parts[1]
    texts = map(arrays.texts_of, parts)
    return pc.binary_join_element_wise(*texts, arrays.from_texts([" "])[0])


def _as_clock(text: str) -> str:
    """
    >>> [_as_clock(text) for text in ("11.50", "11,5", "930", "9", "093005", "9.30.05")]
    ['11:50', '11:50', '9:30', '9:00', '09:30:05', '9:30:05']
    """
    if found := re.fullmatch(r"([0-9]{1,2})(?:[.,]([0-9]{1,2}))?", text):  # a spreadsheet drops the last zero
        return f"{found[1]}:{(found[2] or '').ljust(2, '0')}"
    found = re.fullmatch(r"([0-9]{1,2})\.?([0-9]{2})\.?([0-9]{2})?", text)
    return ":".join(filter(None, found.groups())) if found else text


def _times(column: Column, title: str, table: Table, lines: Array, fault: Fault) -> Times:
    kind, options, reading = column.type, table.options, table.reading
    if pa.types.is_temporal(kind) and not pa.types.is_interval(kind):
        column = column.cast(pa.timestamp("ms")) if pa.types.is_date(kind) else column
        ticks = arrays.to_numpy(column.cast(pa.int32() if column.type.bit_width == 32 else pa.int64()))
        return reduced(ticks.astype(np.int64, copy=False), _PER_SECOND[column.type.unit])
    sample = [(cell or "").strip() for cell in arrays.as_text(column.slice(0, 200).combine_chunks()).to_pylist()]
    unit = options.time_unit
    if options.time_format is None and unit not in ("date", "clock") and usual_content(sample) is Content.NUMBER:
        times = numbers_in(column, table, lines, fault)
        middle = np.median(times.ticks[:: len(times.ticks) // 999 + 1])
        extent = [float(tick) / times.scale for tick in (times.ticks.min(), middle, times.ticks.max())]
        if unit:
            reading.note(f"times in {UNITS[unit][-1]}")
        if (unit := unit or choose_unit(sample, extent, title, options, reading)) != "date":
            if options.time_unit or has_unit(options.window):
                return times.scaled(Fraction(TIME_UNITS[unit]))
            reading.ticks_per_second = 1 / Fraction(TIME_UNITS[unit])  # a plain window is in the file's own unit
            return times
    column = arrays.respelled(column, _as_clock) if unit == "clock" else column
    seconds, nanoseconds, origin = date_seconds(column, table, lines, fault)
    if origin != "1970":
        reading.note(f"times since {origin}")
    if origin in ("midnight", "New Year") and (np.diff(lines) >= 0).all():  # the ends of intervals follow their starts
        drops = np.flatnonzero((steps := np.diff(seconds)) < 0)
        if len(drops) and (-2 * steps[drops] > (86400 if origin == "midnight" else 86400 * 365)).all():
            reading.warn(
                f"the time goes back, and is not taken to pass {origin}", "add the date", int(lines[drops[0] + 1])
            )
    fraction = reduced(nanoseconds, 10**9)
    if fraction.scale == 1:
        return Times(seconds, 1)
    whole = Times(seconds, 1).scaled(Fraction(fraction.scale))
    return Times(whole.ticks + fraction.ticks, fraction.scale)
