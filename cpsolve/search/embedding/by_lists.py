"""OSI and OISI on large sparse hosts, by backtracking along adjacency lists in memory linear in the host.

Pattern vertices are placed in a fixed sequence that keeps each next to those before it, as in RI (Bonnici et al.,
2013). The candidates come from the shortest adjacency list of a placed neighbour, cut to the window that the order
leaves. Shifting from both ends of the host narrows every window before the search starts.

Invariant: the placed vertices form an embedding of the subgraph that they induce.
"""

import heapq
from functools import partial
from typing import NamedTuple

import numpy as np

from cpsolve.graph.edges import both_ways
from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import EDGE_LABELS, NON_EDGES, SPACING
from cpsolve.graph.spacing import Skips
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.restrictions import offsets_of, rules_of
from cpsolve.runtime.run import Run
from cpsolve.runtime.shifting import extreme_places
from cpsolve.search.embedding.walker import Walker, Walkers, decide, record
from cpsolve.search.kernels.tasks import DEPTH, WORK, claim_task, new_registers
from specialized.graphs import can_hold, covers, degree, degrees, edge_kind, first_from, neighbours
from specialized.kernels.bits import wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import BACKWARD, FORWARD, LABEL_BITS, Array, Graph, Lists, Rules

_ANY, _LEFT_LIST, _RIGHT_LIST = range(3)
_ROOTS_PER_TASK = 64
_SECONDS_PER_WORK = 5e-9


class Plan(NamedTuple):
    host: Graph
    pattern: Graph
    rules: Rules
    reach_back: Array
    induced: bool
    sequence: Array
    depth_of: Array  # the inverse of `sequence`
    nearest: Array  # for each depth, the nearest placed pattern vertex on either side, or -1
    low: Array
    high: Array


class Stack(NamedTuple):
    source: Array
    cursor: Array
    end: Array
    image: Array
    holder: Array  # for a host vertex, the pattern vertex that last took it
    registers: Array


def assess(instance: Instance) -> Fit:
    return Fit("backtracking along adjacency lists", partial(decide, walkers))


def walkers(run: Run) -> Walkers:
    instance = run.instance
    (host, pattern), rules = graph_arrays(instance), rules_of(instance)
    induced = instance.problem.induced
    first = extreme_places(instance, rules, False, run.stop)
    last = first if first.image is None else extreme_places(instance, rules, True, run.stop)
    if first.image is None or last.image is None:
        return lambda: Walker(lambda found, effort: (0, 0, last.bound is not None), new_registers(), _SECONDS_PER_WORK)
    low, high = first.image, last.image
    sequence = variable_order(pattern, high - low, instance[SPACING])
    depth_of = np.argsort(sequence)
    nearest, absent = _nearest_placed(sequence), _absent_links(instance)
    offsets = offsets_of(instance)
    plan = Plan(host, pattern, rules, rules.reach_back(), induced, sequence, depth_of, nearest, low, high)
    tickets = np.zeros(1, np.int64)

    def make() -> Walker:
        source, cursor, end = np.zeros((3, pattern.n), np.int64)
        holder = np.zeros(host.n if induced else 0, np.int32)
        stack = Stack(source, cursor, end, np.full(pattern.n, -1, np.int32), holder, new_registers())
        return Walker(
            lambda found, effort: _walk(plan, absent, offsets, stack, tickets, found, effort),
            stack.registers,
            _SECONDS_PER_WORK,
            lambda: [(int(cursor[0] - low[sequence[0]]) - 1, int(high[sequence[0]] - low[sequence[0]]) + 1)],
        )

    return make


def _absent_links(instance: Instance) -> Lists | None:
    """Each vertex's non-edges, with the bits that the host's link must not have.

    It is None if there are none, so that numba compiles the walk without their test.
    """
    if NON_EDGES not in instance.needs:
        return None
    pairs = non_edge_positions(instance.pattern)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    label = (1 << LABEL_BITS) - 1
    forward, backward = (label, label << LABEL_BITS) if instance[EDGE_LABELS] else (FORWARD, BACKWARD)
    bits, (owner, other) = np.where(pairs[:, 0] < pairs[:, 1], forward, backward), both_ways(pairs).T
    order = owner.argsort()
    return Lists(owner[order].searchsorted(np.arange(len(instance.pattern) + 1)), other[order], np.tile(bits, 2)[order])


def variable_order(pattern: Graph, slack: Array, skips: Skips) -> Array:
    """First the vertices with a single place. Then always the one with most placed neighbours, and highest degree.

    Two vertices count as neighbours too if the spacing keeps them close.
    """
    close = {u for u, skip in skips.items() if skip.most is not None}
    total, loose = (degrees(pattern.left) + degrees(pattern.right)).tolist(), (slack > 0).tolist()
    placed_neighbours = [0] * pattern.n
    queue = sorted((loose[u], 0, -total[u], u) for u in range(pattern.n))
    sequence: dict[int, None] = {}
    while queue:
        u = heapq.heappop(queue)[-1]
        if u not in sequence:
            sequence[u] = None
            beside = [w for w in (u - 1, u + 1) if min(u, w) in close]
            for w in neighbours(pattern.left, u).tolist() + neighbours(pattern.right, u).tolist() + beside:
                placed_neighbours[w] += 1
                heapq.heappush(queue, (loose[w], -placed_neighbours[w], -total[w], w))
    return np.array(list(sequence), np.int64)


def _nearest_placed(sequence: Array) -> Array:
    """The table `Plan.nearest`, found by removing the vertices from a linked list in reverse order of placing."""
    size = len(sequence)
    before, after = [*range(-1, size)], [*range(1, size), -1, -1]
    nearest = np.empty((size, 2), np.int64)
    for depth, u in reversed(list(enumerate(sequence.tolist()))):
        nearest[depth] = before[u], after[u]
        after[before[u]], before[after[u]] = after[u], before[u]
    return nearest


@helper
def _open(plan: Plan, offsets: Array | None, stack: Stack, depth: int) -> None:
    """Choose the shortest range of candidates at this depth: the vertex's window, or part of an adjacency list."""
    u, (before, after) = plan.sequence[depth], (plan.nearest[depth, 0], plan.nearest[depth, 1])
    low, high = wide(plan.low[u]), wide(plan.high[u])
    if before >= 0:
        low = max(low, stack.image[before] + u - before)
    if after >= 0:
        high = min(high, stack.image[after] + u - after)
    if offsets is not None:
        for placed in (before, after):
            if placed >= 0:
                near, far = offsets[0, u] - offsets[0, placed], offsets[1, u] - offsets[1, placed]
                low, high = (
                    max(low, stack.image[placed] + min(near, far)),
                    min(high, stack.image[placed] + max(near, far)),
                )
    if len(plan.reach_back) and plan.rules.reach[0] < plan.host.n - 1:
        stack.registers[WORK] += depth
        for earlier in range(depth):
            other = stack.image[plan.sequence[earlier]]
            low, high = max(low, plan.reach_back[other]), min(high, plan.rules.reach[other])
    source, cursor, end = _ANY, low, high + 1
    for which, own, lists in (
        (_RIGHT_LIST, plan.pattern.left, plan.host.right),
        (_LEFT_LIST, plan.pattern.right, plan.host.left),
    ):
        for place in range(own.start[u], own.start[u + 1]):
            if plan.depth_of[own.vertex[place]] < depth and end - cursor > 1:
                anchor = stack.image[own.vertex[place]]
                start, stop = first_from(lists, anchor, low), first_from(lists, anchor, high + 1)
                if stop - start < end - cursor:
                    source, cursor, end = which, start, stop
    stack.source[depth], stack.cursor[depth], stack.end[depth] = source, cursor, end


@inline
def _fits(plan: Plan, stack: Stack, depth: int, u: int, v: int) -> bool:
    if not can_hold(plan.host, plan.pattern, plan.rules, plan.induced, u, v):
        return False
    linked = 0
    for own, lists in ((plan.pattern.left, plan.host.left), (plan.pattern.right, plan.host.right)):
        for place in range(own.start[u], own.start[u + 1]):
            if plan.depth_of[own.vertex[place]] < depth:
                linked += 1
                if not covers(edge_kind(lists, v, stack.image[own.vertex[place]]), own.kind[place], plan.induced):
                    return False
    return not plan.induced or _placed_neighbours(plan, stack, depth, v) == linked


@inline
def _is_joined(absent: Lists, host: Lists, depth_of: Array, image: Array, u: int, v: int) -> bool:
    """Whether v is joined to the image of a placed non-neighbour of u."""
    for place in range(absent.start[u], absent.start[u + 1]):
        if depth_of[absent.vertex[place]] < depth_of[u]:
            w = wide(image[absent.vertex[place]])
            if edge_kind(host, min(v, w), max(v, w)) & absent.kind[place]:
                return True
    return False


@helper
def _placed_neighbours(plan: Plan, stack: Stack, depth: int, v: int) -> int:
    """How many placed host vertices are adjacent to v. It scans those or the lists of v, whichever is shorter."""
    host, count = plan.host, 0
    if degree(host.left, v) + degree(host.right, v) > 4 * depth:
        for earlier in range(depth):
            w = wide(stack.image[plan.sequence[earlier]])
            count += edge_kind(host.right, min(v, w), max(v, w)) > 0
        return count
    for lists in (host.left, host.right):
        for place in range(lists.start[v], lists.start[v + 1]):
            holder = stack.holder[lists.vertex[place]]
            count += plan.depth_of[holder] < depth and stack.image[holder] == lists.vertex[place]
    return count


@kernel
def _walk(
    plan: Plan, absent: Lists | None, offsets: Array | None, stack: Stack, tickets: Array, found: Array, effort: int
) -> tuple[int, int, bool]:
    m, registers = plan.pattern.n, stack.registers
    depth, limit, total, nodes = registers[DEPTH], registers[WORK] + effort, 0, 0
    if not registers[WORK]:
        _open(plan, offsets, stack, depth)
    while depth >= 0 and registers[WORK] < limit and not 0 < len(found) == total:
        u, v = plan.sequence[depth], stack.cursor[depth]
        registers[WORK] += 4 + degree(plan.pattern.left, u) + degree(plan.pattern.right, u)
        if v >= stack.end[depth]:
            depth -= 1
            continue
        if not depth and (v - plan.low[u]) % _ROOTS_PER_TASK == 0 and not claim_task(registers, tickets):
            stack.cursor[depth] += _ROOTS_PER_TASK
            continue
        stack.cursor[depth] += 1
        nodes += 1
        if stack.source[depth] != _ANY:
            v = wide((plan.host.left if stack.source[depth] == _LEFT_LIST else plan.host.right).vertex[v])
        if not _fits(plan, stack, depth, u, v):
            continue
        if absent is not None and _is_joined(absent, plan.host.right, plan.depth_of, stack.image, u, v):
            continue
        stack.image[u] = v
        if depth == m - 1:
            record(found, total, stack.image)
            total += 1
        else:
            if plan.induced:
                stack.holder[v] = u
            depth += 1
            _open(plan, offsets, stack, depth)
    registers[DEPTH] = depth
    return total, nodes, depth < 0
