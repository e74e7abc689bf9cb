"""A model that runs alone owes nothing to the search, and one that was helped says so."""

import json
import random
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

import cpsolve
from cpsolve.generate import generate_graph
from cpsolve.models import ilp
from tests.dispatch.test_stages import questions
from tests.methods.test_edge_labels import cases as labelled_cases
from tests.oracle import PROBLEMS, assert_right, matches, random_pair

BUNDLES = [Path(__file__).parents[2] / f"examples/proteins/bundle-{letter}.pdb" for letter in "ab"]
both_backends = pytest.mark.parametrize("backend", ["cpsat", "ilp"])


@both_backends
@pytest.mark.parametrize("problem", PROBLEMS)
def test_it_agrees_with_brute_force(backend, problem):
    count = 40 if backend == "cpsat" else 10
    for host, pattern, restrictions in [*questions(problem, count), *labelled_cases(problem, count // 4)]:
        result = cpsolve.solve(problem, host, pattern, f"{backend}:alone", **restrictions)
        assert_right(result, problem, host, pattern, **restrictions)
        assert [(stage.name, stage.helped_by) for stage in result.stages] == [(f"{backend}:alone", None)]


@both_backends
@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_it_decides_whether_k_is_reached(backend, problem):
    rng = random.Random(0)
    for host, pattern in (random_pair(rng, problem, 6) for _ in range(5)):
        best = max(value for _, value in matches(problem, host, pattern))
        answers = [cpsolve.solve(problem, host, pattern, f"{backend}:alone", k).status for k in (best, best + 1)]
        assert answers == ["yes", "no"]


def test_it_takes_a_motif():
    log = cpsolve.read(BUNDLES[0].parents[1] / "events/payments.csv", "events")
    for motif in ("a>b b>c c>a", "a>b a>b a>b a>b"):
        assert cpsolve.solve("osi", log, motif, "cpsat:alone").status == cpsolve.solve("osi", log, motif).status


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_solver_gets_exactly_the_model_of_build_model(problem, monkeypatch):
    host, pattern = generate_graph("random", 1, n=9), generate_graph("random", 2, n=4 if "mc" not in problem else 7)
    asked, solve, solve_program = [], cp_model.CpSolver.solve, ilp.solve_program
    monkeypatch.setattr(
        cp_model.CpSolver, "solve", lambda own, model, *rest: asked.append(model) or solve(own, model, *rest)
    )
    monkeypatch.setattr(ilp, "solve_program", lambda model, *rest: asked.append(model) or solve_program(model, *rest))
    records = [cpsolve.solve(problem, host, pattern, f"{backend}:alone").stages[0] for backend in ("cpsat", "ilp")]
    (got, got_ilp), whole = asked, cpsolve.build_model(problem, host, pattern).native
    for variable in whole.proto.variables:
        variable.name = ""
    assert str(got.proto) == str(whole.proto)  # so there is no hint, and no limit on the objective
    whole_ilp = cpsolve.build_model(problem, host, pattern, "ilp").native
    assert (got_ilp.numVariables(), got_ilp.numConstraints()) == (whole_ilp.numVariables(), whole_ilp.numConstraints())
    assert [record.variables for record in records] == [len(whole.proto.variables)] * 2


def test_it_imports_nothing_of_the_search(spawn):
    script = f"""
import sys, cpsolve
pair = [cpsolve.read(path) for path in {list(map(str, BUNDLES))}]
records = [cpsolve.solve("mcos", *pair, name, time_limit=1).stages[0] for name in ("cpsat:alone", "ilp:alone")]
print(records[0].variables, [name for name in sys.modules if name.startswith("cpsolve.search")])
"""
    whole = cpsolve.build_model("mcos", *BUNDLES).native
    assert spawn("-c", script).communicate()[0] == f"{len(whole.proto.variables)} []\n"


@both_backends
def test_the_record_names_the_search_that_helped(backend):
    (narrowed,) = cpsolve.solve("mcos", *BUNDLES, backend).stages
    assert "search:lagrangian" in narrowed.helped_by
    assert (narrowed.variables < 100, 0 < narrowed.help_seconds <= narrowed.seconds) == (True, True)
    pair = [generate_graph("random", seed, n=8) for seed in (1, 2)]
    assert cpsolve.solve("mcois", *pair, backend).stages[0].helped_by == "the search's first match"
    assert "search:lagrangian" in cpsolve.build_model("mcos", *pair, backend).solve().stages[0].helped_by
    (unhelped,) = cpsolve.solve("osi", *pair, backend).stages
    assert (unhelped.helped_by, unhelped.help_seconds, unhelped.variables > 0) == (None, None, True)


def test_a_stage_that_asks_the_search_is_no_helped_model():
    (record,) = cpsolve.solve("mcois", "0-2 1-3 2-5", "0-1 1-2 0-2", "search:windows", max_span=2).stages
    assert (record.helped_by, record.variables) == (None, None)


def test_compare_marks_a_helped_model_and_gives_the_sizes(cli):
    words = ("compare", "mcois", "0-2 1-3 2-4", "0-3 1-2 2-3", "--methods", "search,cpsat,cpsat:alone")
    sizes = [result["stages"][0]["variables"] for result in json.loads(cli(*words, "--json").stdout)["results"]]
    *table, note = (line.split() for line in cli(*words).stdout.splitlines())
    assert [(row[0], row[-1]) for row in table[1:]] == [
        ("search", "-"), ("cpsat*", str(sizes[1])), ("cpsat:alone", str(sizes[2]))
    ]  # fmt: skip
    assert " ".join(note).startswith("cpsat*: helped by the search's first match for")
    assert "helped by" in cli("solve", *words[1:4], "--method", "cpsat").stdout


@pytest.mark.parametrize("method", ["cpsat:alone", "ilp:alone"])
def test_a_decision_ends_at_the_first_match_that_is_large_enough(method):
    """The optimum of these graphs is out of either solver's reach."""
    host, pattern = (generate_graph("random", seed, n=22) for seed in (0, 1))
    result = cpsolve.solve("mcois", host, pattern, method, k=1, workers=1, time_limit=60)
    assert (result.status, result.value < 7) == ("yes", True)
