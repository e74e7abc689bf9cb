"""Refuting a pattern by a large clique, or for OISI an independent set, that the host lacks.

The order plays no part in finding one. The host is searched by branch and bound with Tomita's greedy colouring, on
bitsets as in San Segundo, Rodriguez-Losada and Jimenez (2011).

Invariant: vertices of one colour are pairwise non-adjacent, so a candidate set with fewer colours than the vertices
still needed holds no clique.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import CheckFailed, TooLarge
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import kind_matrix
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.walker import Walker, explore, record
from cpsolve.search.kernels.tasks import DEPTH, TASKS_SEEN, WORK, claim_task, new_registers
from specialized.graphs import degrees, neighbours
from specialized.kernels.bits import at, drop_lowest, lowest_bit, pack, wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

_SMALLEST = 3  # forward checking sees at once if the host lacks an edge
_LARGE = 6  # forward checking does as well with a smaller clique, unless the host lacks it
_GREEDY_STARTS = 20
_MOST_VERTICES = 8192
_SECONDS_PER_PAIR = 2e-8  # to set up
_SECONDS_PER_WORK = 4.5e-9


class Stack(NamedTuple):
    """Indexed by depth, apart from the last three."""

    candidates: Array
    branches: Array
    left: Array  # the number of branches still to take
    chosen: Array
    uncoloured: Array
    free: Array
    registers: Array


def assess(instance: Instance) -> Fit:
    if max(len(instance.host), len(instance.pattern)) > _MOST_VERTICES:
        raise TooLarge(f"a graph has more than {_MOST_VERTICES:,} vertices")
    what = "largest clique or independent set" if instance.problem.induced else "largest clique"
    return Fit(f"search for the pattern's {what}, whatever the order", _solve)


def largest_clique_to_test(instance: Instance) -> int:
    """The size of the pattern's largest clique or independent set that the host might lack, or 0 if none is large."""
    assess(instance)
    return max((len(members) for _, members in _cliques_to_test(instance, _LARGE)), default=0)


def _cliques_to_test(instance: Instance, smallest: int) -> Iterator[tuple[bool, list[int]]]:
    """The pattern's cliques (True) and independent sets (False) for which searching the host may settle something."""
    for joined in (True, False) if instance.problem.induced else (True,):
        members = _greedy_clique(instance.pattern, joined)
        decisive = len(members) == len(instance.pattern) or instance.restricted
        decisive &= len(members) >= _LARGE or smallest < _SMALLEST
        if len(members) >= smallest and (decisive or not _has_greedy_clique(instance.host, joined, len(members))):
            yield joined, members


def _solve(run: Run) -> None:
    """Refute the pattern if the host lacks its largest clique, and find it if it is nothing but one."""
    instance = run.instance
    for joined, members in _cliques_to_test(instance, _SMALLEST if run.contested else 1):
        run.spend(_SECONDS_PER_PAIR * len(instance.host) ** 2)
        run.checkpoint()
        eligible = np.flatnonzero(allowed_pairs(instance)[members].any(axis=0))
        found = _find(run, _adjacency(instance.host, joined)[eligible][:, eligible], len(members))
        run.checkpoint()
        if found is None:
            run.exhausted()
        elif len(members) == len(instance.pattern):
            with suppress(CheckFailed):  # loops, directions or restrictions may still rule it out
                run.offer(image := np.sort(eligible[found]), check_image(instance, image))


def _adjacency(graph: OrderedGraph, joined: bool) -> Array:
    matrix = (kind_matrix(graph) > 0) == joined
    np.fill_diagonal(matrix, False)
    return matrix


@per_graph
def _greedy_clique(graph: OrderedGraph, joined: bool) -> list[int]:
    return max(_greedy_cliques(graph, joined, len(graph)), key=len, default=[])


@per_graph
def _has_greedy_clique(graph: OrderedGraph, joined: bool, size: int) -> bool:
    return any(len(clique) == size for clique in _greedy_cliques(graph, joined, size))


def _greedy_cliques(graph: OrderedGraph, joined: bool, most: int) -> Iterator[list[int]]:
    """A greedy clique from each of the vertices of highest degree; without `joined`, the same in the complement.

    Adjacency rows are built on demand, since most hosts need only a few.
    """
    left, right = arrays(graph).left, arrays(graph).right
    links = degrees(left) + degrees(right)
    order = (-links if joined else links).argsort(kind="stable")
    vertices, ranks, everyone = order.tolist(), order.argsort().tolist(), (1 << len(graph)) - 1

    @cache
    def row(rank: int) -> int:
        linked = sum(1 << ranks[w] for side in (left, right) for w in neighbours(side, vertices[rank]).tolist())
        return linked if joined else everyone ^ linked ^ (1 << rank)

    for start in range(min(len(graph), _GREEDY_STARTS)):
        clique: list[int] = []
        candidates, rank = everyone, start
        while candidates and len(clique) < most:
            clique.append(vertices[rank])
            candidates &= row(rank)
            rank = (candidates & -candidates).bit_length() - 1
        yield sorted(clique)


def _find(run: Run, matrix: Array, size: int) -> Array | None:
    """A clique of this size in an adjacency matrix, or None if there is none or the run stopped."""
    order = _degeneracy_order(matrix, size)
    rows, tickets = pack(matrix[order][:, order]), np.zeros(1, np.int64)
    side, found = run.side_question(run.instance), []

    def make() -> Walker:
        (left, chosen), (uncoloured, free) = np.zeros((2, size + 1), np.int64), np.zeros((2, rows.shape[1]), np.int64)
        candidates, branches = np.zeros((size + 1, rows.shape[1]), np.int64), np.empty((size, len(order)), np.int64)
        candidates[0] = pack(np.ones(len(order), np.bool_))
        stack = Stack(candidates, branches, left, chosen, uncoloured, free, new_registers())

        def at_the_root() -> list[tuple[int, int]]:
            return [(int(tickets[0]) - 1, int(stack.registers[TASKS_SEEN] + left[0]))]

        return Walker(
            lambda cliques, effort: _walk(rows, stack, tickets, cliques, effort),
            stack.registers,
            _SECONDS_PER_WORK,
            at_the_root if size == len(run.instance.pattern) else None,
        )

    def report(cliques: Array, _: int) -> None:
        found.append(order[cliques[0]])
        side.halt()

    explore(side, make, (1, size), report)
    return found[0] if found else None


def _degeneracy_order(matrix: Array, size: int) -> Array:
    """The vertices of the (size - 1)-core, in the reverse of the order that keeps removing one of least degree."""
    links, gone = matrix.sum(axis=1), 2 * len(matrix)
    order: list[int] = []
    for _ in range(len(matrix)):
        vertex = int(links.argmin())
        if order or links[vertex] >= size - 1:
            order.append(vertex)
        links -= matrix[vertex]
        links[vertex] = gone
    return np.array(order[::-1], np.int64)


@inline
def _list_branches(rows: Array, stack: Stack, depth: int, needed: int) -> int:
    """Colour the candidates greedily, list those outside the first `needed - 1` colours, and return their number.

    Every clique of the needed size holds one of them, so only they are branched on.
    """
    uncoloured, free, words = stack.uncoloured, stack.free, at(rows.shape[1])
    for word in range(words):
        uncoloured[word] = stack.candidates[at(depth), word]
    colour = count = coloured = 0
    while True:
        colour, remaining = colour + 1, 0
        for word in range(words):
            free[word] = uncoloured[word]
            remaining |= free[word]
        if not remaining:
            stack.registers[WORK] += 10 + coloured * (3 + wide(words)) // 3
            return count
        for word in range(words):
            pending = free[word]
            while pending:
                vertex = at((wide(word) << 6) + lowest_bit(pending))
                uncoloured[word] ^= pending ^ drop_lowest(pending)
                pending = drop_lowest(pending) & ~rows[vertex, word]
                for later in range(word + at(1), words):
                    free[later] &= ~rows[vertex, later]
                stack.branches[at(depth), at(count)] = vertex
                count += colour >= needed
                coloured += 1


@kernel
def _walk(rows: Array, stack: Stack, tickets: Array, found: Array, effort: int) -> tuple[int, int, bool]:
    """The kernel of a `Walker`, for cliques as large as a row of `found`. The branches at the root are the tasks."""
    size, registers = found.shape[1], stack.registers
    depth, limit, nodes = registers[DEPTH], registers[WORK] + effort, 0
    if not registers[WORK]:
        stack.left[0] = _list_branches(rows, stack, depth, size)
    while depth >= 0 and registers[WORK] < limit:
        if not stack.left[depth]:
            depth -= 1
            continue
        stack.left[depth] -= 1
        stack.chosen[depth] = vertex = stack.branches[depth, stack.left[depth]]
        stack.candidates[depth, vertex >> 6] ^= 1 << (vertex & 63)
        if depth == 0 and not claim_task(registers, tickets):
            continue
        nodes += 1
        if depth == size - 1:
            record(found, wide(0), stack.chosen[:size])
            return 1, nodes, False
        for word in range(rows.shape[1]):
            stack.candidates[depth + 1, word] = stack.candidates[depth, word] & rows[vertex, word]
        depth += 1
        stack.left[depth] = _list_branches(rows, stack, depth, size - depth)
    registers[DEPTH] = depth
    return 0, nodes, depth < 0
