"""Orders of small pathwidth. The least pathwidth of an order is that of the graph (Kinnersley, 1992), and is NP-hard.

We build the order from its end. The boundary of the placed vertices is the set of their neighbours that are not placed,
and the order's pathwidth is the largest boundary on the way. A vertex that does not enlarge the boundary can be placed
at once without loss. See Coudert, Mazauric and Nisse, "Experimental evaluation of a branch and bound algorithm for
computing pathwidth" (2014).
"""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from specialized.orderings.partition import adjacency, lex_bfs
from specialized.types import Array, Graph, heed

_MOST_REMEMBERED_BYTES = 1 << 28


def neighbour_sets(graph: Graph, stop: Array) -> list[set[int]]:
    lists = adjacency(graph)
    sets = []
    for start, end in pairwise(lists.start.tolist()):
        heed(stop)
        sets.append(set(lists.vertex[start:end].tolist()))
    return sets


def greedy(graph: Graph, stop: Array) -> Array:
    """Always place the vertex of the boundary that enlarges it least. O(m log n)."""
    neighbours, order = neighbour_sets(graph, stop), list[int]()
    unseen = list(map(len, neighbours))  # the neighbours that are neither placed nor in the boundary
    seen, placed, queue = [False] * graph.n, [False] * graph.n, list[tuple[int, int, int]]()

    def see(v: int) -> None:
        seen[v] = True
        heapq.heappush(queue, (unseen[v], len(order), v))
        for w in neighbours[v]:
            unseen[w] -= 1
            if not placed[w] and (seen[w] or not unseen[w]):
                heapq.heappush(queue, (unseen[w], len(order), w))

    for root in lex_bfs(adjacency(graph), stop=stop)[::-1].tolist():  # LexBFS visits peripheral vertices last
        queue.append((0, 0, root))
        while queue:
            heed(stop)
            if not placed[v := heapq.heappop(queue)[-1]]:
                placed[v] = True
                order.append(v)
                for w in (v, *neighbours[v]):
                    if not seen[w]:
                        see(w)
    return np.array(order[::-1], np.int64)


def lower_bound(graph: Graph, stop: Array) -> int:
    """The minor-min-width bound: no minor has a minimum degree above the pathwidth.

    We keep contracting a vertex of least degree into a neighbour.
    """
    neighbours, bound = neighbour_sets(graph, stop), 0
    queue = sorted((len(own), v) for v, own in enumerate(neighbours))
    while queue and not stop[0]:
        degree, v = heapq.heappop(queue)
        if degree and degree == len(own := neighbours[v]):
            bound, neighbours[v] = max(bound, degree), set()
            partner = min(own, key=lambda w: len(own & neighbours[w]))
            neighbours[partner] |= own - {partner}
            for w in own:
                neighbours[w].discard(v)
                neighbours[w].update([partner] * (w != partner))
                heapq.heappush(queue, (len(neighbours[w]), w))
    return bound


class Search:
    """A depth-first search for an order of a connected graph within a given width. Sets of vertices are integers' bits.

    After `step` has returned True, `order` is such an order, or None if there is none.
    """

    def __init__(self, neighbours: list[int], width: int) -> None:
        self._neighbours, self._width = neighbours, width
        self._seen: set[int] = set()  # what is left to do depends only on the set that is placed
        self._most_seen = _MOST_REMEMBERED_BYTES // (100 + len(neighbours) // 8)
        self._path: list[list[int]] = [[]]
        self._untried = [self._moves(0, 0)]
        self.order: list[int] | None = None

    def step(self) -> bool:
        """Visit one node. Returns whether the search has ended."""
        if (move := next(self._untried[-1], None)) is None:
            del self._untried[-1], self._path[-1]
            return not self._untried
        placed, reached, vertices = move
        if placed not in self._seen:
            if len(self._seen) >= self._most_seen:
                self._seen.clear()
            self._seen.add(placed)
            self._path.append(vertices)
            self._untried.append(self._moves(placed, reached))
        if placed.bit_count() == len(self._neighbours):
            self.order = [v for vertices in self._path for v in vertices][::-1]
        return self.order is not None

    def _moves(self, placed: int, reached: int) -> Iterator[tuple[int, int, list[int]]]:
        """The next moves that stay within the width, the narrowest first.

        `reached` is the placed set with its boundary.
        """
        after = placed.bit_count() + 1
        free = _members(~placed & ((1 << len(self._neighbours)) - 1))
        widths = ((reached | self._neighbours[v] | 1 << v).bit_count() - after for v in free)
        for _, v in sorted(move for move in zip(widths, free, strict=True) if move[0] <= self._width):
            yield self._with_free_moves(placed, reached, v)

    def _with_free_moves(self, placed: int, reached: int, first: int) -> tuple[int, int, list[int]]:
        vertices, waiting = [], 1 << first
        while waiting:
            waiting ^= 1 << (v := waiting.bit_length() - 1)
            new = (self._neighbours[v] | 1 << v) & ~reached
            if v == first or new.bit_count() <= 1:
                placed, reached = placed | 1 << v, reached | new
                vertices.append(v)
                for w in _members(new):
                    waiting |= self._neighbours[w] | 1 << w
                waiting &= ~placed
        return placed, reached, vertices


def _members(bits: int) -> list[int]:
    return [place for place, digit in enumerate(reversed(f"{bits:b}")) if digit == "1"] if bits else []
