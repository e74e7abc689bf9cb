"""MCOS and MCOIS for graphs of about a dozen vertices, in one kernel call: the other engines' set-up would dominate.

Russian dolls: best[i, j] is the optimum for the suffixes from i and j, and bounds the searches in longer ones.
A vertex's signature has two bits for each pair matched so far: the kind of its link to that pair's vertex.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.runtime.link_kinds import kind_matrix, loops
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from specialized.kernels.bits import popcount
from specialized.kernels.compiled import inline, kernel
from specialized.types import UNMATCHED, Array

MOST_CELLS = 150


class Side(NamedTuple):
    kinds: Array
    loop: Array
    signature: Array  # by depth and vertex
    links_from: Array  # by depth: the links between the matched vertices and those from each vertex on
    right_links: Array
    chosen: Array


def fits(instance: Instance) -> bool:
    return len(instance.host) * len(instance.pattern) <= MOST_CELLS and not instance.match_edge_labels


def solve(run: Run) -> None:
    instance, sides = run.instance, []
    n, m = len(instance.host), len(instance.pattern)
    for graph in (instance.host, instance.pattern):
        space = np.zeros((3, min(n, m) + 2, max(n, m) + 2), np.int64)
        sides.append(Side(kind_matrix(graph), loops(graph), space[0], space[1], space[2, 0], space[2, 1]))
    best, image = np.zeros((m + 1, n + 1), np.int64), np.full(m, UNMATCHED, np.int32)
    value = _solve(
        sides[0], sides[1], allowed_pairs(instance), instance.problem.induced, best, np.zeros(n + 2, np.int64), image
    )
    run.offer(image, value)
    run.tighten(value)


@inline
def _descend(side: Side, depth: int, vertex: int) -> None:
    side.chosen[depth], links = vertex, 0
    side.links_from[depth + 1, len(side.loop)] = 0
    for later in range(len(side.loop) - 1, vertex, -1):
        signature = side.signature[depth, later] << 2 | side.kinds[vertex, later]
        links += popcount(signature)
        side.signature[depth + 1, later], side.links_from[depth + 1, later] = signature, links


@kernel
def _solve(host: Side, pattern: Side, allowed: Array, induced: bool, best: Array, worth: Array, image: Array) -> int:
    m, n = allowed.shape
    for side in (host, pattern):
        for a in range(len(side.loop)):
            for b in range(a + 1, len(side.loop)):
                side.right_links[a] += popcount(side.kinds[a, b])
    record = 0
    for i in range(m - 1, -1, -1):
        for j in range(n - 1, -1, -1):
            best[i, j] = max(best[i + 1, j], best[i, j + 1])
            depth, u, v = 0, i, j
            while True:  # try (u, v) as the pair after `depth` others; at depth 0 only (i, j)
                own, other = pattern.signature[depth, u], host.signature[depth, v]
                value = worth[depth] + (1 if induced else popcount(own & other) + (pattern.loop[u] and host.loop[v]))
                hope = best[u + 1, v + 1]
                if not induced:
                    hope += min(pattern.links_from[depth, u + 1], host.links_from[depth, v + 1])
                    hope += min(pattern.right_links[u], host.right_links[v])
                if allowed[u, v] and value + hope > best[i, j] and (own == other or not induced):
                    _descend(pattern, depth, u)
                    _descend(host, depth, v)
                    depth += 1
                    worth[depth], best[i, j] = value, max(best[i, j], value)
                    if value > record:
                        record = value
                        for row in range(m):
                            image[row] = UNMATCHED
                        for level in range(depth):
                            image[pattern.chosen[level]] = host.chosen[level]
                    u += 1
                v += 1
                while depth and (u >= m or v >= n):
                    u, v = u + 1, host.chosen[depth - 1] + 1
                    if u >= m or v >= n:
                        depth -= 1
                        u, v = pattern.chosen[depth], host.chosen[depth] + 1
                if not depth:
                    break
    return record
