"""MCOIS by Russian doll search (Verfaillie, Lemaitre and Schiex, 1996).

For k = 1, 2, ... we find the cells that can be the k-th pair of a match that beats the best one. The frontier for k
gives, for each row, the first column by which a match of k pairs may fit. Only the cells beyond the frontier for k - 1
need a search, and the results for all smaller sizes prune it.

Invariant: the cells kept for size k include the k-th pair of every match that beats the best one.
"""

import numpy as np

from cpsolve.checker.proof import Proof
from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import SCORING
from cpsolve.loading import loading
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import kind_count, kind_matrices
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import in_parallel
from cpsolve.search.kernels.proof_log import ProofWriter
from cpsolve.search.mcois.dolls_kernel import (
    DONE,
    HITS,
    LOOKUPS,
    NODES,
    ROWS,
    Grid,
    Tests,
    new_stack,
    test_cells,
)
from cpsolve.search.mcois.nogoods import new_nogoods
from cpsolve.search.mcois.small_grid import FOUND, PAUSED, Links, small_links
from specialized.kernels.bits import pack
from specialized.types import UNMATCHED, Array, inverse

_MOST_TABLE_BYTES = 2 << 30
_MOST_ROWS = 8000  # the links between rows are a dense table
_WORTH_THREADS = 100_000  # the effort of the previous size from which more threads pay
_ROWS_AT_ONCE = 800_000
_ROWS_PER_LOOKUP = 0.5  # the cost of a nogood lookup, as a fraction of narrowing every row
# The first is for each word of a row, the others for each size.
_SECONDS_PER_ROW, _SECONDS_PER_CELL, _SECONDS_PER_SIZE = 2.5e-9, 5e-9, 1e-4
_FIRST_SIZE_RECORDED = 16  # nogoods are recorded from this size on, which dense random graphs never reach
_LEAST_RECORDED = 8  # with fewer pairs still needed, searching costs less than a lookup
_ALWAYS_RECORDED = 3  # the top levels of a search, which always record nogoods
_WORTH_RECORDING, _ENOUGH_LOOKUPS = 0.1, 1000  # the hit rate that pays, and the lookups needed to judge it
_MOST_NOGOODS, _COLUMNS_PER_DOUBLING = 1 << 22, 3


def assess(instance: Instance) -> Fit:
    if SCORING in instance.needs:
        with loading():
            from cpsolve.search.mcois import scored_dolls
        return scored_dolls.assess(instance)
    width, height = sorted((len(instance.host), len(instance.pattern)))
    if height > _MOST_ROWS:
        raise TooLarge(f"a graph has more than {_MOST_ROWS:,} vertices")
    if width * max(height, kind_count(instance)) * (width // 8 + 40) > _MOST_TABLE_BYTES:
        raise TooLarge(f"its tables would need more than {_MOST_TABLE_BYTES >> 30} GB")
    return Fit("Russian-doll search", lambda run: DollSearch(run).solve())


class DollSearch:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._writer: ProofWriter | None = None
        instance = run.instance
        # Columns are bits, so the smaller graph goes there.
        self.transposed = len(instance.pattern) < len(instance.host)
        allowed, (host, pattern) = allowed_pairs(instance), kind_matrices(instance)
        self.allowed = np.ascontiguousarray(allowed.T) if self.transposed else allowed
        self.kinds = (host, pattern) if self.transposed else (pattern, host)
        self.height, self.width = self.allowed.shape
        earlier = np.tri(self.width, k=-1, dtype=np.bool_)
        links = np.stack([pack(earlier & (self.kinds[1] == kind)) for kind in range(kind_count(instance))], axis=2)
        ends = np.zeros((self.width + 2, self.height, links.shape[1]), np.int64)
        nogoods, small = new_nogoods(0, 0, 1), small_links(*self.kinds)
        self.grid = Grid(np.zeros_like(ends[0]), links, self.kinds[0], ends, nogoods, self.width + 2, small)
        self.last_effort = 0  # in steps, not seconds, so that results repeat

    def offer(self, image: Array) -> None:
        self.run.offer(inverse(image, self.width) if self.transposed else image, int((image >= 0).sum()))

    def refute(self, pairs: Array) -> Proof:
        """Log a proof that no match has `len(pairs)` pairs, given the variables that say which cell each pair is.

        The nogoods and `small_grid.py` stay off, since propagation cannot follow them. The run must have one worker.
        """
        self._writer = ProofWriter(pairs.transpose(0, 2, 1) if self.transposed else pairs, len(pairs), 4 * len(pairs))
        self.grid, beyond = self.grid._replace(small=Links(*np.zeros((2, 0), np.int64))), self.allowed
        for size in range(1, len(pairs) + 1):
            beyond = self._beyond(self._frontier(size, beyond & (size + self._room() >= len(pairs))))
        return self._writer.finish()

    def _room(self) -> Array:
        """For each cell, the most pairs that can follow it."""
        return np.minimum(np.arange(self.height)[::-1, None], np.arange(self.width)[::-1])

    def _beyond(self, first_end: Array) -> Array:
        beyond = np.zeros_like(self.allowed)
        beyond[1:] = self.allowed[1:] & (np.arange(self.width) > first_end[:-1, None])
        return beyond

    def solve(self) -> None:
        run = self.run
        rows, beyond, room = np.arange(self.height), self.allowed, self._room()
        for size in range(1, self.width + 2):
            run.spend(_SECONDS_PER_SIZE + _SECONDS_PER_CELL * self.allowed.size)
            run.checkpoint()
            first_end = self._frontier(size, beyond & (size + room > run.floor))
            # Take any row. A match has fewer than `size` pairs up to that row and before its frontier column, and at
            # most one more for each later row or each later column.
            run.tighten(max(run.floor, size - 1 + int(np.maximum(rows[::-1], self.width - first_end).min())))
            beyond = self._beyond(first_end)

    def _frontier(self, size: int, candidates: Array) -> Array:
        """Fill `ends[size]`, and return for each row the first column by which a match of that size may fit."""
        run, known_end = self.run, np.full(self.height, self.width)
        tests = Tests(np.argwhere(candidates), np.zeros(1, np.int64), known_end, np.zeros(candidates.shape, np.bool_))
        counts: list[Array] = []
        writer, log = self._writer, self._writer.log if self._writer else None

        def work() -> None:
            stack, words, outcome = new_stack(self.grid, size), self.grid.useful.shape[1], PAUSED
            while outcome != DONE and not run.stopped:
                before = stack.counts.copy()
                outcome = test_cells(self.grid, log, stack, size, tests, size > run.value, _ROWS_AT_ONCE // words)
                if writer:
                    writer.flush()
                if outcome == FOUND:
                    image = np.full(self.height, UNMATCHED, np.int32)
                    image[stack.row[1:]] = stack.column[1:]
                    self.offer(image)
                done = stack.counts - before
                rows = int(done[ROWS] + _ROWS_PER_LOOKUP * self.height * done[LOOKUPS])
                run.count_nodes(done[NODES])
                run.spend(_SECONDS_PER_ROW * (2 * words - 1) * rows)
            counts.append(stack.counts)

        def share_done() -> float:
            """Each size counts the same, and the last is one more than the best match has."""
            return (size - 1 + min(int(tests.tickets[0]) / max(len(tests.cells), 1), 1.0)) / max(run.floor + 1, size)

        with run.gauged(share_done):
            in_parallel(run, run.workers if self.last_effort > _WORTH_THREADS else 1, work)
        run.checkpoint()
        rows, lookups, hits = map(int, sum(counts[1:], counts[0])[[ROWS, LOOKUPS, HITS]])
        self.last_effort = rows * self.grid.useful.shape[1]
        if not writer:
            self._adapt_recording(size, lookups, hits)
        candidates &= ~tests.failed
        self.grid.ends[size] = pack(candidates)
        self.grid.useful[:] |= self.grid.ends[size]
        return np.minimum.accumulate(np.where(candidates.any(axis=1), candidates.argmax(axis=1), self.width))

    def _adapt_recording(self, size: int, lookups: int, hits: int) -> None:
        """Record nogoods at most levels while lookups hit often, as in banded graphs; else only at the top levels."""
        grid = self.grid
        if size == _FIRST_SIZE_RECORDED:
            entries = min(_MOST_NOGOODS, 16 << self.width // _COLUMNS_PER_DOUBLING)
            nogoods = new_nogoods(self.height, grid.useful.shape[1], entries)
            self.grid = grid._replace(nogoods=nogoods, recorded_from=size - _ALWAYS_RECORDED)
        elif hits > _WORTH_RECORDING * lookups:
            self.grid = grid._replace(recorded_from=_LEAST_RECORDED)
        elif lookups > _ENOUGH_LOOKUPS:
            self.grid = grid._replace(recorded_from=size - _ALWAYS_RECORDED)
