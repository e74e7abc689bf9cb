"""DataFrames, workbooks and Parquet files. They become CSV text, so that the same rules hold for every table."""

import csv
import importlib
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from cpsolve.errors import InputError, unknown
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.column import BLOCK_ROWS, JOINT
from cpsolve.formats.text.reading import Reading, counted, listing
from cpsolve.formats.text.source import Text, check_unpacked_size
from cpsolve.graph.size_limits import check_size

_EXACT_FLOATS = 1 << 53
_WORKBOOK_PART = "xl/workbook.xml"


def frame_text(frame: Any, reading: Reading) -> Text:
    """A pandas index is a column if it says more than the row's number."""
    if hasattr(frame, "collect_schema"):
        frame = frame.lazy().collect()
        return _titled_text(frame.columns, frame.get_columns(), _polars_values, reading)
    titles, columns = list(frame.columns), [frame.iloc[:, place].array for place in range(frame.shape[1])]
    index = frame.index
    if any(index.names) or index.dtype.kind not in "iu" or (len(index) > 1 and index.equals(frame.columns)):
        titles = [*index.names, *titles]
        columns = [*(index.get_level_values(level) for level in range(index.nlevels)), *columns]
    return _titled_text(titles, columns, _pandas_values, reading)


def file_text(data: bytes, options: ReadOptions, reading: Reading) -> Text | None:
    """None unless the bytes are a workbook or Parquet."""
    if data.startswith(b"PAR1"):
        return _parquet_text(data, reading)
    if data.startswith(b"PK\x03\x04") and _WORKBOOK_PART.encode() in data:
        return _workbook_text(data, options.sheet, reading)
    return None


def _pandas_values(column: Any) -> list[Any]:
    return [None if missing else value for value, missing in zip(column.tolist(), column.isna().tolist(), strict=True)]


def _polars_values(column: Any) -> list[Any]:
    """Python's datetime would drop nanoseconds."""
    return (column.cast(str) if str(column.dtype).startswith("Datetime") else column).to_list()


def _parquet_text(data: bytes, reading: Reading) -> Text:
    arrow, parquet = (_library(name, "Parquet", "parquet") for name in ("pyarrow", "pyarrow.parquet"))
    with _reading_as("Parquet"):
        file = parquet.ParquetFile(io.BytesIO(data))
        check_size(edges=file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
        check_unpacked_size(sum(group.total_byte_size for group in groups), len(data))
        table = file.read()
        index = [
            name for name in (table.schema.pandas_metadata or {}).get("index_columns", ()) if isinstance(name, str)
        ]
        places = sorted(range(table.num_columns), key=lambda place: table.column_names[place] not in index)
        titles = [None if name.startswith("__index_level_") else name for name in table.column_names]

        def values(column: Any) -> list[Any]:
            return (column.cast(arrow.string()) if arrow.types.is_timestamp(column.type) else column).to_pylist()

        return _titled_text([titles[place] for place in places], [table[place] for place in places], values, reading)


def _workbook_text(data: bytes, wanted: str | None, reading: Reading) -> Text:
    openpyxl = _library("openpyxl", ".xlsx", "excel")
    with _reading_as("an .xlsx workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        check_unpacked_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()), len(data))
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=flag) for flag in (True, False)
        )
        filled = [
            sheet.title for sheet in formulas.worksheets if any(any(map(_cell_text, row)) for row in _rows(sheet))
        ]
        if not filled:
            raise InputError("the workbook is empty")
        if wanted is not None and wanted not in filled:
            raise InputError(unknown("sheet", wanted, filled))
        tables = (
            name for name in filled if any(sum(cell is not None for cell in row) > 1 for row in _rows(formulas[name]))
        )
        name = wanted or next(tables, filled[0])  # a cover sheet has one column
        rows = list(_rows(values[name]))
        if any(None in row for row in rows):
            _require_calculated(rows, _rows(formulas[name]))
    if len(filled) > 1:
        which = f"sheet {name} of {listing(filled, ', ')}"
        if wanted:
            reading.note(which)
        else:
            reading.warn(which, "choose another with sheet (--sheet)")
    return Text(_csv(rows), reading, grid=True)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    return sheet.iter_rows(values_only=True)


def _require_calculated(rows: Iterable[Sequence[Any]], sources: Iterable[Sequence[Any]]) -> None:
    """A workbook that a script wrote holds formulas without their results."""
    results = [
        (line, value)
        for line, (row, source) in enumerate(zip(rows, sources, strict=True), 1)
        for value, formula in zip(row, source, strict=True)
        if isinstance(formula, str) and formula.startswith("=")
    ]
    if results and all(value is None for _, value in results):
        cause = f"{counted(len(results), 'formulas')} without a stored result; open the workbook and save it again"
        raise InputError(cause, line=results[0][0])


def _library(module: str, format_name: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(f"reading {format_name} needs {package}; install cpsolve with its extra '{extra}'") from None


@contextmanager
def _reading_as(format_name: str) -> Iterator[None]:
    """The libraries raise nearly every built-in exception on damaged files."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"it cannot be read as {format_name}: {' '.join(str(error).split())[:200]}") from None


def _titled_text(
    titles: Sequence[Any], columns: Sequence[Any], values: Callable[[Any], list[Any]], reading: Reading
) -> Text:
    """`values` turns a slice of a column into Python's objects, which are too large to hold for all rows."""
    if not columns or not len(columns[0]):
        raise InputError("the table has no rows")
    blocks = [_csv([titles])]
    for start in range(0, len(columns[0]), BLOCK_ROWS):
        blocks.append(_csv(zip(*(values(column[start : start + BLOCK_ROWS]) for column in columns), strict=True)))
    return Text("".join(blocks), reading, grid=True, titled=True)


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_cell_text, row) for row in rows)
    if JOINT in (text := out.getvalue()):
        raise InputError("a cell holds a zero byte, so it is not text")
    return text


def _cell_text(value: Any) -> str:
    if type(value) is int:
        return str(value)
    if isinstance(value, str):
        return value.replace("\r", "")
    if isinstance(value, float | np.floating):
        whole = (
            float(value).is_integer() and abs(float(value)) <= _EXACT_FLOATS
        )  # a gap turns a column of integers into floats
        return "" if value != value else str(int(value)) if whole else str(value)
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return value.date().isoformat()  # a spreadsheet's dates come as midnights
    if isinstance(value, timedelta):
        return _cell_text(value.total_seconds())
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return ";".join(map(_cell_text, value))
    return "" if value is None else value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
