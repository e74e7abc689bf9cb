"""OSI by shifting (section 4.1), for any pattern on a min-closed or max-closed host.

Every pattern vertex starts as early as it can and only ever moves right, to the next place that has an edge
reaching far enough for each of its own edges. No embedding lies left of these places, on any host. On a
min-closed host the places at which everything rests are themselves an embedding: the least one.

Each pattern vertex crosses the host at most once, so there are at most n_G n_H steps.
"""

from typing import NamedTuple

import numpy as np

from specialized.bits import read_shared
from specialized.compiled import inline, kernel
from specialized.graphs import can_hold, mirrored
from specialized.types import NO_EMBEDDING, STOPPED, Answer, Array, Graph, Lists, Rules, mirror_image, stop_flag

_AT_REST, _FELL_OFF, _INTERRUPTED = range(3)


class Reach(NamedTuple):
    """For each arc direction and vertex, its last neighbour on either side, or -1."""

    left: Array
    right: Array


def reach_of(graph: Graph) -> Reach:
    reach = Reach(*(np.full((1 + graph.directed, graph.n), -1, np.int32) for _ in "lr"))
    _last_neighbours(graph.left, reach.left)
    _last_neighbours(graph.right, reach.right)
    return reach


def shift(
    host: Graph, pattern: Graph, rules: Rules | None = None, stop: Array | None = None, max_closed: bool = False
) -> Answer:
    """Decide OSI. The host must be min-closed, or max-closed if that flag is set.

    >>> from specialized.graphs import from_edges
    >>> host = from_edges(5, [(0, 1), (1, 4), (2, 3), (2, 4), (3, 4)])
    >>> shift(host, from_edges(4, [(0, 1), (1, 3)]), max_closed=True).image.tolist()
    [0, 1, 3, 4]
    """
    rules = rules or Rules.none(host.n, pattern.n)
    stop = stop_flag() if stop is None else stop
    if not max_closed:
        return earliest_places(host, reach_of(host), pattern, rules, False, stop)
    answer = shift(mirrored(host), mirrored(pattern), rules.mirrored(), stop)
    return answer if answer.image is None else answer._replace(image=mirror_image(answer.image, host.n))


def earliest_places(host: Graph, reach: Reach, pattern: Graph, rules: Rules, induced: bool, stop: Array) -> Answer:
    """Where shifting comes to rest: a lower bound on every embedding, whatever the host."""
    place = np.arange(pattern.n, dtype=np.int32)
    outcome = _shift(host, reach, pattern, reach_of(pattern), rules, induced, place, stop)
    return (Answer(place, 1, 1), NO_EMBEDDING, STOPPED)[outcome]


@kernel
def _last_neighbours(side: Lists, last: Array) -> None:
    for direction in range(len(last)):
        for v in range(last.shape[1]):
            for place in range(side.start[v + 1] - 1, side.start[v] - 1, -1):
                if side.kind[place] >> direction & 1:
                    last[direction, v] = side.vertex[place]
                    break


@inline
def _reaches(have: Array, need: Array, place: Array, u: int, v: int) -> bool:
    """Whether v has edges that end no earlier than the places of u's last neighbours on one side."""
    enough = True
    for direction in range(len(have)):
        other = need[direction, u]
        enough &= other < 0 or have[direction, v] >= place[other]
    return enough


@kernel
def _shift(
    host: Graph, have: Reach, pattern: Graph, need: Reach, rules: Rules, induced: bool, place: Array, stop: Array
) -> int:
    """Invariant: the pattern vertices before u are at rest."""
    u = 0
    while u < pattern.n:
        if read_shared(stop):
            return _INTERRUPTED
        v = max(place[u], place[u - 1] + 1 if u else 0)
        last = host.n - pattern.n + u
        while v <= last and not (
            can_hold(host, pattern, rules, induced, u, v)
            and _reaches(have.left, need.left, place, u, v)
            and _reaches(have.right, need.right, place, u, v)
            and (u > 0 or rules.reach[v] >= place[pattern.n - 1])
        ):
            v += 1
        if v > last:
            return _FELL_OFF
        place[u] = v
        resume = 0 if rules.reach[place[0]] < v else u + 1
        if resume == 0:
            place[pattern.n - 1] = max(place[pattern.n - 1], v)
        for edge in range(pattern.left.start[u], pattern.left.start[u + 1]):
            other = pattern.left.vertex[edge]
            for direction in range(len(have.right)):
                if pattern.left.kind[edge] >> direction & 1 and have.right[direction, place[other]] < v:
                    resume = min(resume, other)
                    place[need.right[direction, other]] = max(place[need.right[direction, other]], v)
        u = resume
    return _AT_REST
