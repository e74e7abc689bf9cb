"""MCOIS: tabu search for good matches, and Russian dolls for the bound and the proof.

For k = 1, 2, ... we find the staircase of prefix pairs that hold a match of k pairs. Only cells just beyond
the staircase for k - 1 need a search, and all smaller staircases prune it.
"""

import threading

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.restrictions import allowed_pairs, kind_matrix
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import in_parallel
from cpsolve.search.embedding.by_bitsets import link_rows
from cpsolve.search.mcois.dolls import Grid, Stack, test_cells
from cpsolve.search.mcois.tabu import TabuSearch
from specialized.kernels.bits import pack
from specialized.types import UNMATCHED, Array, inverse

_MOST_TABLE_BYTES = 2 << 30
_MOST_ROWS = 8000  # the links between rows are a dense table
_WORTH_THREADS = 100_000  # effort that the previous size took
_PROOF_IS_NEAR = 3  # sizes below the best known, from which tabu search only delays the proof
_TINY = 400  # cells


def fits(instance: Instance) -> bool:
    width, height = sorted((len(instance.host), len(instance.pattern)))
    return height <= _MOST_ROWS and width * height * (width // 8 + 40) <= _MOST_TABLE_BYTES


def solve(run: Run) -> None:
    DollSearch(run).solve()


class DollSearch:
    def __init__(self, run: Run) -> None:
        self.run = run
        instance = run.instance
        # Columns are bits, so the smaller graph goes there.
        self.transposed = len(instance.pattern) < len(instance.host)
        rows, columns = (instance.host, instance.pattern) if self.transposed else (instance.pattern, instance.host)
        allowed = allowed_pairs(instance)
        self.allowed = np.ascontiguousarray(allowed.T) if self.transposed else allowed
        self.kinds, self.columns = kind_matrix(rows), columns
        self.height, self.width = self.allowed.shape
        self.lock = threading.Lock()
        self.last_effort = 0  # in steps, not seconds, so that results repeat

    def offer(self, image: Array) -> None:
        self.run.offer(inverse(image, self.width) if self.transposed else image, int((image >= 0).sum()))

    def solve(self) -> None:
        run, packed = self.run, pack(self.allowed)
        tabu = None
        if self.allowed.size > _TINY:
            tabu = TabuSearch(self.allowed, self.kinds, kind_matrix(self.columns), run, self.offer)
        ends = np.zeros((self.width + 2, *packed.shape), np.int64)
        grid = Grid(packed, link_rows(self.columns, True)[0], self.kinds, ends)
        beyond = self.allowed
        for size in range(1, self.width + 2):
            if tabu and (size == 1 or size + _PROOF_IS_NEAR < run.value):
                tabu.improve(self.last_effort)
            first_end = self._staircase(grid, size, beyond)
            if run.stopped:
                return
            self._bound(size, first_end)
            beyond = self.allowed.copy()
            beyond[0] = False
            beyond[1:] &= np.arange(self.width) > first_end[:-1, None]

    def _bound(self, size: int, first_end: Array) -> None:
        """Where no match of `size` pairs fits, a whole match has fewer there, and one more for each later line."""
        lines_after = np.maximum(self.height - 1 - np.arange(self.height), self.width - first_end)
        self.run.tighten(max(self.run.floor, size - 1 + int(lines_after.min())))

    def _staircase(self, grid: Grid, size: int, beyond: Array) -> Array:
        """Fill `ends[size]`, and return for each row the first column by which a match of that size may fit."""
        run = self.run
        cells = np.argwhere(beyond)
        first_end = np.full(self.height, self.width)
        # A cell too near the far edges to lead to a better match is taken on trust.
        room = np.minimum(self.height - 1 - cells[:, 0], self.width - 1 - cells[:, 1])
        trusted = cells[size + room <= run.floor]
        np.minimum.at(first_end, trusted[:, 0], trusted[:, 1])
        np.minimum.accumulate(first_end, out=first_end)
        cells = cells[cells[:, 1] < first_end[cells[:, 0]]]
        failed, tickets = np.zeros(len(cells), np.bool_), np.zeros(1, np.int64)
        efforts: list[int] = []

        def work() -> None:
            domain, flat = np.empty((2, size + 1, *grid.allowed.shape), np.int64)
            rows, columns = np.empty((2, size + 1), np.int64)
            stack = Stack(domain, flat, rows, columns, np.zeros(1, np.int64))
            while test_cells(grid, stack, size, cells, tickets, first_end, failed, run.stop):
                row, column = stack.row[size], stack.column[size]
                with self.lock:
                    np.minimum(first_end[row:], column, out=first_end[row:])
                if size > run.value:
                    image = np.full(self.height, UNMATCHED, np.int32)
                    image[stack.row[1:]] = stack.column[1:]
                    self.offer(image)
            efforts.append(int(stack.effort[0]))

        in_parallel(run, run.workers if self.last_effort > _WORTH_THREADS else 1, work)
        self.last_effort = sum(efforts) * grid.allowed.shape[1]
        possible = beyond.copy()
        possible[cells[failed, 0], cells[failed, 1]] = False
        grid.ends[size] = pack(possible)
        return first_end
