"""A small induced subgraph that lacks an ordering, for a graph that lacks it.

An induced subgraph inherits each of these orderings. So we delete blocks of vertices as long as the rest still has no
ordering, and halve the blocks after each pass, as delta debugging does (Zeller and Hildebrandt, 2002).
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from specialized.orderings.partition import adjacency, lex_bfs
from specialized.orderings.rearranging import induced
from specialized.types import Array, Graph, Stopped

# The effort, in vertices and edges examined. Only an obstruction with hundreds of vertices uses it up.
_LEAST_EFFORT, _EFFORT_IN_GRAPHS, _EFFORT_OF_A_CALL = 10_000_000, 40, 1000


def obstruction(graph: Graph, find: Callable[..., Array | None], stop: Array) -> Array:
    """Its vertices. It is minimal, unless it is very large or `stop[0]` is set."""
    kept = lex_bfs(adjacency(graph), stop=stop)  # so that a block is a neighbourhood
    part, block = induced(graph, kept), graph.n
    effort = max(_LEAST_EFFORT, _EFFORT_IN_GRAPHS * (graph.n + len(graph.right.vertex)))
    while block > 1:
        block, end = (block + 1) // 2, part.n
        while end > 0 and effort > 0 and not stop[0]:
            rest = np.delete(np.arange(part.n), slice(max(end - block, 0), end))
            smaller, end = induced(part, rest), end - block
            effort -= _EFFORT_OF_A_CALL + smaller.n + len(smaller.right.vertex)
            with suppress(Stopped):
                if find(smaller, stop=stop) is None:
                    part, kept = smaller, kept[rest]
    return kept
