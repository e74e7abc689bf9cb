"""Graphs in the form that kernels take. Each form is made once and kept with its graph."""

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from specialized import graphs
from specialized.recognition import matchings
from specialized.shift import Reach, reach_of
from specialized.types import Array, Graph


@per_graph
def arrays(graph: OrderedGraph) -> Graph:
    if graph.directed:
        return graphs.from_edges(len(graph), graph.edge_positions, directed=True)
    return graphs.from_sorted_edges(len(graph), np.asarray(graph.edge_positions.T))


@per_graph
def mirrored_arrays(graph: OrderedGraph) -> Graph:
    return graphs.mirrored(arrays(graph))


@per_graph
def last_neighbours(graph: OrderedGraph, mirrored: bool) -> Reach:
    return reach_of(mirrored_arrays(graph) if mirrored else arrays(graph))


def link_ends(graph: OrderedGraph) -> Array:
    """A row with the earlier and the later end for each pair that is joined, in order."""
    return np.column_stack([graphs.owners(arrays(graph).right), arrays(graph).right.vertex])


@per_graph
def is_matching(graph: OrderedGraph) -> bool:
    return len(graph.edges) <= len(graph) and matchings.matching(arrays(graph)) is None
