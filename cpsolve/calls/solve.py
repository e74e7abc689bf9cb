"""Solving one instance."""

import os
from collections.abc import Mapping
from typing import Any, Unpack

from cpsolve.calls.operands import instance_of
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import method_named, parameters_of
from cpsolve.dispatch.terms import DEFAULT_TIME_LIMIT
from cpsolve.formats.options import ReadKeywordsBesideStart
from cpsolve.graph.restrictions import Restrictions, RestrictionsBesideLabels
from cpsolve.keywords import checks_keywords, showing
from cpsolve.loading import loading
from cpsolve.result import Progress, Result
from cpsolve.runtime.run import Run, deadline_after


class SolveKeywords(ReadKeywordsBesideStart, RestrictionsBesideLabels, total=False):
    """`match_labels` and `start` are left out, since they are parameters of `solve`."""

    format: str | None


@showing(Restrictions)
@checks_keywords
def solve(
    problem: str,
    host: Any,
    pattern: Any,
    method: str = "auto",
    k: float | None = None,
    time_limit: float | None = None,
    cross_check: bool = False,
    match_labels: bool = False,
    workers: int | None = None,
    seed: int = 0,
    *,
    solver: str | None = None,
    check_time_limit: float | None = None,
    progress: Progress | None = None,
    certificate: bool = False,
    solver_parameters: Mapping[str, Any] | None = None,
    start: Mapping[Any, Any] | Result | os.PathLike[str] | str | int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    **options: Unpack[SolveKeywords],
) -> Result:
    """Find a pattern in a host, or the largest common part of the two, keeping the order of the vertices.

    Args:
        problem: "osi" asks whether the pattern is an ordered subgraph of the host, and "oisi" whether it is an induced
            one. "mcos" asks for the common ordered subgraph with the most edges, and "mcois" for the induced one with
            the most vertices.
        host: An OrderedGraph, a graph of networkx, igraph or rustworkx, an adjacency matrix, or anything that
            `read` takes: a file or its name, a DataFrame, or a typed graph such as "0-1 1-2".
        pattern: The same, or a motif such as "a>b b>c".
        method: "auto", "search", or one stage, such as "shift" or "cpsat". `explain` lists those that apply.
            "cpsat:alone" and "ilp:alone" are the whole models, with no help from the search.
        k: For mcos and mcois, only ask whether the value reaches this.
        time_limit: Seconds for recognition, model building and solving. Loading and compiling code do not count.
        cross_check: Whether a second, independent method must confirm the answer.
        match_labels: Whether only vertices with equal labels match.
        workers: The number of threads. The default is one for each core.
        seed: With one worker, the same seed gives the same result.
        pins: Pattern vertices that must be matched, each with its host vertex; or a motif's letters, each with its
            participant. Pins that cannot hold give "no" for osi and oisi, and are an error otherwise.
        candidates: For some pattern vertices, the only host vertices that they may go to. In a common subgraph they may
            also stay unmatched.
        max_span: The most places by which the last matched host vertex may follow the first.
        max_duration: The same in the host's times, as a number, a timedelta, or text such as "10m". Whole times are
            compared exactly, and fractions to within two units in the last place.
        solver: For "ilp" and "ilp:alone", a solver that PuLP finds, such as "highs" or "gurobi". The default is "cbc".
        check_time_limit: Seconds for the cross-check. The default is `time_limit`, or else 20.
        progress: A function that is called about ten times a second with the method, the value and the bound. If it
            has a parameter `done`, that gets the share of the search that is done, from 0 to 1, or else None.
        certificate: Whether the result carries a proof that `check` verifies. If the proof is out of reach within the
            limits, the answer stands and `no_certificate` gives the cause.
        match_edge_labels: Whether an edge is kept only by one with an equal label. None is a label like any other.
        strictly_later: For a motif, whether its events must have different times.
        spacing: For osi and oisi, the host vertices that are skipped between a pattern vertex and the next. It is a
            dict by pattern vertex, or one value for all. A value is a number, or a pair of the least and the most,
            where the most may be None.
        cyclic: Whether both orders are circles, so that a match may go round the end. `max_span` then limits the
            shortest arc that holds the match.
        scoring: For mcos and mcois, a `Scoring` that says what a match is worth.
        solver_parameters: For a method that is a model, parameters of CP-SAT or of the ILP solver, by its own names.
        start: A match to begin from: a mapping, an earlier result, or its JSON as text or as a file. A number, or any
            other text, is the reading option of this name.
        checkpoint: A folder that keeps the finished parts and the best match, so that the same call resumes.
        scheduler: The address of a Dask cluster that solves the parts. `workers` is then the threads of each part, 1 by
            default.
        **options: Those of `read`, for files and other libraries' graphs. With two files, they must fit the host.

    Returns:
        The answer, whose match has passed the independent checker. At a limit it has the best match and a valid bound.

    Raises:
        InputError: A graph or an argument is wrong.
        NotApplicable: The forced method does not fit.
        Disagreement: The cross-check contradicts the answer.
        Interrupted: Ctrl-C was pressed. Its `result` is the best so far.

    Examples:
        >>> import cpsolve
        >>> cpsolve.solve("osi", "0-1 1-3", cpsolve.OrderedGraph(["a", "b", "c"], [("a", "b"), ("b", "c")])).mapping
        {'a': 0, 'b': 1, 'c': 3}
    """
    keywords: Mapping[str, Any] = {**options, "match_labels": True} if match_labels else options
    if start is not None:
        with loading():
            from cpsolve.dispatch.start import begin_from, names_a_column, taken_as_a_column
    if start is not None and names_a_column(start):
        with taken_as_a_column(start):
            instance, start = instance_of(problem, host, pattern, k, {**keywords, "start": start}), None
    else:
        instance = instance_of(problem, host, pattern, k, keywords)
    method = method_named(method)
    parameters = (
        None if solver is None and solver_parameters is None else parameters_of(method, solver, solver_parameters)
    )
    deadline_after(check_time_limit, "check_time_limit")
    run = Run(instance, time_limit, workers, seed, solver, parameters)
    if start is not None:
        begin_from(start, run)
    if checkpoint is not None or scheduler is not None:
        with loading():
            from cpsolve.splitting.long_solve import solve_in_parts
        result = solve_in_parts(run, method, progress, checkpoint, scheduler, workers, certificate)
    elif certificate:
        with loading():
            from cpsolve.dispatch.certifying import solve_with_certificate
        result = solve_with_certificate(run, progress, method)
    else:
        result = dispatch(run, method, progress)
    if not cross_check:
        return result
    with loading():
        from cpsolve.dispatch.crosscheck import confirm
    limit = next(limit for limit in (check_time_limit, time_limit, DEFAULT_TIME_LIMIT) if limit is not None)
    return confirm(result, instance, limit, workers, seed, progress)
