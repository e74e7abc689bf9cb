"""A column of dates or clock times as seconds. Each shape is parsed once, and numpy takes the digits of all cells."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cpsolve.errors import InputError
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.units import choose_order
from cpsolve.formats.text.dates import DAY, DIGITS_TO_NINES, FIELDS, FIXED, THREE_ORDERS, WEEK, Spelling, spelling_of
from specialized.types import Array

BATCH_ROWS = 1 << 16  # which keeps the temporary arrays in the cache
_EPOCH = date(1970, 1, 1).toordinal()
Fault = Callable[[int, str], InputError]  # the error for a row, from what is wrong with its cell


class Batch(NamedTuple):
    start: int
    offsets: Array
    data: Array
    shapes: list[bytes]
    codes: Array  # the shape of each cell

    def first_with(self, shape: int) -> int:
        return self.start + int((self.codes == shape).argmax())


def batches(column: Column) -> Iterator[Batch]:
    for start in range(0, len(column), BATCH_ROWS):
        offsets, data = arrays.text_buffers(arrays.as_text(column.slice(start, BATCH_ROWS).combine_chunks()))
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data.tobytes().translate(DIGITS_TO_NINES))]
        shapes = pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers).dictionary_encode()
        yield Batch(start, offsets, data, shapes.dictionary.to_pylist(), arrays.to_numpy(shapes.indices))


def date_seconds(column: Column, table: Table, lines: Array, fault: Fault) -> tuple[Array, Array, str]:
    """The seconds, the nanoseconds beside them, and what they count from."""
    time_format, first, parts = table.options.time_format, None, []
    for batch in batches(column):
        spellings = []
        for number, shape in enumerate(batch.shapes):
            spelling = spelling_of(shape, time_format)
            if spelling is None or (spelling.origin == "New Year" and not time_format):
                cause = (
                    f"does not fit time_format {time_format!r}" if time_format else "is not a number or a whole date"
                )
                raise fault(batch.first_with(number), cause + "; set time_format (--time-format)" * (not time_format))
            first = first or spelling
            if (spelling.origin, spelling.zone) != (first.origin, first.zone):
                cause = "time zone" if spelling.origin == first.origin else "date"
                raise fault(
                    batch.first_with(number), f"cannot be compared with the first time, for lack of a known {cause}"
                )
            spellings.append(spelling)
        parts.append(_fields(batch, spellings, fault))
    assert first
    dates, seconds, nanoseconds = map(np.concatenate, zip(*parts, strict=True))
    if first.origin in ("1970", "New Year"):
        seconds += _days(dates, column, table, lines, fault) * DAY
    return seconds, nanoseconds, first.origin


def _fields(batch: Batch, spellings: list[Spelling], fault: Fault) -> tuple[Array, Array, Array]:
    """Each date as one number that `_day` unpacks, the seconds since its midnight in UTC, and the nanoseconds."""
    digits = batch.data - np.uint8(ord("0"))
    # Any field is made of lookups in this table: two digits at each byte, then one digit at each byte, then 0.
    values = np.concatenate([digits[:-1] * np.uint8(10) + digits[1:], digits, np.zeros(1, np.uint8)])
    spans, starts = np.array([spelling.spans for spelling in spellings]), batch.offsets[:-1]

    def per_cell(per_shape: Any) -> Any:
        per_shape = np.asarray(per_shape, np.int32)
        return per_shape[0] if (per_shape == per_shape[0]).all() else per_shape.take(batch.codes)

    def field(name: str) -> Any:
        start, stop = spans[:, FIELDS.index(name)].T
        stop, total = np.minimum(stop, start + 9), np.int32(0)
        for done in range(0, (stop - start).max(), 2):
            left = stop - start - done
            places = np.select([left > 1, left == 1], [stop - done - 2, start + len(digits) - 1], len(values))
            total = total + values.take(starts + per_cell(places), mode="clip") * np.int32(10**done)
        return total

    _, _, orders, named_month, afternoon, sign, shift, _ = zip(*spellings, strict=True)
    year, month, day, hour, minute, second, fraction, zone_hour, zone_minute = map(field, FIELDS)
    lengths, half = np.diff(spans)[:, :, 0].T, per_cell(afternoon)
    most_hours = np.where(half == 0, 12, 9999 if spellings[0].origin == "midnight" else 23)
    wrong = (hour > most_hours) | (minute > 59) | (second > 60) | (zone_hour > 23) | (zone_minute > 59)
    if np.any(wrong):
        raise fault(batch.start + int(wrong.argmax()), "is not a number or a whole date: its clock time does not exist")
    if max(afternoon) >= 0:
        hour = np.where(half < 0, hour, hour % 12 + 12 * half)
    seconds = (hour * 60 + minute - per_cell(sign) * (zone_hour * 60 + zone_minute)) * 60 + second + per_cell(shift)
    no_month = (lengths[1] == 0) & (np.array(named_month) == 0)
    month, day = month + per_cell(named_month + no_month), day + per_cell(lengths[2] == 0)
    year = year + per_cell(np.where(lengths[0] == 0, 1970, 0))
    dates = (((year * 100 + month) * 100 + day) * 4 + per_cell(orders)) * 2 + per_cell(lengths[0] == 2)
    nanoseconds = fraction * per_cell(10 ** (9 - np.minimum(lengths[FIELDS.index("fraction")], 9)))
    dates, seconds, nanoseconds, _ = np.broadcast_arrays(dates, seconds, nanoseconds, starts)
    return dates.astype(np.int32), seconds.astype(np.int64), nanoseconds.astype(np.int32)


def _days(dates: Array, column: Column, table: Table, lines: Array, fault: Fault) -> Array:
    """Days since 1970. All dates are read alike, so one that exists in only one order settles the others."""
    encoded = arrays.from_numpy(dates).dictionary_encode()
    codes, distinct = arrays.to_numpy(encoded.indices), encoded.dictionary.to_pylist()
    stated, orders = table.options.date_order, {packed // 2 % 4 for packed in distinct}
    tried = [stated] if stated else ["dmy", "mdy", "ymd"][: 1 + bool(orders - {FIXED, WEEK}) + (THREE_ORDERS in orders)]
    days = {order: [_day(packed, order) for packed in distinct] for order in tried}
    possible: dict[str, Any] = {order: found for order, found in days.items() if None not in found}
    if not possible:
        first_wrong = max(found.index(None) for found in days.values())
        raise fault(int((codes == first_wrong).argmax()), "is not a number or a whole date: that day does not exist")
    unlike = (place for place, found in enumerate(zip(*possible.values(), strict=True)) if len(set(found)) > 1)
    row = int((codes == next(unlike, 0)).argmax())
    order = choose_order(possible, str(column[row]).strip(), int(lines[row]), table.reading)
    return np.array(possible[order], np.int64).take(codes)


def _day(packed: int, order: str) -> int | None:
    short_year, orders, numbers = packed % 2, packed // 2 % 4, packed // 8
    year, month, day = numbers // 10_000, numbers // 100 % 100, numbers % 100
    if order == "mdy" and orders not in (FIXED, WEEK):
        month, day = day, month
    elif order == "ymd" and orders == THREE_ORDERS:
        year, day = day, year
    year += short_year * (2000 if year < 69 else 1900)
    try:
        return (date.fromisocalendar if orders == WEEK else date)(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return None
