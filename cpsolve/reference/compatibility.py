"""Which pairs can be in one match, as bitsets over the host's vertices."""

from typing import NamedTuple

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, NON_EDGES, SPACING
from cpsolve.reference.question import Question, last_in_span, require_room
from specialized.types import Array


class Compatibility(NamedTuple):
    """If pattern vertex a goes to host vertex v, then b can only go to `partners[relation[a, b], v]`."""

    relation: Array
    partners: Array


def bitsets(matrix: Array) -> Array:
    """Each row of truth values as 64-bit words."""
    padded = np.zeros((len(matrix), (matrix.shape[1] // 64 + 1) * 64), np.bool_)
    padded[:, : matrix.shape[1]] = matrix
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


def require_bitsets(instance: Instance) -> None:
    n, m = len(instance.host), len(instance.pattern)
    labels = len(set(instance.pattern.edge_labels or ())) if instance[EDGE_LABELS] else 1
    relations = 2 * min(len(instance.pattern.edges) + 1, (labels + 1) ** (1 + instance.host.directed))
    relations *= 4 if NON_EDGES in instance.needs else 1
    relations += 2 * len(instance[SPACING])
    require_room(max(8 * n * n, 100 * m * m, (m * m + relations * n) * (n // 8 + 8)))


def compatibility(question: Question) -> Compatibility:
    """Two pairs are compatible if they agree in order and in their arcs, and respect the span and the spacing."""
    host, pattern = question.host.matrix, question.pattern.matrix
    rows, columns = np.arange(len(pattern)), np.arange(len(host))
    absent = np.zeros_like(pattern)
    absent[tuple(question.absent_arcs().T)] = 1
    skips, spaced = [(0, None), *question.instance[SPACING].values()], np.zeros_like(pattern)
    for number, u in enumerate(question.instance[SPACING], 1):
        spaced[u, u + 1] = spaced[u + 1, u] = number
    # A relation is the order, the spacing, the two arcs, and whether each of them must be absent.
    shape = (3, len(skips), *[int(pattern.max(initial=0)) + 1] * 2, 2, 2)
    orders = np.sign(rows - rows[:, None]) + 1
    facts = np.ravel_multi_index((orders, spaced, pattern, pattern.T, absent, absent.T), shape)
    relations, relation = np.unique(facts, return_inverse=True)
    after = (columns[:, None] < columns) & (columns <= last_in_span(question.instance)[:, None])
    in_order = after.T, np.eye(len(host), dtype=np.bool_), after
    partners = np.empty((len(relations), len(host), len(host) // 64 + 1), np.int64)
    for number, (order, skip, *arcs) in enumerate(zip(*np.unravel_index(relations, shape), strict=True)):
        leaving, entering = question.fits(arcs[0], host, arcs[2]), question.fits(arcs[1], host.T, arcs[3])
        fitting, (least, most) = in_order[order] & leaving & entering, skips[skip]
        if skip:
            between = np.abs(columns[:, None] - columns) - 1
            fitting &= (between >= least) & (most is None or between <= most)
        partners[number] = bitsets(fitting)
    return Compatibility(relation.reshape(pattern.shape), partners)
