"""An instance in the plain forms that the reference solvers work on, read straight from the graphs' edge lists.

An arc is stored as the code of its label, and 0 stands for no arc. An undirected edge is two opposite arcs.
"""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cpsolve.checker.restrictions import lasts_at_most
from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import CANDIDATES, EDGE_LABELS, LABELS, MAX_DURATION, MAX_SPAN, PINS
from cpsolve.problem import Problem
from specialized.types import Array

_MOST_BYTES = 1 << 28  # for any one table


class Finding(NamedTuple):
    """The optimum, with a match if the solver traces one. An embedding has the value 1, and its absence 0."""

    value: int
    image: Array | None = None


class Solver(NamedTuple):
    """`run(known, stop)` may rely on a match of the value `known`. Its finding is void once `stop[0]` is set."""

    run: Callable[[int, Array], Finding]
    seconds: float | None = None  # a rough estimate, where the cost can be told in advance


def require_room(size: float) -> None:
    if size > _MOST_BYTES:
        raise TooLarge(f"it would need a table of more than {_MOST_BYTES >> 20} MB")


def require_simple(instance: Instance) -> None:
    """For algorithms on undirected graphs without loops."""
    graphs = instance.host, instance.pattern
    if instance.host.directed or any(np.equal(*graph.edge_positions.T).any() for graph in graphs):
        raise NotApplicable("it takes no digraphs or loops")


class Arcs:
    """One graph. `codes` numbers the edge labels of both graphs, and is None if they do not count."""

    def __init__(self, graph: OrderedGraph, codes: dict[Hashable, int] | None) -> None:
        self.size, self.directed = len(graph), graph.directed
        self._tails, self._heads = graph.edge_positions.T
        self._codes = np.ones(len(self._tails), np.int32)
        if codes is not None:
            self._codes[:] = [codes.setdefault(label, len(codes) + 1) for label in graph.edge_labels or ()]

    @cached_property
    def loops(self) -> Array:
        loops, looped = np.zeros(self.size, np.int32), self._tails == self._heads
        loops[self._tails[looped]] = self._codes[looped]
        return loops

    @cached_property
    def links(self) -> Array:
        """A sorted row (a, b, arc from a to b, arc from b to a) for each joined pair a < b."""
        proper = self._tails != self._heads
        tails, heads, codes = self._tails[proper], self._heads[proper], self._codes[proper]
        if not self.directed:
            return np.column_stack([tails, heads, codes, codes])
        keys = np.minimum(tails, heads).astype(np.int64) * self.size + np.maximum(tails, heads)
        pairs, row = np.unique(keys, return_inverse=True)
        links = np.zeros((len(pairs), 4), np.int32)
        links[:, 0], links[:, 1] = np.divmod(pairs, max(self.size, 1))
        links[row, 2 + (tails > heads)] = codes
        return links

    @cached_property
    def matrix(self) -> Array:
        """The arc from each vertex to each other one. Loops are left out."""
        a, b, forward, backward = self.links.T
        matrix = np.zeros((self.size, self.size), np.int32)
        matrix[a, b], matrix[b, a] = forward, backward
        return matrix


class Question:
    def __init__(self, instance: Instance) -> None:
        codes: dict[Hashable, int] | None = {} if instance[EDGE_LABELS] else None
        self.instance, self.induced = instance, instance.problem.induced
        self.host, self.pattern = Arcs(instance.host, codes), Arcs(instance.pattern, codes)

    def fits(self, own: Any, other: Any, absent: bool = False) -> Any:
        """Whether the host's arc `other` can stand for the pattern's arc `own`. Either may be an array."""
        return own == other if self.induced or absent else (own == other) | (own == 0)

    def absent_arcs(self) -> Array:
        """A row (tail, head) for each arc that the pattern's non-edges forbid, apart from loops."""
        pairs = non_edge_positions(self.instance.pattern)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        return pairs if self.pattern.directed else np.concatenate([pairs, pairs[:, ::-1]])

    def allowed(self) -> Array:
        """Whether each pattern vertex may go to each host vertex.

        Pairs that clash with a pin are left out. The pins can then be added to any match, so no solver forces them.
        """
        allowed = placeable(self.instance)
        if self.instance.problem is not Problem.MCOS:
            allowed &= self.fits(self.pattern.loops[:, None], self.host.loops)
        if self.instance.problem is Problem.MCOIS:
            for u, v in self.instance[PINS].items():
                for own, other in zip(_arcs_at(self.pattern, u), _arcs_at(self.host, v), strict=True):
                    allowed &= own[:, None] == other
        return allowed


def _arcs_at(graph: Arcs, vertex: int) -> Array:
    """Two rows: the arcs that leave the vertex, and those that enter it."""
    arcs, links = np.zeros((2, graph.size), np.int32), graph.links
    later, earlier = links[links[:, 0] == vertex], links[links[:, 1] == vertex]
    arcs[:, later[:, 1]], arcs[::-1, earlier[:, 0]] = later[:, 2:].T, earlier[:, 2:].T
    return arcs


def placeable(instance: Instance) -> Array:
    """The pairs that the vertex labels, candidates and pins permit."""
    host, pattern = instance.host, instance.pattern
    rows, columns = np.arange(len(pattern)), np.arange(len(host))
    allowed = np.ones((len(pattern), len(host)), np.bool_)
    if instance[LABELS]:
        codes = {label: code for code, label in enumerate(dict.fromkeys(host.labels or ()))}
        own, other = (np.array([codes.get(label, -1) for label in one.labels or ()]) for one in (pattern, host))
        allowed &= own[:, None] == other
    for u, places in instance[CANDIDATES].items():
        allowed[u] &= np.isin(columns, list(places), kind="table") if places else False
    last = last_in_span(instance) if instance[PINS] else columns
    for u, v in instance[PINS].items():
        allowed &= np.sign(rows - u).astype(np.int8)[:, None] == np.sign(columns - v).astype(np.int8)
        allowed &= (columns <= last[v]) & (v <= last)
    return allowed


def last_in_span(instance: Instance) -> Array:
    """For each host vertex, the last one that may be in the same match."""
    size, span, duration = len(instance.host), instance[MAX_SPAN], instance[MAX_DURATION]
    first = np.arange(size)
    high = np.minimum(first + min(size if span is None else span, size), size - 1)
    low = high if duration is None else first
    while duration is not None and (low < high).any():  # a binary search for all vertices at once
        middle = (low + high + 1) // 2
        near = lasts_at_most(instance.host, first, middle, duration)
        low, high = np.where(near, middle, low), np.where(near, high, middle - 1)
    return low
