"""The rows that say where a match has gaps in one graph. They are exact, so any objective may use them."""

from typing import NamedTuple

import numpy as np

from cpsolve.models.program import Program
from specialized.types import Array


class GapVariables(NamedTuple):
    """Each list has one for every vertex but the first and the last."""

    skipped: list[int]  # the vertex is unmatched, and lies between two that are matched
    opening: list[int]  # and it is the first of its run

    def values(self, matched: Array) -> dict[int, int]:
        """Their values, given a flag for each matched vertex."""
        skipped = np.logical_or.accumulate(matched) & np.logical_or.accumulate(matched[::-1])[::-1] & ~matched
        flags = [*skipped[1:-1], *(skipped[1:-1] & matched[:-2])]
        return dict(zip(self.skipped + self.opening, map(int, flags), strict=True))


def gap_variables(program: Program, choices: list[list[int]]) -> GapVariables:
    """`choices` has those that use each vertex."""
    used = list(program.auxiliaries(len(choices)))
    for own, total in zip(choices, used, strict=True):
        program.sum_equals(own, total)
    none_until, none_from = [~one for one in used[:1]], [~one for one in used[-1:]]
    for place in range(1, len(used) - 2):
        none_until.append(program.conjunction([none_until[-1], ~used[place]]))
        none_from.append(program.conjunction([none_from[-1], ~used[~place]]))
    inner = zip(none_until, used[1:-1], none_from[::-1], strict=False)
    skipped = [program.conjunction([~earlier, ~own, ~later]) for earlier, own, later in inner]
    return GapVariables(skipped, [program.conjunction(pair) for pair in zip(used, skipped, strict=False)])
