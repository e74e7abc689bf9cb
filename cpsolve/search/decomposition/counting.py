"""The exact number of embeddings, however large."""

import math
from collections.abc import Iterator

import numpy as np

from cpsolve.runtime.run import Run
from cpsolve.search.decomposition.shape import chain_of
from cpsolve.search.decomposition.transfers import Transfers

_EXACT = 2.0**53
_MODULI_BELOW = 1 << 26  # so that a product of two residues is exact


def count(run: Run) -> int:
    """Raises Stopped if the run stops first."""
    transfers, instance = Transfers(run), run.instance
    with np.errstate(over="ignore", invalid="ignore"):
        rough = _total(run, transfers)
    if rough < _EXACT:
        return int(rough)
    most = 2 * int(rough) if math.isfinite(rough) else math.comb(len(instance.host), len(instance.pattern))
    total, product, moduli = 0, 1, _coprime_moduli()
    while product <= most:  # the Chinese remainder theorem
        modulus = next(moduli)
        transfers.modulus = float(modulus)
        transfers.forget()
        total += product * ((int(_total(run, transfers)) - total) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return total


def _total(run: Run, transfers: Transfers) -> float:
    chain = chain_of(run.instance.pattern)
    if run.instance.limits_span:
        return float(transfers.within_span(chain).sum())
    ways = transfers.fits(0).astype(np.float64)
    for step in chain:
        run.checkpoint()
        ways = transfers.after(step, ways)
    return float(ways.sum())


def _coprime_moduli() -> Iterator[int]:
    product = 1
    for candidate in range(_MODULI_BELOW - 1, 1, -2):
        if math.gcd(candidate, product) == 1:
            product *= candidate
            yield candidate
