"""Twin classes: sets of vertices that the rest of the graph cannot tell apart. Loops play no part."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from specialized.graphs import neighbours, owners
from specialized.kernels.clock import clock
from specialized.types import BACKWARD, FORWARD, Array, Graph


class Twins(NamedTuple):
    of: Array  # the class of each vertex
    size: Array
    kinds: Array  # what joins a member of one class to a member of another, seen from the first


def seen_from(graph: Graph, v: int) -> tuple[Array, Array]:
    """The neighbours of v, and for each FORWARD if v has an edge or arc to it and BACKWARD if an arc from it."""
    left, right = (side.kind[side.start[v] : side.start[v + 1]] for side in (graph.left, graph.right))
    kinds = np.concatenate([turned(left) if graph.directed else left, right])
    return np.concatenate([neighbours(graph.left, v), neighbours(graph.right, v)]), kinds


def turned(kinds: Array) -> Array:
    return (kinds & FORWARD) << 1 | kinds >> 1


def twin_classes(graph: Graph, cliques: bool, most: int) -> Twins | None:
    """The classes, or None if there are more than `most`. Twins may be adjacent only if `cliques` is set.

    >>> from specialized.graphs import from_edges
    >>> twin_classes(from_edges(4, [(0, 1), (1, 2), (1, 3)]), False, 10).of.tolist()
    [0, 1, 0, 0]
    """
    of = np.empty(graph.n, np.int64)
    known: dict[bytes, int] = {}
    count = 0
    for v in range(graph.n):
        others, kinds = seen_from(graph, v)
        open_key = others.astype(np.int64) * 4 + kinds
        keys = [b"open" + open_key.tobytes()]
        if cliques:
            itself = 4 * v + (FORWARD | BACKWARD if graph.directed else FORWARD)
            keys.append(b"shut" + np.sort(np.append(open_key, itself)).tobytes())
        of[v] = next((known[key] for key in keys if key in known), count)
        if of[v] == count:
            known.update(dict.fromkeys(keys, count))
            count += 1
            if count > most:
                return None
    kinds = np.zeros((count, count), np.int64)
    low, high = of[owners(graph.right)], of[graph.right.vertex]
    kinds[low, high] = graph.right.kind
    kinds[high, low] = turned(graph.right.kind) if graph.directed else graph.right.kind
    return Twins(of, np.bincount(of, minlength=count), kinds)


def maximal_independent_sets(twins: Twins) -> Iterator[Array]:
    """Each as a flag for every class."""
    with clock.paused():
        import networkx as nx

    count = len(twins.size)
    apart = nx.from_numpy_array((twins.kinds == 0) & ~np.eye(count, dtype=np.bool_))
    for members in nx.find_cliques(apart):
        flags = np.zeros(count, np.bool_)
        flags[members] = True
        yield flags
