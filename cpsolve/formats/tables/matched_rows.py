"""Some rows of a log as a DataFrame with all their columns, and that table as a file."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from cpsolve.errors import InputError, warn
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.registry import suffix_of
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.describe.events import describe_events
from cpsolve.formats.tables.load.grid import Grid, Request
from cpsolve.formats.tables.load.records import Records
from cpsolve.formats.text.names import spreadsheet_safe
from cpsolve.output import replacing, write_text
from specialized.types import Array

_OWN_TITLES = ("occurrence", "step", "row")
_DELIMITERS = {".csv": ",", ".tsv": "\t", "": ","}
_NOT_A_PLAIN_NUMBER = r"^[+-]?0[0-9]|^\+|[0-9]{16}$|[A-DF-Za-df-z]"  # such as 007, a telephone or a card number


def rows_of_frame(frame: Any, places: Array) -> Any:
    """Of pandas or polars. The first column is `row`."""
    if not hasattr(frame, "iloc"):
        part = frame.lazy().collect()[places]
        titles = dict(zip(part.columns, _apart(part.columns), strict=True))
        return type(part)({"row": places}).hstack(part.rename(titles))
    if not frame.index.is_unique:
        warn("the frame's index has duplicates, so `row` does not name single rows; reset the index first")
    part = frame.iloc[places].reset_index(drop=True).set_axis(_apart(frame.columns), axis=1)
    part.insert(0, "row", frame.index[places].to_flat_index())
    return part


def rows_of_grid(grid: Grid, options: ReadOptions, places: Array, typed: bool, as_written: Grid | None) -> Any:
    """`as_written` is the same table with the colour codes that reading leaves out."""
    table = describe_events(grid, options).table
    request = Request(range(table.width), table.body[0].line, table.width)
    columns, lines = grid.load(request)
    has_lines = not grid.typed or isinstance(grid, Records)
    cells = {"row": lines[places] if has_lines else places}
    if as_written and np.isin(lines, (written := as_written.load(request)).lines).all():
        columns, places = written.columns, written.lines.searchsorted(lines[places])
    for title, column in zip(_apart(map(table.title, columns)), columns.values(), strict=True):
        cells[title] = _as_series(arrays.rows_of(_as_numbers(column) if typed and has_lines else column, places))
    return pd.DataFrame(cells)


def _as_series(column: arrays.Column) -> Any:
    """Left to itself, Arrow turns integers with a null into floats, even within a list, which rounds large ids."""
    kind = arrays.value_type(column)
    if pa.types.is_integer(kind) and column.cast(kind).null_count:
        return pd.Series(column.to_pylist(), dtype=str(kind).replace("uint", "UInt").replace("int", "Int"))
    if not pa.types.is_nested(kind):
        with suppress(pa.ArrowException, ValueError, KeyError):
            return column.to_pandas()
    return pd.Series(arrays.objects_of(column), dtype=object)


def numbered(rows: Any, size: int) -> Any:
    """With the columns `occurrence` and `step` in front, for occurrences of `size` events."""
    counters = dict(zip(_OWN_TITLES, np.divmod(np.arange(len(rows)), size), strict=False))
    return (
        pd.concat([pd.DataFrame(counters), rows], axis=1)
        if hasattr(rows, "iloc")
        else type(rows)(counters).hstack(rows)
    )


def check_table_name(path: str) -> None:
    if suffix_of(path) not in (*_DELIMITERS, ".parquet"):
        raise InputError("the name of a table must end in .csv, .tsv or .parquet", path)


def write_rows(table: Any, path: str) -> None:
    """In CSV, text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if suffix_of(path) == ".parquet":
        with replacing(path) as temporary:
            pd.DataFrame({title: _storable(column) for title, column in table.items()}).to_parquet(
                temporary, index=False
            )
        return
    # As objects throughout, since pandas would infer floats again for integers with a gap.
    cells = (
        [spreadsheet_safe(cell) if isinstance(cell, str) else cell for cell in column] for _, column in table.items()
    )
    safe = pd.DataFrame({place: pd.Series(column, dtype=object) for place, column in enumerate(cells)})
    titles = list(map(spreadsheet_safe, table.columns))
    write_text(path, safe.to_csv(index=False, header=titles, sep=_DELIMITERS[suffix_of(path)], lineterminator="\n"))


def _storable(column: Any) -> Any:
    """The column as text if Parquet has no type for its objects, as for intervals of months and days."""
    try:
        if column.dtype == object:
            pyarrow.parquet.write_table(pa.table({"": pa.array(column, from_pandas=True)}), pa.MockOutputStream())
    except (pa.ArrowException, TypeError, ValueError, OverflowError):
        return column.map(str, na_action="ignore")
    return column


def _apart(titles: Iterable[Any]) -> list[Any]:
    """Titles that differ from each other and from ours."""
    taken = list[Any](_OWN_TITLES)
    for title in titles:
        while title in taken:
            title = f"{title}_log"
        taken.append(title)
    return taken[len(_OWN_TITLES) :]


def _as_numbers(column: Any) -> Any:
    """Text becomes numbers if the whole column is plainly written as such, so that amounts can be compared."""
    if not arrays.is_text(column.type):
        return column
    texts = pa.compute.utf8_trim_whitespace(column)
    texts = pa.compute.if_else(pa.compute.equal(texts, ""), None, texts)
    whole_part = pa.compute.replace_substring_regex(texts, r"\.[0-9]*$", "")
    if not pa.compute.any(pa.compute.match_substring_regex(whole_part, _NOT_A_PLAIN_NUMBER)).as_py():
        for kind in (pa.int64(), pa.float64()):
            with suppress(pa.ArrowInvalid):
                return texts.cast(kind)
    return texts
