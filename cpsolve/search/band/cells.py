"""Cells that lie in a rising band, and the heaviest chains through them."""

from typing import NamedTuple

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.restrictions import allowed_cells
from specialized.kernels.compiled import helper
from specialized.types import UNMATCHED, Array


class Cells(NamedTuple):
    """Sorted by row and column. Those of row u are start[u] to start[u + 1]."""

    start: Array
    row: Array
    column: Array

    def kept(self, flags: Array) -> "Cells":
        return Cells(np.concatenate([[0], flags.cumsum()])[self.start], self.row[flags], self.column[flags])

    def image(self, chosen: Array) -> Array:
        image = np.full(len(self.start) - 1, UNMATCHED, np.int32)
        image[self.row[chosen]] = self.column[chosen]
        return image


class Chains(NamedTuple):
    heaviest: Array  # for each cell, the heaviest chain that ends there
    previous: Array  # for each cell, the one before it on that chain, or -1
    best_before: Array  # for each column, the cell that ends the heaviest chain before it in the rows so far
    on_chain: Array  # for each row, its cell on the heaviest chain of all, or -1


def band_of(instance: Instance, first: Array, stop: Array) -> Cells:
    """The allowed cells from `first` to `stop` in each row."""
    first, stop = first.clip(0, len(instance.host)), stop.clip(0, len(instance.host))
    widths = np.maximum(stop - first, 0)
    start, row = np.concatenate([[0], widths.cumsum()]), np.repeat(np.arange(len(widths), dtype=np.int32), widths)
    cells = Cells(start, row, np.arange(len(row), dtype=np.int32) + (first - start[:-1]).astype(np.int32)[row])
    allowed = allowed_cells(instance, cells.row, cells.column)
    return cells if allowed.all() else cells.kept(allowed)


def chains_for(cells: Cells, columns: int) -> Chains:
    """`heaviest` has one more entry, 0, which the cell -1 stands for."""
    previous, best_before, on_chain = (
        np.empty(size, np.int32) for size in (len(cells.row), columns + 1, len(cells.start) - 1)
    )
    return Chains(np.zeros(len(cells.row) + 1, np.int64), previous, best_before, on_chain)


@helper
def cell_at(cells: Cells, row: int, column: int) -> int:
    """The first cell of the row in this column or later."""
    low, high = cells.start[row], cells.start[row + 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if cells.column[middle] < column else (low, middle)
    return low


@helper
def heaviest_chain(cells: Cells, profit: Array, chains: Chains) -> int:
    """`best_before` is filled as far as the rows have reached, and the same beyond."""
    heaviest, best_before, reached = chains.heaviest, chains.best_before, 0
    best_before[0] = -1
    for row in range(len(chains.on_chain)):
        first, stop = cells.start[row], cells.start[row + 1]
        chains.on_chain[row] = -1
        if first == stop:
            continue
        while reached <= cells.column[stop - 1]:
            best_before[reached + 1], reached = best_before[reached], reached + 1
        for cell in range(first, stop):
            chains.previous[cell] = best_before[cells.column[cell]]
            heaviest[cell] = heaviest[chains.previous[cell]] + profit[cell]
        cell, best = first, -1
        for column in range(cells.column[first], reached):
            if cell < stop and cells.column[cell] == column:
                best, cell = cell if heaviest[cell] > heaviest[best] else best, cell + 1
            if heaviest[best] > heaviest[best_before[column + 1]]:
                best_before[column + 1] = best
    cell = best_before[reached]
    while cell >= 0:
        chains.on_chain[cells.row[cell]], cell = cell, chains.previous[cell]
    return heaviest[best_before[reached]]
