"""Between Arrow's arrays and numpy's or Python's. Arrow's own conversions would import pandas, which takes 0.3 s."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from specialized.types import Array

Column = Any  # a pyarrow.ChunkedArray; pyarrow has no annotations
EXACT_FLOATS = 1 << 53
_NO_OBJECT = (pa.ArrowException, ValueError, OverflowError, KeyError)


def from_texts(texts: Sequence[str]) -> Any:
    encoded = [text.encode(errors="backslashreplace") for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    return pa.Array.from_buffers(
        pa.large_string(), len(texts), [None, *map(pa.py_buffer, (offsets, b"".join(encoded)))]
    )


def from_numpy(values: Array) -> Any:
    buffers = [None, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def to_numpy(array: Any, null: float = 0) -> Array:
    """An array or column of numbers or truth values, with `null` where one is missing. It may be read-only."""
    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    if pa.types.is_boolean(array.type):
        return to_numpy(array.cast(pa.uint8()), null).view(np.bool_)
    if array.null_count:
        array = pc.coalesce(array, from_numpy(np.array([null])).cast(array.type)[0])
    return np.from_dlpack(array)


def text_buffers(array: Any) -> tuple[Array, Array]:
    """The offsets, from 0, and the bytes of an array of strings."""
    width = np.int64 if pa.types.is_large_string(array.type) else np.int32
    offsets = np.frombuffer(array.buffers()[1], width)[array.offset : array.offset + len(array) + 1]
    return offsets - offsets[0], np.frombuffer(array.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]


def size_of(values: Any) -> int:
    """The bytes of an array or a batch. Old releases of Arrow can tell only those of a view's whole buffers."""
    try:
        return int(values.nbytes)
    except pa.ArrowTypeError:
        return int(values.get_total_buffer_size())


def value_type(column: Any) -> Any:
    return column.type.value_type if pa.types.is_dictionary(column.type) else column.type


def is_text(kind: Any) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def is_number(kind: Any) -> bool:
    return bool(pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind))


def is_moment(kind: Any) -> bool:
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind) or pa.types.is_time(kind))


def is_list(kind: Any) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind))


def as_doubles(array: Any) -> Any:
    """A narrow float stands for its shortest decimal: 0.7 as a float32 is 0.7, not 0.699999988."""
    if pa.types.is_floating(array.type) and array.type != pa.float64():
        array = array.cast(pa.float32()).cast(pa.string())
    elif pa.types.is_decimal(array.type):  # Arrow's direct cast is not correctly rounded
        array = array.cast(pa.string())
    return array.cast(pa.float64(), safe=False)


def as_text(array: Any) -> Any:
    """Any array as large strings. A missing value stays null or becomes empty."""
    kind = array.type
    if pa.types.is_dictionary(kind):
        return as_text(array.dictionary).take(array.indices)
    if pa.types.is_timestamp(kind) and kind.tz:
        array = _local_times(array)
    if is_text(kind) or pa.types.is_integer(kind) or is_moment(kind):
        return array.cast(pa.large_string())
    return from_texts(list(map(cell_text, objects_of(as_doubles(array) if pa.types.is_floating(kind) else array))))


def _local_times(array: Any) -> Any:
    """Old releases of Arrow know no zone such as +05:30, and on Windows none by name. The latter stay in UTC."""
    plain = array.cast(pa.timestamp(array.type.unit))
    if offset := re.fullmatch(r"([+-])([0-9]{2}):?([0-9]{2})?", array.type.tz):
        seconds = int(f"{offset[1]}1") * (3600 * int(offset[2]) + 60 * int(offset[3] or 0))
        return pc.add(plain, from_numpy(np.array([seconds])).cast(pa.duration("s"))[0])
    try:
        return pc.local_timestamp(array)
    except pa.ArrowInvalid:
        return plain


def objects_of(array: Any) -> list[Any]:
    """As `to_pylist`, with an empty text where Python has no object, as for a date in the year 20000."""
    try:
        return array.to_pylist()
    except _NO_OBJECT:
        return list(map(_object_of, array))


def _object_of(scalar: Any) -> Any:
    try:
        return scalar.as_py()
    except _NO_OBJECT:
        return ""


def plain_layout(column: Column) -> Column:
    """The same values without views, runs or an extension around them, since few of Arrow's functions take those."""
    if not column.num_chunks:
        return column
    return pa.chunked_array(list(map(_plain_array, column.chunks)))


def _plain_array(array: Any) -> Any:
    kind = array.type
    if pa.types.is_string_view(kind) or pa.types.is_binary_view(kind):
        return array.cast(pa.large_string() if pa.types.is_string_view(kind) else pa.large_binary())
    if pa.types.is_run_end_encoded(kind):
        ends = to_numpy(array.run_ends)
        return _taken(_plain_array(array.values), ends.searchsorted(array.offset + np.arange(len(array)), "right"))
    if pa.types.is_dictionary(kind) and (values := _plain_array(array.dictionary)).type != kind.value_type:
        return pa.DictionaryArray.from_arrays(array.indices, values)
    if isinstance(kind, pa.BaseExtensionType) and not pa.types.is_fixed_size_binary(kind.storage_type):
        return _plain_array(array.storage)  # but a UUID is better shown as such
    if pa.types.is_list_view(kind) or pa.types.is_large_list_view(kind) or is_list(kind):
        values = _plain_array(array.flatten())
        if values.type != kind.value_type or not is_list(kind):
            offsets = from_numpy(
                np.append(
                    0,
                    to_numpy(pc.list_value_length(array) if is_list(kind) else array.sizes)
                    * ~to_numpy(array.is_null()),
                ).cumsum()
            )
            return pa.LargeListArray.from_arrays(offsets, values, mask=array.is_null())
    return array


def rows_of(column: Column, places: Array) -> Column:
    return pa.chunked_array([_taken(column, places)]) if len(places) else column.slice(0, 0)


def _taken(values: Any, places: Array) -> Any:
    """Arrow cannot take from every type, but it can slice any."""
    try:
        taken = values.take(from_numpy(places))
    except pa.ArrowNotImplementedError:
        pieces = [values.slice(place, 1) for place in places.tolist()] or [values.slice(0, 0)]
        taken = pa.chunked_array(
            [chunk for piece in pieces for chunk in getattr(piece, "chunks", [piece])], values.type
        )
    return taken.combine_chunks() if isinstance(taken, pa.ChunkedArray) else taken


def texts_of(column: Column) -> Column:
    return pa.chunked_array(list(map(as_text, column.chunks)))


def cell_text(value: Any) -> str:
    if isinstance(value, float):  # a gap turns a column of integers into floats
        return "" if value != value else str(int(value) if value.is_integer() and abs(value) <= EXACT_FLOATS else value)
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return value.date().isoformat()  # a spreadsheet's dates come as midnights
    if isinstance(value, timedelta):
        hours, rest = divmod(abs(value), timedelta(hours=1))
        return f"{'-' * (value.days < 0)}{hours}{str(timedelta(0, rest.seconds, rest.microseconds))[1:]}"
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ";".join(map(cell_text, value))
    return "" if value is None else value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def encode(columns: Sequence[Column], convert: Callable[[Any], Any] = as_text) -> tuple[list[Array], Any]:
    """The distinct values of some columns after `convert`, and for each column the places of its cells among them.

    A null has the place -1. A column that is dictionary-encoded already is never expanded.
    """
    chunks = [chunk for column in columns for chunk in column.chunks if len(chunk)]
    values = [getattr(chunk, "dictionary", chunk) for chunk in chunks]
    if {own.type for own in values} != {pa.string()} or sum(own.nbytes for own in values) >> 31:
        values = list(map(convert, values))
    encoded = pa.chunked_array(values).dictionary_encode()
    distinct = encoded.chunk(0).dictionary if encoded.num_chunks else values[0]
    indices = pa.chunked_array([chunk.indices for chunk in encoded.chunks], pa.int32())
    codes, start, done = np.empty(sum(map(len, columns)), np.int32), 0, 0
    for chunk, own in zip(chunks, values, strict=True):
        places = to_numpy(indices.slice(start, len(own)), -1) if len(own) else codes[:0]
        if pa.types.is_dictionary(chunk.type):
            places = np.append(places, np.int32(-1)).take(to_numpy(chunk.indices.cast(pa.int32()), -1))
        codes[done : done + len(chunk)] = places
        start, done = start + len(own), done + len(chunk)
    if any(pa.types.is_dictionary(column.type) for column in columns):  # a dictionary may hold values that no row has
        used = np.bincount(codes + 1, minlength=len(distinct) + 1)[1:] > 0
        if not used.all():
            codes = np.append(used.cumsum() - 1, -1).astype(np.int32)[codes]
            distinct = distinct.take(from_numpy(np.flatnonzero(used)))
    return np.split(codes, np.cumsum(list(map(len, columns)))[:-1]), distinct


def distinct_cells(column: Column) -> tuple[Array, list[str]]:
    """The trimmed texts of a column, and the place of each cell among them. The last text is the empty one."""
    (codes,), distinct = encode([column])
    return codes, [*map(str.strip, distinct.to_pylist()), ""]


def respelled(column: Column, respell: Callable[[str], str]) -> Column:
    codes, texts = distinct_cells(column)
    return pa.chunked_array([from_texts(list(map(respell, texts))).take(from_numpy(codes % len(texts)))])


def fixed_width(texts: Any) -> Array:
    """Short strings as rows of 64-bit words, padded with zeros."""
    offsets, data = text_buffers(texts)
    lengths = np.diff(offsets)
    size = max(1, -(-int(lengths.max()) // 8))
    rows = np.lib.stride_tricks.sliding_window_view(np.append(data, np.zeros(8 * size, np.uint8)), 8 * size)
    masks = np.tril(np.full((8 * size + 1, 8 * size), 255, np.uint8), -1).view(np.uint64)
    return rows[offsets[:-1]].view(np.uint64) & masks.take(lengths, axis=0)


def plain_integers(texts: Any) -> Array | None:
    """The numbers, if every text is an integer in its shortest spelling. 007 and +7 are names of their own."""
    offsets, data = text_buffers(texts)
    lengths = np.diff(offsets)
    if texts.null_count or not len(data) or not 0 < lengths.min() <= lengths.max() <= 19 or data.max() > ord("9"):
        return None
    negative = data[offsets[:-1]] == ord("-")
    if np.count_nonzero(data < ord("0")) != negative.sum() or (lengths == negative).any():
        return None
    if ((data[offsets[:-1] + negative] == ord("0")) & (lengths > 1)).any() or (lengths - negative).max() > 18:
        return None
    return to_numpy(texts.cast(pa.int64()))
