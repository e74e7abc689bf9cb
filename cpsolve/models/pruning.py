"""Ruling out the pairs that cannot be in a common subgraph above a known value."""

from collections.abc import Callable

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC, SCORING
from cpsolve.loading import loading
from cpsolve.models.possible_pairs import Links, domains, links_of
from cpsolve.problem import Problem
from cpsolve.runtime.link_kinds import arcs_kept, shared_loops
from specialized.types import Array

_ROUNDS = 12


def usable_edge_pairs(host: Links, pattern: Links, possible: Array) -> Array:
    """For each pattern edge and host edge, the arcs that matching them would keep; 0 if an end is ruled out."""
    ends = possible[pattern.low][:, host.low] & possible[pattern.high][:, host.high]
    return arcs_kept(pattern.kind[:, None], host.kind) * ends


def cells_by_degrees(instance: Instance, floor: int, checkpoint: Callable[[], None]) -> Array:
    """The cells on a chain that could be worth more than `floor`, going by left and right degrees."""
    host, pattern = links_of(instance)
    possible = domains(instance, host, pattern, checkpoint)
    if instance.problem.embedding or instance[CYCLIC] or SCORING in instance.needs:
        return possible
    with loading():  # the checker's chains, since the search must have no part in what a model proves
        from cpsolve.checker.bounds import on_heavy_chains
    for _ in range(_ROUNDS):
        checkpoint()
        by_edges = instance.problem is Problem.MCOS
        halves = _edge_profits(instance, host, pattern, possible) if by_edges else [2 * possible]
        before = possible.sum()
        for profit in halves:
            possible = on_heavy_chains(possible, profit, 2 * (floor + 1))
        if possible.sum() == before:
            break
    return possible


def _edge_profits(instance: Instance, host: Links, pattern: Links, possible: Array) -> list[Array]:
    """Twice the most edges that a cell can keep, with each edge counted at one end, at the other, or half at both."""
    reward, sides = usable_edge_pairs(host, pattern, possible), []
    for own, other in ((pattern.low, host.low), (pattern.high, host.high)):
        by_pattern_edge = _gather(np.add, _gather(np.maximum, reward.T, other, host.n).T, own, pattern.n)
        by_host_edge = _gather(np.add, _gather(np.maximum, reward, own, pattern.n).T, other, host.n).T
        sides.append(np.minimum(by_pattern_edge, by_host_edge))
    looped = shared_loops(instance)
    return [2 * looped + profit for profit in (2 * sides[0], 2 * sides[1], sides[0] + sides[1])]


def _gather(combine: np.ufunc, rows: Array, owner: Array, size: int) -> Array:
    result = np.zeros((size, rows.shape[1]), np.int32)
    combine.at(result, owner, rows.astype(np.int32))
    return result
