"""Large cliques in the pattern, and for OISI large independent sets. The order plays no part in finding one.

The host is searched as in Tomita's and San Segundo's clique solvers: vertices of one colour are pairwise apart, so a
set that takes fewer colours than the vertices still needed holds no clique.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import CheckFailed
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.link_kinds import kind_matrix
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import in_parallel
from specialized.graphs import degrees, neighbours
from specialized.kernels.bits import at, drop_lowest, lowest_bit, pack, read_shared, take_ticket, wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

_SMALLEST = 6  # below this, forward checking does as well
_GREEDY_STARTS = 20
_MOST_VERTICES = 8192


class Stack(NamedTuple):
    """Indexed by depth, apart from the last two."""

    candidates: Array
    branches: Array
    left: Array  # the number of branches still to take
    chosen: Array
    uncoloured: Array
    free: Array


def settle_by_cliques(run: Run) -> None:
    """Refute the pattern if the host lacks its largest clique, and find it if it is nothing but one."""
    instance = run.instance
    if not _SMALLEST <= len(instance.pattern) <= len(instance.host) <= _MOST_VERTICES:
        return
    for joined in (True, False) if instance.problem.induced else (True,):
        members = _greedy_clique(instance.pattern, joined)
        whole = len(members) == len(instance.pattern)
        if len(members) < _SMALLEST or run.stopped:
            continue
        if not (whole or instance.restricted) and _plainly_has_clique(instance.host, joined, len(members)):
            continue
        eligible = np.flatnonzero(allowed_pairs(instance)[members].any(axis=0))
        found = _find(run, _adjacency(instance.host, joined)[np.ix_(eligible, eligible)], len(members))
        if found is None and not run.stopped:
            run.exhausted()
        elif found is not None and whole:
            with suppress(CheckFailed):  # loops, directions or restrictions may still rule it out
                run.offer(image := np.sort(eligible[found]), check_image(instance, image))


def _adjacency(graph: OrderedGraph, joined: bool) -> Array:
    matrix = (kind_matrix(graph) > 0) == joined
    np.fill_diagonal(matrix, False)
    return matrix


@per_graph
def _greedy_clique(graph: OrderedGraph, joined: bool) -> list[int]:
    return max(_greedy_cliques(graph, joined, len(graph)), key=len)


@per_graph
def _plainly_has_clique(graph: OrderedGraph, joined: bool, size: int) -> bool:
    return any(len(clique) == size for clique in _greedy_cliques(graph, joined, size))


def _greedy_cliques(graph: OrderedGraph, joined: bool, most: int) -> Iterator[list[int]]:
    """One from each of the densest vertices. Rows are made as they are needed, since a host mostly needs a few."""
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
    order = _densest_first(matrix, size)
    rows, tickets = pack(matrix[np.ix_(order, order)]), np.zeros(1, np.int64)
    side, found = run.side_question(run.instance), []

    def work() -> None:
        (left, chosen), (uncoloured, free) = np.zeros((2, size + 1), np.int64), np.zeros((2, rows.shape[1]), np.int64)
        candidates, branches = np.zeros((size + 1, rows.shape[1]), np.int64), np.empty((size, len(order)), np.int64)
        candidates[0] = pack(np.ones(len(order), np.bool_))
        if _search(rows, size, Stack(candidates, branches, left, chosen, uncoloured, free), tickets, side.stop):
            found.append(order[chosen[:size]])
            side.halt()

    in_parallel(run, run.workers, work)
    return found[0] if found else None


def _densest_first(matrix: Array, size: int) -> Array:
    """Take away a vertex of least degree, again and again. Until one has enough neighbours, they are dropped."""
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
    """Colour greedily. A clique of the needed size has a vertex that the first `needed - 1` colours leave over."""
    uncoloured, free, words = stack.uncoloured, stack.free, at(rows.shape[1])
    for word in range(words):
        uncoloured[word] = stack.candidates[at(depth), word]
    colour = count = 0
    while True:
        colour, remaining = colour + 1, 0
        for word in range(words):
            free[word] = uncoloured[word]
            remaining |= free[word]
        if not remaining:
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


@kernel
def _search(rows: Array, size: int, stack: Stack, tickets: Array, stop: Array) -> bool:
    """All workers meet the same branches at the root, and each takes those whose number it draws."""
    depth, seen, ticket = 0, 0, take_ticket(tickets)
    stack.left[0] = _list_branches(rows, stack, depth, size)
    while depth >= 0 and not read_shared(stop):
        if not stack.left[depth]:
            depth -= 1
            continue
        stack.left[depth] -= 1
        stack.chosen[depth] = vertex = stack.branches[depth, stack.left[depth]]
        stack.candidates[depth, vertex >> 6] ^= 1 << (vertex & 63)
        if depth == 0:
            ticket = take_ticket(tickets) if ticket < seen else ticket
            seen += 1
            if ticket != seen - 1:
                continue
        if depth == size - 1:
            return True
        for word in range(rows.shape[1]):
            stack.candidates[depth + 1, word] = stack.candidates[depth, word] & rows[vertex, word]
        depth += 1
        stack.left[depth] = _list_branches(rows, stack, depth, size - depth)
    return False
