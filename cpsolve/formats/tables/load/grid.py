"""What every loader gives: rows of text to describe a table by, and whole columns to build from."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from cpsolve.formats.tables.arrays import Column, from_texts
from cpsolve.formats.tables.cells import HEAD_ROWS, Row
from cpsolve.formats.text.reading import Reading
from specialized.types import Array


class Request(NamedTuple):
    places: Collection[int]
    first_line: int
    width: int
    too_long: Callable[[Row], None] | None = None  # is told of each row with more than `width` cells


class Loaded(NamedTuple):
    columns: dict[int, Column]
    lines: Array  # of the rows


class Grid:
    """Cells in rows and columns, of which none has a role yet."""

    reading: Reading
    typed = False  # whether the first row is known to hold the titles, and the columns have types of their own
    delimiter: str | None = None
    decimal: str | None = None  # the decimal mark, if the source has only one

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows that are neither empty nor comments."""
        raise NotImplementedError

    def load(self, request: Request) -> Loaded:
        raise NotImplementedError

    def add_fields(self, titles: Iterable[str]) -> None:
        """Offer these fields of nested columns as columns. Most sources have none, or are flat already."""

    def release(self) -> None:
        """Free the file's content, once nothing more will be loaded."""

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.rows(), HEAD_ROWS))

    def count_rows(self, up_to: int | None = None) -> int:
        return len(self.head) if len(self.head) < HEAD_ROWS else sum(1 for _ in islice(self.rows(), up_to))

    def may_have_gaps(self) -> bool:
        """False only if no row has an empty cell between two others. It is much quicker than going through the rows."""
        return True

    def line(self, number: int) -> str:
        """A line as a text file has it."""
        return ""

    def opening_comments(self) -> list[Row]:
        """The comments above the first row, split into cells without their marks."""
        return []

    def report_comments(self, header: Row | None) -> None:
        """Account for the rows that start like a comment. Call it once all have been read."""


def columns_of(rows: Sequence[Row], request: Request) -> tuple[list[Any], Array]:
    """The requested columns of some rows, and their lines."""
    for row in rows if request.too_long else ():
        if len(row.cells) > request.width and request.too_long:
            request.too_long(row)
    columns = [from_texts([cells[at] if at < len(cells) else "" for _, cells in rows]) for at in request.places]
    return [column.cast(pa.string()) for column in columns], np.array([row.line for row in rows], np.int32)


def joined(parts: Sequence[tuple[list[Any], Array]], request: Request) -> Loaded:
    chunks = zip(*(columns for columns, _ in parts), strict=True)
    columns = dict(zip(request.places, map(pa.chunked_array, chunks), strict=True))
    return Loaded(columns, np.concatenate([lines for _, lines in parts]))
