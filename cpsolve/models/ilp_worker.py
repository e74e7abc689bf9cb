"""A script that solves a saved PuLP model with a solver given by name; `ilp_solvers` runs it in a folder of its own.

It reads settings.json and model.json, creates the file `ready` once its libraries are loaded, and writes answer.json.
"""

import inspect
import json
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

UNKNOWN_SOLVER, WRONG_PARAMETER = 3, 4


class _Interface(NamedTuple):
    """How to reach a solver's own model, for the solvers that PuLP calls as libraries."""

    set_parameter: Callable[[Any, str, Any], object]  # raises if the name or the value is wrong
    seed: str
    threads: str | None
    nodes: Callable[[Any], float]


def _set_for_highs(model: Any, name: str, value: Any) -> None:
    known, current = model.getOptionValue(name)
    if known.name != "kOk":
        raise KeyError("there is no such option")
    if isinstance(value, bool) and isinstance(current, str):
        value = "on" if value else "off"
    if model.setOptionValue(name, value).name != "kOk":
        raise ValueError(f"its default is {current!r}")


def _set_for_gurobi(model: Any, name: str, value: Any) -> None:
    if model.getParamInfo(name) is None:
        raise KeyError("there is no such parameter")
    model.setParam(name, value)


def _set_for_scip(model: Any, name: str, value: Any) -> None:
    model.setParam(name, value)


_INTERFACES = {
    "HiGHS": _Interface(_set_for_highs, "random_seed", "threads", lambda model: model.getInfo().mip_node_count),
    "GUROBI": _Interface(_set_for_gurobi, "Seed", "Threads", lambda model: model.NodeCount),
    "SCIP_PY": _Interface(_set_for_scip, "randomization/randomseedshift", None, lambda model: model.getNTotalNodes()),
}


def main() -> int:
    import pulp

    settings = json.loads(Path("settings.json").read_text())
    spellings = [settings["solver"].lower() + ending for ending in ("", "_py", "_cmd")]
    known = {solver.lower(): solver for solver in pulp.listSolvers()}
    usable = [known[s] for s in spellings if s in known and pulp.getSolver(known[s], msg=False).available()]
    if not usable:
        print(", ".join(["cbc", *pulp.listSolvers(onlyAvailable=True)]))
        return UNKNOWN_SOLVER
    name, interface = usable[0], _INTERFACES.get(usable[0])
    if settings["parameters"] and not interface:
        print(f"parameters can be passed to CBC, {', '.join(_INTERFACES)}, but not to {name}")
        return WRONG_PARAMETER
    Path("ready").touch()
    started = time.monotonic()
    variables, program = pulp.LpProblem.fromDict(json.loads(Path("model.json").read_text()))
    limit = settings["seconds"] and max(0.01, settings["seconds"] - (time.monotonic() - started))
    if name == "GLPK_CMD" and limit:  # it takes whole seconds
        limit = max(1, int(limit))
    accepted = inspect.signature(type(pulp.getSolver(name, msg=False))).parameters
    options = {"gapRel": 0} | ({} if interface else {"threads": settings["threads"]})
    solver = pulp.getSolver(name, msg=False, timeLimit=limit, **{k: v for k, v in options.items() if k in accepted})
    if hasattr(solver, "tmpDir"):  # so that its files go with ours
        solver.tmpDir = str(Path.cwd())
    if interface:
        _set_parameters_first(solver, interface, settings)
    program.solve(solver)
    report = {
        "interface": name,
        # Gurobi says NotSolved when it stops with values. The caller checks them against the model anyway.
        "found": program.status != pulp.LpStatusInfeasible and any(x.varValue is not None for x in variables.values()),
        "optimal": program.sol_status == pulp.LpSolutionOptimal,
        "infeasible": program.status == pulp.LpStatusInfeasible,
        "bound": _highs_bound(program) if name == "HiGHS" else None,
        "nodes": max(0, int(interface.nodes(program.solverModel))) if interface else None,
        "values": {key: variable.varValue or 0.0 for key, variable in variables.items()},
    }
    Path("answer.json").write_text(json.dumps(report))
    return 0


def _set_parameters_first(solver: Any, interface: _Interface, settings: dict[str, Any]) -> None:
    """PuLP passes parameters on in a different way for each solver, and drops those that HiGHS rejects."""
    call_solver = solver.callSolver
    ours = {interface.seed: settings["seed"]} | ({interface.threads: settings["threads"]} if interface.threads else {})

    def set_and_call(program: Any, **others: Any) -> None:
        for name, value in (ours | settings["parameters"]).items():
            try:
                interface.set_parameter(program.solverModel, name, value)
            except Exception as error:  # each library has its own kinds
                print(f"\n{solver.name} rejects the parameter {name} = {value!r}: {error.args[-1]}", flush=True)
                sys.exit(WRONG_PARAMETER)
        call_solver(program, **others)

    solver.callSolver = set_and_call


def _highs_bound(program: Any) -> int | None:
    """PuLP hands HiGHS the negated objective. The bound is unset until a node has been solved."""
    info = program.solverModel.getInfo()
    usable = info.mip_node_count > 0 and math.isfinite(info.mip_dual_bound)
    return math.floor(1e-4 - info.mip_dual_bound) if usable else None


if __name__ == "__main__":
    sys.exit(main())
