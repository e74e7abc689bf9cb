"""Branch and bound within a band around the diagonal of the grid.

A match that beats the best one can leave out only so many vertices, which limits how far a vertex can lie from its own
position. That is the idea of Ukkonen's banded edit distance (1985). The bound is that of `relaxation.py`.

Invariant: a cell is dropped only if its bound shows that no match above the floor uses it.
"""

import math
from typing import NamedTuple

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import link_ends
from cpsolve.runtime.link_kinds import kinds_from, loop_kinds
from cpsolve.runtime.run import Run
from cpsolve.search.band.cells import Cells, allowed_between
from cpsolve.search.band.pairs import HEAD, TAIL, indexed, pairs_within
from cpsolve.search.band.relaxation import ABSENT, UNIT, Multipliers, Setting, Work, descend
from cpsolve.search.kernels.chains import flag_prunable
from cpsolve.search.kernels.clashes import clashes
from cpsolve.search.kernels.first_matches import offer_chain
from specialized.types import Array, OverBudget

_MOST_CELLS = 6_000_000
_MOST_STEPS_A_ROUND = 600_000_000
_ROUNDS = 30  # subgradient steps between two prunings
_ROOT_PATIENCE, _NODE_PATIENCE = 8, 2  # prunings without progress, each of which lowers the step size
_SECONDS_PER_PAIR, _MOST_PAIRS_TRIED = 1e-8, 2e7  # by then `pairs_within` has given up
# For set-up, each step of a round, and Python.
_SECONDS_PER_CELL, _SECONDS_PER_STEP, _SECONDS_PER_PRUNING = 1e-7, 5e-9, 5e-4
# A band that covers more than the first fraction of the host gets only the second fraction of the stage's time. Both
# were tuned on proteins, RNA and banded graphs.
_WIDE, _SHARE_WHEN_WIDE = 0.6, 0.05
_NARROW, _SHARE_WHEN_NARROW = 0.3, 3.0
_PROGRESS = UNIT // 25


class Node(NamedTuple):
    """A node of the search tree: its bound, its live cells, their table of link pairs, and its multipliers."""

    bound: int
    cells: Cells
    table: Array
    multipliers: Multipliers

    def kept(self, flags: Array) -> "Node":
        whole = flags[self.table[TAIL]] & flags[self.table[HEAD]]
        table = np.ascontiguousarray(self.table[:, whole])
        table[:2] = (flags.cumsum() - 1)[table[:2]]
        multipliers = Multipliers(self.multipliers.price.copy(), self.multipliers.split[whole])
        return Node(self.bound, self.cells.kept(flags), table, multipliers)


def offsets(instance: Instance, floor: int) -> range:
    """The possible values of v - u for a cell (u, v) in a match above the floor."""
    spare = [size - floor - 1 for size in instance.objective.totals]
    if not instance.problem.induced:  # turn the edges that may be lost into vertices, least degree first
        for side, graph in enumerate((instance.host, instance.pattern)):
            costs = np.sort(np.bincount(graph.edge_positions.ravel(), minlength=len(graph))).cumsum() / 2
            spare[side] = int(costs.searchsorted(spare[side], "right"))
    longer = len(instance.host) - len(instance.pattern)
    unmatched = min(spare[1], spare[0] - longer)
    return range(-unmatched, unmatched + longer + 1)


class BandSearch:
    """Raises OverBudget if the band is too large."""

    def __init__(self, run: Run) -> None:
        self.run, instance = run, run.instance
        rows, induced = len(instance.pattern), instance.problem.induced
        own, other = link_ends(instance.pattern), link_ends(instance.host)
        ends = np.concatenate([own, rows + other]).astype(np.int64)[: None if induced else 0]
        self.setting = Setting(
            induced, rows, len(own), ends, np.concatenate(loop_kinds(instance)[::-1], dtype=np.int64)
        )

    def solve(self) -> None:
        run, waiting, nodes = self.run, [self._root()], 0
        while waiting:
            node = waiting.pop()
            run.count_nodes(1)
            other_bound = max([run.floor, *(other.bound for other in waiting)])
            waiting += self._children(node, _NODE_PATIENCE if nodes else _ROOT_PATIENCE, other_bound)
            run.tighten(max([run.floor, *(other.bound for other in waiting)]))
            nodes += 1

    def _adjust_share(self) -> None:
        """Ask for less time while the band is wide, since the MCOIS bound then stalls far from a proof."""
        run = self.run
        if self.setting.induced:
            width = len(offsets(run.instance, run.floor)) / len(run.instance.host)
            run.scale_share(_SHARE_WHEN_WIDE if width > _WIDE else _SHARE_WHEN_NARROW if width < _NARROW else 1.0)

    def _root(self) -> Node:
        run, instance, setting = self.run, self.run.instance, self.setting
        places, band = np.arange(setting.rows), offsets(instance, run.floor)
        if setting.rows * min(len(band), len(instance.host)) > _MOST_CELLS:
            raise OverBudget("the band is too wide")
        self._adjust_share()
        share = min(len(band) / len(instance.host), 1)  # of the grid, and so roughly of the pairs of edges
        pairs = min(share**2 * math.prod(instance.edge_counts), _MOST_PAIRS_TRIED)
        run.spend(share * _SECONDS_PER_CELL * instance.cells + _SECONDS_PER_PAIR * pairs)
        run.checkpoint()
        cells = allowed_between(instance, places + band.start, places + band.stop)
        table = pairs_within(instance, cells, run.stop)
        run.checkpoint()
        if sum((np.bincount(table[side]) ** 2).sum() for side in (TAIL, HEAD)) > _MOST_STEPS_A_ROUND:
            raise OverBudget("the cells have too many pairs of edges")
        # With these prices, a vertex is worth no more than the links that it could keep.
        busiest = np.bincount(setting.ends.ravel())[setting.ends].max(axis=1, initial=1)
        return Node(run.bound, cells, table, Multipliers(UNIT // busiest, np.zeros(table.shape[1], np.int64)))

    def _children(self, node: Node, patience: int, other_bound: int) -> list[Node]:
        """Lower a node's bound until it stalls, then branch on one cell. `other_bound` covers all other open nodes."""
        run, step_size, least_so_far, usage = self.run, 1.0, math.inf, np.zeros(0)
        while patience and node.bound > run.floor:
            run.checkpoint()
            node, usage, least = self._descend_and_prune(node, step_size)
            run.tighten(max(other_bound, run.floor, node.bound))
            if least > least_so_far - _PROGRESS:
                patience, step_size = patience - 1, step_size * 0.6
            least_so_far = min(least_so_far, least)
        if node.bound <= run.floor:
            return []
        if (cell := self._most_fractional_cell(node.cells, usage)) is None:
            offer_chain(run, node.cells.image(np.arange(len(usage))))
            return []
        branches = [np.arange(len(usage)) != cell, self._compatible(node.cells, cell)]
        return [node.kept(flags) for flags in (branches if usage[cell] > 0.5 else branches[::-1])]

    def _descend_and_prune(self, node: Node, step_size: float) -> tuple[Node, Array, int]:
        """Take subgradient steps and prune.

        Returns the smaller node, its cells' usage, and the least bound in units.
        """
        run, cells, setting = self.run, node.cells, self.setting
        size, columns, pairs = len(cells.row), len(run.instance.host), indexed(node.table, len(node.cells.row))
        charge, matched = np.empty((2, len(setting.loop)), np.int64)
        value, before = np.empty((2, int(np.diff(pairs.start).max(initial=0))), np.int64)
        band, length = cells.band()
        chain, on_chain = np.empty((2, setting.rows), np.int32)
        work = Work(
            band, np.full(length, ABSENT), np.empty(length, np.int64), chain, on_chain, np.zeros(size), charge, matched,
            value, before, np.zeros(len(setting.ends)), np.zeros(node.table.shape[1]),
        )  # fmt: skip
        steps = 3 * size + 4 * node.table.shape[1] + int((np.diff(pairs.start) ** 2).sum()) // 4 + len(setting.ends)
        self._adjust_share()
        run.spend(_SECONDS_PER_PRUNING + _SECONDS_PER_STEP * _ROUNDS * steps)
        needed = (run.floor + 1) * UNIT
        least, constant = descend(setting, cells, pairs, node.multipliers, work, needed, _ROUNDS, step_size, run.stop)
        run.checkpoint()
        run.starts.append(offer_chain(run, chain))
        needed, prunable = (run.floor + 1) * UNIT - constant, np.zeros(length, np.bool_)
        flag_prunable(work.profit, ABSENT + 1, band, work.table, needed, np.empty(columns + 1, np.int64), prunable)
        useful = ~prunable[band.profit_at[cells.row] + cells.column]
        return node._replace(bound=min(node.bound, least // UNIT)).kept(useful), work.usage[useful], least

    def _most_fractional_cell(self, cells: Cells, usage: Array) -> int | None:
        """The cell to branch on: of those in conflict with another, the one whose usage is nearest to 1/2.

        It is None if the cells form a match together.
        """
        crossing = np.zeros(len(usage), np.bool_)
        same_row = cells.row[1:] == cells.row[:-1]
        crossing[1:] |= same_row | (np.maximum.accumulate(cells.column)[:-1] >= cells.column[1:])
        crossing[:-1] |= same_row | (np.minimum.accumulate(cells.column[::-1])[-2::-1] <= cells.column[:-1])
        if self.setting.induced:
            clashing = clashes(self.run.instance, cells.image(np.flatnonzero(~crossing)))
            crossing |= np.isin(cells.row, clashing)
        return int(np.where(crossing, np.abs(usage - 0.5), 1).argmin()) if crossing.any() else None

    def _compatible(self, cells: Cells, cell: int) -> Array:
        """Flags for the cells that can be in a match with this one."""
        instance, u, v = self.run.instance, int(cells.row[cell]), int(cells.column[cell])
        in_order = np.sign(cells.row - u) == np.sign(cells.column - v)
        if not self.setting.induced:
            return in_order
        host_links, pattern_links = kinds_from(instance, v, u)
        return in_order & (pattern_links[cells.row] == host_links[cells.column])
