"""MCOIS by Russian doll search (Verfaillie, Lemaître and Schiex, 1996; for cliques, Östergård, 2002).

best[u, v] is the largest match among the pattern vertices from u on and the host vertices from v on. It exceeds
best[u + 1, v] and best[u, v + 1] by at most 1, and then only by a match that starts with the pair (u, v). So fill the
table from the end, and let the finished entries bound each search for such a match.
"""

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.reference.compatibility import Compatibility, bitsets, compatibility, require_bitsets
from cpsolve.reference.question import Finding, Question, Solver
from specialized.kernels.bits import drop_lowest, lowest_bit, popcount, wrapping_add
from specialized.kernels.compiled import helper, kernel
from specialized.types import Array


def prepare(instance: Instance) -> Solver:
    require_bitsets(instance)
    return Solver(lambda _, stop: Finding(_optimum(Question(instance), stop)))


def _optimum(question: Question, stop: Array) -> int:
    allowed, pairs = question.allowed(), compatibility(question)
    m, n = allowed.shape
    best = np.zeros((m + 1, n + 1), np.int64)
    candidates = np.tile(bitsets(allowed), (min(m, n) + 2, 1, 1))
    for u, v in ((u, v) for u in reversed(range(m)) for v in reversed(range(n))):
        if stop[0]:
            break
        best[u, v] = known = max(best[u + 1, v], best[u, v + 1])
        if allowed[u, v] and known == best[u + 1, v + 1]:
            best[u, v] += _continues(u, v, int(known), 0, candidates, pairs, best, stop)
    return int(best[0, 0])


@kernel
def _continues(
    u: int, v: int, more: int, depth: int, candidates: Array, pairs: Compatibility, best: Array, stop: Array
) -> bool:
    """Whether `more` pairs can follow (u, v). `candidates[depth]` has the pairs that fit all those before it."""
    if more == 0:
        return True
    before, left = candidates[depth], candidates[depth + 1]
    m, words = left.shape
    for b in range(u + 1, m):
        for word in range(words):
            left[b, word] = before[b, word] & pairs.partners[pairs.relation[u, b], v, word]
    for b in range(u + 1, m):
        if best[b, v + 1] < more or _chain_bound(left, b) < more or stop[0]:
            break
        for word in range(words):
            untried = left[b, word]
            while untried and best[b, 64 * word + lowest_bit(untried)] >= more:
                if _continues(b, 64 * word + lowest_bit(untried), more - 1, depth + 1, candidates, pairs, best, stop):
                    return True
                untried = drop_lowest(untried)
    return False


@helper
def _chain_bound(candidates: Array, first: int) -> int:
    """The most candidates from row `first` on that keep the order, summed over each 64 columns.

    This is the bit-parallel longest common subsequence of Crochemore and others (2001).
    """
    bound = 0
    for word in range(candidates.shape[1]):
        unused = -1
        for row in range(first, len(candidates)):
            unused = wrapping_add(unused, unused & candidates[row, word]) | (unused & ~candidates[row, word])
        bound += popcount(~unused)
    return bound
