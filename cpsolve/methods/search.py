"""Method `search`."""

from cpsolve.graph.instance import Instance
from cpsolve.methods.fit import Fit
from cpsolve.problem import Problem
from cpsolve.search.engines import engine_for

# Rough growth on two cores. It matters only where an FPT algorithm competes, so it was checked on the band and cover
# cases of docs/benchmarks.md and on the configs in experiments/.
_SECONDS_PER_CELL = {Problem.OSI: 1e-8, Problem.OISI: 1e-8, Problem.MCOS: 1e-6, Problem.MCOIS: 1e-8}
_VERTICES_PER_DOUBLING = {Problem.OSI: 8, Problem.OISI: 8, Problem.MCOS: 25, Problem.MCOIS: 4}
_MOST_DOUBLINGS = 60  # keeps the estimate finite


def assess(instance: Instance) -> Fit:
    return Fit(*engine_for(instance), _typical_seconds(instance))


def _typical_seconds(instance: Instance) -> float:
    cells, smaller = len(instance.host) * len(instance.pattern), min(len(instance.host), len(instance.pattern))
    doublings = min(smaller / _VERTICES_PER_DOUBLING[instance.problem], _MOST_DOUBLINGS)
    return _SECONDS_PER_CELL[instance.problem] * cells * 2**doublings
