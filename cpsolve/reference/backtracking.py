"""OSI and OISI by backtracking from left to right along adjacency lists, for large sparse hosts.

A placed vertex is open while it has a neighbour that is still to come. If it must have non-edges too, it is also open
while its image has such a neighbour. Only the open vertices and the last image bear on the rest of the search. So if
the rest fails once, it fails whenever the open vertices have the same images and the last image is no earlier. Such
dead ends are remembered.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Arcs, Finding, Question, Solver, last_in_span, require_room
from specialized.types import Array

_MOST_REMEMBERED = 500_000
_NO_LINK = (0, 0)


def prepare(instance: Instance) -> Solver:
    require_room(instance.cells)
    return Solver(lambda _, stop: _Search(Question(instance), stop).run())


def _later_links(graph: Arcs) -> Callable[[int], dict[int, tuple[int, int]]]:
    """A function that gives a vertex's later neighbours in order, each with the arcs to it and from it."""
    starts = graph.links[:, 0].searchsorted(np.arange(graph.size + 1))

    @lru_cache(_MOST_REMEMBERED)
    def later(vertex: int) -> dict[int, tuple[int, int]]:
        return {b: (to, back) for _, b, to, back in graph.links[starts[vertex] : starts[vertex + 1]].tolist()}

    return later


class _Search:
    def __init__(self, question: Question, stop: Array) -> None:
        self.question, self.stop = question, stop
        self.in_host, self.in_pattern = _later_links(question.host), _later_links(question.pattern)
        self.allowed, self.last_in_span = question.allowed(), last_in_span(question.instance)
        self.absent = set(map(tuple, question.absent_arcs().tolist()))
        self.last_absent = {min(arc): max(arc) for arc in sorted(self.absent, key=max)}
        self.image: list[int] = []
        self.dead_ends: dict[Hashable, int] = {}  # the earliest last image with which each state has failed

    def run(self) -> Finding:
        untried = [self._choices([])]
        while untried and len(self.image) < self.question.pattern.size:
            if choice := next(untried[-1], None):
                self.image.append(choice[0])
                untried.append(self._choices(choice[1]))
            else:
                untried.pop()
                self.image = self.image[:-1]
        return Finding(1, np.array(self.image, np.int64)) if untried else Finding(0)

    def _choices(self, earlier: list[int]) -> Iterator[tuple[int, list[int]]]:
        """Each image for the next vertex, with the placed vertices that may be open. `earlier` has those so far."""
        image, u, n = self.image, len(self.image), self.question.host.size
        last, latest = (image[-1], int(self.last_in_span[image[0]])) if image else (-1, n - 1)
        opened = [a for a in earlier if self._is_open(a, u, last)]
        state = (u, latest, *((a, image[a]) for a in opened))
        failed_after = self.dead_ends.get(state, n)
        for v in self._places(u, opened, last + 1, min(latest, failed_after, n - self.question.pattern.size + u)):
            if self.stop[0]:
                return
            if self._can_hold(u, v, opened):
                yield v, [*opened, u]
        if len(self.dead_ends) == _MOST_REMEMBERED:
            self.dead_ends.clear()
        self.dead_ends[state] = min(last, failed_after)

    def _is_open(self, a: int, u: int, last: int) -> bool:
        needs_non_edges = self.question.induced or self.last_absent.get(a, -1) >= u
        return _final(self.in_pattern(a)) >= u or (needs_non_edges and _final(self.in_host(self.image[a])) > last)

    def _places(self, u: int, opened: list[int], low: int, high: int) -> list[int] | range:
        for a in opened:
            if u in self.in_pattern(a):
                return [v for v in self.in_host(self.image[a]) if low <= v <= high]
            if _final(self.in_pattern(a)) > u:  # u comes before that neighbour of a
                high = min(high, _final(self.in_host(self.image[a])) - 1)
        return range(low, high + 1)

    def _can_hold(self, u: int, v: int, opened: list[int]) -> bool:
        if not self.allowed[u, v] or len(self.in_host(v)) < len(self.in_pattern(u)):
            return False
        for a in opened:
            own, other = self.in_pattern(a).get(u, _NO_LINK), self.in_host(self.image[a]).get(v, _NO_LINK)
            if not all(map(self.question.fits, own, other, ((a, u) in self.absent, (u, a) in self.absent))):
                return False
        return True


def _final(neighbours: dict[int, tuple[int, int]]) -> int:
    return next(reversed(neighbours), -1)
