"""Finding the clashes that keep a match from being induced, and removing them, in near-linear time."""

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS
from cpsolve.runtime.link_kinds import label_codes
from specialized.kernels.compiled import kernel
from specialized.types import UNMATCHED, Array, inverse


def clashes(instance: Instance, image: Array) -> Array:
    """The pairs of matched pattern vertices that are joined differently from their images."""
    own, own_edges = _keys(instance.pattern, np.where(image >= 0, np.arange(len(image)), UNMATCHED))
    other, other_edges = _keys(instance.host, inverse(image, len(instance.host)))
    kept, in_own, in_other = np.intersect1d(own, other, assume_unique=True, return_indices=True)
    if instance[EDGE_LABELS]:
        host_codes, pattern_codes = label_codes(instance)
        kept = kept[pattern_codes[own_edges[in_own]] == host_codes[other_edges[in_other]]]
    keys = np.setdiff1d(np.concatenate([np.delete(own, in_own), other]), kept, assume_unique=True)
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def made_induced(instance: Instance, image: Array) -> Array:
    """The match without some of its vertices, so that none clash. The loops must agree already."""
    pairs = clashes(instance, image)
    ends = np.concatenate([pairs, pairs[:, ::-1]])
    counts, dropped = np.bincount(ends[:, 0], minlength=len(image)), np.zeros(len(image), np.bool_)
    start, others = np.concatenate([[0], counts.cumsum()]), ends[ends[:, 0].argsort(), 1]
    _keep_greedily(np.argsort(counts, kind="stable"), start, others, counts, dropped)
    return np.where(dropped, UNMATCHED, image)


def _keys(graph: OrderedGraph, number: Array) -> tuple[Array, Array]:
    """The edges whose ends both have a number: a key made of those numbers for each, and its index."""
    tails, heads = number[graph.edge_positions.T]
    edges = np.flatnonzero((tails >= 0) & (heads >= 0))
    return tails[edges].astype(np.int64) << 32 | heads[edges], edges


@kernel
def _keep_greedily(order: Array, start: Array, others: Array, counts: Array, dropped: Array) -> None:
    """A greedy independent set in the graph of clashes: keep a vertex and drop its neighbours.

    Keeping a vertex with a single clash is always optimal, so those go first.
    """
    for most in (1, 1, 2, 1, 3, 1, len(others)):
        for u in order:
            if dropped[u] or not 0 < counts[u] <= most:
                continue
            for other in others[start[u] : start[u + 1]]:
                if not dropped[other]:
                    dropped[other] = True
                    for freed in others[start[other] : start[other + 1]]:
                        counts[freed] -= 1
