"""MCOIS: tabu search for good matches, and Russian dolls for the bound and the proof.

For k = 1, 2, ... we find the cells that can be the k-th pair of a match that beats the best one. Only cells just
beyond the staircase for k - 1 need a search, and all smaller sizes prune it.
"""

import threading

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.link_kinds import kind_count, kind_matrices
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import in_parallel
from cpsolve.search.mcois.dolls import Grid, new_stack, test_cells
from cpsolve.search.mcois.tabu import TabuSearch
from specialized.kernels.bits import pack
from specialized.types import UNMATCHED, Array, inverse

_MOST_TABLE_BYTES = 2 << 30
_MOST_ROWS = 8000  # the links between rows are a dense table
_WORTH_THREADS = 100_000  # effort that the previous size took
_WORTH_TABU = 1700  # cells; in fewer, the proof is over before tabu search would pay
_PROOF_IS_NEAR = 3  # sizes below the best known, from which tabu search only delays the proof
_TABU_SHARE = 0.3


def fits(instance: Instance) -> bool:
    width, height = sorted((len(instance.host), len(instance.pattern)))
    return height <= _MOST_ROWS and width * max(height, kind_count(instance)) * (width // 8 + 40) <= _MOST_TABLE_BYTES


def solve(run: Run) -> None:
    DollSearch(run).solve()


class DollSearch:
    def __init__(self, run: Run) -> None:
        self.run = run
        instance = run.instance
        # Columns are bits, so the smaller graph goes there.
        self.transposed = len(instance.pattern) < len(instance.host)
        allowed, (host, pattern) = allowed_pairs(instance), kind_matrices(instance)
        self.allowed = np.ascontiguousarray(allowed.T) if self.transposed else allowed
        self.kinds = (host, pattern) if self.transposed else (pattern, host)
        self.height, self.width = self.allowed.shape
        links = np.array([pack(self.kinds[1] == kind) for kind in range(kind_count(instance))])
        ends = np.zeros((self.width + 2, self.height, links.shape[2]), np.int64)
        self.grid = Grid(pack(self.allowed), links, self.kinds[0], ends)
        self.lock = threading.Lock()
        self.last_effort = 0  # in steps, not seconds, so that results repeat

    def offer(self, image: Array) -> None:
        self.run.offer(inverse(image, self.width) if self.transposed else image, int((image >= 0).sum()))

    def solve(self) -> None:
        run, tabu = self.run, TabuSearch(self.allowed, *self.kinds, self.run, self.offer)
        if self.allowed.size > _WORTH_TABU:
            tabu.improve()
        rows, columns = np.arange(self.height), np.arange(self.width)
        beyond, room = self.allowed, np.minimum(rows[::-1, None], columns[::-1])
        for size in range(1, self.width + 2):
            if self.last_effort > _WORTH_THREADS and size + _PROOF_IS_NEAR < run.value:
                tabu.improve(int(_TABU_SHARE * self.last_effort))
            first_end = self._staircase(size, beyond & (size + room > run.floor))
            if run.stopped:
                return
            # Where no match of this size fits, a better match has fewer there, and one more for each later line.
            run.tighten(max(run.floor, size - 1 + int(np.maximum(rows[::-1], self.width - first_end).min())))
            beyond = np.zeros_like(self.allowed)
            beyond[1:] = self.allowed[1:] & (columns > first_end[:-1, None])

    def _staircase(self, size: int, candidates: Array) -> Array:
        """Fill `ends[size]`, and return for each row the first column by which a match of that size may fit."""
        run, cells, first_end = self.run, np.argwhere(candidates), np.full(self.height, self.width)
        failed, tickets = np.zeros(len(cells), np.bool_), np.zeros(1, np.int64)
        efforts: list[int] = []

        def work() -> None:
            stack = new_stack(self.grid, size)
            while test_cells(self.grid, stack, size, cells, tickets, first_end, failed, run.stop):
                row, column = stack.row[size], stack.column[size]
                with self.lock:
                    np.minimum(first_end[row:], column, out=first_end[row:])
                if size > run.value:
                    image = np.full(self.height, UNMATCHED, np.int32)
                    image[stack.row[1:]] = stack.column[1:]
                    self.offer(image)
            efforts.append(int(stack.effort[0]))

        in_parallel(run, run.workers if self.last_effort > _WORTH_THREADS else 1, work)
        self.last_effort = sum(efforts) * self.grid.allowed.shape[1]
        candidates[cells[failed, 0], cells[failed, 1]] = False
        self.grid.ends[size] = pack(candidates)
        return first_end
