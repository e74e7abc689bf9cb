import sys
import tracemalloc

import pytest
from ortools.sat.python import cp_model

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.generate import generate_graph
from cpsolve.models.ilp_solvers import Outcome, pulp, read_cbc
from tests.oracle import matches

both_backends = pytest.mark.parametrize("method", ["cpsat", "ilp"])
HOST, PATTERN = generate_graph("random", 1, n=7), generate_graph("random", 2, n=5)


def require(model, constraint):
    (model.native.add if model.method == "cpsat" else model.native.addConstraint)(constraint)


@both_backends
@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_added_constraints_are_obeyed(method, problem):
    model = cpsolve.build_model(problem, HOST, PATTERN, method)
    require(model, model.match(1, 5) == 1)
    result = model.solve()
    best = max(value for f, value in matches(problem, HOST, PATTERN) if f.get(1) == 5)
    assert best < cpsolve.solve(problem, HOST, PATTERN).value
    assert (result.status, result.value, result.mapping[1], result.method) == ("optimal", best, 5, method)
    require(model, model.match(2, 0) == 1)
    assert (model.solve().status, model.solve().mapping) == ("no", None)


@both_backends
def test_a_model_holds_every_embedding(method):
    pattern, found = OrderedGraph(3, [(0, 2)]), []
    model = cpsolve.build_model("osi", HOST, pattern, method)
    while (mapping := model.solve().mapping) is not None:
        found.append(mapping)
        require(model, sum(model.match(u, v) for u, v in mapping.items()) <= 2)
    assert sorted(map(str, found)) == sorted(str(f) for f, _ in matches("osi", HOST, pattern))


@both_backends
def test_an_impossible_pair_is_a_variable_fixed_to_zero(method):
    model = cpsolve.build_model("osi", OrderedGraph(3), OrderedGraph(2), method)
    require(model, model.match(1, 0) == 1)
    assert model.solve().status == "no"


@both_backends
@pytest.mark.parametrize("problem", ["osi", "oisi", "mcos", "mcois"])
def test_models_of_empty_graphs(method, problem):
    for n, m in ((0, 0), (2, 0), (0, 2)):
        result = cpsolve.build_model(problem, OrderedGraph(n), OrderedGraph(m), method).solve()
        assert result.status == ("optimal" if problem.startswith("mc") else "no" if m else "yes")


def test_written_protos_have_the_same_optimum(tmp_path):
    model = cpsolve.build_model("mcos", HOST, PATTERN)
    model.write(tmp_path / "model.pbtxt")
    model.write(tmp_path / "model.pb")
    loaded, solver = cp_model.CpModel(), cp_model.CpSolver()
    loaded.proto.parse_text_format((tmp_path / "model.pbtxt").read_text())
    solver.solve(loaded)
    assert solver.objective_value == cpsolve.solve("mcos", HOST, PATTERN).value
    assert 0 < (tmp_path / "model.pb").stat().st_size < (tmp_path / "model.pbtxt").stat().st_size
    with pytest.raises(cpsolve.InputError, match="the ilp model writes"):
        model.write(tmp_path / "model.lp")


@both_backends
def test_a_huge_model_is_refused_before_it_is_built(method):
    host, pattern = generate_graph("interval", n=100_000), generate_graph("interval", n=200)
    tracemalloc.start()
    with pytest.raises(cpsolve.TooLarge, match=r"about [0-9,]+ variables .* use method auto or search"):
        cpsolve.solve("osi", host, pattern, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6


@pytest.mark.parametrize(("method", "solver"), [("cpsat", None), ("ilp", None), ("ilp", "highs")])
@pytest.mark.parametrize("seconds", [0.01, 0.3, 1.5])
def test_a_limit_is_never_no_or_optimal(method, solver, seconds):
    host, pattern = (generate_graph("random", seed, n=30) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, method, time_limit=seconds, solver=solver)
    assert result.status == "feasible"
    assert result.value <= cpsolve.solve("mcois", host, pattern).value <= result.bound
    host = generate_graph("random", n=120)
    planted = host.subgraph(range(0, 120, 8))
    assert cpsolve.solve("oisi", host, planted, method, time_limit=seconds, solver=solver).status != "no"


def test_other_ilp_solvers_by_name():
    model = cpsolve.build_model("mcos", HOST, PATTERN, "ilp")
    assert (model.solve(solver="HiGHS").status, model.solve(solver="highs").value) == ("optimal", model.solve().value)
    with pytest.raises(cpsolve.InputError, match=r"does not find the solver 'hihgs'; it finds cbc.*HiGHS"):
        model.solve(solver="hihgs")


@pytest.mark.parametrize(
    ("status", "log", "cut_short", "expected"),
    [
        ("Optimal - objective value -7.00000000", "", False, Outcome({"x": 1.0}, 7, optimal=True)),
        ("Optimal - objective value -7.00000000", "", True, Outcome({"x": 1.0})),
        (
            "Stopped on time - objective value -7",
            "best solution, best possible -9.5 (1 seconds)",
            True,
            Outcome({"x": 1.0}, 9),
        ),
        (
            "Stopped on time (no integer solution - continuous used)",
            "Continuous objective value is -11.9999",
            True,
            Outcome(None, 12),
        ),
        ("Integer infeasible - objective value 0", "", True, Outcome()),
        ("Infeasible - objective value 0", "", False, Outcome(infeasible=True)),
        ("", "", True, Outcome()),
    ],
)
def test_what_cbc_says_at_a_limit_is_not_taken_at_its_word(status, log, cut_short, expected):
    assert read_cbc(status, {"x": 1.0}, log, cut_short) == expected


def test_a_failing_cbc_is_an_error_not_an_answer(monkeypatch):
    monkeypatch.setattr(pulp.PULP_CBC_CMD, "pulp_cbc_path", sys.executable)
    with pytest.raises(cpsolve.CpsolveError, match="CBC failed"):
        cpsolve.build_model("mcos", HOST, PATTERN, "ilp").solve()


@pytest.mark.filterwarnings("error::DeprecationWarning")
def test_no_deprecated_part_of_pulp_is_used():
    assert cpsolve.build_model("mcos", HOST, PATTERN, "ilp").solve().status == "optimal"


def test_a_highspy_that_clashes_with_ortools_is_kept_out(spawn):
    script = """
import importlib.metadata as metadata, sys
real = metadata.version
metadata.version = lambda name: "1.15.1" if name == "highspy" else real(name)
import cpsolve.models.ilp
print("highspy" in sys.modules)
"""
    assert spawn("-c", script).communicate()[0] == "False\n"
