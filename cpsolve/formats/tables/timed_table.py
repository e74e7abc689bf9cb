"""What interval and event tables share: a header found by its time columns, and cells taken by column."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from itertools import count, islice, product, zip_longest

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import Kind, Row, column_of, missing_words, usual_kind, usual_width
from cpsolve.formats.tables.columns import column_name, find_column, report_unused, resolve_columns, wanted_columns
from cpsolve.formats.tables.headers import MOST_TITLE_ROWS, aligned, commented_header, evident_header, rows_below
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.column import BLOCK_ROWS, JOINT, Column
from cpsolve.formats.text.source import Text
from cpsolve.formats.text.time_cells import looks_like_time
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

_LABELS = ("label", "kind", "type", "activity", "action", "category", "eventtype", "conceptname")
_QUOTE = "quote cells that contain the delimiter"


class TimedTable:
    def __init__(self, text: Text, options: ReadOptions, is_header: Callable[[list[str]], bool]) -> None:
        self.table, self.options, self.reading = Table(text, options), options, text.reading
        self._wanted = wanted_columns(options)
        top = None if self.table.has_header is False else self._find_header(is_header)
        self.header = aligned(self.table, top, bool(self._wanted)) if top and len(top.cells) > 1 else None
        self.sample = rows_below(self.table, top)
        if not self.sample:
            raise InputError("there is a header but no row")
        self.titles = self.header.cells if self.header else []
        self.width = len(self.titles) or usual_width(self.sample)
        self.first_line = (self.header or self.sample[0]).line
        self._blocks: list[list[str]] = []  # for each block of rows, its columns
        self.lines = self._read_rows(top.line + 1 if top else 1)
        self.table.report_skipped(self.header, int(self.lines[0]))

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

    def column(self, place: int) -> Column:
        heights = [min(BLOCK_ROWS, len(self.lines) - start) for start in range(0, len(self.lines), BLOCK_ROWS)]
        blocks = zip(self._blocks, heights, strict=True)
        return Column(
            self.lines, [block[place] if place < len(block) else JOINT * (rows - 1) for block, rows in blocks]
        )

    def forget(self, places: Iterable[int], but: Collection[int | None]) -> None:
        """Free the memory of columns that have been read."""
        for block, place in product(self._blocks, set(places).difference(but)):
            if place < len(block):
                block[place] = ""

    def required(self, place: int, what: str) -> Column:
        column, absent = self.column(place), missing_words(self.options) | {""}
        if not absent.isdisjoint(column.texts()):
            line = next(line for line, text in column if text in absent)
            raise InputError(f"column {place + 1} has no {what}", line=line)
        return column

    def names(self, place: int | None) -> Array | None:
        """The names in a column, unless some are missing or repeat. They are integers if all are written as such."""
        if place is None or "" in (column := self.column(place)).texts() or _repeats(column):
            return None
        if all(isinstance(typed_names(batch)[0], int) for batch in column.batches()):
            return np.fromiter(map(int, column.texts()), np.int64, len(column))
        names, start = np.empty(len(column), np.dtypes.StringDType()), 0
        for batch in column.batches():
            names[start : start + len(batch)] = batch
            start += len(batch)
        return names

    def labels(self, place: int | None, order: Array) -> tuple[str, ...] | None:
        if place is None:
            return None
        self.reading.note(f"labels from {self.title(place)}")
        codes: dict[str, int] = defaultdict(count().__next__)
        coded = np.fromiter(map(codes.__getitem__, self.column(place).texts()), np.int32, len(order))[order]
        return tuple(map(list(codes).__getitem__, coded))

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

    def _read_rows(self, first_line: int) -> Array:
        """Fill the blocks, and return the rows' lines."""
        rows, lines, first_long = self.table.rows(first_line), [], None
        while batch := list(islice(rows, BLOCK_ROWS)):
            lines.append(np.array([line for line, _ in batch], np.int32))
            check_size(BLOCK_ROWS * (len(lines) - 1) + len(batch))
            columns = zip_longest(*(cells for _, cells in batch), fillvalue="")
            self._blocks.append([JOINT.join(column) for column in columns])
            for row in (Row(*row) for row in batch if len(row[1]) > self.width):
                first_long = first_long or row
                # A cell that was split at its delimiter, as a date from its time, shifts the others.
                if looks_like_time(row.cells[-1]):
                    raise InputError(f"{self._too_long(row)}; {_QUOTE}", line=row.line)
        if first_long:
            self.reading.warn(self._too_long(first_long), _QUOTE, first_long.line)
        return np.concatenate(lines)

    def _too_long(self, row: Row) -> str:
        return f"the row has {len(row.cells)} cells, not {self.width}"


def _repeats(column: Column) -> bool:
    """By their hashes first, since a set of all the names would take far more memory."""
    hashes = np.fromiter(map(hash, column.texts()), np.int64, len(column))
    hashes.sort()
    doubtful, seen = set(hashes[1:][hashes[1:] == hashes[:-1]].tolist()), set()
    for text in (text for text in column.texts() if hash(text) in doubtful) if doubtful else ():
        if text in seen:
            return True
        seen.add(text)
    return False
