"""Perfect elimination orderings, by Rose, Tarjan and Lueker (1976).

A graph has one exactly if it is chordal, and then the reverse of any LexBFS order is one. O(n + m), plus a sort.
"""

import numpy as np

from specialized.kernels.compiled import allocating_kernel
from specialized.orderings.partition import adjacency, entries, lex_bfs
from specialized.orderings.rearranging import induced
from specialized.recognition import triples
from specialized.types import NEVER, Array, Graph, Lists, heed


def perfect_elimination(graph: Graph, stop: Array = NEVER) -> Array | None:
    """
    >>> from specialized.graphs import from_edges
    >>> perfect_elimination(from_edges(3, [(0, 1), (0, 2)])).tolist()
    [2, 1, 0]
    """
    order = lex_bfs(adjacency(graph), stop=stop)[::-1]
    return None if triples.perfect_elimination(induced(graph, order)) else order


def chordless_cycle(graph: Graph, stop: Array = NEVER) -> Array | None:
    """The vertices of an induced cycle of length 4 or more, or None if the graph is chordal.

    If u has non-adjacent neighbours v and w that LexBFS visits before it, then a path joins v and w outside u's other
    neighbours (Tarjan and Yannakakis, 1985). A shortest such path closes a chordless cycle with u.
    """
    order = lex_bfs(neighbours := adjacency(graph), stop=stop)[::-1]
    if (violation := triples.perfect_elimination(induced(graph, order))) is None:
        return None
    heed(stop)
    u, v, w = order[list(violation)].tolist()
    parent = np.full(graph.n, -1)
    parent[entries(neighbours, u)] = parent[u] = u
    parent[w] = -1
    _breadth_first(neighbours, v, parent)
    cycle = [w]
    while cycle[-1] != u:
        cycle.append(int(parent[cycle[-1]]))
    return np.array(cycle)


@allocating_kernel
def _breadth_first(neighbours: Lists, root: int, parent: Array) -> None:
    """Give a parent to each vertex that has none and can be reached through such vertices."""
    queue = [root]
    for v in queue:
        for w in entries(neighbours, v):
            if parent[w] < 0:
                parent[w] = v
                queue.append(w)
