"""OSI and OISI by decomposing the pattern, so that no part is searched again for each placement of another.

A pattern without crossing edges is solved by the transfer-matrix DP, in polynomial time. Otherwise each connected
component must embed by itself, and the blocks between gaps are placed greedily from left to right.

Invariant: each block ends as early as any embedding of the blocks so far can, so the greedy choice loses no embedding.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.parts import part_of_host, part_of_pattern
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search
from cpsolve.search.decomposition.shape import MOST_VERTICES, Kind, Series, blocks, components, has_core, series_of
from cpsolve.search.decomposition.transfer_matrix import EXISTS
from cpsolve.search.decomposition.transfers import Transfers
from specialized.types import Array, Stopped

_FIRST_WINDOW = 256
_SECONDS_PER_QUESTION, _SECONDS_PER_VERTEX = 5e-4, 3e-7


def assess(instance: Instance) -> Fit:
    pattern = instance.pattern
    if not 1 < len(pattern) <= MOST_VERTICES:
        raise NotApplicable(f"it takes patterns of 2 to {MOST_VERTICES} vertices")
    if not has_core(series_of(pattern)):
        return Fit("dynamic programming along a pattern without crossing edges", decide)
    if len(components(pattern)) > 1:
        return Fit(f"search for each of the pattern's {len(components(pattern))} components", decide)
    raise NotApplicable("the pattern's edges cross, and form a single component")


def decide(run: Run) -> None:
    """Settle the run if possible.

    The parts can only refute an induced pattern, and the blocks can only refute under a limit on the span, since both
    add constraints across parts.
    """
    instance, series = run.instance, series_of(run.instance.pattern)
    if not has_core(series):
        image = _without_crossings(run.side_question(replace(instance, problem=Problem.OSI)), series)
        if image is None or not instance.problem.induced:
            _conclude(run, image)
            return
    for members in components(instance.pattern):
        if len(members) < len(instance.pattern) and _embedding(run, part_of_pattern(instance, members)) is None:
            _conclude(run, None)
            return
    if len(blocks(series)) > 1:
        image = _block_by_block(run, blocks(series))
        if image is None or not (instance.problem.induced or instance.limits_span):
            _conclude(run, image)


def _conclude(run: Run, image: Array | None) -> None:
    if image is None:
        run.exhausted()
    else:
        run.offer(image)


def _without_crossings(run: Run, series: Series) -> Array | None:
    transfers, image = Transfers(run), np.zeros(len(run.instance.pattern), np.int32)
    transfers.modulus, places = EXISTS, np.arange(transfers.size)

    def place(series: Series, starts: Array, end: int | None) -> bool:
        """Find the reachable host vertices step by step, then trace one placement back from `end` into `image`."""
        reached = [starts.astype(np.float64)]
        for step in series:
            run.checkpoint()
            reached.append(transfers.after(step, reached[-1]))
        if not reached[-1].any():
            return False
        image[series[-1].last] = reached[-1].argmax() if end is None else end
        for step, before in zip(reversed(series), reversed(reached[:-1]), strict=True):
            if step.kind is Kind.GAP:
                image[step.first] = before.argmax()
                continue
            pairs = transfers.pairs(step)
            options = pairs.first[pairs.last == image[step.last]]
            image[step.first] = options[before[options].argmax()]
            if len(step.beneath) > 1:
                place(step.beneath, places == image[step.first], image[step.last])
        return True

    starts = transfers.fits(0)
    if run.instance.limits_span:
        possible = transfers.within_span(series) > 0
        starts = possible & (places == possible.argmax())
    return image if place(series, starts, None) else None


def _block_by_block(run: Run, parts: Sequence[range]) -> Array | None:
    """Place each block so that it ends as early as it can, by an exponential and then a binary search on its end."""
    images, start, size = [], 0, len(run.instance.host)
    for members in parts:
        part = part_of_pattern(run.instance, members)
        too_short, width, best = start, _FIRST_WINDOW, None
        while best is None or (members is not parts[-1] and too_short < best[-1]):
            if best is None and too_short == size:
                return None
            stop = min(start + width, size) if best is None else (too_short + int(best[-1]) + 1) // 2
            found = _embedding(run, part_of_host(part, start, stop))
            too_short, best, width = (stop, best, 4 * width) if found is None else (too_short, found + start, width)
        images.append(best)
        start = int(best[-1]) + 1
    return np.concatenate(images)


def _embedding(run: Run, part: Instance) -> Array | None:
    side = run.side_question(part)
    run.spend(_SECONDS_PER_QUESTION + _SECONDS_PER_VERTEX * len(part.host))
    search(side)
    if not side.settled:
        raise Stopped
    return side.image
