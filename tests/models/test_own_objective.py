"""Objectives, hints and variables of the user's, against brute force."""

import random
from itertools import product

import pulp
import pytest

import cpsolve
from cpsolve import Scoring
from cpsolve.generate import generate_graph
from tests.oracle import PROBLEMS, matches, random_graph
from tests.search.test_scores import questions, score

pytestmark = pytest.mark.parametrize("method", ["cpsat", "ilp"])
PATH = "0-1 1-2 2-3 3-4"


def require(model, constraint):
    model.native.add(constraint)


def aim(model, expression, maximise=True):
    if model.method == "cpsat":
        (model.native.maximize if maximise else model.native.minimize)(expression)
    else:
        model.native.sense = pulp.LpMaximize if maximise else pulp.LpMinimize
        model.native.setObjective(expression + 0)


def hint(model, variable, value):
    model.native.add_hint(variable, value) if model.method == "cpsat" else variable.setInitialValue(value)


def new_integer(model, most):
    if model.method == "cpsat":
        return model.native.new_int_var(0, most, "own")
    return model.native.add_variable("own", 0, most, pulp.LpInteger)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_linear_objective_agrees_with_brute_force(method, problem):
    rng = random.Random(problem)
    for _ in range(10):
        kind = {"directed": rng.random() < 0.4, "loops": rng.random() < 0.3}
        host, pattern = random_graph(rng, 5, 0.6, **kind), random_graph(rng, rng.randint(2, 4), 0.4, **kind)
        cyclic, maximise, unit = rng.random() < 0.25, rng.random() < 0.5, rng.choice([1, 0.37, 1e-6])
        on_pairs = {pair: rng.randint(-3, 3) * unit for pair in product(pattern.vertices, host.vertices)}
        on_edges = {pair: rng.randint(-4, 4) * unit for pair in product(pattern.edges, host.edges)}

        def is_kept(f, edge, image):
            ends = f.get(edge[0]), f.get(edge[1])
            return ends == image or (not host.directed and ends[::-1] == image)  # noqa: B023

        found = [f for f, _ in matches(problem, host, pattern, cyclic=cyclic)]
        worth = [
            7 + sum(map(on_pairs.get, f.items())) + sum(w * is_kept(f, *pair) for pair, w in on_edges.items())
            for f in found
        ]
        model = cpsolve.build_model(problem, host, pattern, method, cyclic=cyclic)
        terms = [w * model.match(*pair) for pair, w in on_pairs.items()]
        aim(model, total := 7 + sum(terms + [w * model.kept(*pair) for pair, w in on_edges.items()]), maximise)
        result = model.solve(workers=1)
        if not found:
            assert (result.status, result.mapping) == ("no", None)
            continue
        best = pytest.approx(max(worth) if maximise else min(worth), abs=1e-9)
        assert (result.status, result.value, result.bound) == ("optimal", best, best)
        assert worth[found.index(result.mapping)] == best == model.value_of(total)
        assert all(model.value_of(model.kept(*pair)) == is_kept(result.mapping, *pair) for pair in on_edges)


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_a_constraint_on_a_scored_model_can_force_a_negative_score(method, problem):
    negative = 0
    for host, pattern, options, found, _ in questions(problem, 30, most=5):
        u, v = len(pattern) - 1, 0
        model = cpsolve.build_model(problem, host, pattern, method, **options)
        require(model, model.match(u, v) == 1)
        values = [float(score(problem, host, pattern, f, **options)) for f in found if f.get(u) == v]
        result = model.solve(workers=1)
        assert (result.status, result.value) == (("optimal", pytest.approx(max(values))) if values else ("no", None))
        assert not values or model.value_of(model.value()) == pytest.approx(result.value)
        negative += bool(values) and max(values) < 0
    assert negative


def test_a_variable_of_the_user_has_its_value(method):
    model = cpsolve.build_model("osi", PATH, "0-1", method)
    require(model, (place := new_integer(model, 9)) == sum(v * model.match(1, v) for v in range(5)))
    require(model, place >= 2)
    assert model.solve().mapping[1] == model.value_of(place)
    for maximise, expected in ((False, 2), (True, 4)):
        aim(model, place, maximise)
        result = model.solve()
        assert (result.value, result.mapping[1], model.value_of(2 * place + 1)) == (
            expected,
            expected,
            2 * expected + 1,
        )
    assert result.headline() == "OSI: optimal, objective 4"
    require(model, place >= 5)
    assert model.solve().status == "no"
    with pytest.raises(cpsolve.InputError, match="no values"):
        model.value_of(place)


def test_k_stays_a_constraint(method):
    model = cpsolve.build_model("mcos", PATH, "0-1 1-2 2-3", method, k=2)
    aim(model, sum(model.match(u, v) for u, v in product(range(4), range(5))), maximise=False)
    assert model.solve().value == 3


@pytest.mark.parametrize("problem", ["osi", "mcos", "mcois"])
@pytest.mark.parametrize("own", [False, True])
def test_a_hint_decides_among_equal_answers(method, problem, own):
    for start in range(4):
        model = cpsolve.build_model(problem, PATH, "0-1", method)
        if own:
            aim(model, 2 * sum(model.kept((0, 1), (v, v + 1)) for v in range(4)))
        hint(model, model.match(0, start), 1)
        assert model.solve().mapping == {0: start, 1: start + 1}


def test_a_poor_hint_does_not_cost_the_optimum(method):
    model = cpsolve.build_model("mcos", PATH, PATH, method)
    hint(model, model.match(0, 3), 1)
    assert model.solve().value == 4
    hint(model, model.match(1, 0), 1)
    hint(model, model.match(2, 0), 1)
    with pytest.warns(cpsolve.InputWarning, match="hint"):
        assert model.solve().value == 4


@pytest.mark.parametrize("use", ["constraint", "objective", "value", "hint or condition"])
def test_a_variable_of_another_model_is_refused(method, use):
    model, other = (cpsolve.build_model("mcos", PATH, "0-1 1-2", method) for _ in range(2))
    stranger = other.match(1, 2)
    model.solve()
    if use == "objective":
        aim(model, stranger + model.match(0, 0))
    elif use == "hint or condition" and method == "cpsat":
        model.native.add(model.match(0, 0) == 1).only_enforce_if(~stranger)
    elif use != "value":
        require(model, stranger == 1)
    with pytest.raises(cpsolve.InputError, match="another model"):
        model.value_of(stranger) if use == "value" else model.solve()


def test_kept_takes_only_edges(method):
    model = cpsolve.build_model("mcos", PATH, "0-1", method)
    with pytest.raises(cpsolve.InputError, match=r"\(0, 2\) is not an edge of the host"):
        model.kept((1, 0), (0, 2))


def test_a_model_too_hard_for_its_solver_still_gives_the_start(method):
    host, pattern = (generate_graph("random", seed, n=24, p=0.25) for seed in (1, 2))
    model = cpsolve.build_model("mcos", host, pattern, method)
    aim(model, sum(3 * model.kept(*pair) for pair in product(pattern.edges, host.edges)))
    result = model.solve(time_limit=4, workers=1)
    assert result.value >= 0.8 * cpsolve.solve("mcos", host, pattern, scoring=Scoring(edge=3)).value
    assert result.bound is None or result.bound >= result.value
