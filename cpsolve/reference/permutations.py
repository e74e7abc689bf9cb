"""OSI and OISI of two permutations, by backtracking on their values, so that no inversion is listed."""

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.permutations import ranks_of
from cpsolve.reference.question import Finding, Solver, last_in_span, placeable, require_room
from specialized.kernels.compiled import kernel
from specialized.types import Array


def prepare(instance: Instance) -> Solver:
    if not instance.by_values:
        raise NotApplicable("the graphs are not long permutations")
    require_room(instance.cells)

    def run(_: int, stop: Array) -> Finding:
        text, pattern = (np.array(ranks_of(graph), np.int64) for graph in (instance.host, instance.pattern))
        image = np.zeros(len(pattern), np.int64)
        limits = placeable(instance), last_in_span(instance)
        return (
            Finding(1, image) if _place(text, pattern, instance.problem.induced, *limits, image, stop) else Finding(0)
        )

    return Solver(run)


@kernel
def _place(text: Array, pattern: Array, induced: bool, allowed: Array, last: Array, image: Array, stop: Array) -> bool:
    """The vertices before u are placed, and v is the next place to try for u."""
    u = v = 0
    while u < len(pattern) and not stop[0]:
        if v > len(text) - len(pattern) + u or (u > 0 and v > last[image[0]]):
            if u == 0:
                return False
            u, v = u - 1, image[u - 1] + 1
            continue
        fits = allowed[u, v]
        for a in range(u):
            wanted, present = pattern[a] > pattern[u], text[image[a]] > text[v]
            if wanted != present and (wanted or induced):
                fits = False
                break
        image[u] = v
        u, v = u + fits, v + 1
    return u == len(pattern)
