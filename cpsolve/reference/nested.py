"""MCOS of two matchings of which one has no crossing, by the tables of Zhang and Shasha (1989).

worth[e, f] is the most edges that can be kept from edge e inwards, if e goes to f. List the edges inside each by where
they close. The best alignment of two such lists drops the last edge of either, or pairs the two and goes on with the
edges that close before they open. The first edge to open inside another, if it also closes inside it, has a list
that starts the other's, so both use one table. The edges with tables of their own are the key roots.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Arcs, Finding, Question, Solver, require_room
from specialized.kernels.compiled import kernel
from specialized.types import Array

_SECONDS_PER_CELL, _SECONDS_PER_TABLE = 3e-9, 1e-5
_FORBIDDEN = -(1 << 20)


class Forest(NamedTuple):
    """A key root and the edges inside it, in the order in which they close."""

    edges: Array
    before: Array  # how many of them close before each one opens
    shares: Array  # whether each one's own list starts this one


def prepare(instance: Instance) -> Solver:
    question = Question(instance)
    graphs = question.pattern, question.host
    if any(graph.loops.any() or np.bincount(graph.links[:, :2].ravel(), minlength=1).max() > 1 for graph in graphs):
        raise NotApplicable("the graphs are not both matchings")
    require_room(max(instance.cells, 4 * max(len(graph.links) for graph in graphs) ** 2))
    if all(map(_has_crossing, graphs)):
        raise NotApplicable("both graphs have crossing edges")
    own, other = map(_forests, graphs)
    cells = sum(len(forest.edges) for forest in own) * sum(len(forest.edges) for forest in other)
    seconds = cells * _SECONDS_PER_CELL + len(own) * len(other) * _SECONDS_PER_TABLE
    return Solver(lambda _, stop: Finding(_optimum(question, own, other, stop)), seconds)


def _has_crossing(graph: Arcs) -> bool:
    opens, closes = graph.links[:, 0], graph.links[:, 1]
    return any(((a < opens) & (opens < b) & (b < closes)).any() for a, b in zip(opens, closes, strict=True))


def _forests(graph: Arcs) -> list[Forest]:
    """One for each key root, inner ones first. Edge 0 is an added one that spans the whole graph."""
    opens, closes = np.append(-1, graph.links[:, 0]), np.append(graph.size, graph.links[:, 1])
    is_root = np.append(True, closes[1:] > closes[:-1])
    root_of = np.flatnonzero(is_root)[np.cumsum(is_root) - 1]
    forests = []
    for root in np.flatnonzero(is_root)[::-1]:
        edges = np.flatnonzero((opens >= opens[root]) & (closes <= closes[root]))
        edges = edges[np.argsort(closes[edges])]
        forests.append(Forest(edges, closes[edges].searchsorted(opens[edges]), root_of[edges] == root))
    return forests


def _optimum(question: Question, own: list[Forest], other: list[Forest], stop: Array) -> int:
    allowed, rows, columns = question.allowed(), question.pattern.links[:, None], question.host.links
    arcs = (2, 3) if question.host.directed else (2,)
    kept = sum(((rows[..., arc] == columns[:, arc]) & (columns[:, arc] > 0)).astype(np.int32) for arc in arcs)
    usable = allowed[rows[..., 0], columns[:, 0]] & allowed[rows[..., 1], columns[:, 1]]
    worth = np.zeros((len(rows) + 1, len(columns) + 1), np.int32)
    worth[1:, 1:] = np.where(usable, kept, _FORBIDDEN)
    worth[0, 1:] = worth[1:, 0] = _FORBIDDEN
    table = np.zeros((len(rows) + 2, len(columns) + 2), np.int32)
    for first, second in product(own, other):
        if stop[0]:
            break
        _align(first, second, worth, table)
    return int(worth[0, 0])


@kernel
def _align(own: Forest, other: Forest, worth: Array, table: Array) -> None:
    """table[i, j] is the best alignment of the first i edges of one forest with the first j of the other."""
    for i, e in enumerate(own.edges):
        for j, f in enumerate(other.edges):
            if own.shares[i] and other.shares[j]:
                worth[e, f] += table[i, j]
            paired = table[own.before[i], other.before[j]] + worth[e, f]
            table[i + 1, j + 1] = max(table[i, j + 1], table[i + 1, j], paired)
