"""Scores and gap costs for `pathwidth.py`, which go beyond the paper.

A state gets three more bits: whether its match has begun, and whether a gap is open in the host or in the pattern. It
pays for every vertex that it skips once it has begun. The ends are free, so the optimum is the best value that any
state has right after a match.
"""

from typing import NamedTuple

import numpy as np

from specialized.graphs import link_number, owners
from specialized.kernels.bits import drop_lowest, lowest_bit
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array, Graph, ScoreTables

# The top bit of each mask is free between steps, since at most 15 vertices stay open.
_BEGUN, _HOST_GAP, _PATTERN_GAP = 1 << 15, 1 << 31, 1 << 47
GAP_STATES = 5
_FIELD, _SLOTS = 0xFFFF, 16


class Scored(NamedTuple):
    tables: ScoreTables
    host_links: Array  # for each vertex, its link to each vertex that is open before it, or -1
    pattern_links: Array
    best: Array  # the best value so far, and its record


def mirrored_scores(scores: ScoreTables, host: Graph, pattern: Graph) -> ScoreTables:
    """For the two graphs with their orders reversed."""
    own, other = (np.lexsort((-owners(graph.right), -graph.right.vertex)) for graph in (pattern, host))
    return scores._replace(vertex=scores.vertex[::-1, ::-1].copy(), link=scores.link[np.ix_(own, other)])


def new_scored(scores: ScoreTables, graphs: tuple[Graph, Graph], closing: tuple[Array, Array]) -> Scored:
    """The pairs have the host first. `closing` is that of the sweeps."""
    host, pattern = (np.full((graph.n, _SLOTS), -1, np.int32) for graph in graphs)
    for graph, closes, links in zip(graphs, closing, (host, pattern), strict=True):
        _fill_links(graph, closes, links, np.empty(_SLOTS, np.int64))
    return Scored(scores, host, pattern, np.array([0, -1], np.int64))


@kernel
def _fill_links(graph: Graph, closing: Array, links: Array, opened: Array) -> None:
    count = 0
    for v in range(graph.n):
        opened[count], kept = v, 0
        for bit in range(count + 1):
            links[v, bit], opened[kept] = link_number(graph, opened[bit], v), opened[bit]
            kept += 1 - (closing[v] >> bit & 1)
        count = kept


@inline
def gap_bits(scored: Scored | None, key: int) -> int:
    if scored is None:
        return 0
    return key & (_BEGUN | _HOST_GAP | _PATTERN_GAP)


@inline
def after_skip(scored: Scored | None, in_host: bool, bits: int, value: int) -> tuple[int, int]:
    """The bits and the value of a state once it has skipped a vertex."""
    if scored is None:
        return bits, value
    if not bits:
        return bits, value
    gap = _HOST_GAP if in_host else _PATTERN_GAP
    return bits | gap, value - scored.tables.gap_extend - (0 if bits & gap else scored.tables.gap_open)


@inline
def after_match(scored: Scored | None, v: int, u: int, key: int, value: int, count: int) -> tuple[int, int]:
    """Likewise once it has matched u to v, which adds `count` if there are no scores."""
    if scored is None:
        return 0, value + count
    tables, in_host, in_pattern = scored.tables, key & _FIELD, key >> 16 & _FIELD
    while in_host:
        own, other = scored.pattern_links[u, lowest_bit(in_pattern)], scored.host_links[v, lowest_bit(in_host)]
        value += tables.link[own, other] if own >= 0 and other >= 0 else 0
        in_host, in_pattern = drop_lowest(in_host), drop_lowest(in_pattern)
    return _BEGUN if tables.gap_open or tables.gap_extend else 0, value + tables.vertex[u, v]


@inline
def note_match(scored: Scored | None, value: int, record: int) -> None:
    if scored is None:
        return
    if value > scored.best[0]:
        scored.best[0], scored.best[1] = value, record


@inline
def best_of(scored: Scored | None, value: int, record: int) -> tuple[int, int]:
    """The optimum and its record, given those of the last cell."""
    if scored is None:
        return value, record
    return scored.best[0], scored.best[1]
