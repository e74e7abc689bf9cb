"""OSI and OISI by bit-parallel forward checking (Haralick and Elliott, 1980).

Each unassigned pattern vertex has a domain: a bitset of the host vertices that it can still take. Assigning a vertex
intersects every domain with an adjacency row, and the order then makes the domains' least and greatest members increase
from left to right. Arc consistency (Mackworth, 1977) is added at those depths where the subtrees have so far cost much
more than it does. The host's rows take O(n^2) bits.

Invariant: every embedding that extends the current assignment lies within the domains.
"""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.edges import both_ways
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, NON_EDGES, SPACING
from cpsolve.runtime.arrays import arrays, link_ends
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import able_to_match, graph_arrays, kind_matrix, link_matrix, non_edge_graph
from cpsolve.runtime.restrictions import offsets_of, rules_of
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.bitset_domains import (
    Domains,
    Tables,
    always_linked,
    assign,
    keep_spacing,
    make_arc_consistent,
    push_bounds,
)
from cpsolve.search.embedding.choice import bitsets_fit
from cpsolve.search.embedding.walker import Walker, Walkers, decide, record
from cpsolve.search.kernels.proof_log import enter, is_full, leave, rule_out
from cpsolve.search.kernels.tasks import DEPTH, WORK, claim_task, new_registers
from specialized.graphs import can_hold, degree, permitted
from specialized.kernels.bits import at, drop_lowest, lowest_bit, read_shared, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import BACKWARD, FORWARD, Array, Graph, Rules

_TASKS_PER_WORKER = 50
_NEAR_ROOT = 8  # a shared node gets arc consistency if its level has fewer nodes than this
_DOMAIN_SIZE_FACTOR = 2  # the search branches on a domain at most this many times the smallest
_PAYOFF = 16.0  # arc consistency runs where subtrees cost this many times as much as it does
_SMOOTHING = 0.05  # weight of the newest observation in the running averages
_SECONDS_PER_WORK = 1.3e-8


class Stack(NamedTuple):
    """Indexed by depth, apart from the last three."""

    chosen: Array
    values: Array
    values_left: Array
    paths: Array  # the product of the domain sizes branched on above
    work_before: Array
    subtree_cost: Array
    revision_cost: Array
    scratch: Array
    image: Array
    registers: Array


@per_graph
def link_rows(graph: OrderedGraph, induced: bool) -> tuple[Array, Array]:
    """For each kind of link, the host's adjacency rows as bitsets, and its tightness as in `Tables`."""
    n = len(graph)
    rows = np.zeros(((4 if graph.directed else 2) + induced, n, (n + 63) // 64), np.int64)
    links, pairs = np.zeros(len(rows), np.int64), max(n * (n - 1), 1)
    _fill_rows(arrays(graph), induced, rows[: len(rows) - induced], links)
    for kind in {0, _universal(rows, induced)}:
        rows[kind] ^= -1
        links[kind] += pairs
    return rows, -np.log2(np.maximum(links, 0.5) / pairs)


def _labelled_tables(instance: Instance, host: Graph, pattern: Graph) -> tuple[Array, Array, Array]:
    """The tables of `link_rows` for the labelled kinds in the pattern, and the matrix of its links' kind numbers."""
    induced, ends = instance.problem.induced, link_ends(instance.host)
    wanted, numbers = np.unique(pattern.right.kind, return_inverse=True)
    kept = [0, *[0] * len(wanted), *[-1] * induced]  # no link and the universal link have no labels
    rows, tightness = (table[kept] for table in link_rows(instance.host, induced))
    for number, kind in enumerate(wanted.tolist(), 1):
        v, w = both_ways(ends[able_to_match(kind, host.right.kind, induced)]).T
        rows[number] = 0
        np.bitwise_or.at(rows[number], (v, w >> 6), 1 << (w & 63))
        tightness[number] = -np.log2(max(len(v), 0.5) / max(host.n * (host.n - 1), 1))
    return rows, tightness, link_matrix(pattern, (numbers + 1).astype(np.uint8))


def _with_non_edges(instance: Instance, rows: Array, tightness: Array, kinds: Array) -> tuple[Array, Array, Array]:
    """The same tables, with a further kind of link for each combination of required and forbidden arcs."""
    forbidden, (arcs, information) = kind_matrix(non_edge_graph(instance.pattern)), link_rows(instance.host, False)
    kinds, all_rows, all_tightness = kinds.copy(), list(rows), list(tightness)
    for required, absent in np.unique(np.column_stack([kinds[forbidden > 0], forbidden[forbidden > 0]]), axis=0):
        directions = [direction for direction in (FORWARD, BACKWARD) if absent & direction]
        kinds[(kinds == required) & (forbidden == absent)] = len(all_rows)
        all_rows.append(rows[required] & ~np.bitwise_or.reduce(arcs[directions]))
        share_apart = np.maximum(1 - 2 ** -information[directions], 1 / max(len(instance.host), 1) ** 2)
        all_tightness.append(tightness[required] - np.log2(share_apart).sum())
    return np.array(all_rows), np.array(all_tightness), kinds


def _universal(rows: Array, induced: bool) -> int:
    """The kind of link that any two host vertices satisfy."""
    return len(rows) - 1 if induced else 0


def assess(instance: Instance) -> Fit:
    if not bitsets_fit(instance):
        raise TooLarge("its bitsets would need too much memory")
    return Fit("search with order propagation on bitsets", partial(decide, walkers))


def walkers(run: Run, log: Array | None = None) -> Walkers:
    """With a log, one walker reports what it refutes to it. The decision that u goes to v has the number u * n + v."""
    instance = run.instance
    induced, rules = instance.problem.induced, rules_of(instance)
    host, pattern = graph_arrays(instance)
    if instance[EDGE_LABELS]:
        rows, tightness, kinds = _labelled_tables(instance, host, pattern)
    else:
        (rows, tightness), kinds = link_rows(instance.host, induced), kind_matrix(instance.pattern)
    if NON_EDGES in instance.needs:
        rows, tightness, kinds = _with_non_edges(instance, rows, tightness, kinds)
    isolated = np.zeros(pattern.n, np.bool_)
    tables = Tables(rows, kinds, tightness, isolated, rules.reach, rules.reach_back())
    first, offsets = itertools.count(), offsets_of(instance)
    tickets = np.zeros(1, np.int64)
    shared_paths = _TASKS_PER_WORKER * run.workers if run.workers > 1 else 0
    m = pattern.n

    def make() -> Walker:
        low, high, size, vertex = np.empty((4, m + 1, m), np.int64)
        domains = Domains(np.zeros((m + 1, m, rows.shape[2]), np.int64), low, high, size, vertex)
        chosen, values_left, paths, work_before, scratch = np.zeros((5, m + 1), np.int64)
        subtree_cost, revision_cost = np.zeros((2, m + 1))
        stack = Stack(
            chosen, np.empty((m, host.n), np.int32), values_left, paths, work_before, subtree_cost, revision_cost,
            scratch, np.empty(m, np.int32), new_registers(),
        )  # fmt: skip
        _start(host, pattern, rules, induced, domains, log)
        if not next(first):
            _drop_entailed_links(tables, domains, _universal(rows, induced), run.stop)
            isolated[[w for u in instance[SPACING] for w in (u, u + 1)]] = False

        def branches() -> Iterator[tuple[int, int]]:
            for depth in range(stack.registers[DEPTH] + 1):
                total = int(size[depth, chosen[depth]])
                yield total - 1 - int(values_left[depth]), total

        return Walker(
            lambda found, effort: _walk(tables, offsets, log, domains, stack, tickets, shared_paths, found, effort),
            stack.registers,
            _SECONDS_PER_WORK,
            branches,
        )

    return make


@kernel
def _fill_rows(graph: Graph, induced: bool, rows: Array, links: Array) -> None:
    for a in range(graph.n):
        for place in range(graph.right.start[a], graph.right.start[a + 1]):
            b, forth = wide(graph.right.vertex[place]), wide(graph.right.kind[place])
            back = (forth & 1) << 1 | forth >> 1 if graph.directed else forth
            for v, w, link in ((a, b, forth), (b, a, back)):
                for kind in range(len(rows)):
                    if (kind == 0 or kind == link) if induced else (kind and link & kind == kind):
                        rows[kind, v, w >> 6] ^= 1 << (w & 63)
                        links[kind] += 1 if kind else -1


@kernel
def _start(host: Graph, pattern: Graph, rules: Rules, induced: bool, domains: Domains, log: Array | None) -> None:
    """Fill the root's domains, filtered by position, degrees, loops and restrictions."""
    for u in range(pattern.n):
        domains.vertex[0, u], domains.low[0, u], domains.high[0, u] = u, u, host.n - pattern.n + u
        for v in range(u, host.n - pattern.n + u + 1):
            # An induced match needs room for the non-neighbours on each side too.
            has_room = not induced or (
                v - degree(host.left, v) >= u - degree(pattern.left, u)
                and host.n - v - degree(host.right, v) >= pattern.n - u - degree(pattern.right, u)
            )
            if has_room and can_hold(host, pattern, rules, induced, u, v):
                domains.bits[0, u, v >> 6] |= 1 << (v & 63)
            elif permitted(rules, u, v):
                rule_out(log, u * host.n + v)


@kernel
def _drop_entailed_links(tables: Tables, domains: Domains, universal: int, stop: Array) -> None:
    """Remove the constraints that all values of their two domains satisfy, and flag the vertices left with none.

    The values of such a vertex are interchangeable, so branching on it early would only repeat the same dead ends.
    """
    m = len(tables.kinds)
    if not push_bounds(domains, 0, m):
        return
    for a in range(m):
        tables.kinds[a, a] = universal
        for b in range(a + 1, m):
            if read_shared(stop):
                return
            if tables.kinds[a, b] != universal and always_linked(tables.rows[tables.kinds[a, b]], domains, a, b):
                tables.kinds[a, b] = tables.kinds[b, a] = universal
        tables.isolated[a] = True
        for b in range(m):
            tables.isolated[a] &= tables.kinds[a, b] == universal


@inline
def _choose_slot(tables: Tables, domains: Domains, depth: int) -> int:
    """Variable ordering: of the vertices with small domains, the one that narrows the others most for its size."""
    count, here = len(tables.kinds) - depth, at(depth)
    size, low, high, vertex = domains.size[here], domains.low[here], domains.high[here], domains.vertex[here]
    best, smallest, best_score = 0, 1 << 40, 0.0
    for slot in range(count):
        if size[slot] < smallest and not tables.isolated[at(vertex[slot])]:
            best, smallest = slot, size[slot]
    if smallest <= 1:
        return best
    for slot in range(count):
        if size[slot] <= _DOMAIN_SIZE_FACTOR * smallest and not tables.isolated[at(vertex[slot])]:
            links, by_links, overlap = tables.kinds[at(vertex[slot])], 0.0, 0
            for other in range(count):
                by_links += tables.tightness[at(links[at(vertex[other])])]
                overlap += max(0, min(high[slot], high[other]) - max(low[slot], low[other]))
            score = (by_links + overlap / (1 + high[slot] - low[slot])) / size[slot]
            if score > best_score:
                best, best_score = slot, score
    return best


@inline
def _list_values(domains: Domains, stack: Stack, depth: int, count: int) -> None:
    """Value ordering: list the chosen slot's values, to be popped from the end.

    They spread outwards from the value that leaves proportional room for the unassigned vertices on both sides.
    """
    slot = stack.chosen[depth]
    size, values = domains.size[depth, slot], stack.values[depth]
    first, last = slot, slot
    while first and domains.vertex[depth, first - 1] == domains.vertex[depth, first] - 1:
        first -= 1
    while last + 1 < count and domains.vertex[depth, last + 1] == domains.vertex[depth, last] + 1:
        last += 1
    middle, rank = size * (slot - first + 1) // (last - first + 2), 0
    for word in range(domains.low[depth, slot] >> 6, (domains.high[depth, slot] >> 6) + 1):
        pending = domains.bits[depth, slot, word]
        while pending:
            if rank < middle:
                turn = middle - rank - 1 + min(middle - rank, size - middle)
            else:
                turn = rank - middle + min(rank - middle, middle)
            values[size - 1 - turn], pending = (word << 6) + lowest_bit(pending), drop_lowest(pending)
            rank += 1
    stack.values_left[depth] = size


@helper
def _open(tables: Tables, log: Array | None, domains: Domains, stack: Stack, depth: int, shared: bool) -> bool:
    """Prepare to branch at a new node. Returns False if it is a dead end.

    A node that several threads pass must come out the same for each, so it must not depend on a thread's history.
    """
    count = len(tables.kinds) - depth
    pays = not shared and stack.subtree_cost[depth] >= _PAYOFF * stack.revision_cost[depth]
    if count > 2 and (pays or (shared and stack.paths[depth] < _NEAR_ROOT)):
        alive, work = make_arc_consistent(tables, log, domains, depth, stack.scratch)
        stack.registers[WORK] += work
        stack.revision_cost[depth] += _SMOOTHING * (work - stack.revision_cost[depth])
        if not alive:
            return False
    stack.work_before[depth] = stack.registers[WORK]
    stack.chosen[depth] = _choose_slot(tables, domains, depth)
    _list_values(domains, stack, depth, count)
    stack.paths[depth + 1] = min(stack.paths[depth] * stack.values_left[depth], 1 << 30)
    return True


@kernel
def _walk(
    tables: Tables,
    offsets: Array | None,
    log: Array | None,
    domains: Domains,
    stack: Stack,
    tickets: Array,
    shared_paths: int,
    found: Array,
    effort: int,
) -> tuple[int, int, bool]:
    m, registers = len(tables.kinds), stack.registers
    depth, limit, total, nodes = registers[DEPTH], registers[WORK] + effort, 0, 0
    if not stack.paths[0]:
        stack.paths[0] = 1
        spaced = True
        if offsets is not None:
            spaced = keep_spacing(offsets, domains, depth, m, wide(-1), wide(0))
        if not (spaced and push_bounds(domains, depth, m) and _open(tables, log, domains, stack, depth, depth == 0)):
            depth = -1
    while depth >= 0 and registers[WORK] < limit and not 0 < len(found) == total and not is_full(log):
        if not stack.values_left[depth]:
            spent = registers[WORK] - stack.work_before[depth]
            stack.subtree_cost[depth] += _SMOOTHING * (spent - stack.subtree_cost[depth])
            depth -= 1
            if depth >= 0:
                leave(log)
            continue
        stack.values_left[depth] -= 1
        v, slot = wide(stack.values[depth, stack.values_left[depth]]), stack.chosen[depth]
        shared_below = stack.paths[depth + 1] < shared_paths and depth < m - 2
        shared = stack.paths[depth] < shared_paths and depth < max(m - 1, 1)
        if shared and not shared_below and not claim_task(registers, tickets):
            continue
        registers[WORK] += m - depth
        nodes += 1
        stack.image[domains.vertex[depth, slot]] = v
        enter(log, domains.vertex[depth, slot] * len(tables.reach) + v)
        if depth == m - 1:
            record(found, total, stack.image)
            total += 1
        elif assign(tables, domains, depth, slot, v):
            if offsets is not None:
                registers[WORK] += 2 * (m - depth)
                if not keep_spacing(offsets, domains, depth + 1, m - depth - 1, domains.vertex[depth, slot], v):
                    leave(log)
                    continue
            if depth == m - 2 and not len(found):
                total += domains.size[depth + 1, 0]
            elif _open(tables, log, domains, stack, depth + 1, shared_below):
                depth += 1
                continue
        leave(log)
    registers[DEPTH] = depth
    return total, nodes, depth < 0
