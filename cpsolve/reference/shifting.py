"""OSI by shifting, as in section 4.1 of the paper.

Start every pattern vertex as far left as it goes. If a pattern edge {a, b} finds no host edge from a's place to b's
place or beyond, no embedding has a there, so move a one step right. If a vertex falls off the host, there is no
embedding. If all come to rest and the host is min-closed, their places are one. A max-closed host is tried mirrored.
"""

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import SPACING
from cpsolve.reference.question import Finding, Question, Solver, last_in_span, require_room
from specialized.kernels.compiled import kernel
from specialized.types import Array

_SECONDS_PER_STEP = 2e-9
_SPAN = 4  # the row of `farthest` that limits the span; the rows before it are for arcs


def prepare(instance: Instance) -> Solver:
    require_room(instance.cells)
    steps = 2 * len(instance.host) * (len(instance.pattern) + len(instance.pattern.edges))
    return Solver(lambda _, stop: _decide(Question(instance), stop), steps * _SECONDS_PER_STEP)


def _decide(question: Question, stop: Array) -> Finding:
    host, pattern = question.host.links, question.pattern.links
    (m, n), last = (allowed := question.allowed()).shape, last_in_span(question.instance)
    first = last.searchsorted(np.arange(n))
    steps = np.tile([1, n + 1], (m, 1))  # the least and the most from each pattern vertex to the next
    for u, (least, most) in question.instance[SPACING].items():
        steps[u] = min(least, n) + 1, (n if most is None else min(most, n)) + 1
    for mirror in (False, True):
        if mirror:
            place = _rest(
                _mirrored(host, n),
                _mirrored(pattern, m),
                allowed[::-1, ::-1].copy(),
                n - 1 - first[::-1],
                steps[-2::-1].copy(),
                stop,
            )
        else:
            place = _rest(host, pattern, allowed, last, steps, stop)
        if place is None:
            return Finding(0)
        image = n - 1 - place[::-1] if mirror else place
        if _keeps_arcs(host, pattern, image):
            return Finding(1, image)
    raise NotApplicable("the host is neither min-closed nor max-closed")


def _mirrored(links: Array, size: int) -> Array:
    return np.column_stack([size - 1 - links[:, 1], size - 1 - links[:, 0], links[:, 2:]])


def _keeps_arcs(host: Array, pattern: Array, image: Array) -> bool:
    inside = host[np.isin(host[:, 0], image)].tolist()
    present = {(a, b, way) for a, b, *arcs in inside for way in (0, 1) if arcs[way]}
    return all((image[a], image[b], way) in present for a, b, *arcs in pattern.tolist() for way in (0, 1) if arcs[way])


def _rest(host: Array, pattern: Array, allowed: Array, last: Array, steps: Array, stop: Array) -> Array | None:
    """The places at which the pattern comes to rest, or None if it falls off."""
    m, n = allowed.shape
    farthest, demands = np.full((_SPAN + 1, n), -1, np.int64), [(_SPAN, 0, m - 1)] if m else []
    farthest[_SPAN] = last
    for row, (own, other, arc) in enumerate([(0, 1, 2), (1, 0, 2), (0, 1, 3), (1, 0, 3)]):
        having, wanting = host[host[:, arc] > 0], pattern[pattern[:, arc] > 0]
        np.maximum.at(farthest[row], having[:, own], having[:, other].astype(np.int64))
        demands += [(row, a, b) for a, b in dict(sorted(wanting[:, [own, other]].tolist())).items()]
    place = np.arange(m)
    rests = _shift(place, np.array(demands, np.int64).reshape(-1, 3), farthest, allowed, steps, stop)
    return place if rests else None


@kernel
def _shift(place: Array, demands: Array, farthest: Array, allowed: Array, steps: Array, stop: Array) -> bool:
    """A demand (row, a, b) asks that `farthest[row]` at a's place be b's place or beyond."""
    n, moved = allowed.shape[1], True
    while moved and not stop[0]:
        moved = False
        for u in range(len(place)):
            while place[u] < n and ((u > 0 and place[u] < place[u - 1] + steps[u - 1, 0]) or not allowed[u, place[u]]):
                place[u] += 1
            if place[u] >= n:
                return False
        for u in range(len(place) - 2, -1, -1):
            if place[u] < place[u + 1] - steps[u, 1]:
                place[u], moved = place[u + 1] - steps[u, 1], True
        for row, a, b in demands:
            while place[a] < n and farthest[row, place[a]] < place[b]:
                place[a] += 1
                moved = True
    return not moved
