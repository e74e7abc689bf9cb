"""The checker's own heaviest chains with gap costs, for certificates with scores."""

import numpy as np

from specialized.kernels.compiled import kernel
from specialized.types import Array

_NONE = -(1 << 60)  # the weight where there is no chain; no sum of costs brings it near overflow


def strike_with_gaps(earned: Array, alive: Array, required: Array, opening: int, extending: int, needed: int) -> Array:
    """The live cells that lie on no chain of live cells which has every required row and earns `needed`."""
    weight = np.where(alive, earned, _NONE)
    before, after = np.empty((2, *weight.shape), np.int64)
    for flip, best in ((np.s_[:], before), (np.s_[::-1], after)):
        scratch = np.full((2, weight.shape[1] + 1), _NONE)
        _fill_best_before(weight[flip, flip].copy(), required[flip].copy(), opening, extending, best, scratch)
    return alive & (before + weight + after[::-1, ::-1] < needed)


@kernel
def _fill_best_before(
    weight: Array, required: Array, opening: int, extending: int, best: Array, scratch: Array
) -> None:
    """best[u, v] is the most that a chain can bring to the cell, after paying for the gaps up to it.

    `arriving[v]` is that for the current row, from chains that are not empty. `in_gap[v]` is the same for those that
    skip the row before it.
    """
    arriving, in_gap, may_start = scratch[0], scratch[1], True
    for u in range(weight.shape[0]):
        for v in range(weight.shape[1]):
            best[u, v] = max(arriving[v], 0 if may_start else _NONE)
        skipping_columns = _NONE
        for v in range(weight.shape[1]):
            ending = max(best[u, v] + weight[u, v], _NONE)
            skipping_row = max(in_gap[v + 1], arriving[v + 1] - opening) - extending
            in_gap[v + 1] = _NONE if required[u] else skipping_row
            arriving[v + 1] = max(ending, skipping_columns, in_gap[v + 1])
            skipping_columns = max(skipping_columns, ending - opening) - extending
        may_start = may_start and not required[u]
