"""A first match for MCOS and MCOIS, by asking whether the whole pattern embeds.

If it does, it is the largest common part. An embedding is far easier to find, since no vertex may stay unmatched.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import PINS
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.parts import part_of_pattern
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import UNMATCHED

_MOST_SECONDS = 3.0  # beside other stages, since a failure proves nothing


def assess(instance: Instance) -> Fit:
    if len(members := _needed(instance)) > len(instance.host):
        raise NotApplicable("the pattern has more vertices than the host")
    return Fit("search for the whole pattern in the host", partial(_solve, members))


def _needed(instance: Instance) -> list[int]:
    """For MCOS, a vertex without an edge needs no place unless it is pinned."""
    if instance.problem.induced:
        return list(range(len(instance.pattern)))
    return sorted({*np.unique(instance.pattern.edge_positions).tolist(), *instance[PINS]})


def _solve(members: list[int], run: Run) -> None:
    instance = run.instance
    part = part_of_pattern(instance, members) if len(members) < len(instance.pattern) else instance
    side = run.side_question(replace(part, problem=Problem.OISI if instance.problem.induced else Problem.OSI, k=None))
    within_budget(side, _MOST_SECONDS if run.contested else math.inf, search)
    if side.image is not None:
        image = np.full(len(instance.pattern), UNMATCHED, np.int32)
        image[members] = side.image
        run.offer(image, instance.objective.totals[1])
    elif side.settled:
        run.amend_reason("the whole pattern does not occur in the host")
