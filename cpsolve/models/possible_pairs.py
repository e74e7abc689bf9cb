"""The domains of the pattern's vertices. Filtering them loses no match, so they stay valid under users' constraints."""

from collections.abc import Callable, Iterator

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC, EDGE_LABELS
from cpsolve.runtime.link_kinds import able_to_match, graph_arrays
from cpsolve.runtime.restrictions import allowed_pairs
from specialized.types import BACKWARD, FORWARD, Array

_ROUNDS = 20


class Links:
    """The joined pairs of a graph as (low, high, kind), sorted; loops are left out."""

    def __init__(self, graph: OrderedGraph) -> None:
        tails, heads = graph.edge_positions[graph.edge_positions[:, 0] != graph.edge_positions[:, 1]].T
        keys, pair = np.unique(
            np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads), return_inverse=True
        )
        self.n, self.low, self.high = len(graph), keys >> 32, keys & 0xFFFFFFFF
        self.kind = np.bincount(pair, np.where(tails < heads, FORWARD, BACKWARD), len(keys)).astype(np.int64)

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.low.tolist(), self.high.tolist(), self.kind.tolist(), strict=True)

    def able_to_match(self, kind: int, induced: bool) -> tuple[Array, Array]:
        """The pairs that can be the image of a pattern link of this kind."""
        fitting = able_to_match(kind, self.kind, induced)
        return self.low[fitting], self.high[fitting]

    def side_counts(self, induced: bool) -> Array:
        """For each vertex its neighbours on the left and right, and for induced problems its non-neighbours."""
        left, right = (np.bincount(ends, minlength=self.n) for ends in (self.high, self.low))
        places = np.arange(self.n)
        return np.array([left, right, places - left, places[::-1] - right] if induced else [left, right])


def links_of(instance: Instance) -> tuple[Links, Links]:
    """Those of the host and of the pattern."""
    host, pattern = Links(instance.host), Links(instance.pattern)
    if instance[EDGE_LABELS]:
        host.kind, pattern.kind = (graph.right.kind for graph in graph_arrays(instance))
    return host, pattern


def grouped(keys: Array, values: Array, size: int) -> list[Array]:
    """For each key in range(size), its values in their given order."""
    order = keys.argsort(kind="stable")
    return np.split(values[order], np.searchsorted(keys[order], np.arange(1, size)))


def domains(instance: Instance, host: Links, pattern: Links, checkpoint: Callable[[], None]) -> Array:
    """A pattern-by-host matrix. For embeddings it is filtered by degrees, the order and the edges."""
    possible, induced = allowed_pairs(instance), instance.problem.induced
    if not instance.problem.embedding or instance[CYCLIC]:
        return possible
    for have, need in zip(host.side_counts(induced), pattern.side_counts(induced), strict=True):
        possible &= have >= need[:, None]
    images = {kind: host.able_to_match(kind, induced) for kind in set(pattern.kind.tolist())}
    for _ in range(_ROUNDS):
        before = possible.sum()
        _keep_order(possible)
        _keep_order(possible[::-1, ::-1])
        for a, b, kind in pattern:
            checkpoint()
            low, high = images[kind]
            usable = possible[a, low] & possible[b, high]
            possible[[a, b]] = False
            possible[a, low[usable]] = possible[b, high[usable]] = True
        if possible.sum() == before:
            break
    return possible


def _keep_order(possible: Array) -> None:
    least = 0
    for row in possible:
        row[:least] = False
        least = int(row.argmax()) + 1 if row.any() else len(row)
