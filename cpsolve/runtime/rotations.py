"""A question on circles as questions on lines.

Going along the host from its first vertex, a cyclic match meets the pattern's vertices in order from some vertex on. So
it is an ordinary match of the pattern rotated to start there, and the host can stay as it is.
"""

from collections.abc import Iterator

import numpy as np

from cpsolve.graph import from_positions
from cpsolve.graph.instance import Instance
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC, MAX_SPAN, SPACING
from cpsolve.graph.spacing import Skip
from cpsolve.runtime.parts import with_pattern
from specialized.types import Array


def unrolled(instance: Instance, start: int, rotations: int = 1) -> Instance:
    """The linear question for a pattern that holds this many rotations from `start` on, each as a stretch.

    Its vertex j is a copy of the vertex start + j, counted round the circle. It has no `max_span` or spacing.
    """
    pattern, size = instance.pattern, len(instance.pattern)
    members = (start + np.arange(size + rotations - 1)) % size
    edges, originals = _copies(pattern.edge_positions, start, size, len(members))
    graph = from_positions(
        len(members), edges, pattern.directed, pattern.labels and [pattern.labels[u] for u in members], None,
        pattern.edge_labels and [pattern.edge_labels[e] for e in originals],
        _copies(non_edge_positions(pattern), start, size, len(members))[0],
    )  # fmt: skip
    return with_pattern(instance.without(CYCLIC, MAX_SPAN, SPACING), graph, members.tolist())


def _copies(pairs: Array, start: int, size: int, length: int) -> tuple[Array, Array]:
    """The pairs between copies that are less than a round apart, and for each its row in `pairs`."""
    rounds = size * np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
    copies = (pairs - start) % size + rounds[:, None]
    kept = (copies.max(axis=2) < length) & (np.ptp(copies, axis=2) < size)
    return copies[kept], np.nonzero(kept)[1]


def linear_cases(instance: Instance) -> Iterator[tuple[Instance, int]]:
    """For OSI and OISI, questions of which each embedding answers exactly one, each with its rotation.

    The gap that goes round the host's end is no gap of the rotated pattern. A limit on it limits the span instead.
    """
    n, m = len(instance.host), len(instance.pattern)
    for rotation in range(m if m <= n else 0):
        line = unrolled(instance, rotation)
        for *inner, (least, most) in _ways_to_fit_the_span(instance, rotation):
            if least > n - m:
                continue
            skips = {u: skip for u, skip in enumerate(inner) if skip != Skip()}
            case = line.having({SPACING: skips, MAX_SPAN: n - 1 - least if least else None})
            if most is None or most >= n - m:
                yield case, rotation
                continue
            for first in range(most + 1):  # each place of the first vertex gives the last a least place
                placed = _within(case, 0, range(first, first + 1))
                yield _within(placed, m - 1, range(n - 1 - most + first, n)), rotation


def _ways_to_fit_the_span(instance: Instance, rotation: int) -> Iterator[list[Skip]]:
    """Limits on the rotation's gaps. A match fits the span if some gap is wide, and these differ in the first such."""
    m, span = len(instance.pattern), instance[MAX_SPAN]
    skips = [instance[SPACING].get((rotation + u) % m, Skip()) for u in range(m)]
    if span is None or (wide := len(instance.host) - 1 - span) <= 0:
        yield skips
        return
    for u, (least, most) in enumerate(skips):
        if most is None or most >= wide:
            yield [*skips[:u], Skip(max(least, wide), most), *skips[u + 1 :]]
        if least >= wide:
            return
        skips[u] = Skip(least, wide - 1 if most is None else min(most, wide - 1))


def _within(instance: Instance, u: int, places: range) -> Instance:
    known, allowed = instance[CANDIDATES], frozenset(places)
    return instance.having({CANDIDATES: {**known, u: allowed & known.get(u, allowed)}})
