"""Cutting the matches of a question in two, again and again.

A part is the list of its cuts, each with the side that was taken. Checkpoints store these, so the meaning of a cut must
never change. Which cut is made next may.
"""

from itertools import pairwise
from typing import NamedTuple, Protocol

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import CheckFailed
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC, PINS
from cpsolve.loading import loading
from cpsolve.problem import Problem
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.rotations import unrolled
from specialized.types import Array

ROTATION = -1  # stands for the vertex in a cut between rotations
MOST_CELLS = 4_000_000  # of a common subgraph; beyond it, choosing one cut takes longer than a part should


class Cut(NamedTuple):
    vertex: int
    at: int
    share: float  # an estimate of the work on side 0, as a part of both sides'


Part = tuple[tuple[int, int, int], ...]  # the vertex, the place and the side of each cut


class Question(NamedTuple):
    instance: Instance
    rotation: int = 0  # by which its matches are rolled to give the whole question's


class Cutter(Protocol):
    def cut(self, part: Part) -> Cut | None:
        """None if the part cannot be cut."""

    def is_ready(self, part: Part) -> bool:
        """Whether the part is one question. If not, it must be cut further."""

    def question(self, part: Part) -> Question | None:
        """None if the part has no match."""


def cutter_for(instance: Instance) -> Cutter:
    if instance.problem.embedding:
        return Residues(instance)
    return Rotations(instance) if instance[CYCLIC] else Corridors(instance)


def _narrowed(instance: Instance, places: dict[int, frozenset[int]]) -> Instance:
    known = instance[CANDIDATES]
    return instance.having(
        {CANDIDATES: {**known, **{u: own & known[u] if u in known else own for u, own in places.items()}}}
    )


class Residues:
    """For embeddings, the side is one bit of the host place of one pattern vertex. Each embedding is in one part.

    Low bits go first, which gives residue classes. These take about equally long, whereas ranges do not.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._order: list[int] = []

    def cut(self, part: Part) -> Cut | None:
        self._order = self._order or self._vertex_order()
        for u in self._order:
            if len(places := self._places(part, u)) > 1:
                differing = int(np.bitwise_or.reduce(places ^ places[0]))
                bit = (differing & -differing).bit_length() - 1
                return Cut(u, bit, float(((places >> bit & 1) == 0).mean()))
        return None

    def is_ready(self, part: Part) -> bool:
        return True

    def question(self, part: Part) -> Question | None:
        places = {u: frozenset(self._places(part, u).tolist()) for u in {u for u, _, _ in part}}
        return Question(_narrowed(self._instance, places))

    def _places(self, part: Part, u: int) -> Array:
        instance, n, m = self._instance, len(self._instance.host), len(self._instance.pattern)
        places = np.arange(n) if instance[CYCLIC] else np.arange(u, n - m + u + 1)
        if u in instance[CANDIDATES]:
            places = places[np.isin(places, list(instance[CANDIDATES][u]))]
        if u in instance[PINS]:
            places = places[places == instance[PINS][u]]
        for vertex, bit, side in part:
            if vertex == u:
                places = places[(places >> bit & 1) == side]
        return places

    def _vertex_order(self) -> list[int]:
        """The search should branch on a cut vertex first, or every part repeats the top of its tree."""
        with loading():
            from cpsolve.search.embedding.by_lists import variable_order
            from cpsolve.search.embedding.choice import best_walker
        instance, m = self._instance, len(self._instance.pattern)
        match best_walker(instance):
            case "bitsets":  # it starts from the smallest domain, and the middle vertex narrows the others most
                return sorted(range(m), key=lambda u: abs(2 * u - m))
            case "lists":
                return list(variable_order(arrays(instance.pattern), np.ones(m), {}).tolist())
        return list(range(m))


class Corridors:
    """For common subgraphs, the side says whether the vertices before u reach beyond some host place.

    Let c[u] be one more than the host place of the last matched vertex before u, or 0. Side 0 of a cut has c[u] <= at.
    So each match belongs to one part, in which c lies between two rising sequences. The part's candidates admit all
    those matches, and some that belong to other parts.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def limits(self, part: Part) -> tuple[Array, Array]:
        """The least and the greatest c[u], for u from 0 to the pattern's size."""
        m, n = len(self._instance.pattern), len(self._instance.host)
        low, high = np.zeros(m + 1, np.int64), np.full(m + 1, n)
        high[0] = 0
        for u, v in self._instance[PINS].items():
            low[u + 1], high[u], high[u + 1] = v + 1, min(high[u], v), min(high[u + 1], v + 1)
        for u, at, side in part:
            low[u], high[u] = (max(low[u], at + 1), high[u]) if side else (low[u], min(high[u], at))
        return np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]

    def cut(self, part: Part) -> Cut | None:
        """Each side rules out a corner of the grid of vertex pairs. Take the cut whose two corners weigh most.

        A pair weighs the chance that a random rising sequence passes it. For MCOS that is multiplied by the square of
        the pair's smaller degree, which on random graphs cuts the extra nodes from about 35% to under 10%.
        """
        low, high = self.limits(part)
        if not (low < high).any():
            return None
        places = np.arange(len(self._instance.host) + 1)
        inside = np.where((low[:, None] <= places) & (places <= high[:, None]), 0.0, -np.inf)
        weights = _log_paths(inside) + _log_paths(inside[::-1, ::-1])[::-1, ::-1]
        chance = np.exp(weights - weights.max(axis=1, keepdims=True))
        chance /= chance.sum(axis=1, keepdims=True)
        weight = chance.copy()
        if self._instance.problem is Problem.MCOS and not self._instance.by_values:
            weight[1:, 1:] *= np.minimum(_degrees(self._instance.pattern)[:, None], _degrees(self._instance.host)) ** 2
        up_to = weight.cumsum(axis=1)
        corners = (up_to[:, -1:] - up_to).cumsum(axis=0) * up_to[::-1].cumsum(axis=0)[::-1]
        possible = (low[:, None] <= places) & (places < high[:, None])
        u, at = divmod(int(np.where(possible, corners, -1.0).argmax()), len(places))
        return Cut(u, at, float(chance[u, : at + 1].sum().clip(0.01, 0.99)))

    def is_ready(self, part: Part) -> bool:
        return True

    def question(self, part: Part) -> Question | None:
        if not part:
            return Question(self._instance)
        low, high = self.limits(part)
        ranges = [range(max(low[u], low[u + 1] - 1), high[u + 1]) for u in range(len(self._instance.pattern))]
        sets = {own: frozenset(own) for own in set(ranges)}
        return Question(_narrowed(self._instance, {u: sets[own] for u, own in enumerate(ranges)}))


def _degrees(graph: OrderedGraph) -> Array:
    """A vertex without edges gets a little weight, so that no corner has none."""
    return np.bincount(graph.edge_positions.ravel(), minlength=len(graph)) + 0.1


def _log_paths(inside: Array) -> Array:
    """For each entry, the logarithm of the number of rising sequences that end in it and stay inside."""
    paths = inside.copy()
    for before, row in pairwise(paths):
        row += np.logaddexp.accumulate(before)
    return paths


class Rotations:
    """For common subgraphs on circles: first down to one rotation of the pattern, and then as on a line."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    def cut(self, part: Part) -> Cut | None:
        rotations = self._rotations(part)
        if len(rotations) > 1:
            return Cut(ROTATION, rotations[(half := len(rotations) // 2) - 1], half / len(rotations))
        line = self._line(rotations[0])
        return line.cut(self._on_the_line(part)) if line else None

    def is_ready(self, part: Part) -> bool:
        return not part or len(self._rotations(part)) == 1

    def question(self, part: Part) -> Question | None:
        if not part:
            return Question(self._instance)
        line = self._line(rotation := self._rotations(part)[0])
        question = line.question(self._on_the_line(part)) if line else None
        return question._replace(rotation=rotation) if question else None

    def _rotations(self, part: Part) -> range:
        first = max((at + 1 for u, at, side in part if u == ROTATION and side), default=0)
        last = min((at for u, at, side in part if u == ROTATION and not side), default=len(self._instance.pattern) - 1)
        return range(first, max(first, last) + 1)

    def _line(self, rotation: int) -> Corridors | None:
        """None if the pins are out of order in this rotation."""
        line = unrolled(self._instance, rotation)
        try:
            check_image(line, pinned_image(line))
        except CheckFailed:
            return None
        return Corridors(line)

    @staticmethod
    def _on_the_line(part: Part) -> Part:
        return tuple(cut for cut in part if cut[0] != ROTATION)
