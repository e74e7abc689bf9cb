"""A rounding heuristic for MCOS on very sparse graphs, such as RNA structures.

There an edge is gained only by moving both its ends at once, which realigning never does. So this large neighbourhood
search works on edge pairs: it frees a stretch of the match, and refills it greedily with the pairs that the relaxation
used most.
"""

import numpy as np

from cpsolve.search.mcos.multipliers import HEAD, TAIL, Setting
from cpsolve.search.mcos.relaxation import State, keep_if_best
from specialized.graphs import edge_kind
from specialized.kernels.bits import next_random, read_shared
from specialized.kernels.compiled import inline, kernel
from specialized.types import UNMATCHED, Array

_PAIRS_PER_EDGE = 60


def round_edge_pairs(setting: Setting, state: State, tries: int, random: Array, stop: Array) -> None:
    """Try that many stretches, and keep any improvement in `state.best`."""
    own, other = setting.pattern_edges.ends, setting.host_edges.ends
    usage = np.where(state.alive, state.usage + 1.0, 0.0).astype(np.float32)
    scores = (usage[own[TAIL]][:, other[TAIL]] * usage[own[HEAD]][:, other[HEAD]]).ravel()
    kept = min(np.count_nonzero(scores), _PAIRS_PER_EDGE * min(own.shape[1], other.shape[1]))
    if kept:
        best = np.argpartition(-scores, kept - 1)[:kept]
        e, f = np.divmod(best[np.argsort(-scores[best], kind="stable")], other.shape[1])
        pairs = np.column_stack([own[TAIL, e], other[TAIL, f], own[HEAD, e], other[HEAD, f]])
        low, high = np.empty((2, setting.pattern.n), np.int64)
        _refill(setting, state, pairs, low, high, tries, random, stop)


@inline
def _place(image: Array, low: Array, high: Array, u: int, v: int) -> None:
    """Match u to v, and narrow the places left for the vertices up to the next matched ones."""
    image[u] = low[u] = high[u] = v
    for earlier in range(u - 1, -1, -1):
        if image[earlier] >= 0:
            break
        high[earlier] = v - 1
    for later in range(u + 1, len(image)):
        if image[later] >= 0:
            break
        low[later] = v + 1


@inline
def _keep_edges_outside(
    setting: Setting, current: Array, start: int, end: int, image: Array, low: Array, high: Array
) -> None:
    """Copy the common edges of the current match that have no end in the freed stretch."""
    right = setting.pattern.right
    for u in range(len(current)):
        for place in range(right.start[u], right.start[u + 1]):
            w = right.vertex[place]
            if min(current[u], current[w]) < 0 or start <= u < end or start <= w < end:
                continue
            if edge_kind(setting.host.right, current[u], current[w]):
                _place(image, low, high, u, current[u])
                _place(image, low, high, w, current[w])


@kernel
def _refill(
    setting: Setting, state: State, pairs: Array, low: Array, high: Array, tries: int, random: Array, stop: Array
) -> None:
    current, image, m = state.chain, state.trial, setting.pattern.n
    value = -1
    for attempt in range(tries):
        if read_shared(stop):
            return
        for u in range(m):
            image[u], low[u], high[u] = UNMATCHED, 0, setting.host.n - 1
        start = next_random(random, m)
        end = start + 1 + next_random(random, m // 4 + 1)
        if attempt:
            _keep_edges_outside(setting, current, start, end, image, low, high)
        for index in range(len(pairs)):
            u, v, w, x = pairs[index, 0], pairs[index, 1], pairs[index, 2], pairs[index, 3]
            if v < low[u] or v > high[u] or x < low[w] or x > high[w] or min(image[u], image[w]) >= 0:
                continue
            if attempt == 0 or next_random(random, 4) > 0:  # skipping a quarter at random diversifies the search
                _place(image, low, high, u, v)
                _place(image, low, high, w, x)
        found = keep_if_best(setting, state, image)
        if found >= value:
            value = found
            for u in range(m):
                current[u] = image[u]
