"""Heaviest chains through a grid of integer profits, within the band that its live cells span."""

from typing import NamedTuple

from specialized.kernels.bits import at
from specialized.kernels.compiled import helper
from specialized.kernels.lanes import LANES, added, larger, load, running_maximum, spread, spread_last, store
from specialized.types import UNMATCHED, Array

DEAD = -(1 << 29)  # the profit of a cell that may not be used


class Band(NamedTuple):
    """The live cells of each row lie in range(first, stop), and neither end ever decreases."""

    first: Array
    stop: Array


@helper
def fit_band(profit: Array, band: Band) -> None:
    height, width = profit.shape
    stop = 0
    for row in range(height):
        for column in range(width - 1, stop - 1, -1):
            if profit[row, column] >= 0:
                stop = column + 1
                break
        band.stop[row] = stop
    first = width
    for row in range(height - 1, -1, -1):
        first = min(first, band.stop[row])
        for column in range(first):
            if profit[row, column] >= 0:
                first = column
                break
        band.first[row] = first


@helper
def heaviest_chain(profit: Array, band: Band, table: Array, image: Array) -> int:
    """table[i, j] becomes the heaviest chain within the first i rows and j columns, wherever the band needs it."""
    height = len(profit)
    known = 0
    table[0, 0] = 0
    for row in range(height):
        first, stop = band.first[row], band.stop[row]
        above, here, line = table[row], table[row + 1], profit[row]
        for column in range(known, stop):
            above[at(column + 1)] = above[at(known)]
        known = stop
        here[first] = above[first]
        rest, so_far = stop - (stop - first) % LANES, spread(above[first])
        for column in range(first, rest, LANES):
            own = running_maximum(larger(load(above, column + 1), added(load(above, column), load(line, column))))
            store(here, column + 1, larger(own, so_far))
            so_far = larger(so_far, spread_last(own))
        best = here[rest]
        for column in range(at(rest), at(stop)):
            best = max(best, max(above[column + at(1)], above[column] + line[column]))
            here[column + at(1)] = best
    column = known
    for row in range(height - 1, -1, -1):
        column = min(column, band.stop[row])
        image[row] = UNMATCHED
        if column > band.first[row] and table[row + 1, column] > table[row, column]:
            while table[row + 1, column - 1] == table[row + 1, column]:
                column -= 1
            column -= 1
            image[row] = column
    return table[height, known]


@helper
def mark_hopeless(profit: Array, band: Band, table: Array, needed: int, after: Array, hopeless: Array) -> None:
    """Flag the live cells that lie on no chain of the needed weight. `table` must be up to date."""
    for column in range(len(after)):
        after[column] = 0
    for row in range(len(profit) - 1, -1, -1):
        best = diagonal = after[band.stop[row]]
        for column in range(band.stop[row] - 1, -1, -1):
            if profit[row, column] >= 0:
                hopeless[row, column] = table[row, column] + profit[row, column] + diagonal < needed
                best = max(best, profit[row, column] + diagonal)
            diagonal = after[column]
            after[column] = best = max(best, diagonal)
