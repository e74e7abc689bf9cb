"""Maximum-weight chains with affine gap costs and free ends, by Gotoh's local alignment (1982).

The weight of a chain is the sum of its cells' profits, less its gaps. To the weight of a chain that ends at (u, v) we
add (u + v) times the cost of extending a gap, and call that its level. A gap then keeps the level, apart from the cost
of opening it, so the dynamic program needs only running maxima.

Profits and tables have 32 bits and are laid out by a `Band` of whole rows. A chain's weight must stay below -DEAD / 2.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.chains import DEAD, Band
from specialized.graphs import link_number
from specialized.kernels.bits import at, wide
from specialized.kernels.compiled import helper, inline
from specialized.kernels.lanes import (
    LANES,
    add,
    broadcast,
    broadcast_last,
    load_lanes,
    maximum,
    running_maximum,
    store_lanes,
    subtract,
)
from specialized.types import UNMATCHED, Array, Graph, ScoreTables


class Gaps(NamedTuple):
    """The costs, and one thread's scratch space."""

    open: int
    extend: int
    required: Array  # the rows in which a chain must have a cell
    ramp: Array  # each column times `extend`
    carried: Array  # for each column, the best level that a gap in the rows brings there
    lanes: Array


def new_gaps(scores: ScoreTables, unit: float) -> Gaps:
    """For profits of which `unit` stands for one step of the scores."""
    (rows, columns), extend = scores.vertex.shape, round(scores.gap_extend * unit)
    ramp, carried = (np.arange(columns) * extend).astype(np.int32), np.empty(columns, np.int32)
    return Gaps(
        round(scores.gap_open * unit), extend, np.zeros(rows, np.bool_), ramp, carried, np.empty(LANES, np.int32)
    )


@inline
def _required_rows(gaps: Gaps) -> tuple[int, int]:
    """A chain starts by the first of these two rows, and ends in the second or later."""
    first, last = len(gaps.required), 0
    for row in range(len(gaps.required)):
        if gaps.required[row]:
            first, last = min(first, row), row
    return first, last


@inline
def _level(profit: Array, table: Array, band: Band, gaps: Gaps, may_start: bool, row: int, column: int) -> int:
    """Of the heaviest chain that ends at this cell."""
    start = (row * gaps.extend if may_start else DEAD) + gaps.ramp[at(column)]
    return wide(profit[at(band.profit_at[row] + column)]) + max(wide(table[at(band.table_at[row] + column)]), start)


@inline
def _fill_row(profit: Array, table: Array, band: Band, gaps: Gaps, may_start: bool, row: int) -> int:
    """Fill the next row of the table, and return the weight of the heaviest chain that ends in this row."""
    above, here, line, width = band.table_at[row], band.table_at[row + 1], band.profit_at[row], len(gaps.ramp)
    start, dead = broadcast(row * gaps.extend if may_start else DEAD), broadcast(DEAD)
    opening, stepping, so_far, best = broadcast(-gaps.open), broadcast(2 * gaps.extend), dead, dead
    rest, table[at(here)] = width - width % LANES, DEAD
    for column in range(0, rest, LANES):
        ramp = load_lanes(gaps.ramp, column)
        level = add(load_lanes(profit, line + column), maximum(load_lanes(table, above + column), add(start, ramp)))
        running = running_maximum(level)
        leaving = maximum(level, add(maximum(running, so_far), opening))
        carried = maximum(load_lanes(gaps.carried, column), add(leaving, opening))
        store_lanes(gaps.carried, column, carried)
        store_lanes(table, here + column + 1, add(maximum(leaving, carried), stepping))
        so_far, best = maximum(so_far, broadcast_last(running)), maximum(best, subtract(level, ramp))
    store_lanes(gaps.lanes, 0, so_far)
    highest = wide(gaps.lanes[0])
    store_lanes(gaps.lanes, 0, running_maximum(best))
    heaviest = wide(gaps.lanes[LANES - 1])
    for column in range(rest, width):
        own = _level(profit, table, band, gaps, may_start, row, column)
        highest, heaviest = max(highest, own), max(heaviest, own - gaps.ramp[column])
        own = max(own, highest - gaps.open)
        gaps.carried[column] = max(gaps.carried[column], own - gaps.open)
        table[at(here + column + 1)] = max(own, gaps.carried[column]) + 2 * gaps.extend
    return heaviest - row * gaps.extend


@inline
def _previous_cell(
    profit: Array, table: Array, band: Band, gaps: Gaps, first: int, row: int, column: int
) -> tuple[int, int]:
    """The cell before this one on its heaviest chain. Its row is -1 if the chain starts here."""
    wanted = table[at(band.table_at[row] + column)] - 2 * gaps.extend
    if row > first or wanted > (row + column - 2) * gaps.extend:
        for u in range(row - 1, -1, -1):
            for v in range(column - 1, -1, -1):
                opened = gaps.open * (wide(u < row - 1) + wide(v < column - 1))
                if _level(profit, table, band, gaps, u <= first, u, v) - opened == wanted:
                    return u, v
    return -1, -1


@helper
def heaviest_gapped_chain(profits: Array, band: Band, gaps: Gaps, tables: Array, image: Array) -> int:
    """Put the chain's column for each row in `image`, and return its weight. If that is negative, `image` is empty.

    The table gets for each cell the best level with which a chain can go on there.
    """
    profit, table, height, width = profits.reshape(-1), tables.reshape(-1), len(gaps.required), len(gaps.ramp)
    first, last = _required_rows(gaps)
    weight, row = 0 if first == height else DEAD, -1
    for v in range(width + 1):
        table[at(band.table_at[0] + v)] = DEAD
    for u in range(height):
        image[u] = UNMATCHED
        for v in range(width if gaps.required[u] or not u else 0):  # no gap passes a required row
            gaps.carried[v] = DEAD
        ending_here = _fill_row(profit, table, band, gaps, u <= first, u)
        if u >= last and ending_here > weight:
            weight, row = ending_here, u
    if weight < 0 or row < 0:
        return weight
    column = 0
    while _level(profit, table, band, gaps, row <= first, row, column) != weight + (row + column) * gaps.extend:
        column += 1
    while row >= 0:
        image[row] = column
        row, column = _previous_cell(profit, table, band, gaps, first, row, column)
    return weight


@helper
def mark_gapped_prunable(
    profits: Array, band: Band, gaps: Gaps, tables: Array, needed: int, after: Array, flags: Array
) -> None:
    """Flag the live cells that lie on no chain of the needed weight, given the table of `heaviest_gapped_chain`.

    This is the same program from the other corner. Its levels are weights less (u + v) times the cost of extending.
    """
    profit, table, prunable = profits.reshape(-1), tables.reshape(-1), flags.reshape(-1)
    height, width = len(gaps.required), len(gaps.ramp)
    first, last = _required_rows(gaps)
    for column in range(width):
        after[column] = gaps.carried[column] = DEAD
    for row in range(height - 1, -1, -1):
        diagonal = highest = DEAD
        for column in range(width - 1, -1, -1):
            place, own = (row + column) * gaps.extend, wide(profit[at(band.profit_at[row] + column)])
            onwards = max(diagonal + place + 2 * gaps.extend, 0 if row >= last else DEAD)
            through = _level(profit, table, band, gaps, row <= first, row, column) - place + onwards
            prunable[at(band.profit_at[row] + column)] = own > DEAD and through < needed
            level = own + onwards - place
            highest = max(highest, level)
            level = max(level, highest - gaps.open)
            gaps.carried[column] = max(DEAD if gaps.required[row] else gaps.carried[column], level - gaps.open)
            diagonal, after[column] = after[column], max(level, gaps.carried[column])


@inline
def gap_cost(scores: ScoreTables, skipped: int) -> int:
    return scores.gap_open + skipped * scores.gap_extend if skipped else 0


@helper
def score_of(host: Graph, pattern: Graph, scores: ScoreTables, image: Array) -> int:
    value, previous = 0, -1
    for u in range(pattern.n):
        v = wide(image[u])
        if v < 0:
            continue
        if previous >= 0:
            value -= gap_cost(scores, u - previous - 1) + gap_cost(scores, v - image[previous] - 1)
        value, previous = value + scores.vertex[u, v], u
        for link in range(pattern.right.start[u], pattern.right.start[u + 1]):
            if image[pattern.right.vertex[link]] >= 0:
                other = link_number(host, v, wide(image[pattern.right.vertex[link]]))
                value += scores.link[link, other] if other >= 0 else 0
    return value
