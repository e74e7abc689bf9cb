"""The exact number of embeddings, however large."""

import math

import numpy as np

from cpsolve.graph.restrictions import SPACING
from cpsolve.runtime.residues import from_residues
from cpsolve.runtime.run import Run
from cpsolve.search.decomposition.shape import series_of
from cpsolve.search.decomposition.transfers import Transfers

_EXACT = 2.0**53
_MODULI_BELOW = 1 << 26  # so that a product of two residues is exact


def count(run: Run) -> int:
    """Raises Stopped if the run stops first."""
    transfers, instance = Transfers(run), run.instance
    most = math.comb(len(instance.host), len(instance.pattern))
    if not instance[SPACING]:  # under which the sums also subtract, so that a rounded total could be far off
        with np.errstate(over="ignore", invalid="ignore"):
            rough = _total(run, transfers)
        if rough < _EXACT:
            return int(rough)
        most = 2 * int(rough) if math.isfinite(rough) else most

    def count_modulo(modulus: int) -> int:
        transfers.modulus = float(modulus)
        transfers.forget()
        return int(_total(run, transfers))

    return from_residues(count_modulo, most, _MODULI_BELOW)


def _total(run: Run, transfers: Transfers) -> float:
    series = series_of(run.instance.pattern)
    if run.instance.limits_span:
        return float(transfers.within_span(series).sum())
    ways = transfers.fits(0).astype(np.float64)
    for step in series:
        run.checkpoint()
        ways = transfers.after(step, ways)
    return float(ways.sum())
