"""A first match in near-linear time and memory, found as a patience diff finds one.

An anchor is a run of consecutive vertices whose sequence of degrees occurs exactly once in each graph. We take a
longest increasing subsequence of the anchors, and align the vertices in a band along it.
"""

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.restrictions import PINS
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.increasing import longest_increasing
from cpsolve.runtime.run import Run
from cpsolve.search.kernels.first_matches import Aligner
from specialized.graphs import degrees
from specialized.types import Array

MOST_CELLS = 20_000_000
_RUN = 6  # the vertices in an anchor


def offer_seed(run: Run, radius: int) -> None:
    radius, middle = max(1, min(radius, MOST_CELLS // (2 * len(run.instance.pattern)))), _likely_places(run)
    Aligner(run, middle - radius, middle + radius + 1).offer_match()


def _likely_places(run: Run) -> Array:
    """For each pattern vertex, its host position by linear interpolation between the anchors, or the pins."""
    instance = run.instance
    m, n = len(instance.pattern), len(instance.host)
    (own, own_places), (other, other_places) = map(_unique_runs, (instance.pattern, instance.host))
    _, in_own, in_other = np.intersect1d(own, other, assume_unique=True, return_indices=True)
    cells = np.column_stack([own_places[in_own], other_places[in_other]])[own_places[in_own].argsort()]
    anchors = sorted(instance[PINS].items()) or cells[longest_increasing(cells[:, 1])].tolist()
    rows, columns = np.array([(-1, -1), *anchors, (m, n)]).T
    return np.interp(np.arange(m), rows, columns).round().astype(np.int64)


def _unique_runs(graph: OrderedGraph) -> tuple[Array, Array]:
    """The hashes of the degree sequences that occur once, and the position at which each starts."""
    plain = arrays(graph)
    letters = (degrees(plain.left) * 8191 + degrees(plain.right)).astype(np.uint64)
    words = np.zeros(max(0, plain.n - _RUN + 1), np.uint64)
    for offset in range(_RUN):
        words = words * np.uint64(0x9E3779B97F4A7C15) + letters[offset : offset + len(words)]
    distinct, places, counts = np.unique(words, return_index=True, return_counts=True)
    return distinct[counts == 1], places[counts == 1]
