"""OSI, OISI and MCOIS of a complete or edgeless pattern, by clique search with colouring (Tomita and Seki, 2003).

Such a pattern looks the same in every order. A clique takes at most one vertex of each colour. So colour greedily with
one colour too few: the clique must use a vertex that was left over, and only those are branched on.
"""

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.reference.compatibility import bitsets
from cpsolve.reference.question import Arcs, Finding, Solver, require_room, require_simple
from specialized.kernels.bits import lowest_bit
from specialized.kernels.compiled import helper, kernel
from specialized.types import Array


def prepare(instance: Instance) -> Solver:
    require_simple(instance)
    n, size, edges = len(instance.host), len(instance.pattern), len(instance.pattern.edges)
    complete = edges == size * (size - 1) // 2
    if not (complete or (edges == 0 and instance.problem.induced)):
        raise NotApplicable("the pattern is neither a clique nor an independent set")
    require_room(4 * max(n, size) ** 2)

    def run(known: int, stop: Array) -> Finding:
        joined = ((Arcs(instance.host, None).matrix > 0) == complete) & ~np.eye(n, dtype=np.bool_)
        order = np.argsort(-joined.sum(axis=1), kind="stable")  # greedy colouring does best from the largest degree
        neighbours, clique = bitsets(joined[order][:, order]), np.zeros(size, np.int64)
        sets = np.tile(bitsets(np.ones((3, n), np.bool_)), (size + 1, 1, 1))
        if instance.problem.embedding:
            return Finding(1, np.sort(order[clique])) if _grow(size, sets, neighbours, clique, stop) else Finding(0)
        while known < size and _grow(known + 1, sets, neighbours, clique, stop):
            known += 1
        return Finding(known)

    return Solver(run)


@kernel
def _grow(missing: int, sets: Array, neighbours: Array, clique: Array, stop: Array) -> bool:
    """Whether the candidates `sets[missing, 0]` hold a clique of `missing` vertices. The other two sets are scratch."""
    if missing == 0:
        return True
    candidates, left_over, words = sets[missing, 0], sets[missing, 1], sets.shape[2]
    for word in range(words):
        left_over[word] = candidates[word]
    for _ in range(missing - 1):
        _remove_one_colour(left_over, sets[missing, 2], neighbours)
    for word in range(words):
        while left_over[word] and not stop[0]:
            bit = lowest_bit(left_over[word])
            clique[missing - 1] = v = 64 * word + bit
            left_over[word] ^= 1 << bit
            for other in range(words):  # a clique with several left-over vertices is found from its last
                sets[missing - 1, 0, other] = candidates[other] & ~left_over[other] & neighbours[v, other]
            if _grow(missing - 1, sets, neighbours, clique, stop):
                return True
    return False


@helper
def _remove_one_colour(vertices: Array, free: Array, neighbours: Array) -> None:
    """Take a maximal independent set out of `vertices`."""
    for word in range(len(free)):
        free[word] = vertices[word]
    for word in range(len(free)):
        while free[word]:
            bit = lowest_bit(free[word])
            vertices[word] ^= 1 << bit
            free[word] ^= 1 << bit
            for other in range(word, len(free)):
                free[other] &= ~neighbours[64 * word + bit, other]
