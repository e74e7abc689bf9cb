"""Where a matrix has its names, and whether a table is a matrix at all."""

import re
from itertools import pairwise
from typing import Any, NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import MISSING_WORDS, Row, column_of, is_counter
from cpsolve.formats.tables.columns import is_index_title
from cpsolve.formats.tables.edge_ends import known_ends
from cpsolve.formats.tables.table import Table
from cpsolve.graph.order_rule import numeric_value

_COMMON = {"0": False, "1": True, "0.0": False, "1.0": True, "false": False, "true": True, "": False}


class MatrixLayout(NamedTuple):
    header: Row | None
    names: list[str] | None  # of the columns
    named_rows: bool
    size: int
    body: list[Row]  # its first rows
    height: int


def entry_value(cell: str) -> Any:
    return _COMMON[cell.lower()] if cell.lower() in _COMMON else numeric_value(cell)


def entries(cells: list[str]) -> list[str]:
    """A row may be one run of digits, as in 0110, or a list as Python prints it."""
    if cells[0].startswith("[") and cells[-1].endswith("]") and "," not in cells[0]:
        cells = [bare for cell in cells if (bare := cell.strip("[] "))] or cells
    return list(cells[0]) if len(cells) == 1 and re.fullmatch("[01]+", cells[0]) else cells


def find_matrix(table: Table) -> MatrixLayout:
    skipped = _rows_above(table)
    top, *below = [Row(line, entries(cells)) for line, cells in table.head[skipped:]]
    beyond_square = skipped + max(len(top.cells), full_width(table) or 0) + 4  # so a long edge list is not counted
    height, firsts = table.count_rows(beyond_square) - skipped, column_of(below, 0)
    corner = _has_corner(top.cells, below, height, table.has_header)
    evident = corner or _numbers_columns(top.cells, height) or any(map(_is_word, top.cells[1:]))
    if table.has_header or (table.has_header is None and below and evident):
        names, width = top.cells[corner:], max((len(row.cells) for row in below), default=0)
        return MatrixLayout(top, names, corner or width == len(names) + 1, len(names), below, height - 1)
    width, firsts = max(len(top.cells), full_width(table) or 0), [top.cells[0], *firsts]
    distinct, worded = len(set(firsts)) == len(below) + 1, len(firsts) > 1 and all(map(_is_word, firsts))
    named_rows = distinct and (worded or width == height + 1 > 3)
    return MatrixLayout(None, None, named_rows, width - named_rows, [top, *below], height)


def _has_corner(top: list[str], below: list[Row], height: int, has_header: bool | None) -> bool:
    """Whether the first cell stands above the names of the rows."""
    corner, *titles = top
    firsts = column_of(below, 0)
    if len(set(firsts)) < len(below) or any(len(row.cells) > len(top) for row in below):
        return False
    if not corner and all(titles):
        return True
    if height != len(top) or not (_is_word(corner) or has_header):
        return False
    worded = bool(firsts) and all(map(_is_word, firsts)) and any(map(_is_word, titles))
    return firsts == titles[: len(firsts)] or is_index_title(corner) or worded


def _numbers_columns(top: list[str], height: int) -> bool:
    """Distinct numbers in a row that the square has no room for."""
    return height == len(top) + 1 and len(set(top) - {""}) == len(top) and (len(top) > 2 or is_counter(top))


def full_width(table: Table) -> int | None:
    """The width with the empty cells at the rows' ends, if there are any and all rows agree on it."""
    if table.delimiter == " " or all(len(row.cells) == len(table.head[0].cells) for row in table.head):
        return None
    counts = {line.count(table.delimiter) for line in table.text.lines() if table.delimiter in line}
    return counts.pop() + 1 - table.indent if len(counts) == 1 else None


def looks_like_matrix(table: Table) -> bool:
    """Refuses if the table makes as much sense as an edge list."""
    layout = find_matrix(table)
    names, size, body = layout.names, layout.size, layout.body
    firsts = {cell.casefold() for cell in column_of(body, 0)}
    named_twice = bool(names and layout.named_rows and firsts <= set(map(str.casefold, names)))
    if named_twice and not is_counter(names or []):
        return True
    if len(body) < 2 or size < 2 or known_ends(names or []):
        return False
    rows = [[*map(_known_value, row.cells[layout.named_rows :]), *[0] * size][:size] for row in body]
    binary = all(value in (0, 1) for row in rows for value in row)
    square = layout.height == size and all(len(row.cells) <= size + layout.named_rows for row in body)
    square &= None not in (value for row in rows for value in row)
    if size == 2:
        return _is_two_by_two(layout, rows, square, binary, named_twice)
    if all(row[0] is not None for row in rows) and all(value in (0, 1, None) for row in rows for value in row):
        # As edges, such rows would only repeat 0-1. If the matrix is damaged, reading it as one shows where.
        written = [values[1 : len(row.cells)] for values, row in zip(rows, body, strict=True)]
        return any(len(row.cells) > 2 for row in body) and any(0 in row or 1 in row for row in written)
    full = all(len(row.cells) == size for row in body)
    if size > 3 and full and all(value in (0, 1) for row in rows for value in row[1:]):
        return True
    if not square or (full_width(table) is None and any(len(row.cells) < size for row in body)):
        return False
    return _holds_scores(layout, rows, named_twice)


def _holds_scores(layout: MatrixLayout, rows: list[list[Any]], named_twice: bool) -> bool:
    """A square of numbers is a matrix if its diagonal is empty or it is symmetric. Three columns may be either."""
    names, wide = layout.names or [], layout.size > 3
    hollow = all(row[place] == 0 for place, row in enumerate(rows))
    symmetric = all(rows[a][b] == rows[b][a] for a in range(len(rows)) for b in range(a))
    titled_by_data = bool(names) and not is_counter(names) and not any(map(_is_word, names))
    if (hollow and (symmetric or wide or not titled_by_data)) or (symmetric and wide):
        return True
    doubtful = (wide and is_counter(names)) if names else (wide or (symmetric and not layout.named_rows))
    if named_twice or doubtful:
        raise _doubt(layout)
    return False


def _is_two_by_two(layout: MatrixLayout, rows: list[list[Any]], square: bool, binary: bool, named_twice: bool) -> bool:
    if layout.named_rows and square and not layout.header:
        return binary
    if square and rows[0][0] == rows[1][1] == 0 and rows[0][1] == rows[1][0] != 0:
        return layout.named_rows  # or else it is the same edge either way
    even_diagonal = named_twice and square and rows[0][0] == rows[1][1] in (0, 1)
    if layout.named_rows and layout.header and (binary or even_diagonal):
        raise _doubt(layout)
    if square and binary and not layout.header and all(len(row.cells) == 2 for row in layout.body):
        same_either_way = rows == [[0, 1], [1, 1]]
        if not same_either_way:
            raise _doubt(layout)
    return False


def _doubt(layout: MatrixLayout) -> InputError:
    cause = "this could be an adjacency matrix or a list of edges; set format (--format) to matrix or edges"
    return InputError(cause, line=layout.body[0].line)


def _known_value(cell: str) -> Any:
    return 0 if cell in MISSING_WORDS else entry_value(cell)


def _is_word(cell: str) -> bool:
    return _known_value(cell) is None


def _rows_above(table: Table) -> int:
    """The rows of a title, or one with the size alone."""
    head = table.head
    if table.text.titled:
        return 0
    lone = len(head) > 2 and len(head[0].cells) == 1 < len(entries(head[1].cells))
    if lone and head[0].cells == [str(table.count_rows() - 1)]:
        return 1
    width = max(len(row.cells) for row in head[-len(head) // 2 :])
    for place, (row, below) in enumerate(pairwise(head)):
        is_header = len(row.cells) >= max(width - 1, 2) and (
            len(below.cells) == 1 or not _is_word(entries(below.cells)[-1])
        )
        if is_header or not any(map(_is_word, entries(row.cells))):
            return place
    return len(head) - 1
