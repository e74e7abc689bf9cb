"""The rotation of a pattern under which a cyclic match is an ordinary one, for showing it."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from cpsolve.graph.ordered_graph import OrderedGraph


def rotated_to_fit(mapping: Mapping[Any, Any], host: OrderedGraph, pattern: OrderedGraph) -> OrderedGraph:
    """The pattern itself, unless the match goes round the end.

    The new start leaves as many unmatched vertices before the match as the host has there, if there are so many.
    """
    pairs = sorted((host.position(v), pattern.position(u)) for u, v in mapping.items())
    if all(a < b for (_, a), (_, b) in pairwise(pairs)):
        return pattern
    (lead, first), (_, last) = pairs[0], pairs[-1]
    start = max(first - lead, last + 1)
    labels = pattern.labels and (*pattern.labels[start:], *pattern.labels[:start])
    names = [*pattern.vertices[start:], *pattern.vertices[:start]]
    return OrderedGraph(names, pattern.edges, pattern.directed, labels)
