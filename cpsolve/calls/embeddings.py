"""Listing embeddings."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from cpsolve.calls.operands import operands
from cpsolve.dispatch.listing import Batch, checked_batches
from cpsolve.graph.instance import make_instance
from cpsolve.problem import Problem, whole_number
from cpsolve.runtime.run import Run


class Occurrence(dict[Any, Any]):
    """A motif's embedding, from the numbers of its events to the log's. `participants` has one for each letter."""

    def __init__(self, events: dict[Any, Any], participants: dict[str, Any]) -> None:
        super().__init__(events)
        self.participants = participants


def embeddings(
    host: Any,
    pattern: Any,
    induced: bool = False,
    *,
    limit: int | None = None,
    time_limit: float | None = None,
    per: str | None = None,
    **restrictions: Any,
) -> Iterator[dict[Any, Any]]:
    """Every embedding of the pattern, found on demand and in a repeatable order, up to `limit` of them.

    `restrictions` are as for `solve`. Passing `time_limit` raises LimitReached. `per` is as for `occurrences`.

    >>> from cpsolve import OrderedGraph
    >>> list(embeddings(OrderedGraph(3, [(0, 2)]), OrderedGraph("ab", ["ab"])))
    [{'a': 0, 'b': 2}]
    """
    host, pattern = operands(host, pattern, restrictions)
    run = Run(make_instance(Problem.OISI if induced else Problem.OSI, host, pattern, **restrictions), time_limit, 1)
    return islice(_mappings(run, checked_batches(run, per)), None if limit is None else whole_number("limit", limit))


def _mappings(run: Run, batches: Iterator[Batch]) -> Iterator[dict[Any, Any]]:
    host, pattern = run.instance.host.vertices, run.instance.pattern.vertices
    for images, participants in batches:
        mappings = ({u: host[v] for u, v in zip(pattern, image, strict=True)} for image in images.tolist())
        yield from mappings if participants is None else map(Occurrence, mappings, participants)
