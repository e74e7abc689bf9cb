"""Telling an edge list's title and header from its edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.table import (
    Row,
    Table,
    column_key,
    find_column,
    header_with,
    resolve_column,
    wanted_columns,
)
from cpsolve.graph.order_rule import numeric_value

END_PAIRS = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("source", "destination"),
    ("tail", "head"), ("sender", "receiver"), ("sender", "recipient"), ("parent", "child"), ("start", "end"),
    ("fromnodeid", "tonodeid"), ("fromnode", "tonode"), ("sourceid", "targetid"),
    ("fromid", "toid"), ("caller", "callee"),
    *((word + a, word + b) for word in ("node", "vertex", "id", "residue", "user") for a, b in ("12", "ab")),
)  # fmt: skip
_NOT_ENDS = {"", "id", "index", "row", "no", "edge", "edgeid", "weight", "time", "timestamp", "date", "type", "note"}
_MOST_TITLE_ROWS = 10
_SETTLE = "set header (--header or --no-header)"


class Layout(NamedTuple):
    first_line: int
    ends: tuple[int, int]
    has_header: bool


def find_layout(table: Table, options: ReadOptions) -> Layout:
    wanted = wanted_columns(options)
    if wanted and len(wanted) != 2:
        raise InputError("columns must name the two ends of an edge")
    header = None if options.header is False else header_with(table, wanted) or _find_header(table, options)
    first_line = header.line + 1 if header else 1
    if header and len(header.cells) < 2:  # only a title
        header = None
    if wanted:
        ends = resolve_column(wanted[0], header), resolve_column(wanted[1], header)
    else:
        ends = known_ends(header.cells) or _first_two(header.cells) if header else (0, 1)
    return Layout(first_line, ends, header is not None)


def known_ends(cells: list[str]) -> tuple[int, int] | None:
    for names in END_PAIRS:
        tail, head = (find_column(cells, [name]) for name in names)
        if tail is not None and head is not None:
            return tail, head
    return None


def _first_two(cells: list[str]) -> tuple[int, int]:
    usable = [place for place, cell in enumerate(cells) if column_key(cell) not in _NOT_ENDS]
    return (usable[0], usable[1]) if len(usable) >= 2 else (0, 1)


def _numbered(row: Row) -> bool:
    return all(numeric_value(cell) is not None for cell in row.cells[:2])


def _find_header(table: Table, options: ReadOptions) -> Row | None:
    head = table.head
    for row in head[:_MOST_TITLE_ROWS]:
        if _numbered(row) and len(row.cells) > 1:
            break
        if ends := known_ends(row.cells):
            if options.header is None and _recurs(table, row, [row.cells[end] for end in ends]):
                raise _ambiguous(row)
            return row
    words = next(
        (index for index, row in enumerate(head) if any(numeric_value(c) is not None for c in row.cells[:2])), 0
    )
    if 0 < words <= _MOST_TITLE_ROWS and all(map(_numbered, head[words:])):
        # Words above numbers are no edges, unless an order was given that could place them.
        if options.header is None and options.order is not None and len(head[words - 1].cells) == 2:
            if not all(len(cell) == 1 for cell in head[words - 1].cells):
                return head[words - 1]
            raise _ambiguous(head[words - 1])
        return head[words - 1]
    first = next((row for row in head if len(row.cells) > 1), None)
    if options.header or first is None:
        return first
    order = explicit_order(options.order)
    if order is None:  # named vertices without an order are an error anyway, and that one comes first
        return None
    if isinstance(order, Sequence) and not isinstance(order, str):
        return first if set(map(str, order)).isdisjoint(first.cells[:2]) else None
    return _judge_first_row(table, first)


def _judge_first_row(table: Table, first: Row) -> Row | None:
    """Among named vertices, a row is an edge if its names recur or look like the others."""
    rest = [row for row in table.head if row.line > first.line]
    if first is not table.head[0]:
        above = table.head[0]
        if (
            " " in above.cells[0]
            and len(table.head) > 1
            and table.head[1] is first
            and not _recurs(table, above, above.cells)
        ):
            raise InputError(
                f"{above.cells[0]!r} could be a title or a vertex; put # before a title, or {_SETTLE}", line=above.line
            )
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
    raise _ambiguous(first)


def _shape(name: str) -> str:
    return "letter" if len(name) == 1 else re.sub(r"[0-9]+", "0", name)


def _recurs(table: Table, row: Row, names: list[str]) -> bool:
    if not any(table.text.content.count(name) > 1 for name in names):
        return False
    wanted = set(names)
    return any(line != row.line and not wanted.isdisjoint(cells) for line, cells in table.rows())


def _ambiguous(row: Row) -> InputError:
    return InputError(f"{', '.join(row.cells[:2])!r} could be a header or an edge; {_SETTLE}", line=row.line)
