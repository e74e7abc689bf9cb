"""Listing embeddings."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.dispatch.listing import Batch, checked_batches
from cpsolve.keywords import checks_keywords
from cpsolve.problem import embedding_problem, whole_number
from cpsolve.runtime.run import Run


class Occurrence(dict[Any, Any]):
    """A motif's embedding, as a dict from the numbers of its events to the log's events.

    Attributes:
        participants: The participant that each letter stands for.

    Examples:
        >>> import cpsolve
        >>> cycle, = cpsolve.embeddings("examples/events/payments.csv", "a>b b>c c>a", max_duration="1h")
        >>> cycle
        {0: 'p1', 1: 'p3', 2: 'p5'}
        >>> cycle.participants
        {'a': 'ann', 'b': 'bob', 'c': 'cy'}
    """

    def __init__(self, events: dict[Any, Any], participants: dict[str, Any]) -> None:
        super().__init__(events)
        self.participants = participants


@checks_keywords
def embeddings(
    host: Any,
    pattern: Any,
    induced: bool | str = False,
    *,
    limit: int | None = None,
    time_limit: float | None = None,
    per: str | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Iterator[Occurrence | Any]:
    """List the embeddings of a pattern, on demand, on one thread and in a repeatable order.

    Args:
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        induced: Whether non-edges must be kept too. The name of the problem, "osi" or "oisi", says the same.
        limit: The most embeddings to list.
        time_limit: Seconds, after which the iterator raises LimitReached.
        per: A letter of a motif, as for `occurrences`.
        **restrictions: The restrictions of `solve`, such as `pins` and `max_span`, and its reading options.

    Returns:
        An iterator of dicts from pattern vertices to host vertices. For a motif, each is an Occurrence.

    Raises:
        InputError: A graph or an argument is wrong.
        LimitReached: The time limit ended the listing.

    Examples:
        >>> import cpsolve
        >>> list(cpsolve.embeddings("0-2 1-2", "0-1"))
        [{0: 0, 1: 2}, {0: 1, 1: 2}]
    """
    run = Run(instance_of(embedding_problem(induced), host, pattern, None, restrictions), time_limit, 1)
    return islice(_mappings(run, checked_batches(run, per)), None if limit is None else whole_number("limit", limit))


def _mappings(run: Run, batches: Iterator[Batch]) -> Iterator[Occurrence | Any]:
    host, pattern = run.instance.host.vertices, run.instance.pattern.vertices
    for images, participants in batches:
        mappings = ({u: host[v] for u, v in zip(pattern, image, strict=True)} for image in images.tolist())
        yield from mappings if participants is None else map(Occurrence, mappings, participants)
