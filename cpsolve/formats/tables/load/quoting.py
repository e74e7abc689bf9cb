"""Splitting a row with quoted cells, as the module csv does, but without its limit on the length of a cell."""

import re
from collections.abc import Iterator
from functools import cache

_CLOSING = re.compile(r'(?:[^"]++|"")*+"')


@cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    """The quoted part, its closing quote, the bare text after it, and the delimiter unless the row ends."""
    mark = re.escape(delimiter)
    return re.compile(rf' *+(?:"((?:[^"]++|"")*+)("?))?([^{mark}]*+)({mark}?)')


def split_cells(row: str, delimiter: str) -> list[str] | None:
    """None if the row ends within a quoted cell."""
    cells = []
    for found in _cell_pattern(delimiter).finditer(row):
        quoted, closed, bare, more = found.groups()
        if quoted is not None and not closed:
            return None
        cells.append(quoted.replace('""', '"') + bare if quoted else bare)
        if not more:
            break
    return cells


def cells_over_lines(first: str, lines: Iterator[str], delimiter: str) -> list[str] | None:
    """The cells of a row whose first line ends within a quoted cell. None if the lines end before that cell does."""
    parts = [first, "\n"]
    for line in lines:
        parts.append(line)
        closing = _CLOSING.match(line)
        if closing and split_cells('""' + line[closing.end() :], delimiter) is not None:
            return split_cells("".join(parts).removesuffix("\n"), delimiter)
    return None
