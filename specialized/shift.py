"""OSI by shifting (section 4.1), for any pattern on a min-closed or max-closed host.

Every pattern vertex starts as early as it can and only ever moves right, to the next place that has an edge
reaching far enough for each of its own edges. No embedding lies left of these places, on any host. On a
min-closed host the places at which everything rests are themselves an embedding: the least one.

Each pattern vertex crosses the host at most once, so there are at most n_G n_H steps.

Limits on the distance between two places are closed under minimum too, so they are kept in the same way. A vertex that
is too near its predecessor moves right, and if it is too far, the predecessor does.
"""

from typing import NamedTuple

import numpy as np

from specialized.graphs import can_hold, mirrored
from specialized.kernels.bits import at, read_shared
from specialized.kernels.compiled import inline, kernel
from specialized.types import NO_EMBEDDING, STOPPED, Answer, Array, Graph, Lists, Rules, mirror_image, stop_flag

_FIXED_POINT, _NO_ROOM, _INTERRUPTED = range(3)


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


def earliest_places(
    host: Graph, reach: Reach, pattern: Graph, rules: Rules, induced: bool, stop: Array, offsets: Array | None = None
) -> Answer:
    """The fixed point of shifting. On any host, no embedding puts a vertex before its place here.

    `offsets` has two rows: the least and the most by which each pattern vertex may lie after the first.
    """
    place = np.arange(pattern.n, dtype=np.int32)
    outcome = _shift(host, reach, pattern, reach_of(pattern), rules, induced, offsets, place, stop)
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
def _needed(last: Array, place: Array, direction: int, u: int) -> int:
    """How far an edge of u's image must reach: to the place of u's last neighbour on that side, if it has one."""
    other = last[at(direction), at(u)]
    return place[at(other)] if other >= 0 else -1


@inline
def _reaches(have: Reach, need: Reach, place: Array, u: int, v: int) -> bool:
    """Whether the edges of host vertex v reach far enough, on both sides, for it to take pattern vertex u."""
    back = len(have.left) - 1  # the row of the backward arcs; 0 in an undirected graph
    return (
        (have.left[0, at(v)] >= _needed(need.left, place, 0, u))
        & (have.right[0, at(v)] >= _needed(need.right, place, 0, u))
    ) and (
        not back
        or (
            have.left[1, at(v)] >= _needed(need.left, place, back, u)
            and have.right[1, at(v)] >= _needed(need.right, place, back, u)
        )
    )


@inline
def _first_violated(have: Reach, pattern: Graph, need: Reach, rules: Rules, place: Array, u: int) -> int:
    """After u has moved: the first earlier vertex whose edges no longer reach u, or u + 1 if there is none."""
    v = place[at(u)]
    if rules.reach[at(place[0])] < v:
        place[pattern.n - 1] = max(place[pattern.n - 1], v)
        return 0
    for edge in range(pattern.left.start[at(u)], pattern.left.start[at(u + 1)]):
        other = pattern.left.vertex[at(edge)]
        for direction in range(len(have.right)):
            if pattern.left.kind[at(edge)] >> direction & 1 and have.right[direction, at(place[at(other)])] < v:
                farthest = at(need.right[direction, at(other)])
                place[farthest] = max(place[farthest], v)
                return other
    return u + 1


@kernel
def _shift(
    host: Graph,
    have: Reach,
    pattern: Graph,
    need: Reach,
    rules: Rules,
    induced: bool,
    offsets: Array | None,
    place: Array,
    stop: Array,
) -> int:
    """Move the pattern vertices right until none has to move.

    Invariant: each vertex before u has edges that reach the current places of its neighbours, so it need not move yet.
    """
    u, final = 0, pattern.n - 1
    while u <= final:
        if read_shared(stop):
            return _INTERRUPTED
        v, last = max(place[at(u)], place[at(u - 1)] + 1 if u else 0), host.n - pattern.n + u
        if offsets is not None:
            v = max(v, place[u - 1] + offsets[0, u] - offsets[0, u - 1] if u else 0)
        while v <= last and not (
            _reaches(have, need, place, u, v)
            and can_hold(host, pattern, rules, induced, u, v)
            and (u > 0 or rules.reach[v] >= place[final])
        ):
            v += 1
        if v > last:
            return _NO_ROOM
        place[at(u)] = v
        following = _first_violated(have, pattern, need, rules, place, u)
        if offsets is not None:
            least = v - offsets[1, u] + offsets[1, u - 1] if u else 0
            if place[u - 1] < least:
                place[u - 1], following = least, min(following, u - 1)
        u = following
    return _FIXED_POINT
