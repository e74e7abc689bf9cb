"""A plain CP-SAT model as a peer: what one would write without cpsolve.

The setting `model` may name a Python file with another such model. It needs a function
`solve(problem, (n, edges), (m, edges), seconds, workers)` that returns a value and a bound.
"""

import math
import runpy
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

import cpsolve

Plain = tuple[int, list[tuple[int, int]]]


def solve(
    problem: str,
    host: cpsolve.OrderedGraph,
    pattern: cpsolve.OrderedGraph,
    seconds: float,
    workers: int,
    model: str = "",
) -> dict[str, Any]:
    if host.directed or any(a == b for graph in (host, pattern) for a, b in graph.edges):
        raise cpsolve.NotApplicable("the baseline takes simple undirected graphs")
    first, second = [(len(graph), [(a, b) for a, b in graph.edge_positions.tolist()]) for graph in (host, pattern)]
    value, bound = (runpy.run_path(model)["solve"] if model else _solve)(problem, first, second, seconds, workers)
    if problem in ("osi", "oisi"):
        return {"status": "yes" if value else "unknown" if bound else "no"}
    return {"status": "optimal" if value == bound else "feasible", "value": value, "bound": bound}


def _solve(problem: str, host: Plain, pattern: Plain, seconds: float, workers: int) -> tuple[int, int]:
    """One integer for each pattern vertex, and a table for each pair of them."""
    model, (n, host_edges), (m, pattern_edges) = cp_model.CpModel(), host, pattern
    place = [model.new_int_var(0, n - 1, "") for _ in range(m)]
    used = [model.new_bool_var("") for _ in range(m)]
    kept = {edge: model.new_bool_var("") for edge in pattern_edges}
    for a, b in combinations(range(m), 2):
        both = [used[a], used[b]]
        model.add(place[a] < place[b]).only_enforce_if(both)
        if (a, b) in kept:
            model.add_allowed_assignments([place[a], place[b]], host_edges).only_enforce_if(kept[a, b])
            model.add_bool_and(both).only_enforce_if(kept[a, b])
            if problem != "mcos":
                model.add_bool_and([kept[a, b]]).only_enforce_if(both)
        elif problem in ("oisi", "mcois"):
            model.add_forbidden_assignments([place[a], place[b]], host_edges).only_enforce_if(both)
    counted = list(kept.values()) if problem == "mcos" else used
    if problem in ("osi", "oisi"):
        model.add_bool_and(used)
    else:
        model.maximize(sum(counted))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    if problem in ("osi", "oisi"):
        return int(found), int(status != cp_model.INFEASIBLE)
    return (
        (round(solver.objective_value), math.floor(solver.best_objective_bound + 1e-6)) if found else (0, len(counted))
    )
