"""The kernel of `dolls.py`: forward checking with a bit-parallel longest-chain bound.

The rows are the vertices of one graph, and the columns, held as bits, those of the other. `ends[k]` is a superset of
the cells at which a match of k pairs can end. A test asks whether a match of a given size ends at a given cell, and
picks its pairs from last to first.

Invariant: the domain at each level holds the earlier cells that clash with none of the pairs picked. So the longest
chain through it bounds the pairs that can still be added.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.proof_log import abandon, enter, is_full, leave
from cpsolve.search.mcois.nogoods import SUMS, Nogoods, add_nogood, is_nogood, take_fingerprint
from cpsolve.search.mcois.small_grid import FAILED, FOUND, PAUSED, Levels, Links, chosen, new_levels, search_below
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

# The entries of `Stack.counts`: rows narrowed, nodes, nogood lookups, their hits, and the pairs that a paused test
# still needs.
ROWS, NODES, LOOKUPS, HITS, NEEDED = range(5)
DONE = PAUSED + 1
_TOP_LEVELS = 2  # which `small_grid.py` never takes, since a search below them can be long


class Grid(NamedTuple):
    useful: Array  # the cells in any of the `ends` so far
    links: Array  # links[column, word, kind]: the earlier columns that are joined to it by exactly that kind
    kinds: Array  # the kinds of the links between rows
    ends: Array
    nogoods: Nogoods
    recorded_from: int  # nogoods are used where at least this many pairs are still needed
    small: Links


class Stack(NamedTuple):
    """Indexed by the number of pairs still needed."""

    domain: Array
    flat: Array  # flat[need, row]: the columns at which the longest chain in earlier rows does not grow
    row: Array
    column: Array
    fingerprint: Array
    counts: Array  # by ROWS to NEEDED
    levels: Levels
    small_below: int  # `small_grid.py` searches where fewer pairs than this are still needed


class Tests(NamedTuple):
    """The work on one size, which the threads share."""

    cells: Array
    tickets: Array
    # For each row, a column by which a match of this size is known to fit. Cells beyond it cannot move the frontier,
    # and are skipped. Threads may overwrite each other's entries, which costs an extra test at most.
    known_end: Array
    failed: Array


def new_stack(grid: Grid, size: int) -> Stack:
    domain, flat = np.empty((2, size + 1, *grid.useful.shape), np.int64)
    rows, columns = np.empty((2, size + 1), np.int64)
    fingerprint, counts = np.empty((size + 1, SUMS), np.int64), np.zeros(NEEDED + 1, np.int64)
    below = max(0, min(grid.recorded_from, size - _TOP_LEVELS + 1)) if len(grid.small.rows) else 0
    return Stack(domain, flat, rows, columns, fingerprint, counts, new_levels(below), below)


@inline
def _chain_before(flat: Array, column: int) -> int:
    """The length of the longest chain before a column, which is the number of zero bits of `flat` there."""
    word = column >> 6
    length = popcount(~flat[at(word)] & through_bit(column) & ~(1 << (column & 63)))
    for earlier in range(word):
        length += popcount(~flat[at(earlier)])
    return length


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
    return _chain_before(flat[at(row)], column)


@inline
def _may_hold(grid: Grid, stack: Stack, source: Array, row: int, column: int, need: int) -> bool:
    """Fill level `need` with the cells that agree with (row, column). False if they cannot hold `need` pairs."""
    if _narrow(grid, source, stack.domain[at(need)], stack.flat[at(need)], row, column) < need:
        return False
    if need < grid.recorded_from:
        return True
    take_fingerprint(grid.nogoods, stack.domain[at(need)], row, column, stack.fingerprint[at(need)])
    known = is_nogood(grid.nogoods, stack.fingerprint[at(need)], need)
    stack.counts[LOOKUPS] += 1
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


@inline
def _search_small(grid: Grid, stack: Stack, row: int, column: int, need: int) -> int:
    """Have `small_grid.py` search a level. If it finds the pairs, the stack then holds them."""
    domain, flat = stack.domain[at(need)], stack.flat[at(need)]
    outcome, nodes, effort = search_below(stack.levels, grid.small, grid.ends, domain, flat, row, column, need)
    stack.counts[NODES] += nodes
    stack.counts[ROWS] += 2 * effort
    for level in range(1, need + 1 if outcome == FOUND else 0):
        stack.row[level], stack.column[level] = chosen(stack.levels, level)
    return outcome


@helper
def _test(grid: Grid, log: Array | None, stack: Stack, size: int, limit: int) -> int:
    """Look for a match of `size` pairs that ends at the stack's last cell, until `limit` rows have been narrowed."""
    need, nodes, outcome = stack.counts[NEEDED], 0, FOUND
    source = grid.useful if need == size else stack.domain[need]
    while need > 1:
        if stack.counts[ROWS] > limit or is_full(log):
            outcome = PAUSED
            break
        row, column = stack.row[at(need)], stack.column[at(need)]
        stack.counts[ROWS] += row
        nodes += 1
        enter(log, ((need - 1) * len(grid.kinds) + row) * len(grid.links) + column)
        below = PAUSED if _may_hold(grid, stack, source, row, column, need - 1) else FAILED
        if below == PAUSED and need - 1 < stack.small_below:
            below = _search_small(grid, stack, row, column, need - 1)
        if below == FOUND:
            break
        if below == PAUSED:
            need -= 1
            row -= 1
        else:
            leave(log)
        while True:  # move to the next cell that can end a chain of `need` pairs, backtracking if there is none
            if need == size:
                stack.counts[NODES] += nodes
                return FAILED
            flat = stack.flat[at(need), at(row)]
            column = _last_before(stack.domain[at(need), at(row)], grid.ends[at(need), at(row)], column)
            if column >= 0 and _chain_before(flat, column) >= need - 1:
                break
            column = stack.column[at(need + 1)]
            if row and _chain_before(flat, column) >= need:
                row -= 1
            else:
                if need >= grid.recorded_from:
                    add_nogood(grid.nogoods, stack.fingerprint[at(need)], need)
                leave(log)
                need += 1
                row, column = stack.row[at(need)], stack.column[at(need)]
        stack.row[at(need)], stack.column[at(need)] = row, column
        source = stack.domain[at(need)]
    stack.counts[NODES] += nodes
    stack.counts[NEEDED] = need
    return outcome


@kernel
def test_cells(grid: Grid, log: Array | None, stack: Stack, size: int, tests: Tests, report: bool, effort: int) -> int:
    """Work through the shared list of cells until it is DONE, or PAUSED once the effort is spent.

    With `report`, a match of `size` pairs is FOUND, and the stack then holds it. In a log, the decision that a
    cell is a match's j-th pair has the number of (j - 1, row, column) in a flattened array.
    """
    limit = stack.counts[ROWS] + effort
    while True:
        if is_full(log):
            return PAUSED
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
        outcome = _test(grid, log, stack, size, limit)
        if outcome == PAUSED:
            return PAUSED
        row, column, stack.counts[NEEDED] = stack.row[size], stack.column[size], 0
        if outcome == FAILED:
            tests.failed[row, column] = True
            continue
        abandon(log)
        for later in range(row, len(tests.known_end)):
            tests.known_end[later] = min(tests.known_end[later], column)
        if report:
            return FOUND
