"""Graphs in the form that kernels take. Each form is made once and kept with its graph."""

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from specialized import graphs
from specialized.shift import Reach, reach_of
from specialized.types import Graph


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
