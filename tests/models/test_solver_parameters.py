"""Parameters reach the solver, and none of them turns a limit into a proof."""

import importlib.util
import json

import pytest
from ortools.sat.python import cp_model

import cpsolve
from cpsolve.generate import generate_graph
from cpsolve.models import ilp_solvers
from tests.models.test_models import HOST, PATTERN

BEST = 4
PAIR = [generate_graph("random", seed, n=13) for seed in (1, 2)]


@pytest.fixture
def cpsat_settings(monkeypatch):
    seen, solve = [], cp_model.CpSolver.solve
    monkeypatch.setattr(cp_model.CpSolver, "solve", lambda own, *rest: seen.append(own) or solve(own, *rest))
    return lambda: seen[-1].parameters


@pytest.mark.parametrize("workers", [1, 2])
def test_cpsat_gets_them_in_place_of_ours(cpsat_settings, workers):
    given = {"linearization_level": 1, "cp_model_presolve": True, "search_branching": cp_model.PORTFOLIO_SEARCH}
    host = generate_graph("random", n=60)
    assert cpsolve.solve("osi", host, "0-1 1-2", "cpsat:alone", workers=workers, solver_parameters=given).proved
    assert {name: getattr(cpsat_settings(), name) for name in given} == given
    assert str(cpsat_settings()).count("linearization_level") == 1  # no strategy of ours overrides it


def test_a_model_takes_them_and_a_portfolio_replaces_ours(cpsat_settings):
    model = cpsolve.build_model("mcois", HOST, PATTERN)
    assert model.solve(solver_parameters={"num_workers": 3, "subsolvers": ["core", "no_lp"]}).proved
    assert (cpsat_settings().num_workers, list(cpsat_settings().subsolvers)) == (3, ["core", "no_lp"])


@pytest.mark.parametrize(
    "limit",
    [
        {"relative_gap_limit": 10},
        {"absolute_gap_limit": 50},
        {"max_time_in_seconds": 0},
        {"max_number_of_conflicts": 0},
        {"stop_after_first_solution": True},
        {"stop_after_presolve": True},
        {"stop_after_root_propagation": True},
    ],
    ids=str,
)
def test_a_limit_among_them_is_never_a_proof(limit):
    method, best = "cpsat:alone", cpsolve.solve("mcos", *PAIR).value
    result = cpsolve.solve("mcos", *PAIR, method, workers=1, solver_parameters=limit)
    assert result.value <= best <= result.bound
    assert (result.status, "at a limit among its parameters" in result.reason) == ("feasible", True)
    planted = PAIR[0].subgraph(range(0, 13, 2))
    assert cpsolve.solve("oisi", PAIR[0], planted, method, solver_parameters=limit).status != "no"


def test_cbc_gets_them(monkeypatch):
    commands, execute = [], ilp_solvers._execute
    monkeypatch.setattr(ilp_solvers, "_execute", lambda words, *rest: commands.append(words) or execute(words, *rest))
    result = cpsolve.solve("mcos", HOST, PATTERN, "ilp:alone", solver_parameters={"cuts": False, "passCuts": 3})
    assert (result.status, result.value, result.stages[0].nodes is not None) == ("optimal", BEST, True)
    assert "-cuts off -passCuts 3" in " ".join(map(str, commands[0]))


@pytest.mark.parametrize(
    ("solver", "library", "name", "right", "wrong"),
    [
        ("highs", "highspy", "presolve", "off", "never"),
        ("scip", "pyscipopt", "presolving/maxrounds", 0, -7),
        ("gurobi", "gurobipy", "Presolve", 0, "never"),
    ],
)
def test_other_solvers_take_or_reject_them(solver, library, name, right, wrong):
    if not importlib.util.find_spec(library):
        pytest.skip(f"{library} is not installed")
    result = cpsolve.solve("mcos", HOST, PATTERN, "ilp:alone", solver=solver, solver_parameters={name: right})
    assert (result.status, result.value, result.stages[0].nodes is not None) == ("optimal", BEST, True)
    assert result.compile_seconds > 0  # starting its process is not solving
    for parameters in ({name: wrong}, {"nonsense": 1}):
        with pytest.raises(cpsolve.InputError, match=f"rejects the parameter {next(iter(parameters))}"):
            cpsolve.solve("mcos", HOST, PATTERN, "ilp:alone", solver=solver, solver_parameters=parameters)


@pytest.mark.parametrize(
    ("method", "solver", "parameters", "cause"),
    [
        ("auto", None, {"cut_level": 0}, "are for a model"),
        ("cpsat:alone", "highs", None, "needs method ilp or ilp:alone"),
        ("cpsat", None, "cut_level=0", "must be a dict"),
        ("cpsat", None, {"linearisation_level": 0}, "did you mean 'linearization_level'"),
        ("cpsat", None, {"linearization_level": "high"}, "cannot be 'high'"),
        ("cpsat", None, {"search_branching": "fixed"}, "choose from .*FIXED_SEARCH"),
        ("cpsat:alone", None, {"num_workers": -1}, "rejects the model or its parameters"),
        ("cpsat", None, {"fix_variables_to_their_hinted_value": True}, "cannot be set here"),
        ("ilp", None, {"ratioGap": 0.5}, "could make a limit pass for a proof"),
        ("ilp", None, {"ratio": 0.5}, "unknown CBC parameter"),
        ("ilp", None, {"cuts": "many"}, "CBC says: Possible options"),
        ("ilp", None, {"cuts": "-quit"}, "cannot be '-quit'"),
        ("ilp", None, {"strongBranching": -3}, "valid range"),
        ("ilp", "highs", {"mip_rel_gap": 0.5}, "could make a limit pass for a proof"),
        ("ilp", "highs", {"objective_bound": -3}, "could make a limit pass for a proof"),
        ("ilp", "scip", {"limits/nodes": 1}, "could make a limit pass for a proof"),
        ("ilp", "highs", {"presolve": ["off"]}, "must be a number"),
    ],
)
def test_refusals(method, solver, parameters, cause):
    with pytest.raises(cpsolve.InputError, match=cause):
        cpsolve.solve("mcos", HOST, PATTERN, method, solver=solver, solver_parameters=parameters)


def test_compare_gives_each_solver_its_own(cli, cpsat_settings):
    words = ("compare", "mcos", "0-2 1-3 2-4", "0-3 1-2", "--methods", "search,ilp:alone,cpsat:alone", "--json")
    flags = ("--solver", "highs", "--solver-parameters", "cut_level=1,log_search_progress=true", "--solver-parameters")
    done = cli(*words, *flags, "presolve=off")
    assert [result["value"] for result in json.loads(done.stdout)["results"]] == [1, 1, 1]
    assert (cpsat_settings().cut_level, "CP-SAT" in done.stderr) == (1, True)
    assert "HiGHS rejects the parameter presolve" in cli(*words, *flags, "presolve=never").stderr
