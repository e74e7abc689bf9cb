"""A question on circles, by solving it on lines for every rotation of the pattern."""

from collections.abc import Callable, Iterator

import numpy as np

from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC, EDGE_LABELS, MAX_DURATION, NON_EDGES, PINS, PLACES
from cpsolve.reference.question import Finding, Solver
from specialized.types import Array

ROTATED_KINDS: Kinds = PLACES | {
    MAX_DURATION,
    EDGE_LABELS,
    NON_EDGES,
    CYCLIC,
}  # a span or a spacing would go round the end too


def rotations(instance: Instance) -> Iterator[tuple[Instance, int]]:
    """Each with the vertex at which it starts. Those in which the pins are out of order hold no match."""
    pattern, size = instance.pattern, len(instance.pattern)
    labels = pattern.labels and dict(zip(pattern.vertices, pattern.labels, strict=True))
    for start in range(max(size, 1)):
        names = [*pattern.vertices[start:], *pattern.vertices[:start]]
        rotated = OrderedGraph(
            names, pattern.edges, pattern.directed, labels, None, pattern.edge_labels, pattern.non_edges
        )
        pins = {(u - start) % size: v for u, v in instance[PINS].items()}
        candidates = {(u - start) % size: places for u, places in instance[CANDIDATES].items()}
        if [pins[u] for u in sorted(pins)] == sorted(pins.values()):
            yield instance.having({CYCLIC: False, PINS: pins, CANDIDATES: candidates}, pattern=rotated), start


def on_each_rotation(prepare: Callable[[Instance], Solver], instance: Instance) -> Solver:
    solvers = [(prepare(line), start) for line, start in rotations(instance)]

    def run(known: int, stop: Array) -> Finding:
        best = Finding(0)
        for solver, start in solvers:
            value, image = solver.run(known, stop)
            if image is not None:
                return Finding(value, np.roll(image, start))
            best = Finding(max(best.value, value))
        return best

    estimates = [solver.seconds for solver, _ in solvers]
    return Solver(run, None if None in estimates else sum(filter(None, estimates)))
