"""A match and a bound for MCOS of two matchings that both have crossings, as RNAs with pseudoknots do.

The knots of a matching are edges whose removal leaves no crossing. Without the knots of one graph, `specialized.nested`
gives the exact optimum. Each knot adds at most its reward to that, which gives the bound.

The match comes from large neighbourhood search, starting from the best match without crossings. A move forces a
crossing helix of one graph onto one of the other, and solves its surroundings again. Here a match is an array with the
host edge of each pattern edge, or -1.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays, is_matching, link_ends
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import fitting_edges
from cpsolve.runtime.run import Run
from cpsolve.search.mcos.branch_and_bound import fits as lagrangian_fits
from specialized import nested
from specialized.graphs import from_edges
from specialized.recognition.matchings import crossings, without_crossings
from specialized.types import UNMATCHED, Array

# How far a helix may move, and how much around it is solved again. Both count matched vertices.
_NEARBY, _RADII = 40, (25, 100)
_MOST_STEPS = 3e9  # some seconds; beyond that, search:lagrangian does better where it fits
_MOST_HELIX_PAIRS = 20_000
_MOST_EDGES = 8000  # it tests all pairs of a graph's edges for crossings
_SECONDS_PER_STEP, _SECONDS_PER_CALL = 2e-9, 2e-3


def assess(instance: Instance) -> Fit:
    if not (is_matching(instance.host) and is_matching(instance.pattern)):
        raise NotApplicable("the graphs are not both matchings")
    if max(instance.edge_counts) > _MOST_EDGES:
        raise TooLarge(f"a graph has more than {_MOST_EDGES:,} edges")
    return Fit("the best match without crossings, improved around each pseudoknot", lambda run: _Knots(run).solve())


class _Knots:
    def __init__(self, run: Run) -> None:
        self.run, instance = run, run.instance
        host, pattern = arrays(instance.host), arrays(instance.pattern)
        nested.check_size(host, pattern)
        self.own, self.other = link_ends(instance.pattern), link_ends(instance.host)
        self.reward = np.bitwise_count(pattern.right.kind[:, None] & host.right.kind)
        if (fits := fitting_edges(instance, self.own, self.other)) is not None:
            self.reward *= fits
        self.most_steps = _MOST_STEPS if run.contested and lagrangian_fits(instance) else math.inf
        self.everything = np.arange(len(self.own)), np.arange(len(self.other))

    def solve(self) -> None:
        chosen = self._uncrossed(self.reward > 0, *self.everything)
        self._offer(chosen)
        self._spend(3 * max(self.reward.shape) ** 2)
        crosses = [crossings(*ends.T) for ends in (self.own, self.other)]
        own_knots, other_knots = (~without_crossings(matrix) for matrix in crosses)
        for knots, across in ((own_knots[:, None], 1), (other_knots, 0)):  # without them the answer is exact
            most_lost = int((self.reward * knots).max(axis=across, initial=0).sum())
            self.run.tighten(self._value(self._uncrossed((self.reward > 0) & ~knots, *self.everything)) + most_lost)
        helices = list(map(_crossing_helices, crosses))
        for radius in _RADII if len(helices[0]) * len(helices[1]) <= _MOST_HELIX_PAIRS else ():
            before = -1
            while self._value(chosen) > before:
                before = self._value(chosen)
                for e, f in list(self._nearby_pairs(chosen, *helices)):
                    trial = self._refilled(self._forced(chosen, e, f, radius, own_knots))
                    chosen = max(trial, chosen, key=self._value)
                    self._offer(chosen)

    def _spend(self, steps: int) -> None:
        self.run.spend(_SECONDS_PER_CALL + _SECONDS_PER_STEP * steps)

    def _value(self, chosen: Array) -> int:
        return int(self.reward[chosen >= 0, chosen[chosen >= 0]].sum())

    def _offer(self, chosen: Array) -> None:
        image = np.full(len(self.run.instance.pattern), UNMATCHED, np.int32)
        image[self.own[chosen >= 0]] = self.other[chosen[chosen >= 0]]
        self.run.offer(image, self._value(chosen))

    def _uncrossed(self, fits: Array, rows: Array, columns: Array) -> Array:
        """The best match without crossings between these pattern edges and these host edges."""
        used, instance = (fits.any(axis=1), fits.any(axis=0)), self.run.instance
        host = from_edges(len(instance.host), self.other[columns[used[1]]])
        pattern = from_edges(len(instance.pattern), self.own[rows[used[0]]])
        host.right.kind[:] = arrays(instance.host).right.kind[columns[used[1]]]
        pattern.right.kind[:] = arrays(instance.pattern).right.kind[rows[used[0]]]
        image = nested.mcos(host, pattern, fits[np.ix_(*used)], self.run.stop, self.most_steps, self._spend).image
        self.run.checkpoint()
        assert image is not None
        firsts = image[self.own[:, 0]]
        return np.where(firsts >= 0, self.other[:, 0].searchsorted(firsts), -1)

    def _matched(self, chosen: Array) -> tuple[Array, Array]:
        return np.sort(self.own[chosen >= 0].ravel()), np.sort(self.other[chosen[chosen >= 0]].ravel())

    def _nearby_pairs(self, chosen: Array, own: list[Array], other: list[Array]) -> Iterator[tuple[Array, Array]]:
        """The moves to try, as pattern edges and their host edges.

        Helices of unequal length are aligned at either end.
        """
        sources, targets = self._matched(chosen)
        own_places, other_places = sources.searchsorted(self.own), targets.searchsorted(self.other)
        for a, b in product(own, other):
            length = min(len(a), len(b))
            for e, f in [(a[:length], b[:length]), (a[-length:], b[-length:])][: 1 + (len(a) != len(b))]:
                near = np.abs(own_places[e] - other_places[f]).max() <= _NEARBY
                if near and self.reward[e, f].all() and (chosen[e] != f).any() and self._keep_order(e, f):
                    yield e, f

    def _keep_order(self, e: Array, f: Array) -> bool:
        return np.array_equal(self.own[e].ravel().argsort(), self.other[f].ravel().argsort())

    def _forced(self, chosen: Array, e: Array, f: Array, radius: int, knots: Array) -> Array:
        """The match with the edge pairs (e, f) added. Pairs that conflict are dropped, as are nearby ones but knots."""
        (sources, targets), trial, kept = self._matched(chosen), np.full(len(chosen), -1), np.flatnonzero(chosen >= 0)
        trial[e] = f
        forced_sources, forced_targets = self._matched(trial)
        places = forced_sources.searchsorted(self.own[kept]), forced_targets.searchsorted(self.other[chosen[kept]])
        clash = (places[0] != places[1]).any(axis=1) | np.isin(kept, e) | np.isin(chosen[kept], f)
        marks = np.concatenate([sources.searchsorted(forced_sources), targets.searchsorted(forced_targets)])
        near = (np.abs(sources.searchsorted(self.own[kept])[:, :, None] - np.unique(marks)) <= radius).any(axis=(1, 2))
        kept = kept[~clash & (knots[kept] | ~near)]
        trial[kept] = chosen[kept]
        return trial

    def _refilled(self, chosen: Array) -> Array:
        """Extend the match by the best pairs without crossings, twice. The second set may cross the first."""
        for _ in range(2):
            sources, targets = self._matched(chosen)
            rows, columns = np.flatnonzero(chosen < 0), np.setdiff1d(self.everything[1], chosen)
            own, other = sources.searchsorted(self.own[rows]), targets.searchsorted(self.other[columns])
            fits = (own[:, None] == other).all(axis=2) & (self.reward[np.ix_(rows, columns)] > 0)
            chosen = np.maximum(chosen, self._uncrossed(fits, rows, columns))
        return chosen


def _crossing_helices(crosses: Array) -> list[Array]:
    """The helices that have a crossing. A helix here is a group of edges that all cross the same other edges."""
    helices: dict[bytes, list[int]] = {}
    for edge in np.flatnonzero(crosses.any(axis=1)).tolist():
        helices.setdefault(crosses[edge].tobytes(), []).append(edge)
    return list(map(np.array, helices.values()))
