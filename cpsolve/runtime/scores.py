"""An instance's scores in the form that methods use."""

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, SCORING
from cpsolve.runtime.link_kinds import label_codes
from specialized.types import Array, ScoreTables


def score_tables(instance: Instance) -> ScoreTables | None:
    """None if the instance only counts, so that numba compiles the kernels without the code for scores."""
    if SCORING not in instance.needs:
        return None
    scores = instance[SCORING]
    assert scores
    codes = label_codes(instance) if instance[EDGE_LABELS] else None

    def between(own: Array, other: Array) -> Array:
        """The scores of these pattern edges and host edges, where -1 stands for none."""
        table, rows, columns = np.zeros((len(own), len(other)), np.int32), own[own >= 0], other[other >= 0]
        found = scores.edge[np.ix_(rows, columns)]
        table[np.ix_(own >= 0, other >= 0)] = found * (codes[1][rows, None] == codes[0][columns]) if codes else found
        return table

    (*own, own_loops), (*other, other_loops) = _edge_numbers(instance.pattern), _edge_numbers(instance.host)
    if instance.host.directed or codes or scores.edge.shape != (len(own[0]), len(other[0])):
        link, vertex = (
            between(own[0], other[0]) + between(own[1], other[1]),
            scores.vertex + between(own_loops, other_loops),
        )
    else:  # the links are the edges
        link, vertex = np.array(scores.edge, order="C"), scores.vertex
    return ScoreTables(np.array(vertex, order="C"), link, scores.gap_open, scores.gap_extend)


@per_graph
def _edge_numbers(graph: OrderedGraph) -> tuple[Array, Array, Array]:
    """The number of each link's edge or forward arc, of its backward arc, and of each vertex's loop; -1 for none."""
    tails, heads = graph.edge_positions.T.astype(np.int64)
    apart, loops = np.flatnonzero(tails != heads), np.full(len(graph), -1)
    keys, link = np.unique((np.minimum(tails, heads) << 32 | np.maximum(tails, heads))[apart], return_inverse=True)
    arcs = np.full((2, len(keys)), -1)
    arcs[(tails > heads)[apart].astype(np.int64), link] = apart
    loops[tails[tails == heads]] = np.flatnonzero(tails == heads)
    return arcs[0], arcs[1], loops


def magnitude(instance: Instance) -> int:
    """No sum of scores and gap costs along a chain is beyond this."""
    scores = instance[SCORING]
    assert scores
    return max(1, scores.magnitude)
