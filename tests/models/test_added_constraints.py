"""A model is solved on few cells, and must stay exact whatever a user adds."""

import random

import pytest
from ortools.sat import cp_model_pb2

import cpsolve
from cpsolve.generate import generate_graph
from cpsolve.models import cpsat_additions, widening
from tests.models.test_models import HOST, PATTERN, both_backends, require
from tests.oracle import PROBLEMS, matches, random_graph


def add_random_constraint(rng, model, host, pattern, best):
    """Returns the same constraint as a test of a mapping. It tends to hurt the best match."""
    cells = [(rng.randrange(len(pattern)), rng.randrange(len(host))) for _ in range(rng.randint(0, 3))]
    cells = list({*cells, *rng.sample(sorted(best.items()), min(len(best), rng.randint(0, 2)))}) or [(0, 0)]
    weights, limit = [rng.choice([1, 1, 2, -1]) for _ in cells], rng.choice([0, 0, 1])
    total = sum(weight * model.match(*cell) for weight, cell in zip(weights, cells, strict=True))
    kind = rng.choice(["at most", "at most", "at least", "equal", "even"])
    if kind == "even":  # by way of a variable of the user's own
        own = f"h{rng.randrange(3)}"
        half = (
            model.native.new_int_var(-5, 5, own)
            if model.method == "cpsat"
            else model.native.add_variable(own, -5, 5, "Integer")
        )
        require(model, total == 2 * half)
    else:
        require(model, {"at most": total <= limit, "at least": total >= limit, "equal": total == limit}[kind])

    def holds(mapping):
        value = sum(weight for weight, (u, v) in zip(weights, cells, strict=True) if mapping.get(u) == v)
        return {"at most": value <= limit, "at least": value >= limit, "equal": value == limit, "even": value % 2 == 0}[
            kind
        ]

    return holds


@both_backends
@pytest.mark.parametrize(("problem", "cases"), [*((problem, 64) for problem in PROBLEMS), ("mcos", 1)])
def test_random_constraints_agree_with_brute_force(monkeypatch, method, problem, cases):
    monkeypatch.setattr(widening, "_MOST_CASES", cases)
    rng = random.Random(problem + method)
    for _ in range(60 if problem == "mcos" else 20):
        kind = {"directed": rng.random() < 0.3, "loops": rng.random() < 0.2}
        host = random_graph(rng, rng.randint(4, 8), **kind)
        pattern = random_graph(rng, rng.randint(1, 3 if problem.endswith("si") else 6), **kind)
        restrictions = rng.choice([{}, {}, {"max_span": 4}, {"pins": {0: 1}} if problem != "mcois" else {}])
        model = cpsolve.build_model(problem, host, pattern, method, **restrictions)
        valid = list(matches(problem, host, pattern, **restrictions))
        for _ in range(2):
            best = max(valid, key=lambda found: found[1], default=({}, 0))[0]
            holds = add_random_constraint(rng, model, host, pattern, best)
            valid = [found for found in valid if holds(found[0])]
        result = model.solve()
        assert result.proved
        optimum = max((value for _, value in valid), default=None)
        assert (result.mapping, optimum) in valid if valid else result.status == "no"


def best_where(condition):
    return max(value for mapping, value in matches("mcos", HOST, PATTERN) if condition(mapping))


def test_scheduling_constraints_and_assumptions_survive_renumbering():
    model = cpsolve.build_model("mcos", HOST, PATTERN)
    cells = list(cpsolve.solve("mcos", HOST, PATTERN).mapping.items())
    tasks = [model.native.new_optional_fixed_size_interval_var(0, 1, model.match(*cell), "") for cell in cells[1:]]
    model.native.add_no_overlap(tasks)
    model.native.add_assumption(~model.match(*cells[0]))
    allowed = best_where(lambda f: cells[0] not in f.items() and sum(cell in f.items() for cell in cells[1:]) <= 1)
    assert model.solve().value == allowed


def test_every_field_that_names_a_variable_or_constraint_is_renumbered():
    def integer_fields(message):
        for field in message.fields:
            if field.type == field.TYPE_INT32:
                yield field.name
            elif field.message_type:
                yield from integer_fields(field.message_type)

    known = {*cpsat_additions.VARIABLE_FIELDS, *cpsat_additions.CONSTRAINT_FIELDS, "heads", "tails", "demands"}
    assert set(integer_fields(cp_model_pb2.ConstraintProto.DESCRIPTOR)) <= known


@both_backends
def test_a_constraint_on_the_models_own_helpers(method):
    model = cpsolve.build_model("mcos", HOST, PATTERN, method)
    if method == "ilp":
        model.native += model.native.objective >= best_where(lambda _: True) + 1
    else:
        kept = map(model.native.get_bool_var_from_proto_index, model.native.proto.objective.vars)
        model.native.add(sum(kept) > best_where(lambda _: True))
    assert model.solve().status == "no"


def test_bounds_and_values_of_pulp_variables():
    model = cpsolve.build_model("mcos", HOST, PATTERN, "ilp")
    own = model.native.add_variable("match_0_0", 0, 9)
    model.match(1, 5).lowBound = 1
    model.native += own == 3 * model.match(1, 5)
    assert model.solve().value == best_where(lambda mapping: mapping.get(1) == 5)
    assert (own.varValue, model.match(1, 5).varValue) == (3, 1)


@both_backends
def test_real_proteins(shared, method):
    host, pattern = (cpsolve.read(shared / f"data/proteins/{name}.ent.gz") for name in ("d1aw0a_", "d1cpza_"))
    assert cpsolve.solve("mcos", host, pattern, method).headline() == "MCOS: optimal, 215 edges"
    model = cpsolve.build_model("mcos", host, pattern, method)
    require(model, model.match(31, 34) == 0)
    assert model.solve().headline() == "MCOS: optimal, 207 edges"


@both_backends
def test_large_instances_are_narrowed_and_agree_with_the_search(method):
    host = generate_graph("pathwidth", 1, n=70, width=5)
    pattern = cpsolve.OrderedGraph(60, [*host.subgraph(range(60)).edges[3:], (0, 30), (7, 50)])
    result = cpsolve.solve("mcos", host, pattern, method)
    assert "verified bound" in result.reason
    assert (result.status, result.value) == ("optimal", cpsolve.solve("mcos", host, pattern).value)
