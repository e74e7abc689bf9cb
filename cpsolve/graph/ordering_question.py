"""One validated question about the order of a graph's vertices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cpsolve.errors import InputError, unknown
from cpsolve.graph.events import WithoutEdges
from cpsolve.graph.ordered_graph import OrderedGraph, from_positions
from specialized.types import Array

PATHWIDTH = "pathwidth"
INCLUSION_CLASSES = ("threshold", "chain", "cochain")
_UNDIRECTED = ("interval", "perfect-elimination", "comparability", "cocomparability", *INCLUSION_CLASSES, "inclusion")
BIPARTITE = ("interval-bigraph", "weak", "comparability-weak")
_ANY_GRAPH = ("min", "max", "min-closed", "max-closed", "matching", "nested", PATHWIDTH)
ORDERINGS = (*_UNDIRECTED, *BIPARTITE, *_ANY_GRAPH)


@dataclass(frozen=True, eq=False)
class OrderingQuestion:
    """It asks for the ordering of that `name`, or else for one that avoids the `patterns`."""

    graph: OrderedGraph
    name: str | None
    patterns: tuple[OrderedGraph, ...] = ()


def make_question(graph: OrderedGraph, name: object, patterns: Sequence[OrderedGraph]) -> OrderingQuestion:
    for one in (graph, *patterns):
        if isinstance(one, WithoutEdges):
            raise one.no_edges()
    if graph.non_edges:
        raise InputError("the graph has non-edges, which only a pattern can have")
    if (name is None) == (not patterns):
        raise InputError("give either the name of an ordering, such as interval, or patterns to avoid")
    if name is None:
        return OrderingQuestion(graph, None, tuple(_in_direction_of(graph, pattern) for pattern in patterns))
    spelling = ordering_named(name)
    if graph.directed and spelling not in _ANY_GRAPH:
        raise InputError(f"the {spelling} ordering is defined for undirected graphs only")
    return OrderingQuestion(graph, spelling)


def ordering_named(name: object) -> str:
    """The standard spelling."""
    spelling = str(name).lower().replace("_", "-").replace(" ", "-").replace("chordal", "perfect-elimination")
    if spelling not in ORDERINGS:
        advice = "; for a pattern, set avoid (--avoid)" * spelling[:1].isdigit()
        raise InputError(unknown("ordering", name, ORDERINGS) + advice)
    return spelling


def _in_direction_of(graph: OrderedGraph, pattern: OrderedGraph) -> OrderedGraph:
    if pattern.directed != graph.directed:
        directed, undirected = ("graph", "pattern") if graph.directed else ("pattern", "graph")
        raise InputError(f"the {directed} is directed but the {undirected} is not")
    return pattern


def rearranged(graph: OrderedGraph, order: Array) -> OrderedGraph:
    """The subgraph on these positions, in this order. It has no times, since those belong to the old order."""
    places, positions = np.full(len(graph), -1), order.tolist()
    places[order] = np.arange(len(order))
    inside = ((ends := places[graph.edge_positions]) >= 0).all(axis=1)
    names, labels = list(graph.vertices), graph.labels and [graph.labels[v] for v in positions]
    edge_labels = graph.edge_labels and [graph.edge_labels[edge] for edge in np.flatnonzero(inside).tolist()]
    return from_positions([names[v] for v in positions], ends[inside], graph.directed, labels, None, edge_labels)
