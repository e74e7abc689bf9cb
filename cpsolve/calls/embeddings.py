"""Listing embeddings."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from cpsolve.calls.operands import operands
from cpsolve.checker.matches import check_embeddings, check_occurrences
from cpsolve.errors import LimitReached
from cpsolve.graph.instance import make_instance
from cpsolve.loading import loading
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
    **restrictions: Any,
) -> Iterator[dict[Any, Any]]:
    """Every embedding of the pattern, found on demand and in a repeatable order, up to `limit` of them.

    `restrictions` are as for `solve`. Passing `time_limit` raises LimitReached.

    >>> from cpsolve import OrderedGraph
    >>> list(embeddings(OrderedGraph(3, [(0, 2)]), OrderedGraph("ab", ["ab"])))
    [{'a': 0, 'b': 2}]
    """
    host, pattern = operands(host, pattern, restrictions)
    run = Run(make_instance(Problem.OISI if induced else Problem.OSI, host, pattern, **restrictions), time_limit, 1)
    return islice(_mappings(run), None if limit is None else whole_number("limit", limit))


def _mappings(run: Run) -> Iterator[dict[Any, Any]]:
    instance = run.instance
    host, pattern = instance.host.vertices, instance.pattern.vertices
    if not pattern:
        yield {}
    if not pattern or run.settled:
        return
    with loading():
        from cpsolve.search.embedding.listing import watched_batches
    for images, last in watched_batches(run):
        mappings = ({u: host[v] for u, v in zip(pattern, image, strict=True)} for image in images.tolist())
        if instance.motif:
            yield from map(Occurrence, mappings, check_occurrences(instance, images))
        else:
            check_embeddings(instance, images)
            yield from mappings
        if not last and not run.seconds_left:
            raise LimitReached("the time limit was reached; there may be more embeddings")
