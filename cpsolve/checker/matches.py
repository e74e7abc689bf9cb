"""The independent checker. It reads the graphs' edge lists and shares no data structure with any method."""

from typing import Any

import numpy as np

from cpsolve.checker.motifs import participants
from cpsolve.checker.restrictions import are_among, broken_restriction, edge_keys, keys_of
from cpsolve.checker.scores import labelled_alike, score_parts
from cpsolve.errors import CheckFailed
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import count_inversions, ranks_of
from cpsolve.graph.restrictions import CYCLIC, EDGE_LABELS, SCORING
from cpsolve.problem import Problem
from specialized.types import Array

_FEW_CELLS = 150  # up to this, numpy's calls would take several times as long as the check
_EDGES_AT_ONCE = 1 << 16  # so that the temporary arrays stay in the cache
_MOST_PAIRS = 4096  # above this, checking matches one at a time beats looking up every pair of vertices


def check_image(instance: Instance, image: Array) -> int:
    """The value of a match, given as the host position of each pattern vertex or -1.

    Raises CheckFailed unless it is a valid match. An embedding has the value 1.
    """
    count = _check_and_count(instance, image)
    if SCORING not in instance.needs:
        return count
    on_vertices, on_edges, gaps = score_parts(instance, image)
    return on_vertices + on_edges - gaps


def _check_and_count(instance: Instance, image: Array) -> int:
    problem = instance.problem
    _require(image.shape == (len(instance.pattern),), "it has the wrong length")
    if instance.cells <= _FEW_CELLS and not instance.needs:
        return _check_small(instance, image.tolist())
    matched = np.flatnonzero(image >= 0)
    targets = image[matched]
    _require(not problem.embedding or len(matched) == len(image), "it leaves a pattern vertex out")
    _check_vertices(instance, matched, targets[None, :])
    if instance.motif:
        participants(instance, image.tolist())
        return 1
    if instance.by_values:
        return _check_by_values(instance, matched, targets)
    if instance[CYCLIC]:
        wanted, own, present, other = _edges_in_any_order(instance, image)
    else:
        wanted, own = _edges_among(instance.pattern, matched, instance[EDGE_LABELS])
        present, other = _edges_among(instance.host, targets, instance[EDGE_LABELS])
    if problem.induced:
        same = np.array_equal(wanted, present)
        same = same and (not instance[EDGE_LABELS] or bool(labelled_alike(instance, own, other).all()))
        _require(same, "the matched vertices do not induce the same graph")
        return 1 if problem.embedding else len(matched)
    found = are_among(present, wanted)
    if instance[EDGE_LABELS]:
        found[found] = labelled_alike(instance, own[found], other[present.searchsorted(wanted[found])])
    kept = int(np.count_nonzero(found))
    if problem is Problem.MCOS:
        return kept
    _require(kept == len(wanted), "a pattern edge is missing from the host")
    return 1


def _check_small(instance: Instance, image: list[int]) -> int:
    problem, targets = instance.problem, [v for v in image if v >= 0]
    _require(not problem.embedding or len(targets) == len(image), "it leaves a pattern vertex out")
    used = set(targets)
    _require(sorted(used) == targets, "it does not keep the order")
    if not targets:
        return int(problem.embedding)
    _require(targets[-1] < len(instance.host), "it leaves the host")
    present = {(v, w) for v, w in instance.host.edge_positions.tolist() if v in used and w in used}
    carried = {(image[a], image[b]) for a, b in instance.pattern.edge_positions.tolist() if image[a] >= 0 <= image[b]}
    if problem.induced:
        _require(carried == present, "the matched vertices do not induce the same graph")
        return 1 if problem.embedding else len(targets)
    _require(not problem.embedding or carried <= present, "a pattern edge is missing from the host")
    return 1 if problem.embedding else len(carried & present)


def check_occurrences(instance: Instance, images: Array) -> list[dict[str, Any]]:
    """Check a motif's occurrences, one in each row, and return their participants."""
    assert instance.motif
    _check_vertices(instance, np.arange(len(instance.motif)), images)
    return [participants(instance, events) for events in images.tolist()]


def check_embeddings(instance: Instance, images: Array) -> None:
    """Check many embeddings of a graph at once, one in each row."""
    size = len(instance.pattern)
    if size * size > _MOST_PAIRS:
        for image in images:
            check_image(instance, image)
        return
    _check_vertices(instance, np.arange(size), images)
    if instance.by_values:
        own, others = _values(instance.pattern), _values(instance.host)[images]
        first, second = np.triu_indices(size, 1)
        inverted, asked = own[first] > own[second], instance.problem.induced | (own[first] > own[second])
        _require(((others[:, first] > others[:, second]) == inverted)[:, asked].all(), "an inversion is not kept")
        return
    tails, heads = np.indices((size, size)).reshape(2, -1)
    wanted = are_among(edge_keys(instance.pattern), tails << 32 | heads)
    asked = wanted | (instance.problem.induced & (instance.host.directed | (tails <= heads)))
    keys = keys_of(instance.host, images[:, tails[asked]], images[:, heads[asked]])
    _require((are_among(edge_keys(instance.host), keys) == wanted[asked]).all(), "an edge is not kept")
    if instance[EDGE_LABELS]:
        own, other = (
            np.tile(np.arange(wanted.sum()), len(images)),
            edge_keys(instance.host).searchsorted(keys[:, wanted[asked]]),
        )
        _require(labelled_alike(instance, own, other.ravel()).all(), "edge labels differ")


def _check_by_values(instance: Instance, matched: Array, targets: Array) -> int:
    own, other = (
        _values(instance.pattern)[matched].argsort().argsort(),
        _values(instance.host)[targets].argsort().argsort(),
    )
    if instance.problem.induced:
        _require(np.array_equal(own, other), "the matched values are not in the same order")
        return 1 if instance.problem.embedding else len(matched)
    inverted_in_one = count_inversions(other[own.argsort()])
    kept = (count_inversions(own) + count_inversions(other) - inverted_in_one) // 2
    if instance.problem is Problem.MCOS:
        return kept
    _require(kept == count_inversions(own), "an inversion is not kept")
    return 1


def _values(graph: OrderedGraph) -> Array:
    return np.asarray(ranks_of(graph))


def _check_vertices(instance: Instance, matched: Array, targets: Array) -> None:
    """Each row of `targets` holds the images of the pattern vertices `matched`."""
    if targets.size:
        falls = (targets[:, 1:] <= targets[:, :-1]).sum(axis=1)
        goes_round = instance[CYCLIC] & (falls == 1) & (targets[:, -1] < targets[:, 0])
        _require(((falls == 0) | goes_round).all(), "it does not keep the order")
        _require(targets.min() >= 0 and targets.max() < len(instance.host), "it leaves the host")
    _require(not (fault := broken_restriction(instance, matched, targets)), str(fault))


def _edges_in_any_order(instance: Instance, image: Array) -> tuple[Array, Array, Array, Array]:
    """As `_edges_among` for the pattern and then the host, with the keys of the host."""
    tails, heads = image[instance.pattern.edge_positions.T]
    own = np.flatnonzero((tails >= 0) & (heads >= 0))
    wanted = keys_of(instance.host, tails[own], heads[own])
    other = np.flatnonzero(np.isin(instance.host.edge_positions, image).all(axis=1))
    return np.sort(wanted), own[wanted.argsort()], edge_keys(instance.host)[other], other


def _edges_among(graph: OrderedGraph, vertices: Array, numbered: bool) -> tuple[Array, Array]:
    """Sorted keys of the edges between the sorted `vertices`, which are renumbered from 0.

    If `numbered`, the second array says which edges they are.
    """
    if not len(vertices):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    shift, key_type = (16, np.int32) if len(vertices) < 1 << 15 else (32, np.int64)
    rank = np.full(len(graph), -1, key_type)
    rank[vertices] = np.arange(len(vertices))
    ends = graph.edge_positions.T
    start, stop = ends[0].searchsorted(np.array([vertices[0], vertices[-1] + 1], np.int32))
    keys, used, numbers = np.empty(stop - start, key_type), 0, [np.zeros(0, np.int64)]
    for first in range(start, stop, _EDGES_AT_ONCE):
        tails, heads = ends[:, first : min(first + _EDGES_AT_ONCE, stop)]
        block = rank.take(tails) << shift | rank.take(heads)  # negative if either end is not among the vertices
        inside = np.flatnonzero(block >= 0)
        keys[used : (used := used + len(inside))] = block.take(inside)
        numbers += [first + inside] if numbered else []
    return keys[:used], np.concatenate(numbers)


def _require(holds: bool | np.bool_, fault: str) -> None:
    if not holds:
        raise CheckFailed(f"a mapping failed the check: {fault}")
