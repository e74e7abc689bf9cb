"""From the rows of an edge list to its distinct names, and the edges between them."""

from array import array
from collections.abc import Iterator
from itertools import compress
from sys import intern
from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.tables.edge_layout import Layout
from cpsolve.formats.tables.table import Table
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

_CHECK_EVERY = 1 << 20


class Gathered(NamedTuple):
    cells: list[str]
    pairs: Array  # places in `cells`
    lone: int  # rows with one vertex
    labels: list[str | None] | None = None  # one for each pair

    def respelled(self, changes: dict[str, str | None]) -> "Gathered":
        """An edge goes if one of its ends turns out to be a missing value."""
        if not changes:
            return self
        places: dict[str, int] = {}
        spellings = (changes.get(cell, cell) for cell in self.cells)
        moved = np.array([-1 if name is None else places.setdefault(name, len(places)) for name in spellings])
        whole = moved[self.pairs].min(axis=1) >= 0
        labels = self.labels and list(compress(self.labels, whole))
        return Gathered(list(places), moved[self.pairs[whole]], self.lone, labels)


def gather(rows: Iterator[tuple[int, list[str]]], layout: Layout, table: Table) -> Gathered:
    labels: list[str | None] = []
    places: dict[str, int] = {}
    ends, (tail, head), width, lone = array("i"), layout.ends, layout.width, 0
    for line, cells in rows:
        if len(cells) != width:
            if len(cells) > width and layout.closed and not cells[width].startswith("#"):
                cause = f"the row has {len(cells)} cells, not {width}; quote cells that contain the delimiter"
                raise InputError(f"{cause}, or set columns (--columns) to the two ends", line=line)
            if len(cells) > width:
                table.reading.note("rows with further cells")
            cells = [*cells, *[""] * (max(tail, head) + 1 - len(cells))]
        a, b = cells[tail], cells[head]
        if a and b:
            ends.append(places.setdefault(a, len(places)))
            ends.append(places.setdefault(b, len(places)))
            if layout.label is not None:
                labels.append(intern(cells[layout.label]) or None if layout.label < len(cells) else None)
        elif a:
            places.setdefault(a, len(places))
            lone += 1
        else:
            raise InputError(f"column {tail + 1} has no vertex", line=line)
        if not line % _CHECK_EVERY:
            check_size(len(places), len(ends) // 2, line=line)
    return Gathered(list(places), np.frombuffer(ends, np.int32).reshape(-1, 2), lone, labels if any(labels) else None)
