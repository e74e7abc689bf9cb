"""The Lagrange multipliers of the edge pairs, and the subproblem that each cell solves with them.

Each end of an edge pair has its own table. In it, the multipliers of one cell are contiguous: a block with an entry for
each of the cell's host edges and each of its pattern edges. A subgradient step touches thousands of cells all over the
grid, so its time depends on how many cache lines those take.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import SCORING
from cpsolve.graph.scores import MOST_UNITS
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.scores import magnitude, score_tables
from specialized.graphs import owners, shared_arcs
from specialized.kernels.bits import at, read_shared, wide
from specialized.kernels.compiled import inline, kernel
from specialized.kernels.lanes import LANES, add, broadcast, load_lanes, maximum, running_maximum, shifted, store_lanes
from specialized.types import Array, Graph, ScoreTables

TAIL, HEAD = range(2)


class Edges(NamedTuple):
    """A graph's edges by end. Side TAIL lists the edges that leave a vertex to the right, and HEAD the others."""

    start: Array
    edge: Array
    place: Array  # the inverse of `edge`
    ends: Array  # ends[side, edge]
    kind: Array


class Setting(NamedTuple):
    host: Graph
    pattern: Graph
    host_edges: Edges
    pattern_edges: Edges
    unit: int  # the reward for one edge, or for one step of the scores
    scores: ScoreTables | None


def unit_for(instance: Instance) -> int:
    """The reward for one edge. Multipliers must fit 16 bits, and twice the total reward must stay below -DEAD.

    With scores they have 32 bits, and a chain must stay below half of that.
    """
    if SCORING in instance.needs:
        return min(1 << 13, MOST_UNITS // magnitude(instance))
    return max(2, min(1 << 13, (1 << 27) // max(1, min(instance.edge_counts))) & ~1)


def setting_of(instance: Instance) -> Setting:
    host, pattern = graph_arrays(instance)
    host_edges = _edges(instance.host)._replace(kind=host.right.kind)
    pattern_edges = _edges(instance.pattern)._replace(kind=pattern.right.kind)
    return Setting(host, pattern, host_edges, pattern_edges, unit_for(instance), score_tables(instance))


def new_multipliers(setting: Setting) -> Array:
    """An empty table. It is padded, because `align` reads a whole vector beyond a cell's own entries."""
    pairs = len(setting.pattern_edges.kind) * len(setting.host_edges.kind)
    return np.empty((2, pairs + LANES), np.int16 if setting.scores is None else np.int32)


def new_alignment(setting: Setting) -> Array:
    """The table for `align`. Its first row and column stay 0."""
    width, height = (np.diff(edges.start).max(initial=0) for edges in (setting.host_edges, setting.pattern_edges))
    return np.zeros((width + 1, height + LANES), np.int32)


@per_graph
def _edges(graph: OrderedGraph) -> Edges:
    plain = arrays(graph)
    ends = np.array([owners(plain.right), plain.right.vertex], np.int64)
    edge = ends.argsort(kind="stable")
    return Edges(np.array([plain.right.start, plain.left.start]), edge, edge.argsort(), ends, plain.right.kind)


@inline
def place_of(setting: Setting, side: int, e: int, f: int) -> int:
    """The index of the multiplier of the edge pair (e, f) at this end."""
    own, other = setting.pattern_edges, setting.host_edges
    u = at(own.ends[at(side), at(e)])
    first, stop = own.start[at(side), u], own.start[at(side), u + at(1)]
    return first * (len(other.kind) - 1) + (stop - first) * other.place[at(side), at(f)] + own.place[at(side), at(e)]


@inline
def _reward(setting: Setting, scores: ScoreTables | None, e: int, f: int) -> int:
    if scores is None:
        return shared_arcs(setting.pattern_edges.kind[e], setting.host_edges.kind[f]) * setting.unit
    return wide(scores.link[at(e), at(f)]) * setting.unit


@kernel
def halve_rewards(setting: Setting, multiplier: Array, stop: Array) -> None:
    """Set the initial multipliers: each end of an edge pair gets half of its reward."""
    own, other = setting.pattern_edges, setting.host_edges
    for side in range(2):
        for e in own.edge[side]:
            if read_shared(stop):
                return
            for f in other.edge[side]:
                multiplier[side, place_of(setting, side, e, f)] = (_reward(setting, setting.scores, e, f) + side) // 2


@inline
def block_of(setting: Setting, side: int, u: int, v: int) -> tuple[int, int, int]:
    """Where a cell's multipliers start, and its numbers of pattern edges and of host edges."""
    own, other = setting.pattern_edges, setting.host_edges
    first, base = own.start[at(side), at(u)], other.start[at(side), at(v)]
    height, width = own.start[at(side), at(u + 1)] - first, other.start[at(side), at(v + 1)] - base
    return first * len(other.kind) + height * base, height, width


@inline
def align(setting: Setting, multiplier: Array, table: Array, side: int, u: int, v: int) -> int:
    """Solve a cell's subproblem, as a weighted longest common subsequence, and return its value.

    table[j, i] is the optimum for the cell's first j host edges and first i pattern edges.
    """
    block, height, width = block_of(setting, side, u, v)
    multipliers = multiplier[at(side)]
    for lane in range(0, height, LANES):
        best = broadcast(0)
        for column in range(width):
            diagonal = shifted(broadcast(table[at(column), at(lane)]), best)
            best = running_maximum(
                maximum(best, add(diagonal, load_lanes(multipliers, block + column * height + lane)))
            )
            best = maximum(best, broadcast(table[at(column + 1), at(lane)]))
            store_lanes(table[at(column + 1)], lane + 1, best)
    return wide(table[at(width), at(height)])


@inline
def trace_pairs(setting: Setting, table: Array, side: int, u: int, v: int, picked: Array) -> None:
    """Trace back through the table of `align`: picked[e] becomes the host edge that the cell pairs with edge e."""
    own, other = setting.pattern_edges, setting.host_edges
    first, base = own.start[side, u], other.start[side, v]
    column = other.start[side, v + 1] - base
    for row in range(own.start[side, u + 1] - first, 0, -1):
        if table[at(column), at(row)] > table[at(column), at(row - 1)]:
            while table[at(column - 1), at(row)] == table[at(column), at(row)]:
                column -= 1
            column -= 1
            picked[own.edge[side, first + row - 1]] = other.edge[side, base + column]
