"""The checker's own test for each kind of restriction.

A test gets the matched pattern vertices, in order, and a row of their images for each match.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from cpsolve.errors import CheckFailed
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kind
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import (
    CANDIDATES,
    CYCLIC,
    EDGE_LABELS,
    LABELS,
    MAX_DURATION,
    MAX_SPAN,
    MOTIFS,
    NON_EDGES,
    PINS,
    SCORING,
    SPACING,
)
from specialized.types import Array


def broken_restriction(instance: Instance, matched: Array, targets: Array) -> str | None:
    """The fault of the first restriction that a match breaks. Raises CheckFailed for a kind that has no test."""
    if unknown := instance.needs.difference(_TESTS, _TESTED_ELSEWHERE):
        raise CheckFailed(f"the checker has no test for {min(map(str, unknown))}")
    for kind, (holds, fault) in _TESTS.items():
        if kind in instance.needs and (targets.size or kind is PINS) and not holds(instance, matched, targets):
            return fault
    return None


def _labels_agree(instance: Instance, matched: Array, targets: Array) -> bool:
    own, other = instance.pattern.labels or (), instance.host.labels or ()
    return all({other[v] for v in used} == {own[u]} for u, used in _places_used(matched, targets).items())


def _pins_hold(instance: Instance, matched: Array, targets: Array) -> bool:
    used = _places_used(matched, targets)
    return all(u in used and used[u] <= {v} for u, v in instance[PINS].items())


def _are_candidates(instance: Instance, matched: Array, targets: Array) -> bool:
    return all(used <= instance[CANDIDATES].get(u, used) for u, used in _places_used(matched, targets).items())


def _places_used(matched: Array, targets: Array) -> dict[int, set[int]]:
    return dict(zip(matched.tolist(), map(set, targets.T.tolist()), strict=True))


def _is_within_span(instance: Instance, _: Array, targets: Array) -> bool:
    """A match takes up all of the host but one gap. On a line that is the gap between its last vertex and its first."""
    skipped = _skipped(instance, targets)
    left_out = skipped.max(axis=1) if instance[CYCLIC] else skipped[:, -1]
    return bool((len(instance.host) - 1 - left_out <= instance[MAX_SPAN]).all())


def _is_spaced(instance: Instance, _: Array, targets: Array) -> bool:
    skipped = _skipped(instance, targets).T
    return all(
        least <= int(skipped[u].min()) and (most is None or int(skipped[u].max()) <= most)
        for u, (least, most) in instance[SPACING].items()
    )


def _skipped(instance: Instance, targets: Array) -> Array:
    """The host vertices between each image and the next. After the last they are counted round the end."""
    return (np.roll(targets, -1, axis=1) - targets - 1) % len(instance.host)


def _is_within_duration(instance: Instance, _: Array, targets: Array) -> bool:
    limit = instance[MAX_DURATION]
    assert limit is not None
    return bool(lasts_at_most(instance.host, targets.min(axis=1), targets.max(axis=1), limit).all())


def lasts_at_most(host: OrderedGraph, first: Array, last: Array, duration: int | float) -> Array:
    """Whether each last vertex is within the duration of its first. The duration is an int if the times are whole."""
    begins, ends = np.asarray(host.times)[first], np.asarray(host.times)[last]
    if isinstance(duration, int):
        pairs = zip(begins.tolist(), ends.tolist(), strict=True)
        return np.array([int(end) - int(begin) <= duration for begin, end in pairs], np.bool_)
    return ends <= begins + duration + 2 * np.spacing(np.abs(begins) + duration)


def _keeps_non_edges(instance: Instance, _: Array, targets: Array) -> bool:
    tails, heads = non_edge_positions(instance.pattern).T
    return not are_among(edge_keys(instance.host), keys_of(instance.host, targets[:, tails], targets[:, heads])).any()


@per_graph
def edge_keys(graph: OrderedGraph) -> Array:
    """A number for each edge, in rising order."""
    tails, heads = graph.edge_positions.T
    return tails.astype(np.int64) << 32 | heads


def keys_of(graph: OrderedGraph, tails: Array, heads: Array) -> Array:
    """The numbers that these pairs have if they are edges of the graph."""
    tails, heads = (tails, heads) if graph.directed else (np.minimum(tails, heads), np.maximum(tails, heads))
    return tails.astype(np.int64) << 32 | heads


def are_among(sorted_keys: Array, keys: Array) -> Array:
    if not len(sorted_keys):
        return np.zeros(keys.shape, np.bool_)
    return sorted_keys.take(sorted_keys.searchsorted(keys), mode="clip") == keys


_TESTS: dict[Kind[Any], tuple[Callable[[Instance, Array, Array], bool], str]] = {
    NON_EDGES: (_keeps_non_edges, "a non-edge goes to an edge"),
    PINS: (_pins_hold, "a pin is broken"),
    CANDIDATES: (_are_candidates, "a vertex is not among its candidates"),
    LABELS: (_labels_agree, "labels differ"),
    MAX_SPAN: (_is_within_span, "it spans too many places"),
    MAX_DURATION: (_is_within_duration, "it lasts too long"),
    SPACING: (_is_spaced, "it breaks the spacing"),
}
_TESTED_ELSEWHERE = {EDGE_LABELS, CYCLIC, SCORING, *MOTIFS}  # in matches.py, scores.py and motifs.py
