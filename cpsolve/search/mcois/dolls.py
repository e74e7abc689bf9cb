"""The kernel of the MCOIS search: Russian dolls with a bit-parallel chain bound.

Rows are the vertices of one graph and columns, held as bits, those of the other. A match is a chain of cells
that rises in both. `ends[k]` has the cells at which a match of k pairs may end; it is a superset, found one
size after another. A test asks for a match that ends at a given cell, and picks its pairs from last to first.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.mcois.failures import SUMS, Failures, has_failed, note_failure, take_fingerprint
from specialized.kernels.bits import (
    at,
    highest_bit,
    popcount,
    take_ticket,
    through_bit,
    wrapping_add,
)
from specialized.kernels.compiled import helper, inline, kernel
from specialized.subsequence import chain_step
from specialized.types import Array

# Rows narrowed; nodes; looks in the table of failures, and those that found one; the pairs that a paused test needs.
ROWS, NODES, LOOKS, HITS, NEEDED = range(5)
FOUND, FAILED, PAUSED, DONE = range(4)


class Grid(NamedTuple):
    useful: Array  # the cells in any of the `ends` so far
    links: Array  # links[column, word, kind]: the earlier columns that are joined to it by exactly that kind
    kinds: Array  # between rows
    ends: Array
    failures: Failures
    remembered_from: int  # the least number of pairs still needed, for which a failure is worth noting


class Stack(NamedTuple):
    """Indexed by the number of pairs still needed."""

    domain: Array
    flat: Array  # flat[need, row]: the columns at which the longest chain in earlier rows does not grow
    row: Array
    column: Array
    fingerprint: Array
    counts: Array  # by ROWS to NEEDED


class Tests(NamedTuple):
    """The work on one size, which the threads share."""

    cells: Array
    tickets: Array
    # By row: a column at which a match is known to fit. Cells beyond it can tell nothing new, and are passed over.
    # Threads may overwrite each other's entries, which costs a test at most.
    known_end: Array
    failed: Array


def new_stack(grid: Grid, size: int) -> Stack:
    domain, flat = np.empty((2, size + 1, *grid.useful.shape), np.int64)
    rows, columns = np.empty((2, size + 1), np.int64)
    return Stack(domain, flat, rows, columns, np.empty((size + 1, SUMS), np.int64), np.zeros(NEEDED + 1, np.int64))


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
        links, level = grid.links[at(column), 0], -1
        for earlier in range(row):
            cells = source[at(earlier), 0] & links[at(kinds[at(earlier)])]
            domain[at(earlier), 0], flat[at(earlier), 0] = cells, level
            used = level & cells
            level = wrapping_add(level, used) | (level ^ used)
        return popcount(~level)
    last = column >> 6
    for word in range(last + 1):
        flat[0, at(word)] = -1
    for earlier in range(row):
        kind, carry = kinds[at(earlier)], 0
        for word in range(last + 1):
            cells = source[at(earlier), at(word)] & grid.links[at(column), at(word), at(kind)]
            domain[at(earlier), at(word)] = cells
            flat[at(earlier + 1), at(word)], carry = chain_step(flat[at(earlier), at(word)], cells, carry)
    return _rises_before(flat[at(row)], column)


@inline
def _may_hold(grid: Grid, stack: Stack, source: Array, row: int, column: int, need: int) -> bool:
    """Fill the stack's level `need` with what agrees with the cell, and say whether that is worth a search."""
    if _narrow(grid, source, stack.domain[at(need)], stack.flat[at(need)], row, column) < need:
        return False
    if need < grid.remembered_from:
        return True
    take_fingerprint(grid.failures, stack.domain[at(need)], row, column, stack.fingerprint[at(need)])
    known = has_failed(grid.failures, stack.fingerprint[at(need)], need)
    stack.counts[LOOKS] += 1
    stack.counts[HITS] += known
    return not known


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
def _test(grid: Grid, stack: Stack, size: int, limit: int) -> int:
    """Look for a match of `size` pairs that ends at the stack's last cell, until `limit` rows have been narrowed."""
    need, nodes, outcome = stack.counts[NEEDED], 0, FOUND
    source = grid.useful if need == size else stack.domain[need]
    while need > 1:
        if stack.counts[ROWS] > limit:
            outcome = PAUSED
            break
        row, column = stack.row[at(need)], stack.column[at(need)]
        stack.counts[ROWS] += row
        nodes += 1
        if _may_hold(grid, stack, source, row, column, need - 1):
            need -= 1
            row -= 1
        while True:  # move to the next cell that can end a chain of `need` pairs, backtracking if there is none
            if need == size:
                stack.counts[NODES] += nodes
                return FAILED
            flat = stack.flat[at(need), at(row)]
            column = _last_before(stack.domain[at(need), at(row)], grid.ends[at(need), at(row)], column)
            if column >= 0 and _rises_before(flat, column) >= need - 1:
                break
            column = stack.column[at(need + 1)]
            if row and _rises_before(flat, column) >= need:
                row -= 1
            else:
                if need >= grid.remembered_from:
                    note_failure(grid.failures, stack.fingerprint[at(need)], need)
                need += 1
                row, column = stack.row[at(need)], stack.column[at(need)]
        stack.row[at(need)], stack.column[at(need)] = row, column
        source = stack.domain[at(need)]
    stack.counts[NODES] += nodes
    stack.counts[NEEDED] = need
    return outcome


@kernel
def test_cells(grid: Grid, stack: Stack, size: int, tests: Tests, report: bool, effort: int) -> int:
    """Work through the shared list of cells until it is DONE, or PAUSED once the effort is spent.

    With `report`, a match of `size` pairs is FOUND, and the stack then holds it.
    """
    limit = stack.counts[ROWS] + effort
    while True:
        if not stack.counts[NEEDED]:
            index = take_ticket(tests.tickets)
            if index >= len(tests.cells):
                return DONE
            if tests.cells[index, 1] >= tests.known_end[tests.cells[index, 0]]:
                continue
            stack.row[size], stack.column[size], stack.counts[NEEDED] = (
                tests.cells[index, 0],
                tests.cells[index, 1],
                size,
            )
        outcome = _test(grid, stack, size, limit)
        if outcome == PAUSED:
            return PAUSED
        row, column, stack.counts[NEEDED] = stack.row[size], stack.column[size], 0
        if outcome == FAILED:
            tests.failed[row, column] = True
            continue
        for later in range(row, len(tests.known_end)):
            tests.known_end[later] = min(tests.known_end[later], column)
        if report:
            return FOUND
