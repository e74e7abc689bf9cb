"""Finding an order of a graph's vertices."""

from collections.abc import Iterable
from typing import Any, Unpack

from cpsolve.calls.operands import ReadingKeywords
from cpsolve.calls.patterns import patterns_of, with_its_non_edges
from cpsolve.dispatch.ordering_result import Ordering
from cpsolve.dispatch.ordering_stages import stages_of
from cpsolve.dispatch.orderings import confirm, find
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.formats.read_graph import graph_from, is_source
from cpsolve.formats.unordered import read_unordered
from cpsolve.graph.ordering_question import make_question
from cpsolve.keywords import checks_keywords
from cpsolve.result import Progress
from cpsolve.runtime.ordering_run import OrderingRun
from cpsolve.runtime.run import deadline_after, worker_count


@checks_keywords
def find_ordering(
    graph: Any,
    ordering: str | None = None,
    *,
    avoid: Iterable[Any] | Any = (),
    method: str = "auto",
    time_limit: float | None = None,
    cross_check: bool = False,
    check_time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Ordering:
    """Find an order of the vertices that has a property, or prove that there is none.

    The graph in its new order is a new instance: what `solve` finds in it says nothing about the old order.

    Args:
        graph: An OrderedGraph, another library's graph, a table or a file. It needs no order of its own.
        ordering: The name of an ordering that `classify` tests, such as "interval" or "perfect-elimination".
            "pathwidth" asks for the order of least pathwidth.
        avoid: In place of a name, the patterns that the order must not contain, such as "0-2 1/2". A permutation,
            such as "132", stands for its induced inversion graph.
        method: "auto", or one stage, such as "cpsat". `auto` takes a polynomial algorithm where there is one.
        time_limit: Seconds, after which the status is "unknown", or "feasible" for the pathwidth.
        cross_check: Whether a second method must confirm a "no" or a least pathwidth.
        check_time_limit: Seconds for the cross-check. The default is `time_limit`, or else 20.
        workers: The most threads to use. Each stage needs only one.
        seed: The seed of CP-SAT.
        progress: A function that is called ten times a second with the stage, the value and the bound.
        **reading: Options of `read`, for a graph that is not read yet.

    Returns:
        The order, which has passed the independent checker, or the proof's outcome.

    Raises:
        InputError: An argument or the file is wrong.
        NotApplicable: The forced method does not fit, or the graph is too large for the model.
        Disagreement: The cross-check contradicts the answer.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Examples:
        >>> import cpsolve
        >>> cpsolve.find_ordering("0-1 0-2", "perfect-elimination").order
        [2, 1, 0]
        >>> cpsolve.find_ordering("0-1-2-3-0 3-4", avoid=["0-2 1/2"]).witness
        (0, 1, 2, 3)
    """
    graph = read_unordered(graph, reading) if is_source(graph) else graph_from(graph, reading)
    patterns = list(map(with_its_non_edges, patterns_of(avoid, None, graph.directed)))
    question, stages = make_question(graph, ordering, patterns), stages_of(method)
    deadline_after(check_time_limit, "check_time_limit")
    worker_count(workers)
    found = find(OrderingRun(question, time_limit, seed), stages, progress)
    limit = next(limit for limit in (check_time_limit, time_limit, DEFAULT_TIME_LIMIT) if limit is not None)
    return confirm(found, question, limit, seed) if cross_check else found
