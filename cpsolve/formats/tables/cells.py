"""What a cell holds, and what the cells of a column have in common."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from cpsolve.formats.options import ReadOptions
from cpsolve.graph.order_rule import numeric_value

MISSING_WORDS = frozenset(
    ["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", "\\N", "(null)", "-", "?"]
)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_TIME = re.compile(
    rf"[0-9]{{1,4}}:[0-9]{{2}}|[0-9.]{{1,5}} ?[ap]\.?m\b|[0-9]{{1,4}}([-/.])[0-9]{{1,2}}\1[0-9]{{1,4}}(?![.0-9])"
    rf"|(\w{{3,9}},? )?([0-9]{{1,2}}\w{{0,2}}[-/ .]+{_MONTH}|{_MONTH}\.? +[0-9]{{1,2}}).*[0-9]{{2}}",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Kind(Enum):
    NUMBER = auto()
    TIME = auto()
    TEXT = auto()


def kind_of(cell: str) -> Kind | None:
    if not cell or cell in MISSING_WORDS:
        return None
    return Kind.NUMBER if numeric_value(cell) is not None else Kind.TIME if _TIME.match(cell) else Kind.TEXT


def column_of(rows: Iterable[Row], place: int) -> list[str]:
    return [cells[place] for _, cells in rows if place < len(cells) and cells[place]]


def usual_kind(cells: Iterable[str]) -> Kind | None:
    kinds = Counter(filter(None, map(kind_of, cells)))
    return kinds.most_common(1)[0][0] if kinds else None


def usual_width(rows: Iterable[Row]) -> int:
    """Of equally common widths, the largest."""
    widths = Counter(len(cells) for _, cells in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def is_counter(cells: Sequence[str]) -> bool:
    """Whether the cells count up from 0 or 1, as the row and column numbers of pandas and R do."""
    return any(list(cells) == list(map(str, range(start, start + len(cells)))) for start in (0, 1))


def is_whole(cell: str) -> bool:
    return (value := numeric_value(cell)) is not None and value.adjusted() < 30 and value == int(value)


def missing_words(options: ReadOptions) -> frozenset[str]:
    return MISSING_WORDS if options.missing is None else frozenset(map(str.strip, options.missing.split(",")))
