"""Estimates of a model's size, made from counts alone so that a refusal costs nothing."""

from typing import NamedTuple

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem

MAX_MODEL_BYTES = 4 << 30
# Rough upper figures for building and solving.
_BYTES_PER_VARIABLE = 6000
_BYTES_PER_TERM = {"cpsat": 100, "ilp": 400}


class Size(NamedTuple):
    variables: int
    terms: int

    def bytes(self, backend: str) -> int:
        return self.variables * _BYTES_PER_VARIABLE + self.terms * _BYTES_PER_TERM[backend]


def estimate(instance: Instance) -> Size:
    n, m = len(instance.host), len(instance.pattern)
    host_edges, pattern_edges = len(instance.host.edges), len(instance.pattern.edges)
    pairs = m * (m - 1) // 2
    if instance.problem.embedding:
        cells = m * max(n - m + 1, 0)
        links = pairs if instance.problem.induced else pattern_edges
        return Size(2 * cells, 6 * cells + n * m + (2 * links * (host_edges + n) if cells else 0))
    if instance.problem is Problem.MCOS:
        return Size(2 * n * m + host_edges * pattern_edges, 7 * n * m + 8 * host_edges * pattern_edges)
    return Size(2 * n * m, 7 * n * m + pairs * (host_edges + n) + pattern_edges * n * n // 2 + n * n)


def check_model_size(instance: Instance, backend: str) -> Size:
    size = estimate(instance)
    if size.bytes(backend) > MAX_MODEL_BYTES:
        raise TooLarge(
            f"the {backend} model would have about {size.variables:,} variables and {size.terms:,} terms and need "
            f"{size.bytes(backend) / (1 << 30):,.0f} GB (limit {MAX_MODEL_BYTES >> 30} GB); use method auto or search"
        )
    return size
