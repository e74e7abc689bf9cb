"""OISI on a long permutation, by backtracking on its values in linear memory.

The pattern's values are placed from left to right. Invariant: those placed so far are in the pattern's relative order.
So a new one need only be compared with two of them, the next smaller and the next larger.
"""

from functools import partial

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import ranks_of, smaller_before
from cpsolve.runtime.fit import Fit, require_permutations
from cpsolve.runtime.restrictions import offsets_of, rules_of
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.walker import Walker, Walkers, decide, record
from cpsolve.search.kernels.tasks import DEPTH, WORK, claim_task, new_registers
from specialized.graphs import permitted
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array, Rules

_SECONDS_PER_WORK = 2.5e-9


def assess(instance: Instance) -> Fit:
    require_permutations(instance)
    return Fit("search among the values of a permutation", partial(decide, walkers))


def walkers(run: Run) -> Walkers:
    instance = run.instance
    text, pattern = (np.asarray(ranks_of(graph), np.int64) for graph in (instance.host, instance.pattern))
    tables = text, _quadrants(text), _quadrants(pattern), pattern, _nearest_earlier(pattern), rules_of(instance)
    tickets, offsets = np.zeros(1, np.int64), offsets_of(instance)

    def make() -> Walker:
        image, registers = np.full(len(pattern), -1, np.int32), new_registers()
        return Walker(
            lambda found, effort: _walk(*tables, offsets, image, registers, tickets, found, effort),
            registers,
            _SECONDS_PER_WORK,
            lambda: [(int(image[0]), len(text) - len(pattern) + 1)],
        )

    return make


def _quadrants(ranks: Array) -> Array:
    """For each point of the permutation's plot, the number of points in each of the four quadrants around it."""
    places, low_left = np.arange(len(ranks)), smaller_before(ranks)
    return np.column_stack([low_left, places - low_left, ranks - low_left, places[::-1] - ranks + low_left])


def _nearest_earlier(ranks: Array) -> Array:
    """For each place, the earlier ones with the next smaller and the next larger value, or -1."""
    size, place_of = len(ranks), [*ranks.argsort().tolist(), -1]
    below, above, nearest = [*range(-1, size)], [*range(1, size + 2)], []
    for rank in reversed(ranks.tolist()):
        nearest.append((place_of[below[rank]], place_of[above[rank]]))
        above[below[rank]], below[above[rank]] = above[rank], below[rank]
    return np.array(nearest[::-1], np.int64)


@inline
def _has_room(have: Array, need: Array) -> bool:
    return have[0] >= need[0] and have[1] >= need[1] and have[2] >= need[2] and have[3] >= need[3]


@kernel
def _walk(
    text: Array, have: Array, need: Array, pattern: Array, nearest: Array, rules: Rules, offsets: Array | None,
    image: Array, registers: Array, tickets: Array, found: Array, effort: int,
) -> tuple[int, int, bool]:  # fmt: skip
    """The kernel of a `Walker`. image[u] is the position last tried for u."""
    u, limit, total, nodes = registers[DEPTH], registers[WORK] + effort, 0, 0
    while u >= 0 and registers[WORK] < limit and not 0 < len(found) == total:
        below, above = nearest[u, 0], nearest[u, 1]
        least = text[image[below]] + pattern[u] - pattern[below] if below >= 0 else 0
        most = text[image[above]] + pattern[u] - pattern[above] if above >= 0 else len(text)
        last = min(len(text) - len(pattern) + u, rules.reach[image[0]] if u else len(text))
        v = image[u] + 1
        if offsets is not None and u:
            v = max(v, image[u - 1] + offsets[0, u] - offsets[0, u - 1])
            last = min(last, image[u - 1] + offsets[1, u] - offsets[1, u - 1])
        while v <= last and not (least <= text[v] <= most and _has_room(have[v], need[u]) and permitted(rules, u, v)):
            v += 1
        registers[WORK] += 4 + v - image[u]
        image[u], nodes = v, nodes + 1
        if v > last:
            u -= 1
        elif u == 0 and not claim_task(registers, tickets):
            continue
        elif u == len(pattern) - 1:
            record(found, total, image)
            total += 1
        else:
            u += 1
            image[u] = v
    registers[DEPTH] = u
    return total, nodes, u < 0
