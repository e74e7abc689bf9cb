"""The layout of an edge list: its title, size line or header, and the columns with the ends."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.cells import MISSING_WORDS, Row, usual_width
from cpsolve.formats.tables.columns import find_column, is_index_title, resolve_columns, wanted_columns
from cpsolve.formats.tables.edge_ends import ends_by_content, ends_by_titles, known_ends, twin_titles
from cpsolve.formats.tables.headers import (
    MOST_TITLE_ROWS,
    SETTLE,
    aligned,
    commented_header,
    evident_header,
    rows_below,
)
from cpsolve.formats.tables.size_line import SizeLine, find_size_line
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.numbers import GROUPED
from cpsolve.graph.order_rule import numeric_value

_ARROWS = ("-", "--", "->")


class Layout(NamedTuple):
    first_line: int
    ends: tuple[int, int]
    width: int
    closed: bool = False  # whether a longer row would cast doubt on its ends
    header: Row | None = None
    size: SizeLine | None = None
    label: int | None = None  # the column of edge labels

    @property
    def titles(self) -> list[str]:
        return self.header.cells if self.header else []


def find_layout(table: Table, options: ReadOptions) -> Layout:
    wanted = wanted_columns(options)
    if wanted and len(wanted) != 2:
        raise InputError("columns must name the two ends of an edge")
    for line, cells in table.head:
        if not wanted and len(cells) > 1 and cells[1].startswith(("{'", "{}")):
            raise InputError("this looks like a multiline adjacency list, which is not read", line=line)
    size, top = find_size_line(table), None
    if size is None and table.has_header is not False:
        top = evident_header(table, wanted) or _find_header(table, options)
        top = top or commented_header(table, lambda titles: known_ends(titles) or twin_titles(titles))
    first_line = size.line + 1 if size else top.line + 1 if top else 1
    body = [row for row in table.head if row.line >= first_line]
    if not body:
        raise InputError("there is a header but no edge", line=first_line - 1)
    header = aligned(table, top, settled=bool(wanted)) if top and len(top.cells) > 1 else None  # else it is a title
    joints = {row.cells[1] if len(row.cells) > 2 else "" for row in body if len(row.cells) > 1}
    if wanted:
        tail, head = resolve_columns(wanted, header)
    elif header:
        tail, head = ends_by_titles(table, header, body)
    elif len(joints) == 1 and joints.pop() in _ARROWS:
        tail, head = 0, 2
    else:
        tail, head = ends_by_content(table, body)
    width = max(usual_width(body), len(header.cells) if header else max(len(row.cells) for row in body))
    width = max(width, tail + 1, head + 1)
    layout = Layout(first_line, (tail, head), width, not wanted and max(tail, head) == width - 1, header, size)
    return layout._replace(label=_label_column(layout, options))


def _label_column(layout: Layout, options: ReadOptions) -> int | None:
    if options.edge_label is None:
        column = find_column(layout.titles, ["edgelabel", "label"])
        return None if column in layout.ends else column
    (column,) = resolve_columns([options.edge_label], layout.header)
    if column in layout.ends or column >= layout.width:
        raise InputError(f"edge_label must be a column beside the two ends, not {options.edge_label!r}")
    return column


def _is_number(cell: str) -> bool:
    return numeric_value(cell) is not None or bool(GROUPED.fullmatch(cell))


def _numbered(row: Row) -> bool:
    ends = [cell for cell in row.cells[:2] if cell not in MISSING_WORDS]
    return bool(ends) and all(map(_is_number, ends))


def _find_header(table: Table, options: ReadOptions) -> Row | None:
    head = table.head
    for row in head[:MOST_TITLE_ROWS]:
        if _numbered(row) and len(row.cells) > 1:
            break
        if ends := known_ends(row.cells):
            if options.header is None and _recurs(table, row, [row.cells[end] for end in ends]):
                raise _ambiguous(row)
            return row
    words = next((index for index, row in enumerate(head) if any(map(_is_number, row.cells[:2]))), 0)
    if 0 < words <= MOST_TITLE_ROWS and all(map(_numbered, head[words:])):
        if words > 1 and len(head[words - 2].cells) == len(head[words].cells) > 1:
            table.reading.warn("more than one row of words above the numbers is passed over", line=head[0].line)
        # Words above numbers are no edges, unless an order was given that could place them.
        if options.header is None and options.order is not None and len(head[words - 1].cells) == 2:
            if not all(len(cell) == 1 for cell in head[words - 1].cells):
                return head[words - 1]
            raise _ambiguous(head[words - 1])
        return head[words - 1]
    first = next((row for row in head if len(row.cells) > 1), None)
    if options.header or first is None:
        return first
    below = rows_below(table, first)
    if len(first.cells) > 2 and not first.cells[0] and below and all(row.cells[0] for row in below):
        return first  # the title of the row numbers is empty
    above_numbers = not any(map(_is_number, first.cells)) and all(_is_number(row.cells[0]) for row in below)
    if below and above_numbers and (len(below) > 1 or _is_shifted(first, below[0])):
        return first
    order = explicit_order(options.order)
    if order is None:  # named vertices without an order are an error anyway, and that one comes first
        return None
    if isinstance(order, Sequence) and not isinstance(order, str):
        return first if set(map(str, order)).isdisjoint(first.cells[:2]) else None
    return _judge_first_row(table, first)


def _is_shifted(header: Row, row: Row) -> bool:
    return is_index_title(header.cells[0]) or len(row.cells) > len(header.cells)


def _judge_first_row(table: Table, first: Row) -> Row | None:
    """Among named vertices, a row is an edge if its names recur or look like the others."""
    rest = [row for row in table.head if row.line > first.line]
    above = table.head[0]
    if first in table.head[1:2] and " " in above.cells[0] and not _recurs(table, above, above.cells):
        cause = f"{above.cells[0]!r} could be a title or a vertex; put # before a title, or {SETTLE}"
        raise InputError(cause, line=above.line)
    if not rest or _numbered(first) or _recurs(table, first, first.cells[:2]):
        return None
    for place, cell in enumerate(first.cells[2:], 2):
        below = [row.cells[place] for row in rest if len(row.cells) > place]
        if below and numeric_value(cell) is None and all(numeric_value(value) is not None for value in below):
            return first
    shapes = {_shape(cell) for row in rest for cell in row.cells[:2]}
    short_header = "".join(first.cells[:2]).lower() in ("uv", "ij")
    if all(_shape(cell) in shapes for cell in first.cells[:2]) and not short_header:
        return None
    if twin_titles(first.cells) == (0, 1) and not any(_shape(cell) in shapes for cell in first.cells[:2]):
        return first
    raise _ambiguous(first)


def _shape(name: str) -> str:
    return "letter" if len(name) == 1 else re.sub(r"[0-9]+", "0", name)


def _recurs(table: Table, row: Row, names: list[str]) -> bool:
    if not any(table.text.content.count(name) > 1 for name in names):
        return False
    wanted = set(names)
    return any(line != row.line and not wanted.isdisjoint(cells) for line, cells in table.rows())


def _ambiguous(row: Row) -> InputError:
    return InputError(f"{', '.join(row.cells[:2])!r} could be a header or an edge; {SETTLE}", line=row.line)
