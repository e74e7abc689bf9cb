"""Adjacency matrices, with or without names along the top and the side. Any entry but 0 is an edge."""

import re
from itertools import pairwise
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.edge_header import known_ends
from cpsolve.formats.tables.table import HEAD_ROWS, Row, Table
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.size_limits import check_size

MAX_WRITTEN_VERTICES = 20_000
_COMMON = {"0": False, "1": True, "0.0": False, "1.0": True, "false": False, "true": True}


def read_matrix(text: Text, options: ReadOptions) -> OrderedGraph:
    table = Table(text, options)
    top = _top_row(table)
    names = _names_along(table, top) if options.header is not False else None
    if options.header and names is None:
        names = top.cells
    size = len(names or _entries(top.cells))
    heads: list[Any] = []
    line, edges = top.line, 0
    for line, cells in table.rows(top.line + (names is not None)):
        cells = cells if names else _entries(cells)
        if names and len(cells) == size + 1 and len(heads) < size:
            if cells[0].casefold() != names[len(heads)].casefold():
                raise InputError(f"this row is named {cells[0]!r} but its column {names[len(heads)]!r}", line=line)
            cells = cells[1:]
        if len(cells) != size or len(heads) == size:
            raise InputError(f"the matrix is not square: expected {size} rows of {size} entries", line=line)
        heads.append(np.flatnonzero([cell != "0" and _is_edge(cell, line) for cell in cells]))
        edges += len(heads[-1])
        check_size(edges=edges, line=line)
    if len(heads) < size:
        raise InputError(f"the matrix is not square: it ends after {len(heads)} of {size} rows", line=line)
    pairs = np.column_stack([np.repeat(np.arange(size), list(map(len, heads))), np.concatenate(heads)])
    symmetric = np.array_equal(pairs @ [size, 1], np.sort(pairs @ [1, size]))
    directed = not symmetric if options.directed is None else options.directed
    if names and len(set(names)) < size:
        raise InputError("this row has neither numbers only nor distinct names", line=top.line)
    return assemble(typed_names(names) if names else range(size), pairs, directed, options.order)


def write_matrix(graph: OrderedGraph) -> str:
    if not 0 < len(graph) <= MAX_WRITTEN_VERTICES:
        raise InputError(f"a matrix holds from 1 to {MAX_WRITTEN_VERTICES:,} vertices")
    size, (tails, heads) = len(graph), graph.edge_positions.T
    characters = np.full((size, 2 * size), ord(" "), np.uint8)
    characters[:, -1] = ord("\n")
    entries = characters[:, ::2]
    entries[:] = ord("0")
    entries[tails, heads] = ord("1")
    if not graph.directed:
        entries[heads, tails] = ord("1")
    elif np.array_equal(entries, entries.T):
        raise InputError("a symmetric matrix cannot show that the graph is directed")
    return characters.tobytes().decode()


def looks_like_matrix(table: Table) -> bool:
    """Unlike an edge list with extra columns: named on both sides, all 0 and 1, or square with a zero diagonal."""
    top = _top_row(table)
    body, names = _rows_below(table, top), _names_along(table, top)
    if names and body and all(len(cells) == len(names) + 1 for cells in body):
        return {cells[0].casefold() for cells in body} <= set(map(str.casefold, names))
    rows = body if names else [top.cells, *body]
    if len(rows) < 2 or max(map(len, rows)) < 3 or known_ends(top.cells):
        return False
    # As edges, such rows would only repeat 0-1. If the matrix is damaged, reading it as one shows where.
    if all(_value(row[0]) is not None for row in rows) and all(_value(c) in (0, 1, None) for r in rows for c in r):
        return True
    width = len(rows[0])
    square = len(rows) == width or (len(table.head) == HEAD_ROWS and len(rows) < width)
    return square and all(len(row) == width and _value(row[at]) == 0 for at, row in enumerate(rows))


def _top_row(table: Table) -> Row:
    """The first row below any title."""
    width = len(table.head[-1].cells)
    for row, below in pairwise(table.head):
        is_header = len(row.cells) in (width - 1, width) and _value(below.cells[-1]) is not None
        if is_header or all(_value(cell) is not None for cell in row.cells):
            return row
    return table.head[-1]


def _rows_below(table: Table, top: Row) -> list[list[str]]:
    return [row.cells for row in table.head if row.line > top.line]


def _names_along(table: Table, top: Row) -> list[str] | None:
    below, cells = _rows_below(table, top), top.cells
    if below and len(below[0]) == len(cells) + 1 and below[0][0] == cells[0] and len(below) <= len(cells):
        return cells
    corner = _value(cells[0]) is None and below and [row[0] for row in below] == cells[1 : len(below) + 1]
    if corner or not cells[0]:
        return cells[1:]
    return cells if any(_value(cell) is None for cell in cells) else None


def _value(cell: str) -> Any:
    return _COMMON.get(cell.lower()) if cell.lower() in _COMMON else numeric_value(cell)


def _entries(cells: list[str]) -> list[str]:
    """A row may be one run of digits, as in 0110."""
    return list(cells[0]) if len(cells) == 1 and re.fullmatch("[01]+", cells[0]) else cells


def _is_edge(cell: str, line: int) -> bool:
    if (value := _value(cell)) is None:
        raise InputError(f"the entry {cell[:40]!r} is not a number", line=line)
    return bool(value)
