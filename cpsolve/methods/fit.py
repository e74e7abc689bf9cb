"""What a method answers when asked about an instance, and refusals that several methods share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from cpsolve.errors import NotApplicable, TooLarge
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.run import Run

MAX_CELLS = 200_000_000


class Fit(NamedTuple):
    reason: str
    run: Callable[[Run], None]
    seconds: float = 0.0  # a rough estimate, by which the dispatcher weighs FPT algorithms against search


def require_table(instance: Instance) -> None:
    """For methods that keep something for every pair of a pattern vertex and a host vertex."""
    cells = len(instance.host) * len(instance.pattern)
    if cells > MAX_CELLS:
        raise TooLarge(f"it would need a table of {cells:,} vertex pairs (limit {MAX_CELLS:,})")


def require_any_span(instance: Instance) -> None:
    if instance.limits_span:
        raise NotApplicable("it cannot limit the span of a match")


def named(graph: OrderedGraph, positions: Iterable[int]) -> str:
    return ", ".join(str(graph.vertices[position]) for position in positions)
