"""The kernel of `annealing.py`: one step aligns the graphs to a moving average of the earlier steps' chains.

The support of a cell is the number of edges that it would keep to a chain, averaged over the recent chains. A step adds
Gumbel noise to the supports and takes the heaviest chain, which approximates a draw from the Boltzmann distribution
(Papandreou and Yuille, 2011). So every vertex moves in each step, and a whole stretch can shift at once.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.chains import DEAD, Band, heaviest_chain
from cpsolve.search.kernels.gapped_chains import Gaps, heaviest_gapped_chain, score_of
from cpsolve.search.kernels.realignment import kept_edges
from specialized.graphs import degree, edge_kind, shared_arcs
from specialized.kernels.bits import at, next_random, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import UNMATCHED, Array, Graph, ScoreTables

_WORK_PER_EDGE = 7  # in pairs of edges
_TINY = 1e-9  # keeps a fading support out of the subnormal numbers, which are slow


class Scored(NamedTuple):
    """With scores, a typical one takes the place of an edge."""

    tables: ScoreTables
    gaps: Gaps
    support_per_step: float
    host_links: Array  # the link at each place of the lists `left`, and then of `right`
    pattern_links: Array


class Landscape(NamedTuple):
    """What all steps share. Arrays with an entry for each cell are laid out like the band's profits."""

    host: Graph
    pattern: Graph
    band: Band
    own_worth: Array  # what a cell gives by itself, or minus infinity if it is not allowed
    noise: Array
    unit: float  # the profit that stands for one edge
    clash_cost: float  # for MCOIS, what an edge costs that only one of the graphs has; 0 for MCOS
    scored: Scored | None


class State(NamedTuple):
    support: Array
    row_load: Array  # the edges from each pattern vertex to the recent chains, kept or not
    column_load: Array
    profit: Array
    table: Array
    chain: Array
    match: Array
    owner: Array  # the pattern vertex at each host vertex
    clashes: Array
    best: Array
    best_value: Array
    random: Array


@inline
def _support(land: Landscape, scored: Scored | None, kept: int, side: int, place: int, partner: int) -> float:
    if scored is None:
        return float(kept)
    score = scored.tables.link[at(scored.pattern_links[side, at(place)]), at(scored.host_links[side, at(partner)])]
    return score * scored.support_per_step + (kept if land.clash_cost else 0)


@inline
def _take_heaviest(land: Landscape, scored: Scored | None, state: State) -> None:
    if scored is None:
        heaviest_chain(state.profit, land.band, state.table, state.chain)
    else:
        heaviest_gapped_chain(state.profit, land.band, scored.gaps, state.table, state.chain)


@inline
def _value(land: Landscape, scored: Scored | None, state: State) -> int:
    """The value of the match. For MCOIS, the pairs that clash are dropped first."""
    if scored is None:
        if land.clash_cost:
            return _induced_size(land, state, state.best_value[0])
        return kept_edges(land.host, land.pattern, state.match)
    if land.clash_cost:
        _induced_size(land, state, wide(0))
    return score_of(land.host, land.pattern, scored.tables, state.match)


@helper
def _add_chain(land: Landscape, state: State, weight: float) -> int:
    """Add this multiple of the chain to the moving average. Returns the work of a step with this chain."""
    host, pattern, band, work = land.host, land.pattern, land.band, 0
    for u in range(pattern.n):
        v = wide(state.chain[u])
        if v < 0:
            continue
        for side, (own, other) in enumerate(((pattern.left, host.left), (pattern.right, host.right))):
            height, width = degree(own, u), degree(other, v)
            work += height * width + _WORK_PER_EDGE * (height + width) * (3 if land.clash_cost else 1)
            for place in range(own.start[u], own.start[u + 1]):
                row, kind = at(own.vertex[at(place)]), own.kind[at(place)]
                first, stop, line = band.first[row], band.stop[row], band.profit_at[row]
                state.row_load[row] += weight * shared_arcs(kind, kind)
                for partner in range(at(other.start[v]), at(other.start[v + 1])):
                    if first <= other.vertex[partner] < stop:
                        kept = _support(land, land.scored, shared_arcs(kind, other.kind[partner]), side, place, partner)
                        state.support[at(line + other.vertex[partner])] += np.float32(weight * kept)
            for partner in range(at(other.start[v]), at(other.start[v + 1])):
                state.column_load[other.vertex[partner]] += weight * shared_arcs(
                    other.kind[partner], other.kind[partner]
                )

    return work


@helper
def _draw_chain(land: Landscape, state: State, temperature: float, fading: float) -> None:
    """Take the heaviest chain of the perturbed profits, and let the moving average fade."""
    band, cost = land.band, np.float32(land.clash_cost)
    unit, heat, kept = np.float32(land.unit), np.float32(temperature), np.float32(fading)
    gain = np.float32(2 * cost if cost else 1)
    for row in range(land.pattern.n):
        first, width = at(band.first[row]), at(band.stop[row] - band.first[row])
        line, offset = at(band.profit_at[row] + band.first[row]), at(next_random(state.random, len(land.noise) // 2))
        load = state.row_load[row]
        for k in range(width):
            support = state.support[line + k]
            worth = land.own_worth[line + k] + gain * support - cost * (load + state.column_load[first + k])
            state.profit[line + k] = np.int32(max(unit * (worth + heat * land.noise[offset + k]), np.float32(DEAD)))
            state.support[line + k] = kept * support + np.float32(_TINY)
    for loads in (state.row_load, state.column_load):
        for vertex in range(len(loads)):
            loads[vertex] = kept * loads[vertex] + np.float32(_TINY)
    _take_heaviest(land, land.scored, state)


@inline
def _count_clashes(land: Landscape, state: State, u: int, change: int) -> None:
    """Add `change` to the count of every matched vertex whose link to u differs from that of their images."""
    host, pattern, v = land.host, land.pattern, wide(state.match[u])
    for own, other in ((pattern.left, host.left), (pattern.right, host.right)):
        for place in range(own.start[u], own.start[u + 1]):
            w = own.vertex[place]
            if state.match[w] >= 0 and edge_kind(other, v, state.match[w]) != own.kind[place]:
                state.clashes[w] += change
        for partner in range(other.start[v], other.start[v + 1]):
            w = state.owner[other.vertex[partner]]
            if w >= 0 and not edge_kind(own, u, w):
                state.clashes[w] += change


@helper
def _induced_size(land: Landscape, state: State, too_small: int) -> int:
    """Drop the vertex with the most clashes from the match until none is left or it is too small. Returns its size."""
    size = 0
    for v in range(land.host.n):
        state.owner[v] = UNMATCHED
    for u in range(land.pattern.n):
        state.clashes[u] = 0
        if state.match[u] >= 0:
            state.owner[state.match[u]] = u
            size += 1
    for u in range(land.pattern.n):
        if state.match[u] >= 0:
            _count_clashes(land, state, u, wide(1))
    while size > too_small:
        worst = 0
        for u in range(land.pattern.n):
            worst = u if state.clashes[u] > state.clashes[worst] else worst
        if not state.clashes[worst]:
            break
        _count_clashes(land, state, worst, wide(-1))
        state.owner[state.match[worst]] = UNMATCHED
        state.match[worst], state.clashes[worst], size = UNMATCHED, 0, size - 1
    return size


@kernel
def take_steps(land: Landscape, state: State, weight: float, rate: float, temperatures: Array) -> int:
    """Take a step at each temperature, and keep the best match. `rate` is the weight of a new chain in the average.

    The chain that the state holds is first added to the average with `weight`. Returns the work on pairs of edges.
    """
    work = 0
    for step in range(len(temperatures)):
        work += _add_chain(land, state, rate if step else weight)
        _draw_chain(land, state, temperatures[step], 1 - rate)
        for u in range(land.pattern.n):
            state.match[u] = state.chain[u]
        value = _value(land, land.scored, state)
        if value > state.best_value[0]:
            state.best_value[0] = value
            for u in range(land.pattern.n):
                state.best[u] = state.match[u]
    return work
