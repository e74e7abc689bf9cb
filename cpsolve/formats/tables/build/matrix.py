"""Adjacency and score matrices, with or without names along the top and the side."""

import math
import re
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.scores import kept_entries, noting_weights
from cpsolve.formats.tables.cells import is_counter, missing_words
from cpsolve.formats.tables.describe.matrix import MatrixSchema, describe_matrix, entries, entry_value
from cpsolve.formats.tables.describe.titles import column_key
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import counted
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_symmetric
from cpsolve.graph.size_limits import check_size

_NUMBERED_BY_R = re.compile(r"[VX]([0-9]+)|\[,?([0-9]+),?\]|column_([0-9]+)")


def read_matrix(grid: Grid, options: ReadOptions) -> OrderedGraph:
    """Any entry but 0 is an edge, or any that reaches the threshold."""
    schema = describe_matrix(grid, options)
    if not schema.body:
        raise InputError("there is a header but no row")
    size, padded, reader = schema.size, schema.padded, _Entries(options)
    heads: list[Any] = []
    values: list[Any] = []
    row_names: list[tuple[int, str]] = []
    line = edges = blanks = 0
    for line, row in grid.rows(schema.body[0].line):
        cells = entries(row)
        if schema.named_rows:
            row_names.append((line, cells[0]))
            cells = cells[1:]
        if len(cells) > size or (len(cells) < size and not padded) or len(heads) == size:
            raise InputError(f"the matrix is not square: expected {size} rows of {size} entries", line=line)
        cells = [*cells, *[""] * (size - len(cells))]
        blanks += cells.count("") - (not cells[len(heads)])
        row_values = np.array(reader.weights(cells, line))
        heads.append(np.flatnonzero(~np.isnan(row_values)))
        values.append(row_values[heads[-1]])
        edges += len(heads[-1])
        check_size(edges=edges, line=line)
    if len(heads) < size:
        raise InputError(f"the matrix is not square: it ends after {len(heads)} of {size} rows", line=line)
    pairs = np.column_stack([np.repeat(np.arange(size), list(map(len, heads))), np.concatenate(heads)])
    pairs, weights = kept_entries(pairs, np.concatenate(values) if reader.graded else None, size, options, grid.reading)
    # Beside written zeros, a blank off the diagonal is no way to say 0: pandas writes NaN so.
    if missing := reader.missing + (blanks if reader.has_zeros else 0):
        grid.reading.warn(f"{counted(missing, 'missing values')} taken as no edge")
    grid.report_comments(schema.header)
    if (top := grid.head[0].line) < (schema.header or schema.body[0]).line:
        grid.reading.note(f"a title from line {top}")
    names = _names(schema, row_names)
    directed = not is_symmetric(pairs) if options.directed is None else options.directed
    graph = assemble(typed_names(names) if names else range(size), pairs, directed, options.order, edge_weights=weights)
    return noting_weights(graph, weights, grid.reading)


class _Entries:
    """Gives the weight of each cell, which is NaN for no edge, and remembers what else it saw."""

    def __init__(self, options: ReadOptions) -> None:
        self._threshold, self._missing_words = options.threshold, missing_words(options)
        self._known = {"": math.nan}
        self.graded, self.has_zeros, self.missing = False, False, 0

    def weights(self, cells: list[str], line: int) -> list[float]:
        known = self._known
        return [known[cell] if cell in known else self._weight(cell, line) for cell in cells]

    def _weight(self, cell: str, line: int) -> float:
        if cell in self._missing_words:
            self.missing += 1
            return math.nan
        if (value := entry_value(cell)) is None:
            raise InputError(f"the entry {cell[:40]!r} is not a number", line=line)
        is_edge = bool(value) if self._threshold is None else float(value) >= self._threshold
        weight = float(value) if is_edge else math.nan
        if value in (0, 1):
            self._known[cell] = weight
            self.has_zeros |= value == 0
        else:
            self.graded = True
        return weight


def _names(schema: MatrixSchema, row_names: list[tuple[int, str]]) -> list[str] | None:
    """Rows and columns must agree, unless one side has only the numbers that pandas or R made up."""
    along, down = schema.names, [name for _, name in row_names]
    names = along or down
    if along and down and along != down:
        if (numbers := _as_numbers(down)) and _as_numbers(along):
            names = numbers
        elif _as_numbers(along) and set(along) != set(down):
            names = down
        elif not numbers or set(along) == set(down):
            for (line, name), title in zip(row_names, along, strict=True):
                if name.casefold() != title.casefold() and not _is_mangled(title, name):
                    raise InputError(f"this row is named {name!r} but its column {title!r}", line=line)
            names = along if [name.casefold() for name in down] == [title.casefold() for title in along] else down
    if len(set(names) - {""}) < len(names):
        raise InputError(
            "this row has neither numbers only nor distinct names", line=(schema.header or schema.body[0]).line
        )
    return names or None


def _as_numbers(names: list[str]) -> list[str] | None:
    numbers = [found[found.lastindex or 0] if (found := _NUMBERED_BY_R.fullmatch(name)) else name for name in names]
    return numbers if is_counter(numbers) else None


def _is_mangled(title: str, name: str) -> bool:
    """R turns the title 1a-b into X1a.b."""
    return bool(column_key(name)) and column_key(title) in (column_key(name), "x" + column_key(name))
