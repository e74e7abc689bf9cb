"""MCOIS of a small graph and a much larger one: look for parts of the smaller graph with the OISI engine."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem
from cpsolve.runtime.parts import part_of_pattern
from cpsolve.runtime.run import Run
from cpsolve.search.embedding import driver
from specialized.types import UNMATCHED, inverse

_MOST_VERTICES = 30


def fits(instance: Instance) -> bool:
    """There are up to 2^m parts to try, so the other graph must be the larger the more vertices this one has."""
    small, large = sorted((len(instance.pattern), len(instance.host)))
    return small <= _MOST_VERTICES and large >= max(50, min(2 ** (small / 2), 8000))


def solve(run: Run) -> None:
    instance = run.instance
    if len(instance.pattern) <= len(instance.host):
        _try_parts(run)
        return
    swapped = run.child(
        _swapped(instance), run.workers, lambda image: inverse(image, len(instance.pattern)), shares_bound=True
    )
    _try_parts(swapped)


def _try_parts(run: Run) -> None:
    """Grow one part greedily for an early answer, then try every part that is one vertex larger than the best."""
    instance = run.instance
    pinned = list(instance.pins)
    free = [u for u in range(len(instance.pattern)) if u not in instance.pins]
    grown = list(pinned)
    for u in free:
        grown += [u] if _embeds(run, [*grown, u]) else []
    while any(
        _embeds(run, [*pinned, *part]) or run.stopped for part in combinations(free, run.floor + 1 - len(pinned))
    ):
        if run.stopped:
            return
    run.exhausted()


def _swapped(instance: Instance) -> Instance:
    """The same question with host and pattern exchanged."""
    free = frozenset(range(len(instance.pattern))).difference(instance.candidates)
    candidates = {
        v: free.union(u for u, places in instance.candidates.items() if v in places) for v in range(len(instance.host))
    }
    pins = {v: u for u, v in instance.pins.items()}
    candidates = candidates if instance.candidates else {}
    return replace(instance, host=instance.pattern, pattern=instance.host, pins=pins, candidates=candidates)


def _embeds(run: Run, part: Sequence[int]) -> bool:
    if run.stopped:
        return False
    instance, part = run.instance, sorted(part)
    small = instance.pattern
    question = replace(part_of_pattern(instance, part), problem=Problem.OISI, k=None)
    attempt = run.side_question(question)
    if not attempt.settled:
        driver.solve(attempt)
    if attempt.image is not None:
        image = np.full(len(small), UNMATCHED, np.int32)
        image[part] = attempt.image
        run.offer(image, len(part))
    return attempt.image is not None
