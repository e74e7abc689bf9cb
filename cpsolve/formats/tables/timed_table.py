"""What interval and event tables share: a header found by its time columns, and cells taken by column."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.table import Row, Table, find_column, header_with, resolve_column, wanted_columns
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import Cell, looks_like_time
from cpsolve.graph.size_limits import check_size

LABEL_COLUMNS = ("label", "kind", "type", "activity", "action", "category", "eventtype")
_MOST_TITLE_ROWS = 10


class TimedTable:
    def __init__(self, text: Text, options: ReadOptions, is_header: Callable[[list[str]], bool]) -> None:
        table, self.options, self.wanted = Table(text, options), options, wanted_columns(options)
        self.text = text
        self.header = None if options.header is False else _find_header(table, self.wanted, is_header, options)
        self.rows = list(table.rows(self.header.line + 1 if self.header else 1))
        if self.header and len(self.header.cells) < 2:  # only a title
            self.header = None
        if not self.rows:
            raise InputError("there is a header but no row")
        check_size(len(self.rows))
        self.titles = self.header.cells if self.header else []
        self.width = len(self.titles) or Counter(len(cells) for _, cells in self.rows).most_common(1)[0][0]
        for line, cells in self.rows:
            # A date and its time, or a decimal comma, split in two would shift or cut the columns.
            if len(cells) > self.width and looks_like_time(cells[-1]):
                cause = f"the row has {len(cells)} cells, not {self.width}; quote cells that contain the delimiter"
                raise InputError(cause, line=line)

    def chosen_columns(self) -> list[int]:
        return [resolve_column(name, self.header) for name in self.wanted]

    def label_column(self) -> int | None:
        if self.options.label is not None:
            return resolve_column(self.options.label, self.header)
        return find_column(self.titles, LABEL_COLUMNS)

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def required(self, column: int, what: str) -> list[Cell]:
        cells = [(line, text) for (line, _), text in zip(self.rows, self.texts(column), strict=True)]
        for line, text in cells:
            if not text:
                raise InputError(f"column {column + 1} has no {what}", line=line)
        return cells

    def names(self, column: int | None) -> list[Any] | None:
        """The names in a column, unless some are missing or repeat."""
        names = [] if column is None else self.texts(column)
        return typed_names(names) if len(set(names) - {""}) == len(self.rows) else None


def _find_header(
    table: Table, wanted: list[str], is_header: Callable[[list[str]], bool], options: ReadOptions
) -> Row | None:
    """A row with known column names, or else the last row before the times begin."""
    if named := header_with(table, wanted):
        return named
    for row in table.head[:_MOST_TITLE_ROWS]:
        if is_header(row.cells):
            return row
    timed = [place for place, text in enumerate(table.head[-1].cells) if looks_like_time(text)]
    above = table.head[0] if options.header else None
    for row in table.head[:_MOST_TITLE_ROWS]:
        if any(place < len(row.cells) and looks_like_time(row.cells[place]) for place in timed) and len(row.cells) > 1:
            break
        above = row if timed else above
    return above
