"""Estimates of a model's size, made from counts alone so that a refusal costs nothing."""

import math
from typing import NamedTuple

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC, SCORING, SPACING
from cpsolve.problem import Problem
from specialized.types import Array

MAX_MODEL_BYTES = 4 << 30
# For each variable and each term; docs/limits.md says how they were measured.
_BYTES_TO_BUILD = {"cpsat": (500, 15), "ilp": (1400, 50)}
_BYTES_TO_SOLVE = {"cpsat": (7500, 100), "ilp": (4000, 150)}
_SECONDS_PER_VARIABLE, _SECONDS_PER_TERM = 1e-5, 6e-7
_MOST_PLAIN_VARIABLES = 15_000  # random graphs of 20 vertices have 10,000, and take CP-SAT about 2 s


class Size(NamedTuple):
    variables: int
    terms: int

    def bytes(self, backend: str, solving: bool = True) -> int:
        each_variable, each_term = (_BYTES_TO_SOLVE if solving else _BYTES_TO_BUILD)[backend]
        return self.variables * each_variable + self.terms * each_term

    def seconds_to_build(self) -> float:
        return self.variables * _SECONDS_PER_VARIABLE + self.terms * _SECONDS_PER_TERM


def estimate(instance: Instance) -> Size:
    size = _on_lines(instance)
    windows = sum(least if most is None else most for least, most in instance[SPACING].values())
    size = size._replace(terms=size.terms + min(windows, instance.cells) * len(instance.host))
    return Size(3 * size.variables, 3 * size.terms) if instance[CYCLIC] else size


def _on_lines(instance: Instance) -> Size:
    n, m = len(instance.host), len(instance.pattern)
    host_edges, pattern_edges = len(instance.host.edges), len(instance.pattern.edges)
    pairs = m * (m - 1) // 2
    if instance.problem.embedding:
        cells = m * max(n - m + 1, 0)
        links = pairs if instance.problem.induced else pattern_edges + len(instance.pattern.non_edges)
        return Size(2 * cells, 6 * cells + n * m + (2 * links * (host_edges + n) if cells else 0))
    if instance.problem is Problem.MCOS:
        return Size(2 * n * m + host_edges * pattern_edges, 7 * n * m + 8 * host_edges * pattern_edges)
    scores = instance[SCORING]
    kept = host_edges * pattern_edges if scores and not scores.plain and scores.edge.any() else 0
    return Size(2 * n * m + kept, 7 * n * m + 8 * kept + pairs * (host_edges + n) + pattern_edges * n * n // 2 + n * n)


def is_large(instance: Instance) -> bool:
    """Whether a solver is unlikely to finish the whole MCOS model within seconds."""
    return instance.problem is Problem.MCOS and estimate(instance).variables > _MOST_PLAIN_VARIABLES


def check_model_size(instance: Instance, backend: str, solving: bool = True, cells: Array | None = None) -> None:
    size = estimate(instance) if cells is None else _estimate_within(instance, cells)
    if (needed := size.bytes(backend, solving)) > MAX_MODEL_BYTES:
        raise TooLarge(
            f"the {backend} model would have about {size.variables:,} variables and {size.terms:,} terms and need "
            f"{math.ceil(needed / (1 << 30)):,} GB (limit {MAX_MODEL_BYTES >> 30} GB); use method auto or search"
        )


def _estimate_within(instance: Instance, cells: Array) -> Size:
    whole, count = estimate(instance), int(cells.sum())
    if instance.problem is not Problem.MCOS or instance[CYCLIC]:
        return Size(*(part * count // max(cells.size, 1) for part in whole))
    (a, b), (v, w) = np.sort(instance.pattern.edge_positions).T, np.sort(instance.host.edge_positions).T
    pairs = int(np.count_nonzero(cells[a][:, v] & cells[b][:, w]))
    return Size(3 * count + pairs, 10 * count + 8 * pairs)
