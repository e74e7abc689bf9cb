"""The kernel of `scored_dolls.py`: forward checking with a bound by Gotoh's alignment.

A node has picked its pairs from first to last. A later cell's gain is the score of its edges to those, or -1 if it
clashes with one. What can follow from a cell is at most the heaviest chain from it, in which each cell earns its vertex
score, its gain and the most that its later edges could. It is also at most the cell's doll plus the heaviest chain of
gains.
"""

from typing import NamedTuple

from cpsolve.search.kernels.chains import DEAD, Band
from cpsolve.search.kernels.gapped_chains import Gaps, gap_cost, heaviest_gapped_chain
from specialized.kernels.bits import at, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import UNMATCHED, Array, Graph, ScoreTables

# The entries of `Stack.registers`: the pairs picked, the cells not yet begun, the value to beat, and the best value.
DEPTH, CELL, TARGET, BEST = range(4)
_NONE = -(1 << 40)


class Grid(NamedTuple):
    scores: ScoreTables
    host_kinds: Array
    pattern_kinds: Array
    host_links: Array  # the number of the link between two vertices, or -1
    pattern_links: Array
    ahead: Array  # the most that a cell's edges to later cells can earn
    doll: Array
    prefix: Array  # the most that earlier cells can add to a match that goes on at a cell
    suffix: Array  # the greatest doll from a cell on


class Stack(NamedTuple):
    """The first six are indexed by the number of pairs picked."""

    gain: Array
    upper: Array  # the most that can be added by going on at each cell
    row: Array
    column: Array
    value: Array
    cursor: Array  # the next cell to try
    rolling: Array
    best: Array
    registers: Array


@inline
def _most_ahead(host: Graph, pattern: Graph, link: Array, u: int, v: int) -> int:
    by_rows = by_columns = 0
    for e in range(pattern.right.start[u], pattern.right.start[u + 1]):
        most = 0
        for f in range(host.right.start[v], host.right.start[v + 1]):
            most = max(most, link[e, f])
        by_rows += most
    for f in range(host.right.start[v], host.right.start[v + 1]):
        most = 0
        for e in range(pattern.right.start[u], pattern.right.start[u + 1]):
            most = max(most, link[e, f])
        by_columns += most
    return min(by_rows, by_columns)


@kernel
def prepare(host: Graph, pattern: Graph, grid: Grid, stack: Stack, band: Band, gaps: Gaps) -> None:
    profit = stack.upper[0]
    for u in range(pattern.n):
        for v in range(host.n):
            grid.ahead[u, v] = _most_ahead(host, pattern, grid.scores.link, u, v)
            profit[u, v] = grid.scores.vertex[u, v] + grid.ahead[u, v] if stack.gain[0, u, v] >= 0 else DEAD
    heaviest_gapped_chain(profit, band, gaps, grid.prefix, stack.best)
    for u in range(pattern.n):
        stack.best[u] = UNMATCHED
        for v in range(host.n):
            grid.prefix[u, v] = max(0, grid.prefix[u, v] - (u + v) * gaps.extend)


@inline
def _narrow(grid: Grid, stack: Stack, depth: int) -> None:
    """Fill the gains of a depth from those before it."""
    row, column, source, gain = stack.row[depth], stack.column[depth], stack.gain[depth - 1], stack.gain[depth]
    kinds, links = grid.host_kinds[column], grid.host_links[column]
    for u in range(at(row + 1), at(gain.shape[0])):
        kind, link = grid.pattern_kinds[row, u], grid.pattern_links[row, u]
        for v in range(at(column + 1), at(gain.shape[1])):
            gain[u, v] = source[u, v] if kinds[v] == kind else -1
        for v in range(column + 1, gain.shape[1] if link >= 0 else 0):
            if gain[u, at(v)] >= 0:
                gain[u, at(v)] += grid.scores.link[at(link), at(links[at(v)])]


@helper
def _fill_upper(grid: Grid, stack: Stack, depth: int, row: int, column: int) -> int:
    """Bound what can follow from each cell beyond (row, column), and return the most. Levels are as in the chains."""
    gain, upper, opening, extending = (
        stack.gain[depth],
        stack.upper[depth],
        grid.scores.gap_open,
        grid.scores.gap_extend,
    )
    after, carried, gains, (m, n), most = stack.rolling[0], stack.rolling[1], stack.rolling[2], gain.shape, 0
    for v in range(column + 1, n):
        after[v], carried[v], gains[v] = _NONE, _NONE, 0
    for u in range(m - 1, row, -1):
        diagonal, highest, later_gains, row_gains = _NONE, _NONE, 0, 0
        for v in range(n - 1, column, -1):
            own, level, bound = wide(gain[at(u), at(v)]), _NONE, wide(DEAD)
            if own >= 0:
                onwards = max(0, diagonal + (u + v + 2) * extending)
                by_chain = grid.scores.vertex[at(u), at(v)] + grid.ahead[at(u), at(v)] + onwards
                bound = own + min(by_chain, grid.doll[at(u), at(v)] + later_gains)
                level, row_gains = bound - (u + v) * extending, max(row_gains, own + later_gains)
            upper[at(u), at(v)], most, highest = bound, max(most, bound), max(highest, level)
            level = max(level, highest - opening)
            carried[at(v)] = max(carried[at(v)], level - opening)
            diagonal, after[at(v)] = after[at(v)], max(level, carried[at(v)])
            later_gains, gains[at(v)] = gains[at(v)], max(gains[at(v)], row_gains)
    return most


@kernel
def overall_bound(grid: Grid, stack: Stack) -> int:
    """It also lowers the dolls that have not been searched yet."""
    most = _fill_upper(grid, stack, wide(0), wide(-1), wide(-1))
    for u in range(grid.doll.shape[0]):
        for v in range(grid.doll.shape[1]):
            grid.doll[u, v] = stack.upper[0, u, v]
    return most


@inline
def _pick(grid: Grid, stack: Stack, depth: int, u: int, v: int, value: int) -> int:
    """Make the node of this depth. Returns the depth to go on at."""
    registers, (m, n) = stack.registers, grid.doll.shape
    value += grid.scores.vertex[u, v] + stack.gain[depth - 1, u, v]
    stack.row[depth], stack.column[depth], stack.value[depth], stack.cursor[depth] = u, v, value, (u + 1) * n + v + 1
    registers[TARGET] = max(registers[TARGET], value)
    if value > registers[BEST]:
        registers[BEST] = value
        for row in range(m):
            stack.best[row] = UNMATCHED
        for level in range(1, depth + 1):
            stack.best[stack.row[level]] = stack.column[level]
    _narrow(grid, stack, depth)
    return depth if value + _fill_upper(grid, stack, depth, u, v) > registers[TARGET] else depth - 1


@inline
def _next_child(grid: Grid, stack: Stack, depth: int) -> tuple[int, int, int]:
    """The next cell that may lead beyond the target, and the value after the gaps up to it. The row is -1 if none."""
    (m, n), row, column = grid.doll.shape, stack.row[depth], stack.column[depth]
    first_row, first = divmod(stack.cursor[depth], n)
    for u in range(first_row, m):
        value = stack.value[depth] - gap_cost(grid.scores, u - row - 1)
        for v in range(max(first, column + 1), n):
            paid = value - gap_cost(grid.scores, v - column - 1)
            if paid + stack.upper[depth, at(u), at(v)] > stack.registers[TARGET]:
                stack.cursor[depth] = u * n + v + 1
                return u, v, paid
        first = 0
    return -1, -1, 0


@kernel
def advance(grid: Grid, stack: Stack, floor: int, effort: int) -> int:
    """Search until about this many cells have been visited, and return the number of nodes."""
    registers, (m, n), nodes = stack.registers, grid.doll.shape, 0
    depth = registers[DEPTH]
    while effort > 0 and (depth or registers[CELL]):
        if depth:
            u, v, value = _next_child(grid, stack, depth)
        else:
            registers[CELL] -= 1
            (u, v), value = divmod(registers[CELL], n), 0
            later = max(grid.suffix[u + 1, v], grid.suffix[u, v + 1])
            registers[TARGET] = max(later, max(floor, registers[BEST]) - grid.prefix[u, v])
            u = u if grid.doll[u, v] > registers[TARGET] else -1
        effort -= 10
        if u >= 0:
            depth, nodes, effort = _pick(grid, stack, depth + 1, u, v, value), nodes + 1, effort - (m - u) * (n - v)
        else:
            depth = max(depth - 1, 0)
        if not depth:
            u, v = divmod(registers[CELL], n)
            grid.doll[u, v] = min(grid.doll[u, v], registers[TARGET])
            grid.suffix[u, v] = max(grid.doll[u, v], grid.suffix[u + 1, v], grid.suffix[u, v + 1])
    registers[DEPTH] = depth
    return nodes
