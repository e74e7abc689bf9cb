"""Columns of numbers as whole ticks, or as floats if they have too many digits for that."""

import re
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.build.dates import Fault, batches
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.tables.describe.units import choose_mark
from cpsolve.formats.text.numbers import is_number, without_grouping
from cpsolve.graph.order_rule import numeric_value
from specialized.types import Array

_LARGEST_TICK = 1 << 62
_MOST_DECIMALS = 9


class Times(NamedTuple):
    """Each time is `ticks / scale`; dates count seconds since 1970."""

    ticks: Array
    scale: int

    def values(self) -> Array:
        ticks, scale = self if self.ticks.dtype.kind == "f" else reduced(*self)
        return ticks if scale == 1 else ticks / scale

    def scaled(self, factor: Fraction) -> "Times":
        fits = max(-float(self.ticks.min()), float(self.ticks.max())) * factor.numerator < _LARGEST_TICK
        return Times(
            self.ticks * (factor.numerator if fits else float(factor.numerator)), self.scale * factor.denominator
        )


def reduced(ticks: Array, scale: int) -> Times:
    """With the smallest scale that keeps the ticks whole."""
    for part in (ticks[:1000], ticks) if scale > 1 else ():
        if (common := int(np.gcd.reduce(part % scale, initial=scale))) == 1:
            break
        if ((shorter := ticks // common) * common == ticks).all():
            return Times(shorter, scale // common)
    return Times(ticks, scale)


def numbers_in(column: Column, table: Table, lines: Array, fault: Fault) -> Times:
    kind = column.type
    if not arrays.is_number(kind):
        column = _plain_numbers(column, table, lines, fault)
    for exact in () if pa.types.is_floating(kind) else (pa.int64(), pa.decimal128(27, _MOST_DECIMALS)):
        try:
            column.slice(0, 1000).cast(exact)  # a cast that fails does so slowly
            cast = column.cast(exact).combine_chunks()
        except pa.ArrowException:
            continue
        if exact == pa.int64():
            return Times(arrays.to_numpy(cast), 1)
        low, high = np.frombuffer(cast.buffers()[1], np.int64).reshape(-1, 2)[cast.offset :][: len(cast)].T
        if (high == low >> 63).all():
            return reduced(low, 10**_MOST_DECIMALS)
    values = arrays.to_numpy(arrays.as_doubles(column))
    if not (fits := np.abs(values) < 1e19).all():
        raise fault(int(fits.argmin()), "is out of range for a time")
    for scale in (10**digits for digits in range(_MOST_DECIMALS + 1)):
        if all((np.rint(part * scale) / scale == part).all() for part in (values[:1000], values)):
            if np.abs(values).max() * scale < (_LARGEST_TICK if scale == 1 else arrays.EXACT_FLOATS):
                return Times(np.rint(values * scale).astype(np.int64), scale)
            break
    return Times(values, 1)


def _plain_numbers(column: Column, table: Table, lines: Array, fault: Fault) -> Column:
    """Text as Arrow parses it: trimmed, with a decimal point and without thousands marks."""
    texts = column if column.type == pa.string() else arrays.texts_of(column)
    examples: dict[bytes, tuple[str, int]] = {}  # a cell of each shape, with its row
    buffers = (arrays.text_buffers(chunk) for chunk in texts.chunks if len(chunk))
    if all(np.diff(offsets).all() and ord("0") <= data.min() <= data.max() <= ord("9") for offsets, data in buffers):
        return texts
    for batch in batches(texts):
        for number, shape in enumerate(batch.shapes):
            if shape not in examples and not is_number(shape.decode().strip()):
                raise fault(batch.first_with(number), "is not a number like those in the other rows")
            rows = np.flatnonzero(batch.codes == number)
            row = batch.start + int(rows[batch.data[batch.offsets[rows]].argmin()])  # 0.125 has no thousands mark
            examples[shape] = min(examples.get(shape, ("~", 0)), (str(texts[row]).strip(), row))
    found = sorted((int(lines[row]), text, row) for text, row in examples.values())
    own_mark = table.grid.decimal if not any("," in text for _, text, _ in found) else None
    mark = table.options.decimal or own_mark or choose_mark([example[:2] for example in found], table.reading)
    for _, text, row in found:
        if {".": ",", ",": "."}[mark] in (plain := without_grouping(text, mark)) or numeric_value(plain) is None:
            raise fault(row, f"is not a number with the decimal mark {mark!r}")
    for spare in set(re.sub(rf"[-+9eE{mark}]", "", b"".join(examples).decode())):
        texts = pc.replace_substring(texts, spare, "")
    return pc.replace_substring(texts, ",", ".") if mark == "," else texts
