"""The lower levels of the search in `dolls_kernel.py`, for two graphs of up to 64 vertices with one kind of edge.

Almost all nodes lie there, and most fail their first bound. So a node's children are listed first, and then narrowed
together, each in one lane of a vector. A lane runs on past its child's row and column, where nothing reads it.
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.bits import at, drop_lowest, from_bit, highest_bit, lowest_bit, pack, popcount, wide
from specialized.kernels.compiled import helper, inline
from specialized.kernels.lanes import (
    LANES,
    add,
    both,
    broadcast_entry,
    differing,
    either,
    load_lanes,
    signs,
    store_lanes,
)
from specialized.types import Array

FOUND, FAILED, PAUSED = range(3)
_MOST_VERTICES = 64
_MOST_EFFORT = 1_000_000  # rows narrowed, after which the caller takes the next level itself, since it can pause
# The parts of a level in `Levels.words`. The first two have a vector for each row, as `Stack.domain` and `Stack.flat`.
_FLAT = (_MOST_VERTICES + 1) * LANES
_LEFT, _PASSED, _LANE, _BATCH = range(2 * _FLAT, 2 * _FLAT + 4)
_LEVEL, _CELLS = _BATCH + 5 + LANES, _MOST_VERTICES**2 + LANES


class Links(NamedTuple):
    """Both are empty if the graphs do not qualify."""

    columns: Array  # the columns that each is not joined to
    rows: Array  # the rows that each is joined to, from the highest bit down


class Levels(NamedTuple):
    """Indexed by the number of pairs still needed. Level 0 serves as scratch."""

    words: Array  # the children being tried: their vectors, those that passed their bound, the one in hand, their cells
    children: Array  # those still to be narrowed, each as 64 * row + column; the last goes first


def small_links(row_kinds: Array, column_kinds: Array) -> Links:
    small = max(len(row_kinds), len(column_kinds)) <= _MOST_VERTICES
    if not small or np.count_nonzero(np.union1d(row_kinds, column_kinds)) > 1 or not column_kinds.size:
        return Links(*np.zeros((2, 0), np.int64))
    joined = np.pad(row_kinds > 0, ((0, 0), (0, _MOST_VERTICES - len(row_kinds))))
    return Links(pack(column_kinds == 0).ravel(), pack(joined[:, ::-1]).ravel())


def new_levels(size: int) -> Levels:
    return Levels(np.empty((size + 1) * _LEVEL, np.int64), np.zeros((size + 1) * _CELLS, np.int16))


@inline
def _list_children(levels: Levels, ends: Array, need: int, rows: int, columns: int) -> None:
    """List the cells that can end a chain of `need` pairs, in the first rows and columns of the lane in hand."""
    words, earlier, filled, total = levels.words, ~from_bit(columns), 0, 0
    source = (need + 1) * _LEVEL + words[at((need + 1) * _LEVEL + _LANE)]
    for row in range(rows - 1, -1, -1):
        steps = ~words[at(source + _FLAT + row * LANES)] & earlier
        surplus = popcount(steps) - need + 1
        if surplus < 0:
            break
        # A child must lie beyond step `need - 1`. One step too many is common, so that case does not branch.
        steps ^= (surplus > 0) << (highest_bit(steps) & 63)
        while surplus > 1:
            steps, surplus = steps ^ 1 << highest_bit(steps), surplus - 1
        cells = words[at(source + row * LANES)] & ends[at(need), at(row), 0] & earlier
        cells &= -2 << highest_bit(steps) if steps else -1
        words[at(filled)], words[at(_FLAT + filled)] = cells, row << 6
        filled, total = filled + (cells != 0), total + popcount(cells)
    for place in range(total):
        cells = words[at(filled - 1)]
        levels.children[at(need * _CELLS + LANES + place)] = words[at(_FLAT + filled - 1)] + lowest_bit(cells)
        words[at(filled - 1)] = drop_lowest(cells)
        filled -= drop_lowest(cells) == 0
    words[at(need * _LEVEL + _LEFT)], words[at(need * _LEVEL + _PASSED)] = total, 0


@inline
def _narrow_children(levels: Levels, links: Links, need: int) -> tuple[int, int]:
    """Narrow the next children, and note which of them hold `need - 1` pairs. Returns their number and the rows."""
    words, base = levels.words, need * _LEVEL
    left, source = words[at(base + _LEFT)], base + _LEVEL + words[at(base + _LEVEL + _LANE)]
    for lane in range(LANES):
        words[at(base + _BATCH + lane)] = cell = wide(levels.children[at(need * _CELLS + left + LANES - 1 - lane)])
        words[lane], words[LANES + lane] = links.columns[at(cell & 63)], links.rows[at(cell >> 6)]
    apart, joined, rows = load_lanes(words, 0), load_lanes(words, LANES), words[at(base + _BATCH)] >> 6
    level = broadcast_entry(words, source + _FLAT)  # no chain grows before the first row
    for place in range(0, rows * LANES, LANES):
        cells = both(broadcast_entry(words, source + place), differing(apart, signs(joined)))
        store_lanes(words, base + place, cells)
        store_lanes(words, base + _FLAT + place, level)
        used = both(level, cells)
        level, joined = either(add(level, used), differing(level, used)), add(joined, joined)
    store_lanes(words, base + _FLAT + rows * LANES, level)
    passed, count = 0, min(left, LANES)
    for lane in range(LANES):
        cell = words[at(base + _BATCH + lane)]
        passed |= (
            popcount(~(words[at(base + _FLAT + (cell >> 6) * LANES + lane)] | from_bit(cell))) >= need - 1
        ) << lane
    words[at(base + _LEFT)], words[at(base + _PASSED)] = left - count, passed & ~from_bit(count)
    return count, rows


@helper
def search_below(
    levels: Levels, links: Links, ends: Array, domain: Array, flat: Array, row: int, column: int, top: int
) -> tuple[int, int, int]:
    """Look for `top` pairs before a cell, in its domain. Returns the outcome, the nodes and the rows narrowed."""
    words, need, nodes, effort, root = levels.words, top, 0, 0, (top + 1) * _LEVEL
    for earlier in range(row):
        words[at(root + earlier * LANES)], words[at(root + _FLAT + earlier * LANES)] = (
            domain[earlier, 0],
            flat[earlier, 0],
        )
    words[at(root + _LANE)] = 0
    _list_children(levels, ends, need, row, column)
    while effort < _MOST_EFFORT:
        base = need * _LEVEL
        passed = words[at(base + _PASSED)]
        if passed:
            words[at(base + _PASSED)], words[at(base + _LANE)] = drop_lowest(passed), lowest_bit(passed)
            if need == 1:
                return FOUND, nodes, effort
            row, column = chosen(levels, need)
            need -= 1
            _list_children(levels, ends, need, row, column)
        elif words[at(base + _LEFT)]:
            count, rows = _narrow_children(levels, links, need)
            nodes, effort = nodes + count, effort + rows
        elif need == top:
            return FAILED, nodes, effort
        else:
            need += 1
    return PAUSED, nodes, effort


@inline
def chosen(levels: Levels, need: int) -> tuple[int, int]:
    """The row and the column of the child in hand at this level."""
    cell = levels.words[at(need * _LEVEL + _BATCH + levels.words[at(need * _LEVEL + _LANE)])]
    return cell >> 6, cell & 63
