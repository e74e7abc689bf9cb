"""A first match for MCOS and MCOIS, by asking whether the whole pattern embeds.

If it does, it is the largest common part. An embedding is far easier to find, since no vertex may stay unmatched.
"""

import math
from dataclasses import replace

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget

_MOST_SECONDS = 3.0  # beside other stages, since a failure proves nothing


def assess(instance: Instance) -> Fit:
    if len(instance.pattern) > len(instance.host):
        raise NotApplicable("the pattern has more vertices than the host")
    return Fit("search for the whole pattern in the host", _solve)


def _solve(run: Run) -> None:
    instance = run.instance
    side = run.side_question(
        replace(instance, problem=Problem.OISI if instance.problem.induced else Problem.OSI, k=None)
    )
    within_budget(side, _MOST_SECONDS if run.contested else math.inf, search)
    if side.image is not None:
        run.offer(side.image, instance.objective.totals[1])
    elif side.settled:
        run.amend_reason("the whole pattern does not occur in the host")
