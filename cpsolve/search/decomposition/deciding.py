"""Deciding a pattern part by part, so that the places of one part are not tried again for each place of another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.parts import part_of_host, part_of_pattern
from cpsolve.runtime.run import Run, Stopped
from cpsolve.runtime.scheduler import search
from cpsolve.search.decomposition.shape import MOST_VERTICES, Chain, Kind, blocks, chain_of, components, has_core
from cpsolve.search.decomposition.transfer_matrix import EXISTS
from cpsolve.search.decomposition.transfers import Transfers
from specialized.types import Array

_FIRST_WINDOW = 256
_SECONDS_PER_QUESTION, _SECONDS_PER_VERTEX = 5e-4, 3e-7


def assess(instance: Instance) -> Fit:
    pattern = instance.pattern
    if not 1 < len(pattern) <= MOST_VERTICES:
        raise NotApplicable(f"it takes patterns of 2 to {MOST_VERTICES} vertices")
    if not has_core(chain_of(pattern)):
        return Fit("dynamic programming along a pattern without crossing edges", decide)
    if len(components(pattern)) > 1:
        return Fit(f"search for each of the pattern's {len(components(pattern))} components", decide)
    raise NotApplicable("the pattern's edges cross, and form a single component")


def decide(run: Run) -> None:
    """Settles the run if it can. For OISI, and for blocks under a limit on the span, the parts can only refute."""
    instance, chain = run.instance, chain_of(run.instance.pattern)
    if not has_core(chain):
        image = _without_crossings(run.side_question(replace(instance, problem=Problem.OSI)), chain)
        if image is None or not instance.problem.induced:
            _conclude(run, image)
            return
    for members in components(instance.pattern):
        if len(members) < len(instance.pattern) and _embedding(run, part_of_pattern(instance, members)) is None:
            _conclude(run, None)
            return
    if len(blocks(chain)) > 1:
        image = _block_by_block(run, blocks(chain))
        if image is None or not (instance.problem.induced or instance.limits_span):
            _conclude(run, image)


def _conclude(run: Run, image: Array | None) -> None:
    if image is None:
        run.exhausted()
    else:
        run.offer(image)


def _without_crossings(run: Run, chain: Chain) -> Array | None:
    transfers, image = Transfers(run), np.zeros(len(run.instance.pattern), np.int32)
    transfers.modulus, places = EXISTS, np.arange(transfers.size)

    def place(chain: Chain, starts: Array, end: int | None) -> bool:
        """Go forwards to see what can be reached, and back along one way."""
        reached = [starts.astype(np.float64)]
        for step in chain:
            run.checkpoint()
            reached.append(transfers.after(step, reached[-1]))
        if not reached[-1].any():
            return False
        image[chain[-1].last] = reached[-1].argmax() if end is None else end
        for step, before in zip(reversed(chain), reversed(reached[:-1]), strict=True):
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
        possible = transfers.within_span(chain) > 0
        starts = possible & (places == possible.argmax())
    return image if place(chain, starts, None) else None


def _block_by_block(run: Run, parts: Sequence[range]) -> Array | None:
    """Each block ends as early as it can, which leaves most room for the next."""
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
