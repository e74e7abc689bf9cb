"""What can be believed of each solver, going by the source of PuLP 3.3. Of any other, only checked matches count."""

from typing import NamedTuple


class Trust(NamedTuple):
    optimal: bool = False  # whether its "optimal" is never a stop with an incumbent
    infeasible: bool = False  # whether its "infeasible" is a proof, if it comes well before the time limit


_BOTH, _ONLY_INFEASIBLE = Trust(True, True), Trust(False, True)
# By PuLP's name for the interface. The bundled CBC is run and read by `ilp_solvers` itself.
SOLVERS = {
    **dict.fromkeys(
        ("HiGHS", "SCIP_PY", "GUROBI", "CPLEX_PY", "CPLEX_CMD", "COPT", "MOSEK", "XPRESS", "XPRESS_PY"), _BOTH
    ),
    **dict.fromkeys(("SCIP_CMD", "GLPK_CMD", "GUROBI_CMD", "HiGHS_CMD", "COIN_CMD", "COPT_CMD"), _ONLY_INFEASIBLE),
}
