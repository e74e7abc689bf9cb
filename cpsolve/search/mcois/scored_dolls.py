"""MCOIS with scores, by Russian doll search from the last cell to the first.

A cell's doll is an upper bound on the matches that start at it. Each is found by a search that the later dolls prune.
That search only has to beat a target, below which the cell cannot matter or is no better than a later one.

Invariant: no target is above the best value known, so every better match is found by the search of its first cell.
"""

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import graph_arrays, kind_matrices, link_matrix
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scores import score_tables
from cpsolve.search.kernels.chains import DEAD, grid_band
from cpsolve.search.kernels.gapped_chains import new_gaps
from cpsolve.search.mcois.scored_dolls_kernel import BEST, CELL, DEPTH, Grid, Stack, advance, overall_bound, prepare
from specialized.types import UNMATCHED

_MOST_BYTES, _MOST_VERTICES = 2 << 30, 8000
_CELLS_AT_ONCE, _SECONDS_PER_CELL = 1_000_000, 3e-9


def assess(instance: Instance) -> Fit:
    small, large = sorted((len(instance.host), len(instance.pattern)))
    if large > _MOST_VERTICES or 8 * (small + 8) * instance.cells + 4 * np.prod(instance.edge_counts) > _MOST_BYTES:
        raise TooLarge(f"its tables for scores would need more than {_MOST_BYTES >> 30} GB")
    return Fit("Russian-doll search with scores", _solve)


def _solve(run: Run) -> None:
    instance = run.instance
    run.spend(_SECONDS_PER_CELL * (4 * instance.cells + float(np.prod(instance.edge_counts))))
    run.checkpoint()
    (host, pattern), scores, (m, n) = (
        graph_arrays(instance),
        score_tables(instance),
        (len(instance.pattern), len(instance.host)),
    )
    assert scores
    links = [
        link_matrix(graph, np.arange(1, len(graph.right.vertex) + 1, dtype=np.int32)) - 1 for graph in (host, pattern)
    ]
    kinds = [matrix.astype(np.int32) for matrix in kind_matrices(instance)]
    (ahead, doll), (prefix, suffix) = np.full((2, m, n), -DEAD, np.int32), np.zeros((2, m + 1, n + 1), np.int32)
    grid = Grid(scores, kinds[0], kinds[1], links[0], links[1], ahead, doll, prefix, suffix)
    (gain, upper), (row, column, value, cursor) = (
        np.empty((2, min(m, n) + 1, m, n), np.int32),
        np.zeros((4, m + 2), np.int64),
    )
    best, registers = np.full(m, UNMATCHED, np.int32), np.zeros(4, np.int64)
    gain[0], registers[CELL] = np.where(allowed_pairs(instance), 0, -1), m * n
    stack = Stack(gain, upper, row, column, value, cursor, np.empty((3, n + 1), np.int64), best, registers)
    prepare(host, pattern, grid, stack, grid_band(m, n), new_gaps(scores, 1))
    with run.gauged(lambda: 1 - int(registers[CELL]) / max(m * n, 1)):
        while registers[CELL] or registers[DEPTH]:
            run.tighten(max(run.floor, overall_bound(grid, stack)))
            run.spend(_SECONDS_PER_CELL * (_CELLS_AT_ONCE + instance.cells))
            run.checkpoint()
            run.count_nodes(advance(grid, stack, run.floor, _CELLS_AT_ONCE + instance.cells))
            run.offer(best, registers[BEST])
    run.exhausted()
