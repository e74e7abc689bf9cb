"""Rows of text, what a cell holds, and what the cells of a column have in common."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.dates import shape_of, spelling_of
from cpsolve.formats.text.numbers import is_number
from cpsolve.graph.order_rule import numeric_value

HEAD_ROWS = 200  # a table is described from this many
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula whose result a workbook lacks
SPREADSHEET_ERRORS = frozenset(["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"])
MISSING_WORDS = SPREADSHEET_ERRORS.union(
    ["NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", "\\N", "(null)", "-", "?", UNCALCULATED]
)


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed and unquoted, without empty ones at the end


class Content(Enum):
    NUMBER = auto()
    TIME = auto()
    TEXT = auto()


def content_of(cell: str) -> Content | None:
    if not cell or cell in MISSING_WORDS:
        return None
    return Content.NUMBER if is_number(cell) else Content.TIME if spelling_of(shape_of(cell)) else Content.TEXT


def column_of(rows: Iterable[Row], place: int) -> list[str]:
    return [cells[place] for _, cells in rows if place < len(cells) and cells[place]]


def usual_content(cells: Sequence[str]) -> Content | None:
    contents = Counter(map(content_of, cells[:: len(cells) // 12 + 1]))
    if not any(contents):
        contents = Counter(map(content_of, cells))
    return max(contents, key=lambda content: contents[content] * bool(content), default=None)


def usual_width(rows: Iterable[Row]) -> int:
    """Of equally common widths, the largest."""
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def is_counter(cells: Sequence[str]) -> bool:
    """Whether the cells count up from 0 or 1, as the row and column numbers of pandas and R do."""
    return any(list(cells) == list(map(str, range(start, start + len(cells)))) for start in (0, 1))


def is_whole(cell: str) -> bool:
    return (value := numeric_value(cell)) is not None and value.adjusted() < 30 and value == int(value)


def trimmed(cells: Iterable[str]) -> list[str]:
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def missing_words(options: ReadOptions) -> frozenset[str]:
    return MISSING_WORDS if options.missing is None else frozenset(map(str.strip, options.missing.split(",")))
