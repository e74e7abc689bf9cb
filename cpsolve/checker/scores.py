"""The score of a valid match, straight from the definition."""

import numpy as np

from cpsolve.checker.restrictions import are_among, edge_keys, keys_of
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, SCORING
from specialized.types import Array


def score_parts(instance: Instance, image: Array) -> tuple[int, int, int]:
    """What the matched pairs earn, what the kept edges earn, and what the gaps cost, in the steps of the scores."""
    scores, host, pattern = instance[SCORING], instance.host, instance.pattern
    assert scores
    matched, (tails, heads) = np.flatnonzero(image >= 0), image[pattern.edge_positions.T]
    own = np.flatnonzero((tails >= 0) & (heads >= 0))
    keys = keys_of(host, tails[own], heads[own])
    found = are_among(edge_keys(host), keys)
    own, other = own[found], edge_keys(host).searchsorted(keys[found])
    if instance[EDGE_LABELS]:
        alike = labelled_alike(instance, own, other)
        own, other = own[alike], other[alike]
    skipped = np.concatenate([np.diff(matched), np.diff(image[matched])]) - 1
    gaps = scores.gap_open * int(np.count_nonzero(skipped)) + scores.gap_extend * int(skipped.sum())
    return (
        int(scores.vertex[matched, image[matched]].sum(dtype=np.int64)),
        int(scores.edge[own, other].sum(dtype=np.int64)),
        gaps,
    )


def labelled_alike(instance: Instance, pattern_edges: Array, host_edges: Array) -> Array:
    own, other = instance.pattern.edge_labels or (), instance.host.edge_labels or ()
    pairs = zip(pattern_edges.tolist(), host_edges.tolist(), strict=True)
    return np.array([own[e] is other[f] or own[e] == other[f] for e, f in pairs], np.bool_)
