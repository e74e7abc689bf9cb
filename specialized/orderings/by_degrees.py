"""Inclusion orderings of threshold, chain and cochain graphs. O(n log n + m).

An inclusion ordering lists one side and then the other, each by growing neighbourhoods, and so by rising degree.
"""

import numpy as np

from specialized.graphs import degrees, neighbours
from specialized.orderings.rearranging import induced
from specialized.recognition.words import inclusion_violation
from specialized.types import NEVER, Array, Graph, heed


def inclusion(graph: Graph, graph_class: str, stop: Array = NEVER) -> Array | None:
    """`graph_class` is "threshold", "chain" or "cochain".

    >>> from specialized.graphs import from_edges
    >>> inclusion(from_edges(3, [(0, 1), (0, 2)]), "threshold").tolist()
    [1, 2, 0]
    """
    degree = degrees(graph.left) + degrees(graph.right)
    second_side = np.zeros(graph.n, np.bool_)  # a threshold graph needs no split: its degrees give the order
    if graph.n and graph_class != "threshold":
        # In a chain graph, a vertex of greatest degree is adjacent to all of the other side but its isolated vertices.
        v = int(degree.argmax() if graph_class == "chain" else degree.argmin())
        second_side[neighbours(graph.left, v)] = second_side[neighbours(graph.right, v)] = True
        if graph_class == "cochain":  # the same in the complement
            second_side = ~second_side
            second_side[v] = False
    order = np.lexsort((degree, second_side))
    heed(stop)
    return None if inclusion_violation(induced(graph, order), graph_class) else order
