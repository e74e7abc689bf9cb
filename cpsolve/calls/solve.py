"""Solving one instance."""

from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from typing import Any

from cpsolve.calls.operands import operands
from cpsolve.dispatch.certifying import STAGE, solve_with_certificate
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import method_named
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.errors import InputError
from cpsolve.graph.instance import make_instance
from cpsolve.loading import loading
from cpsolve.problem import Problem
from cpsolve.result import Progress, Result
from cpsolve.runtime.run import Run, deadline_after


def solve(
    problem: str,
    host: Any,
    pattern: Any,
    method: str = "auto",
    k: int | None = None,
    time_limit: float | None = None,
    cross_check: bool = False,
    match_labels: bool = False,
    workers: int | None = None,
    seed: int = 0,
    *,
    pins: Mapping[Any, Any] | None = None,
    candidates: Mapping[Any, Iterable[Hashable]] | None = None,
    max_span: int | None = None,
    max_duration: float | str | timedelta | None = None,
    solver: str | None = None,
    check_time_limit: float | None = None,
    progress: Progress | None = None,
    certificate: bool = False,
    match_edge_labels: bool = False,
    strictly_later: bool = False,
    **reading: Any,
) -> Result:
    """Solve "osi", "oisi", "mcos" or "mcois" for two OrderedGraphs or networkx graphs.

    `method` is "auto", "search", or the name of one stage; `explain` lists them.
    `k` asks whether a common subgraph of at least that size exists. `pins` send pattern vertices to given host
    vertices, and `candidates` to one of several. `max_span` and `max_duration` limit how far the last matched
    host vertex lies after the first, in places and in time. `solver` names the solver of method "ilp".
    `progress(method, value, bound)` is called about ten times a second. With `certificate`, the result of
    "mcos" carries a proof that `check` verifies. With `match_edge_labels`, an edge is kept only by one with its label.
    A graph may be given as a table, and `reading` then takes the options of `read`.

    Ctrl-C raises `Interrupted`, a KeyboardInterrupt whose `result` is the best so far.

    >>> from cpsolve import OrderedGraph
    >>> solve("osi", OrderedGraph(4, [(0, 1), (1, 3)]), OrderedGraph("abc", ["ab", "bc"])).mapping
    {'a': 0, 'b': 1, 'c': 3}
    """
    host, pattern = operands(host, pattern, reading)
    for name in reading:
        raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
    instance = make_instance(
        problem, host, pattern, k, match_labels, pins, candidates, max_span, max_duration, match_edge_labels,
        strictly_later,
    )  # fmt: skip
    method = method_named(method)
    if solver is not None and method != "ilp":
        raise InputError("solver names an ILP solver, so it needs method ilp")
    deadline_after(check_time_limit, "check_time_limit")
    if certificate and (instance.problem is not Problem.MCOS or method not in ("auto", "search", STAGE)):
        raise InputError(f"a certificate needs the problem mcos, and the method auto, search or {STAGE}")
    run = Run(instance, time_limit, workers, seed, solver)
    if certificate:
        result = solve_with_certificate(run, progress, "search" if method == "auto" else method)
    else:
        result = dispatch(run, method, progress)
    if not cross_check:
        return result
    with loading():
        from cpsolve.dispatch.crosscheck import confirm
    limit = next(limit for limit in (check_time_limit, time_limit, DEFAULT_TIME_LIMIT) if limit is not None)
    return confirm(result, instance, limit, workers, seed, progress)
