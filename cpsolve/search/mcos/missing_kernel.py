"""The kernel of `missing.py`: forward checking with a budget of missing edges.

A pattern vertex is open, placed or dropped. For each open vertex and each cost c, `within` holds the places at which it
misses at most c of its edges to the placed vertices, its loop included. A dropped vertex pays for all its edges.

Invariant: every match that extends the decisions and keeps to the budget has each open vertex dropped, or within the
set for what it costs there.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.tasks import DEPTH, WORK, claim_task, new_registers
from specialized.kernels.bits import at, from_bit, highest_bit, lowest_bit, popcount, through_bit, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import UNMATCHED, Array

OPEN = -2
_NOWHERE = 1 << 30


class Question(NamedTuple):
    """An undirected edge is one arc here, and two opposite arcs of a digraph are two."""

    keeping: Array  # keeping[kind, v]: the host vertices whose link to v keeps a pattern arc of that kind
    arc_kinds: Array  # arc_kinds[u, w]: the kinds of the arcs between two pattern vertices
    arcs: Array  # their number, and on the diagonal that of the loops
    start: Array  # start[u, c]: the allowed places at which u misses at most c loops, for c = 0 and 1


class Stack(NamedTuple):
    """The first four are indexed by depth."""

    within: Array
    budget: Array
    vertex: Array
    may_drop: Array
    image: Array
    drop_cost: Array  # a lower bound for each open vertex, in which no edge counts twice
    open_arcs: Array
    earliest: Array  # earliest[u, b]: the least place that the vertices before u leave free at a cost of at most b
    latest: Array  # likewise the greatest place that the vertices from u on leave free
    registers: Array


def new_stack(question: Question, budget: int) -> Stack:
    m, _, words = question.start.shape
    within = np.empty((m, m, budget + 1, words), np.int64)
    within[0] = question.start[:, np.minimum(np.arange(budget + 1), 1)]
    (vertex, may_drop, drop_cost, open_arcs), ends = (
        np.zeros((4, m), np.int64),
        np.zeros((2, m + 1, budget + 1), np.int64),
    )
    image, budgets = np.full(m, OPEN, np.int64), np.full(m, budget, np.int64)
    return Stack(within, budgets, vertex, may_drop, image, drop_cost, open_arcs, ends[0], ends[1], new_registers())


@inline
def _first_from(places: Array, least: int) -> int:
    mask = from_bit(least)
    for word in range(least >> 6, len(places)):
        if places[at(word)] & mask:
            return (word << 6) + lowest_bit(places[at(word)] & mask)
        mask = -1
    return _NOWHERE


@inline
def _last_through(places: Array, most: int) -> int:
    mask = through_bit(most)
    for word in range(most >> 6, -1, -1):
        if places[at(word)] & mask:
            return (word << 6) + highest_bit(places[at(word)] & mask)
        mask = -1
    return -_NOWHERE


@inline
def _range_in_word(low: int, high: int, word: int) -> int:
    if low > high or low >> 6 > word or high >> 6 < word:
        return 0
    return (from_bit(low) if low >> 6 == word else -1) & (through_bit(high) if high >> 6 == word else -1)


@inline
def _price_drops(question: Question, stack: Stack) -> None:
    """An edge between two open vertices counts half for each."""
    for u in range(len(stack.image)):
        if stack.image[u] == OPEN:
            placed = both_open = 0
            for w in range(len(stack.image)):
                placed += question.arcs[u, w] * (stack.image[w] >= 0)
                both_open += question.arcs[u, w] * (stack.image[w] == OPEN)
            stack.open_arcs[u] = both_open - question.arcs[u, u]
            stack.drop_cost[u] = placed + question.arcs[u, u] + (stack.open_arcs[u] >> 1)


@inline
def _fit_from_the_left(stack: Stack, within: Array, budget: int) -> bool:
    """Fill `earliest`. False if the vertices do not fit in their order within the budget."""
    earliest = stack.earliest
    for u in range(len(stack.image)):
        v = stack.image[u]
        for spent in range(budget + 1):
            free = earliest[u, spent]
            if v >= 0:
                free = v + 1 if free <= v else _NOWHERE
            elif v == OPEN:
                free = earliest[u, at(spent - stack.drop_cost[u])] if stack.drop_cost[u] <= spent else _NOWHERE
                for cost in range(spent + 1):
                    if earliest[u, at(spent - cost)] + 1 >= free:
                        break
                    free = min(free, _first_from(within[u, cost], earliest[u, at(spent - cost)]) + 1)
            earliest[u + 1, spent] = free
        if earliest[u + 1, at(budget)] >= _NOWHERE:
            return False
    return True


@inline
def _fit_from_the_right(stack: Stack, within: Array, budget: int) -> None:
    latest, m = stack.latest, len(stack.image)
    for spent in range(budget + 1):
        latest[m, spent] = 64 * within.shape[2] - 1
    for u in range(m - 1, -1, -1):
        v = stack.image[at(u)]
        for spent in range(budget + 1):
            free = latest[at(u + 1), spent]
            if v >= 0:
                free = v - 1 if free >= v else -_NOWHERE
            elif v == OPEN:
                dropping = stack.drop_cost[at(u)]
                free = latest[at(u + 1), at(spent - dropping)] if dropping <= spent else -_NOWHERE
                for cost in range(spent + 1):
                    if latest[at(u + 1), at(spent - cost)] - 1 <= free:
                        break
                    free = max(free, _last_through(within[at(u), cost], latest[at(u + 1), at(spent - cost)]) - 1)
            latest[at(u), spent] = free


@inline
def _prune(stack: Stack, sets: Array, u: int, budget: int) -> int:
    """Remove the places of u that no split of the budget allows, and return how many are left."""
    count = 0
    for word in range(sets.shape[1]):
        cheaper = kept = 0
        for cost in range(budget + 1):
            exact, room = sets[cost, word] & ~cheaper, 0
            cheaper |= exact
            for before in range(budget - cost + 1 if exact else 0):
                low, high = stack.earliest[at(u), before], stack.latest[at(u + 1), at(budget - cost - before)]
                room |= _range_in_word(low, high, word)
            kept |= exact & room
            sets[cost, word] = kept
            count += popcount(kept)
    return count


@helper
def _narrow(question: Question, stack: Stack, depth: int) -> bool:
    """Prune a node's places and choose its vertex: one with few places for its open edges. False if it has no match."""
    within, budget, m = stack.within[at(depth)], stack.budget[at(depth)], len(stack.image)
    stack.registers[WORK] += 10 + m + (m - depth) * (budget + 1) * within.shape[2]
    _price_drops(question, stack)
    if not _fit_from_the_left(stack, within, budget):
        return False
    stack.registers[WORK] += (m - depth) * (budget + 1) * (budget + 2) * (1 + within.shape[2]) // 2
    _fit_from_the_right(stack, within, budget)
    fewest = np.inf
    for u in range(m):
        if stack.image[u] == OPEN:
            places = _prune(stack, within[u], u, budget) + (stack.drop_cost[u] <= budget)
            per_edge = places / (stack.open_arcs[u] + 0.01) ** 2
            if per_edge < fewest:
                fewest, stack.vertex[at(depth)] = per_edge, u
    stack.may_drop[at(depth)] = 1
    return True


@inline
def _take_place(sets: Array, budget: int) -> tuple[int, int]:
    """Remove one of the cheapest places from the sets, and return it with its cost."""
    for cost in range(budget + 1):
        v = _first_from(sets[cost], 0)
        if v < _NOWHERE:
            for dearer in range(cost, budget + 1):
                sets[at(dearer), at(v >> 6)] &= ~(1 << (v & 63))
            return v, cost
    return UNMATCHED, 0


@inline
def _decide(question: Question, stack: Stack, depth: int, u: int, v: int) -> None:
    """Fill the next depth's sets, in which a place that misses an edge to (u, v) costs one more."""
    budget, words = stack.budget[at(depth + 1)], stack.within.shape[3]
    for w in range(len(stack.image)):
        if stack.image[w] != OPEN:
            continue
        before, after = stack.within[at(depth), w], stack.within[at(depth + 1), w]
        for cost in range(budget + 1):
            for word in range(words):
                after[cost, word] = before[cost, word]
        for arc in range(question.arcs[at(u), w] if v >= 0 else 0):
            keeping = question.keeping[at(question.arc_kinds[at(u), w, arc]), at(v)]
            for word in range(words):
                cheaper = 0
                for cost in range(budget + 1):
                    after[cost, word], cheaper = after[cost, word] & keeping[word] | cheaper, after[cost, word]


@kernel
def walk(question: Question, stack: Stack, tickets: Array, found: Array, effort: int) -> tuple[int, int, bool]:
    """The kernel of a `Walker`, for one match within the budget. The branches at the root are the tasks."""
    registers, image, m = stack.registers, stack.image, len(stack.image)
    depth, limit, nodes = registers[DEPTH], registers[WORK] + effort, 0
    if not registers[WORK] and not _narrow(question, stack, depth):
        depth = -1
    while depth >= 0 and registers[WORK] < limit:
        u, budget = stack.vertex[depth], stack.budget[depth]
        image[u] = OPEN
        v, cost = _take_place(stack.within[depth, u], budget)
        if v < 0:
            for w in range(m):
                cost += question.arcs[u, w] * (image[w] != UNMATCHED)
            if cost > budget or not stack.may_drop[depth]:
                depth -= 1
                continue
            stack.may_drop[depth] = 0
        if depth == 0 and not claim_task(registers, tickets):
            continue
        image[u], nodes = v, nodes + 1
        if depth == m - 1:
            for w in range(m):
                found[0, w] = image[w]
            return 1, nodes, True
        stack.budget[depth + 1] = budget - cost
        _decide(question, stack, depth, u, v)
        depth += _narrow(question, stack, wide(depth + 1))
    registers[DEPTH] = depth
    return 0, nodes, depth < 0
