"""The kernel of the MCOIS search: Russian dolls with a bit-parallel chain bound.

Rows are the vertices of one graph and columns, held as bits, those of the other. A match is a chain of cells
that rises in both. `ends[k]` has the cells at which a match of k pairs may end; it is a superset, found one
size after another. A test asks for a match that ends at a given cell, and picks its pairs from last to first.
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.bits import (
    at,
    highest_bit,
    popcount,
    read_shared,
    take_ticket,
    through_bit,
    wide,
    wrapping_add,
)
from specialized.kernels.compiled import helper, inline, kernel
from specialized.subsequence import chain_step
from specialized.types import Array


class Grid(NamedTuple):
    allowed: Array
    links: Array  # links[kind, column]: the columns joined to it by exactly that kind
    kinds: Array  # between rows
    ends: Array


class Stack(NamedTuple):
    """Indexed by the number of pairs still needed."""

    domain: Array
    flat: Array  # flat[need, row]: the columns at which the longest chain in earlier rows does not grow
    row: Array
    column: Array
    effort: Array  # one cell: the rows looked at


def new_stack(grid: Grid, size: int) -> Stack:
    domain, flat = np.empty((2, size + 1, *grid.allowed.shape), np.int64)
    rows, columns = np.empty((2, size + 1), np.int64)
    return Stack(domain, flat, rows, columns, np.zeros(1, np.int64))


@inline
def _rises_before(flat: Array, column: int) -> int:
    word = column >> 6
    rises = popcount(~flat[at(word)] & through_bit(column) & ~(1 << (column & 63)))
    for earlier in range(word):
        rises += popcount(~flat[at(earlier)])
    return rises


@inline
def _narrow(grid: Grid, source: Array, domain: Array, flat: Array, row: int, column: int) -> int:
    """Keep the cells that agree with (row, column), and return the longest chain through them."""
    kinds = grid.kinds[at(row)]
    if source.shape[1] == 1:  # the usual case keeps the row in a register
        below, level = through_bit(column) ^ 1 << (column & 63), -1
        for earlier in range(row):
            cells = source[at(earlier), 0] & grid.links[at(kinds[at(earlier)]), at(column), 0] & below
            domain[at(earlier), 0], flat[at(earlier), 0] = cells, level
            used = level & cells
            level = wrapping_add(level, used) | (level ^ used)
        return popcount(~level)
    last = column >> 6
    for word in range(last + 1):
        flat[0, at(word)] = -1
    for earlier in range(row):
        link, carry = grid.links[at(kinds[at(earlier)]), at(column)], 0
        for word in range(last + 1):
            cells = source[at(earlier), at(word)] & link[at(word)]
            domain[at(earlier), at(word)] = cells
            flat[at(earlier + 1), at(word)], carry = chain_step(flat[at(earlier), at(word)], cells, carry)
    return _rises_before(flat[at(row)], column)


@inline
def _last_before(domain: Array, ends: Array, column: int) -> int:
    """The last column before `column` that is in both sets, or -1."""
    if column <= 0:
        return -1
    word = (column - 1) >> 6
    cells = domain[at(word)] & ends[at(word)] & through_bit(column - 1)
    while not cells and word:
        word -= 1
        cells = domain[at(word)] & ends[at(word)]
    return (word << 6) + highest_bit(cells)


@helper
def _test(grid: Grid, stack: Stack, size: int, row: int, column: int, stop: Array) -> bool:
    """Whether a match of `size` pairs ends at this cell; if so the stack holds it. False when stopped, too."""
    stack.row[size], stack.column[size] = row, column
    need, source = size, grid.allowed
    while need > 1:
        row, column = stack.row[at(need)], stack.column[at(need)]
        stack.effort[0] += row
        if _narrow(grid, source, stack.domain[at(need - 1)], stack.flat[at(need - 1)], row, column) >= need - 1:
            need -= 1
            row -= 1
        elif read_shared(stop):
            return False
        while True:  # move to the next cell that can end a chain of `need` pairs, backtracking if there is none
            if need == size:
                return False
            flat = stack.flat[at(need), at(row)]
            column = _last_before(stack.domain[at(need), at(row)], grid.ends[at(need), at(row)], column)
            if column >= 0 and _rises_before(flat, column) >= need - 1:
                break
            column = stack.column[at(need + 1)]
            if row and _rises_before(flat, column) >= need:
                row -= 1
            else:
                need += 1
                row, column = stack.row[at(need)], stack.column[at(need)]
        stack.row[at(need)], stack.column[at(need)] = row, column
        source = stack.domain[at(need)]
    return True


@kernel
def test_cells(
    grid: Grid, stack: Stack, size: int, cells: Array, tickets: Array, first_end: Array, failed: Array, stop: Array
) -> bool:
    """Work through the shared list of cells until a match of `size` pairs is found, or the list ends.

    `first_end[row]` is the first column at which such a match is known to fit within the rows up to that one.
    Cells beyond it can tell nothing new about the sizes that fit, and are passed over.
    """
    while not read_shared(stop):
        index = take_ticket(tickets)
        if index >= len(cells):
            break
        row, column = wide(cells[index, 0]), wide(cells[index, 1])
        if column < first_end[row]:
            if _test(grid, stack, size, row, column, stop):
                return True
            failed[index] = True
    return False
