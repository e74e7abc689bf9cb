"""The transfer-matrix DP: it counts the ways to get from each host vertex through a series of steps.

Each step is a sparse matrix over the host's vertices, and a vector of counts is multiplied by one after another. Counts
are whole numbers held as floats. They are only added and multiplied, so a result below 2**53 is exact. Larger ones are
put together from residues.
"""

from typing import NamedTuple

import numpy as np

from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import Array

PLAIN, EXISTS = 0.0, -1.0  # in place of a modulus: leave counts as they are, or cap them at 1


class Steps(NamedTuple):
    """The matrices of a series in CSR form: step s leads from v to target[start[s, v]:start[s, v + 1]].

    A gap has no entries, and leads to every vertex that `fits` and lies `nearest` to `farthest` places later.
    """

    is_gap: Array
    fits: Array
    nearest: Array
    farthest: Array
    start: Array
    target: Array
    weight: Array


class Front(NamedTuple):
    """A sparse vector of counts. `ways` is 0 except at the first `size` of `places`, which `listed` flags."""

    ways: Array
    places: Array
    listed: Array


@inline
def reduced(count: float, modulus: float) -> float:
    if modulus > 0:
        return count - np.floor(count / modulus) * modulus
    return min(count, 1.0) if modulus < 0 else count


@inline
def _add(front: Front, size: int, place: int, ways: float) -> int:
    front.ways[place] += ways
    if front.listed[place]:
        return size
    front.listed[place], front.places[size] = True, place
    return size + 1


@inline
def _clear(front: Front, size: int) -> None:
    for place in front.places[:size]:
        front.ways[place], front.listed[place] = 0.0, False


@helper
def _take_step(
    steps: Steps, step: int, here: Front, size: int, there: Front, v: int, last: int, modulus: float
) -> tuple[int, int]:
    """Multiply `here` by one step's matrix into `there`. Returns the size of the result, and the work done."""
    reached = work = 0
    if steps.is_gap[step]:
        before, work = 0.0, last - v
        for place in range(v + 1, last + 1):
            if place - steps.nearest[step] >= v:
                before += here.ways[place - steps.nearest[step]]
            if place - steps.farthest[step] > v:
                before -= here.ways[place - steps.farthest[step] - 1]
            if before and steps.fits[step, place]:
                reached = _add(there, reached, place, before)
    else:
        for source in here.places[:size]:
            for index in range(steps.start[step, source], steps.start[step, source + 1]):
                if steps.target[index] > last:
                    break
                work += 1
                ways = reduced(here.ways[source] * steps.weight[index], modulus)
                reached = _add(there, reached, steps.target[index], ways)
    for place in there.places[:reached]:
        there.ways[place] = reduced(there.ways[place], modulus)
    _clear(here, size)
    return reached, work + size


@kernel
def apply_steps(
    steps: Steps, last: Array, start: Array, ends: Array, counts: Array, modulus: float, here: Front, there: Front,
    first: int, effort: int,
) -> tuple[int, int]:  # fmt: skip
    """Count the ways from each v to each of ends[start[v]:start[v + 1]]; without `ends`, to anywhere up to last[v].

    It starts at `first` and pauses once the effort is spent. Returns the next vertex, and the work done.
    """
    work = 0
    for v in range(first, len(last)):
        if work > effort:
            return v, work
        if last[v] <= v:
            continue
        size, in_order, summing = _add(here, 0, v, 1.0), True, False
        for step in range(len(steps.is_gap)):
            # A final gap is a prefix sum, which can be read off at the ends without visiting the vertices between.
            summing = steps.is_gap[step] and step == len(steps.is_gap) - 1 and in_order and len(ends) > 0
            summing &= steps.nearest[step] == 1 and steps.farthest[step] >= len(last)
            if summing or not size:
                break
            in_order = steps.is_gap[step] or size == 1
            size, done = _take_step(steps, step, here, size, there, v, last[v], modulus)
            here, there, work = there, here, work + done
        passed, before = 0, 0.0
        for index in range(start[v], start[v + 1]):
            while summing and passed < size and here.places[passed] < ends[index]:
                before, passed = before + here.ways[here.places[passed]], passed + 1
            counts[index] = reduced(before, modulus) if summing else here.ways[ends[index]]
        if not len(ends):
            for place in here.places[:size]:
                before += here.ways[place]
            counts[v] = reduced(before, modulus)
        _clear(here, size)
    return len(last), work
