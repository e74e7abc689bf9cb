"""The transfer matrix of each step of a pattern: the number of ways to place it between two host vertices.

The order makes every placement injective, so the steps of a series are independent given their ends.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.graph.restrictions import SPACING
from cpsolve.graph.spacing import Skip
from cpsolve.runtime.arrays import arrays, link_ends
from cpsolve.runtime.link_kinds import loops
from cpsolve.runtime.parts import part_of_pattern
from cpsolve.runtime.restrictions import rules_of
from cpsolve.runtime.run import Run
from cpsolve.search.decomposition.shape import Kind, Series, Step
from cpsolve.search.decomposition.transfer_matrix import EXISTS, PLAIN, Front, Steps, apply_steps
from cpsolve.search.embedding.listing import batches
from specialized.graphs import neighbours
from specialized.types import Array, OverBudget

_MOST_PAIRS = 30_000_000
_KEYS_AT_ONCE = 1 << 21
_STEPS_AT_ONCE, _SECONDS_PER_STEP = 500_000, 2.5e-9


class Pairs(NamedTuple):
    """The non-zero entries of a transfer matrix, sorted by first and then last."""

    first: Array
    last: Array
    ways: Array


class Transfers:
    """Computes and caches the matrices, with counts reduced by `modulus`. Raises Stopped when the run stops."""

    def __init__(self, run: Run) -> None:
        self._run, self.size, self.rules = run, len(run.instance.host), rules_of(run.instance)
        self._known: dict[tuple[Step, float], Pairs] = {}
        self.modulus = PLAIN

    def fits(self, u: int) -> Array:
        instance, rules = self._run.instance, self.rules
        fits = (rules.host_label == rules.pattern_label[u]) & (loops(instance.host) >= loops(instance.pattern)[u])
        return fits if rules.mask_row[u] < 0 else fits & rules.masks[rules.mask_row[u]]

    def reduced(self, counts: Array) -> Array:
        return np.minimum(counts, 1) if self.modulus == EXISTS else counts % self.modulus if self.modulus else counts

    def after(self, step: Step, ways: Array) -> Array:
        """From the ways to reach each host vertex before a step, those after it."""
        self._spend(4 * self.size)
        if step.kind is Kind.GAP:
            (nearest, farthest), before = self._distances(step), np.concatenate([[0], ways.cumsum()])
            places = np.arange(self.size)
            within = before[(places + 1 - nearest).clip(0)] - before[(places - farthest).clip(0)]
            return self.reduced(within * self.fits(step.last))
        pairs = self.pairs(step)
        return self.reduced(np.bincount(pairs.last, self.reduced(ways[pairs.first] * pairs.ways), self.size))

    def _distances(self, step: Step) -> tuple[int, int]:
        """The least and the most by which a step's ends lie apart, as far as the spacing says."""
        least, most = self._run.instance[SPACING].get(step.first, Skip()) if step.last == step.first + 1 else Skip()
        return min(least, self.size) + 1, self.size if most is None else min(most + 1, self.size)

    def within_span(self, series: Series) -> Array:
        """For each host vertex, the ways through the series that start there and end within its reach."""
        last, counts = np.where(self.fits(0), self.rules.reach, -1), np.zeros(self.size)
        self._propagate(series, False, last, np.zeros(self.size + 1, np.int64), np.zeros(0, np.int64), counts)
        return counts

    def pairs(self, step: Step) -> Pairs:
        key = step, PLAIN if step.kind is Kind.CORE else self.modulus
        if key not in self._known:
            self._known[key] = self._enumerated(step) if step.kind is Kind.CORE else self._along_edges(step)
        return self._known[key]._replace(ways=self.reduced(self._known[key].ways))

    def forget(self) -> None:
        """Drop the cached matrices that depend on the modulus."""
        self._known = {key: pairs for key, pairs in self._known.items() if key[0].kind is Kind.CORE}

    def _along_edges(self, arch: Step) -> Pairs:
        """The matrix of an arch: for each host edge, the ways to place the series beneath it."""
        self._spend(15 * len(self._run.instance.host.edges))
        host, own = self._run.instance.host, arrays(self._run.instance.pattern).right
        kind = own.kind[own.start[arch.first] + neighbours(own, arch.first).searchsorted(arch.last)]
        first, last = link_ends(host).T
        usable = (arrays(host).right.kind & kind == kind) & (last <= self.rules.reach[first])
        shortest, longest = self._distances(arch)
        usable &= (shortest <= last - first) & (last - first <= longest)
        usable &= self.fits(arch.first)[first] & self.fits(arch.last)[last]
        edges = Pairs(first[usable].astype(np.int64), last[usable].astype(np.int64), np.ones(int(usable.sum())))
        if arch.last == arch.first + 1 or not len(edges.first):
            return edges
        # A gap makes the vector dense, so choose the direction that meets its first gap later.
        gaps = [index for index, step in enumerate(arch.beneath) if step.kind is Kind.GAP]
        backwards = bool(gaps) and gaps[0] < len(arch.beneath) - 1 - gaps[-1]
        edges = self._mirrored(edges) if backwards else edges
        farthest = np.full(self.size, -1)
        farthest[edges.first] = edges.last
        self._propagate(arch.beneath, backwards, farthest, self._starts(edges), edges.last, edges.ways)
        edges = Pairs(*(column[edges.ways != 0] for column in edges))
        return self._mirrored(edges) if backwards else edges

    def _propagate(
        self, series: Series, backwards: bool, last: Array, start: Array, ends: Array, counts: Array
    ) -> None:
        series, nothing = series[::-1] if backwards else series, Pairs(ends[:0], ends[:0], counts[:0])
        moves = [nothing if step.kind is Kind.GAP else self.pairs(step) for step in series]
        moves = list(map(self._mirrored, moves)) if backwards else moves
        offsets = np.cumsum([0, *(len(move.first) for move in moves[:-1])])
        steps = Steps(
            is_gap=np.array([step.kind is Kind.GAP for step in series]),
            fits=np.array([self.fits(step.first)[::-1] if backwards else self.fits(step.last) for step in series]),
            nearest=np.array([self._distances(step)[0] for step in series]),
            farthest=np.array([self._distances(step)[1] for step in series]),
            start=np.array(list(map(self._starts, moves))) + offsets[:, None],
            target=np.concatenate([move.last for move in moves]),
            weight=np.concatenate([move.ways for move in moves]),
        )
        here, there = (
            Front(np.zeros(self.size), np.empty(self.size, np.int64), np.zeros(self.size, np.bool_)) for _ in "ht"
        )
        last, done = last.astype(np.int64), 0
        while done < self.size:
            done, taken = apply_steps(steps, last, start, ends, counts, self.modulus, here, there, done, _STEPS_AT_ONCE)
            self._spend(taken)

    def _spend(self, steps: int) -> None:
        self._run.spend(steps * _SECONDS_PER_STEP)
        self._run.checkpoint()

    def _starts(self, pairs: Pairs) -> Array:
        return np.concatenate([[0], np.bincount(pairs.first, minlength=self.size).cumsum()])

    def _mirrored(self, pairs: Pairs) -> Pairs:
        order = np.argsort(pairs.last, kind="stable")[::-1]
        return Pairs(self.size - 1 - pairs.last[order], self.size - 1 - pairs.first[order], pairs.ways[order])

    def _enumerated(self, core: Step) -> Pairs:
        """The matrix of a core, by listing its embeddings.

        The subgraph may include an edge between the core's two ends. That loses nothing, since the arch above needs
        that edge anyway.
        """
        part = part_of_pattern(self._run.instance, range(core.first, core.last + 1))
        side, keys = self._run.side_question(part, 1), np.zeros(0, np.int64)
        ways: Array = np.zeros(0)
        fresh, waiting = [], 0
        for images, final in [] if side.settled else batches(side):
            self._spend(10 * images.size)
            fresh.append(images[:, 0].astype(np.int64) << 32 | images[:, -1])
            waiting += len(images)
            if final or waiting > max(_KEYS_AT_ONCE, len(keys)):
                keys, place = np.unique(np.concatenate([keys, *fresh]), return_inverse=True)
                ways, fresh, waiting = np.bincount(place, np.concatenate([ways, np.ones(waiting)]), len(keys)), [], 0
            if len(keys) > _MOST_PAIRS:
                raise OverBudget("a crossing part has too many places")
        return Pairs(keys >> 32, keys & 0xFFFFFFFF, ways.astype(np.float64))
