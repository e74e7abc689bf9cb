"""A script that solves a saved PuLP model with a solver given by name; `ilp_solvers` runs it."""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

UNKNOWN_SOLVER = 3


def main(name: str, finish_by: str, model: str, answer: str) -> int:
    import pulp

    spellings = [name.lower() + ending for ending in ("", "_py", "_cmd")]
    known = {solver.lower(): solver for solver in pulp.listSolvers()}
    usable = [known[s] for s in spellings if s in known and pulp.getSolver(known[s], msg=False).available()]
    if not usable:
        print(", ".join(["cbc", *pulp.listSolvers(onlyAvailable=True)]))
        return UNKNOWN_SOLVER
    variables, program = pulp.LpProblem.fromDict(json.loads(Path(model).read_text()))
    limit = max(0.01, float(finish_by) - time.time()) if float(finish_by) else None
    if usable[0] == "GLPK_CMD" and limit:  # it takes whole seconds
        limit = max(1, int(limit))
    try:
        solver = pulp.getSolver(usable[0], msg=False, timeLimit=limit, gapRel=0)
    except TypeError:  # it has no gap setting
        solver = pulp.getSolver(usable[0], msg=False, timeLimit=limit)
    if hasattr(solver, "tmpDir"):  # so that its files go with ours
        solver.tmpDir = str(Path(answer).parent)
    program.solve(solver)
    report = {
        "interface": usable[0],
        # Gurobi says NotSolved when it stops with values. The caller checks them against the model anyway.
        "found": program.status != pulp.LpStatusInfeasible and any(x.varValue is not None for x in variables.values()),
        "optimal": program.sol_status == pulp.LpSolutionOptimal,
        "infeasible": program.status == pulp.LpStatusInfeasible,
        "bound": _highs_bound(program) if usable[0] == "HiGHS" else None,
        "values": {key: variable.varValue or 0.0 for key, variable in variables.items()},
    }
    Path(answer).write_text(json.dumps(report))
    return 0


def _highs_bound(program: Any) -> int | None:
    """PuLP hands HiGHS the negated objective. The bound is unset until a node has been solved."""
    info = program.solverModel.getInfo()
    usable = info.mip_node_count > 0 and math.isfinite(info.mip_dual_bound)
    return math.floor(1e-4 - info.mip_dual_bound) if usable else None


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
