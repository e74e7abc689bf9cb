"""Tables whose columns have titles and types: those of pandas, polars and Arrow."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpsolve.errors import InputError
from cpsolve.formats.tables.arrays import (
    Column,
    as_text,
    cell_text,
    from_texts,
    is_list,
    is_text,
    plain_layout,
    size_of,
    value_type,
)
from cpsolve.formats.tables.cells import HEAD_ROWS, Row, trimmed
from cpsolve.formats.tables.load.grid import Grid, Loaded, Request
from cpsolve.formats.text.reading import Reading
from cpsolve.graph.size_limits import check_size

_LONGEST_SAMPLE = 1000  # characters of a cell
_BATCH_CELLS = 1 << 20
Fetch = Callable[[int, int | None], Column]  # a column by its place: that many first rows, or all


class Frame(Grid):
    """The titles count as line 1. A column is converted or read only when it is asked for."""

    typed, decimal = True, "."

    def __init__(self, titles: Sequence[Any], height: int, fetch: Fetch, reading: Reading) -> None:
        if not titles or not height:
            raise InputError("the table has no rows")
        check_size(edges=height)
        self._header = Row(1, [cell_text(title).strip() for title in titles])
        self._height, self._as_stored, self.reading = height, fetch, reading
        self._fields: dict[int, tuple[int, list[str]]] = {}  # for each added column, its struct and the way within it

    def _fetch(self, place: int, rows: int | None) -> Column:
        place, path = self._fields.get(place, (place, []))
        column = self._as_stored(place, rows)
        return plain_layout(pc.struct_field(column, path) if path else column)

    def add_fields(self, titles: Iterable[str]) -> None:
        """Make a column of each field of a struct that one of these dotted titles names."""
        for title in titles:
            outer, *path = title.split(".")
            if path and title not in self._header.cells and outer in self._header.cells:
                with suppress(pa.ArrowException):
                    pc.struct_field(self._as_stored(place := self._header.cells.index(outer), 1), path)
                    self._fields[len(self._header.cells)] = place, path
                    self._header.cells.append(title)

    @cached_property
    def head(self) -> list[Row]:
        height = min(self._height, HEAD_ROWS - 1)
        samples = (_first_cells(self._fetch(place, height)) for place in range(len(self._header.cells)))
        rows = zip(*([*cells, *[""] * (height - len(cells))][:height] for cells in samples), strict=True)
        return [self._header, *(Row(line, trimmed(cells) or [""]) for line, cells in enumerate(rows, 2))]

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        yield from [self._header] * (first_line < 2)
        columns = [self._fetch(place, None) for place in range(len(self._header.cells))]
        step = _BATCH_CELLS // len(columns) + 1
        for start in range(max(first_line - 2, 0), self._height, step):
            texts = (as_text(column.slice(start, step).combine_chunks()).to_pylist() for column in columns)
            for line, cells in enumerate(zip(*texts, strict=True), start + 2):
                yield Row(line, trimmed(cell or "" for cell in cells) or [""])

    def count_rows(self, up_to: int | None = None) -> int:
        return self._height + 1

    def load(self, request: Request) -> Loaded:
        if beyond := [place for place in request.places if place >= len(self._header.cells)]:
            raise InputError(f"there is no column {beyond[0] + 1}; the table has {len(self._header.cells)}")
        columns = {place: self._fetch(place, None) for place in request.places}
        return Loaded(columns, np.arange(2, self._height + 2, dtype=np.int32))


def _first_cells(column: Column) -> list[str]:
    return [cell for chunk in column.chunks for cell in _sample(chunk)]


def _sample(array: Any) -> list[str]:
    """Long values are cut before a dictionary repeats them. Nested ones that are large show as empty."""
    if pa.types.is_dictionary(array.type):
        used = pc.unique(array.indices).drop_null()
        texts = dict(zip(used.to_pylist(), _sample(array.dictionary.take(used)), strict=True))
        return [texts.get(index, "") for index in array.indices.to_pylist()]
    if pa.types.is_nested(array.type) and size_of(array) > _LONGEST_SAMPLE * _LONGEST_SAMPLE:
        return [""] * len(array)
    return [text or "" for text in pc.utf8_slice_codeunits(as_text(array), 0, _LONGEST_SAMPLE).to_pylist()]


def frame_of(source: Any, reading: Reading) -> Frame:
    if hasattr(source, "collect_schema"):
        return _from_polars(source.lazy().collect(), reading)
    if hasattr(source, "iloc"):
        return _from_pandas(source.copy(deep=False), reading)
    try:
        return from_arrow(pa.table(source), reading)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise InputError(f"it cannot be read as an Arrow table: {getattr(error, 'cause', error)}") from None


def from_arrow(table: Any, reading: Reading) -> Frame:
    titles, places = stored_titles(table.schema)
    return Frame(titles, len(table), lambda place, rows: table.column(places[place]).slice(0, rows), reading)


def stored_titles(schema: Any) -> tuple[list[str], list[int]]:
    """The titles, and the places of their columns. pandas stores its index last, and shows it first."""
    index = [name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if isinstance(name, str)]
    names = schema.names
    places = sorted(range(len(names)), key=lambda place: names[place] not in index)
    return ["" if names[place].startswith("__index_level_") else names[place] for place in places], places


def from_objects(values: Sequence[Any]) -> Column:
    """Python's objects as text, or as lists of text if any is a list."""
    if not any(isinstance(value, list | tuple | set | np.ndarray) for value in values):
        return pa.chunked_array([from_texts(list(map(cell_text, values)))])
    lists = (value if isinstance(value, list | tuple | set | np.ndarray) else [value] for value in values)
    return pa.chunked_array([[list(map(cell_text, value)) for value in lists]], pa.list_(pa.string()))


def _from_polars(frame: Any, reading: Reading) -> Frame:
    def fetch(place: int, rows: int | None) -> Column:
        series = frame.to_series(place).slice(0, rows)
        if str(series.dtype) in ("Object", "Int128", "UInt128"):  # which Arrow lacks
            return from_objects(series.to_list())
        return pa.chunked_array([series.to_arrow()])

    return Frame(frame.columns, len(frame), fetch, reading)


def _from_pandas(frame: Any, reading: Reading) -> Frame:
    """The index is a column if it says more than the row's number."""
    index, titles, columns = frame.index, list(frame.columns), [column for _, column in frame.items()]
    if any(index.names) or index.dtype.kind not in "iu" or (len(index) > 1 and index.equals(frame.columns)):
        titles, columns = [*index.names, *titles], [*map(index.get_level_values, range(index.nlevels)), *columns]

    def fetch(place: int, rows: int | None) -> Column:
        values = columns[place].array[:rows]
        try:
            array = pa.array(
                values.to_numpy() if type(values).__name__ == "NumpyExtensionArray" else values, from_pandas=True
            )
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            array = None
        # Among Python's objects, Arrow would take the type of the first date for all, and so drop clocks or zones.
        kind = None if array is None else value_type(array)
        if kind and (
            is_text(kind) or is_list(kind) or (columns[place].dtype != object and pa.types.is_primitive(kind))
        ):
            return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
        return from_objects([None if gap else value for value, gap in zip(values, values.isna(), strict=True)])

    return Frame(titles, len(frame), fetch, reading)
