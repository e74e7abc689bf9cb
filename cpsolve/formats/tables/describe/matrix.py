"""Where a matrix has its names, and whether a table is a matrix at all."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import MISSING_WORDS, Row, column_of, is_counter
from cpsolve.formats.tables.describe.header import MOST_TITLE_ROWS
from cpsolve.formats.tables.describe.titles import Fit, is_index_title, pairs_in
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.graph.order_rule import numeric_value

_COMMON = {"0": False, "1": True, "0.0": False, "1.0": True, "false": False, "true": True, "": False}
_EDGES, _MATRIX = {"format": "edges"}, {"format": "matrix"}


class MatrixSchema(NamedTuple):
    header: Row | None
    names: list[str] | None  # of the columns
    named_rows: bool
    size: int
    body: list[Row]  # its first rows
    height: int
    padded: bool  # whether empty cells may end a row


def entry_value(cell: str) -> Any:
    return _COMMON[cell.lower()] if cell.lower() in _COMMON else numeric_value(cell)


def entries(cells: list[str]) -> list[str]:
    """A row may be one run of digits, as in 0110, or a list as Python prints it."""
    if cells[0].startswith("[") and cells[-1].endswith("]") and "," not in cells[0]:
        cells = [bare for cell in cells if (bare := cell.strip("[] "))] or cells
    return list(cells[0]) if len(cells) == 1 and re.fullmatch("[01]+", cells[0]) else cells


def describe_matrix(grid: Grid, options: ReadOptions) -> MatrixSchema:
    skipped, has_header = _rows_above(grid), grid.typed or options.header
    top, *below = [Row(line, entries(cells)) for line, cells in grid.head[skipped:]]
    written = {grid.line(row.line).count(grid.delimiter or ",") for row in (top, *below[-1:])}
    padded = grid.delimiter != " " and len(written) == 1
    width = max(len(row.cells) for row in (top, *below)) if padded else len(top.cells)
    height = grid.count_rows(skipped + width + 4) - skipped  # a long edge list need not be counted
    corner = _has_corner(top.cells, below, height, bool(has_header))
    numbered = height == len(top.cells) + 1 and len(set(top.cells) - {""}) == len(top.cells)
    evident = corner or (numbered and (height > 3 or is_counter(top.cells))) or any(map(_is_word, top.cells[1:]))
    if has_header or (options.header is None and below and evident):
        names, widest = top.cells[corner:], max((len(row.cells) for row in below), default=0)
        return MatrixSchema(top, names, corner or widest == len(names) + 1, len(names), below, height - 1, padded)
    firsts = column_of([top, *below], 0)
    distinct, worded = len(set(firsts)) == len(below) + 1, len(firsts) > 1 and all(map(_is_word, firsts))
    named_rows = distinct and (worded or width == height + 1 > 3)
    size = max(width - named_rows, height if padded and written >= {height - 1 + named_rows} else 0)
    return MatrixSchema(None, None, named_rows, size, [top, *below], height, padded)


def _has_corner(top: list[str], below: list[Row], height: int, has_header: bool) -> bool:
    """Whether the first cell stands above the names of the rows."""
    (corner, *titles), firsts = top, column_of(below, 0)
    if len(set(firsts)) < len(below) or any(len(row.cells) > len(top) for row in below):
        return False
    if not corner and all(titles):
        return True
    worded = bool(firsts) and all(map(_is_word, firsts)) and any(map(_is_word, titles))
    named = firsts == titles[: len(firsts)] or is_index_title(corner) or worded
    return height == len(top) and (_is_word(corner) or has_header) and named


def looks_like_matrix(grid: Grid, options: ReadOptions) -> bool:
    """A matrix is named on both sides, has only zeros and ones, or is square and symmetric or 0 on its diagonal."""
    if any(pair.fit <= Fit.IDENTITIES for row in grid.head[:2] for pair in pairs_in(row.cells[:20])):
        return False
    _, names, named_rows, size, body, height, _ = describe_matrix(grid, options)
    firsts, numbered = {cell.casefold() for cell in column_of(body, 0)}, is_counter(names or [""])
    named_twice = bool(names and named_rows and body and firsts <= set(map(str.casefold, names)))
    if len(body) < 2 or size < 2 or (named_twice and not numbered):
        return named_twice and not numbered and not any(_is_word(row.cells[-1]) for row in body)
    rows = [[*map(_known_value, row.cells[named_rows:]), *[0] * size][:size] for row in body]
    values = [value for row in rows for value in row]
    square = height == size and None not in values and all(len(row.cells) <= size + named_rows for row in body)
    if size > 2 and all(row[0] is not None for row in rows) and all(value in (0, 1, None) for value in values):
        # As edges, such rows would only repeat 0-1. If the matrix is damaged, reading it as one shows where.
        return any(
            len(row.cells) > 2 and {0, 1} & set(found[1 : len(row.cells)])
            for found, row in zip(rows, body, strict=True)
        )
    if size > 3 and all(value in (0, 1) for row in rows for value in row[1:]):
        return True
    if not square or (grid.delimiter == " " and any(len(row.cells) < size for row in body)):
        return False
    hollow = all(row[place] == 0 for place, row in enumerate(rows))
    symmetric = all(rows[a][b] == rows[b][a] for a in range(len(rows)) for b in range(a))
    binary, by_data = (
        all(value in (0, 1) for value in values),
        bool(names) and not numbered and not any(map(_is_word, names or [])),
    )
    if size == 2:
        is_matrix = named_rows and ((hollow and symmetric) or (binary and not names))
        doubtful = (
            binary and not (hollow and symmetric) and rows != [[0, 1], [1, 1]] and bool(named_rows) == bool(names)
        )
    else:
        is_matrix = (
            (hollow and (symmetric or size > 3 or not by_data))
            or (symmetric and size > 3)
            or (named_twice and size > 3)
        )
        doubtful = named_twice or (size > 3 and (numbered or not names)) or (symmetric and not names and not named_rows)
    if doubtful and not is_matrix:
        grid.reading.doubt("the rows are taken as edges, not as a matrix", _EDGES, _MATRIX, line=body[0].line)
    return is_matrix


def _known_value(cell: str) -> Any:
    return 0 if cell in MISSING_WORDS else entry_value(cell)


def _is_word(cell: str) -> bool:
    return _known_value(cell) is None


def _rows_above(grid: Grid) -> int:
    """The rows of a title, or one with the size alone."""
    head = grid.head
    if grid.typed:
        return 0
    lone = len(head) > 2 and len(head[0].cells) == 1 < len(entries(head[1].cells))
    if lone and head[0].cells[0].isdecimal() and head[0].cells == [str(grid.count_rows(len(head[1].cells) + 2) - 1)]:
        return 1
    width = max(len(row.cells) for row in head[-len(head) // 2 :])
    for place, (row, below) in enumerate(pairwise(head[: MOST_TITLE_ROWS + 1])):
        is_header = len(row.cells) >= max(width - 1, 2) and (
            len(below.cells) == 1 or not _is_word(entries(below.cells)[-1])
        )
        if is_header or not any(map(_is_word, entries(row.cells))):
            return (
                0
                if any(len(above.cells) >= width > 1 and not _is_title(above, head) for above in head[:place])
                else place
            )
    return 0


def _is_title(row: Row, head: list[Row]) -> bool:
    return not any(set(row.cells) & set(other.cells) - {""} for other in head if other is not row)
