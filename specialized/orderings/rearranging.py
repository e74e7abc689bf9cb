"""A graph in another order, and its induced subgraphs."""

import numpy as np

from specialized.graphs import from_edges, owners
from specialized.types import Array, Graph


def induced(graph: Graph, vertices: Array) -> Graph:
    """The subgraph on these vertices, in this order, without directions and loops."""
    place = np.full(graph.n, -1)
    place[vertices] = np.arange(len(vertices))
    ends = np.column_stack([place[owners(graph.right)], place[graph.right.vertex]])
    return from_edges(len(vertices), ends if len(vertices) == graph.n else ends[(ends >= 0).all(axis=1)])
