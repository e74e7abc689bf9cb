"""What interval and event tables share: a header found by its time columns, and cells taken by column."""

from collections.abc import Callable, Iterable
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Kind, Row, column_of, missing_words, usual_kind, usual_width
from cpsolve.formats.tables.columns import column_name, find_column, report_unused, resolve_columns, wanted_columns
from cpsolve.formats.tables.headers import MOST_TITLE_ROWS, aligned, commented_header, evident_header, rows_below
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.dates import Cell
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import looks_like_time
from cpsolve.graph.size_limits import check_size

_LABELS = ("label", "kind", "type", "activity", "action", "category", "eventtype", "conceptname")


class TimedTable:
    def __init__(self, text: Text, options: ReadOptions, is_header: Callable[[list[str]], bool]) -> None:
        self.table, self.options, self.reading = Table(text, options), options, text.reading
        self._wanted = wanted_columns(options)
        top = None if self.table.has_header is False else self._find_header(is_header)
        self.header = aligned(self.table, top, bool(self._wanted)) if top and len(top.cells) > 1 else None
        self.rows = list(self.table.rows(top.line + 1 if top else 1))
        if not self.rows:
            raise InputError("there is a header but no row")
        check_size(len(self.rows))
        self.table.report_skipped(self.header, self.rows[0][0])
        self.sample = rows_below(self.table, top)
        self.titles = self.header.cells if self.header else []
        self.width = len(self.titles) or usual_width(self.sample)
        self.first_line = (self.header or self.sample[0]).line
        self._account_for_long_rows()

    def chosen_columns(self) -> list[list[int]]:
        """What `columns` asks for. An entry such as date+time joins two."""
        groups = [[name] if name in self.titles else name.split("+") for name in self._wanted]
        places = iter(resolve_columns([name.strip() for group in groups for name in group], self.header))
        return [[next(places) for _ in group] for group in groups]

    def label_column(self) -> int | None:
        if self.options.label is not None:
            return resolve_columns([self.options.label], self.header)[0]
        return find_column(self.titles, _LABELS)

    def kind(self, column: int) -> Kind | None:
        return usual_kind(column_of(self.sample, column))

    def title(self, *columns: int) -> str:
        return " + ".join(column_name(self.titles, column) for column in columns)

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def required(self, column: int, what: str) -> list[Cell]:
        cells = [(line, text) for (line, _), text in zip(self.rows, self.texts(column), strict=True)]
        absent = missing_words(self.options) | {""}
        for line, text in cells:
            if text in absent:
                raise InputError(f"column {column + 1} has no {what}", line=line)
        return cells

    def names(self, column: int | None) -> list[Any] | None:
        """The names in a column, unless some are missing or repeat."""
        names = [] if column is None else self.texts(column)
        return typed_names(names) if len(set(names) - {""}) == len(self.rows) else None

    def report_unused(self, used: Iterable[int | None]) -> None:
        report_unused(self.reading, self.titles, self.width, used)

    def _find_header(self, is_header: Callable[[list[str]], bool]) -> Row | None:
        """A row with known column names, or else the last row before the times begin."""
        table, first_rows = self.table, self.table.head[:MOST_TITLE_ROWS]
        if evident := evident_header(table, [part for name in self._wanted for part in name.split("+")]):
            return evident
        timed = [place for place, text in enumerate(table.head[-1].cells) if looks_like_time(text)]
        above = table.head[0] if table.has_header else None
        for row in first_rows:
            if is_header(row.cells) and not any(map(looks_like_time, row.cells)):
                return row
        for row in first_rows:
            if len(row.cells) > 1 and any(
                looks_like_time(row.cells[place]) for place in timed if place < len(row.cells)
            ):
                break
            above = row if timed else above
        return above or commented_header(table, is_header)

    def _account_for_long_rows(self) -> None:
        """A cell that was split at its delimiter, as a date from its time or a name at a comma, shifts the others."""
        long_rows = [Row(*row) for row in self.rows if len(row[1]) > self.width]
        shifted = [row for row in long_rows if looks_like_time(row.cells[-1])]
        if not long_rows:
            return
        line, cells = (shifted or long_rows)[0]
        remark, advice = f"the row has {len(cells)} cells, not {self.width}", "quote cells that contain the delimiter"
        if shifted:
            raise InputError(f"{remark}; {advice}", line=line)
        self.reading.warn(remark, advice, line)
