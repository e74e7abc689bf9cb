"""The CNF is satisfiable exactly when brute force finds a match."""

import hashlib
import random
from itertools import product

import pulp
import pytest
from ortools.sat.python import cp_model
from pysat.formula import CNF
from pysat.solvers import Solver

import cpsolve
from cpsolve import InputError, NotApplicable, OrderedGraph, TooLarge
from cpsolve.checker.cnf import Cnf, literals_at_most
from cpsolve.graph.instance import make_instance
from tests.checker.questions import best_value, clauses_of, random_question
from tests.oracle import all_graphs


def satisfiable(problem, host, pattern, k=None, **restrictions):
    instance = make_instance(problem, host, pattern, k, **restrictions)
    clauses = clauses_of(Cnf(instance))
    assert sum(map(len, clauses)) <= literals_at_most(instance) + sum(map(len, (host, pattern))) * 4
    with Solver(bootstrap_with=clauses) as solver:
        return solver.solve()


@pytest.mark.parametrize(
    ("most", "kind"),
    [
        ((4, 3), {}),
        ((2, 2), {"directed": True, "loops": True}),
        pytest.param((3, 3), {"directed": True}, marks=pytest.mark.slow),
        pytest.param((3, 3), {"loops": True}, marks=pytest.mark.slow),
    ],
)
def test_on_all_small_graphs(most, kind):
    for host, pattern in product(*(all_graphs(size, **kind) for size in most)):
        for problem in ("osi", "oisi"):
            assert satisfiable(problem, host, pattern) == bool(best_value(problem, host, pattern)), (host, pattern)
        best = best_value("mcois", host, pattern)
        assert [satisfiable("mcois", host, pattern, k) for k in (best, best + 1)] == [True, False], (host, pattern)


@pytest.mark.parametrize("problem", ["osi", "oisi", "mcois"])
def test_on_seeded_graphs_with_restrictions(problem):
    rng, answers = random.Random(problem), set()
    for _ in range(300):
        host, pattern, restrictions = random_question(rng, problem)
        best = best_value(problem, host, pattern, **restrictions)
        for k in [None] if problem != "mcois" else (0, best, best + 1, 99):
            answers.add(answer := satisfiable(problem, host, pattern, k, **restrictions))
            assert answer == (best >= (1 if k is None else k)), (host, pattern, restrictions, k)
    assert answers == {True, False}


def test_a_model_of_the_file_is_the_match_that_its_comments_describe(cli, tmp_path):
    assert cli("model", "osi", "0-1 1-3 2-3", "0-1 1-2", tmp_path / "q.cnf").exit_code == 0
    formula = CNF(from_file=tmp_path / "q.cnf")
    assert "c Variable 1 + 4*u + 1*v says that u goes to v (0 <= u < 3, 0 <= v < 4)." in formula.comments
    assert f"p cnf {formula.nv} {len(formula.clauses)}\n" in (tmp_path / "q.cnf").read_text()
    with Solver(bootstrap_with=formula.clauses) as solver:
        assert solver.solve()
        assert [divmod(x - 1, 4) for x in solver.get_model()[:12] if x > 0] == [(0, 0), (1, 1), (2, 3)]


@pytest.mark.parametrize(("problem", "k", "digest"), [("oisi", None, "2600578dc662"), ("mcois", 3, "149f4bf1b1b3")])
def test_the_clauses_stay_those_that_stored_proofs_refer_to(problem, k, digest):
    clauses = clauses_of(Cnf(make_instance(problem, cpsolve.read("0-1 1-3 2-4"), cpsolve.read("0-2 1-2"), k)))
    assert hashlib.sha256(repr(sorted(map(sorted, clauses))).encode()).hexdigest()[:12] == digest


@pytest.mark.parametrize(
    ("problem", "keywords", "error", "cause"),
    [
        ("mcos", {"k": 1}, NotApplicable, "mcos has no encoding"),
        ("mcois", {}, InputError, "mcois needs k"),
        ("osi", {"k": 1}, InputError, "k belongs to"),
        ("osi", {"max_span": 1}, NotApplicable, "cannot limit the span"),
        ("oisi", {"cyclic": True}, NotApplicable, "cannot read the orders as circles"),
        ("mcois", {"k": 1, "scoring": cpsolve.Scoring(edge=2)}, NotApplicable, "a CNF cannot"),
    ],
)
def test_the_rest_is_declined_with_the_cause(problem, keywords, error, cause, tmp_path):
    with pytest.raises(error, match=cause):
        cpsolve.write_cnf(problem, "0-1 1-2", "0-1", tmp_path / "q.cnf", **keywords)
    assert not list(tmp_path.glob("*.cnf"))


def test_a_huge_formula_is_refused_before_it_is_built(tmp_path):
    with pytest.raises(TooLarge, match="literals, and the limit is"):
        cpsolve.write_cnf("osi", OrderedGraph(1_000_000), OrderedGraph(1000), tmp_path / "q.cnf")


@pytest.mark.parametrize(("k", "feasible"), [(1, True), (2, False)])
def test_k_reaches_the_other_exports(k, feasible, cli, tmp_path):
    for name in ("m.mps", "m.pbtxt"):
        assert cli("model", "mcos", "0-2 1-3", "0-3 1-2", tmp_path / name, "-k", k).exit_code == 0
    model = cp_model.CpModel()
    model.proto.parse_text_format((tmp_path / "m.pbtxt").read_text())
    assert (cp_model.CpSolver().solve(model) == cp_model.OPTIMAL) == feasible
    row = next(row for row in pulp.LpProblem.fromMPS(str(tmp_path / "m.mps"))[1].constraints() if "reach" in row.name)
    assert (row.sense, -row.constant) == (pulp.LpConstraintGE, k)


@pytest.mark.parametrize(("method", "name"), [("cpsat", "m.pbtxt"), ("ilp", "m.lp")])
def test_writing_with_k_leaves_the_model_as_it_was(method, name, tmp_path):
    model = cpsolve.build_model("mcos", "0-2 1-3", "0-3 1-2", method, k=2)
    model.write(tmp_path / name)
    first = (tmp_path / name).read_text()
    model.write(tmp_path / name)
    assert (tmp_path / name).read_text() == first
    assert model.solve().status == "no"
