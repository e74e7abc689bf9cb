"""What users see of a solve: the plan, the record and the log."""

import json
import logging
import pickle
import random

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch.stages import STAGES
from cpsolve.dispatch.terms import Terms
from cpsolve.experiment import run_experiment
from cpsolve.generate import generate_graph as graph
from cpsolve.generate import generate_pair
from cpsolve.runtime.run import Run
from tests.oracle import PROBLEMS, random_pair

PAIR = graph("random", 1, n=44, p=0.5), graph("random", 2, n=44, p=0.5)
EMBEDDING = graph("random", 1, n=100), graph("random", 2, n=14)


def question(problem):
    return {"mcois": PAIR, "mcos": (graph("random", 1, n=20), graph("random", 2, n=20))}.get(problem, EMBEDDING)


def never_ending(run):
    while not run.stopped:
        run.spend(0.01)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_plan_accounts_for_every_stage_and_solves_nothing(problem, monkeypatch):
    monkeypatch.setattr(Run, "tighten", lambda *_: pytest.fail("a stage ran"))
    plan = cpsolve.explain(problem, *question(problem))
    names = [stage.name for stage in plan.stages]
    assert sorted([*names, *plan.skipped]) == sorted(STAGES)
    assert "cpsat" in names
    assert all(plan.skipped.values())
    assert "None" not in str(plan)
    assert json.loads(json.dumps(plan.to_dict()))["stages"][0]["reason"] == plan.stages[0].reason


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("method", ["auto", "search", "cpsat"])
def test_the_record_follows_the_plan_and_fits_the_result(problem, method):
    rng = random.Random(1)
    for pair in [*(random_pair(rng, problem) for _ in range(15)), *[question(problem)] * (method != "cpsat")]:
        result, plan = cpsolve.solve(problem, *pair, method), cpsolve.explain(problem, *pair, method)
        ran = {stage.name: stage for stage in result.stages}
        assert [stage.name for stage in plan.stages if stage.name in ran] == list(ran)
        prover = ran[result.proved_by]
        assert (prover.outcome, prover.bound) == ("proved", result.bound)
        assert result.reason.removeprefix("requested: ") == prover.reason
        assert result.method == result.proved_by.partition(":")[0]
        assert max((stage.value for stage in ran.values() if stage.value is not None), default=None) == result.value
        assert pickle.loads(pickle.dumps(result)) == result


def test_the_match_and_the_proof_may_come_from_different_stages():
    result = cpsolve.solve("mcois", *PAIR, workers=1)
    tabu, dolls, *_ = result.stages
    assert (tabu.name, tabu.bound, tabu.nodes, dolls.name) == ("search:tabu", None, None, result.proved_by)
    assert (result.reason, dolls.nodes > 1000, tabu.value > 5) == ("Russian-doll search", True, True)
    assert 0 < tabu.seconds + dolls.seconds <= result.seconds


def test_a_limit_leaves_no_prover():
    assert cpsolve.solve("mcois", *PAIR, time_limit=0).stages == ()
    result = cpsolve.solve("mcois", *(graph("random", seed, n=100) for seed in (1, 2)), time_limit=0.2)
    outcomes = {stage.outcome.partition(":")[0] for stage in result.stages}
    assert (result.proved_by, outcomes - {"finished", "gave up"}) == (None, {"stopped"})
    assert result.reason in [stage.reason for stage in result.stages if stage.value == result.value]


def test_one_worker_repeats_every_turn():
    pair = graph("rna", 3, n=70), graph("rna", 4, n=70)
    results = [cpsolve.solve("mcois", *pair, "search", workers=1) for _ in range(3)]
    records = [[(stage.name, stage.value, stage.bound, stage.nodes) for stage in one.stages] for one in results]
    assert len(records[0]) >= 3
    assert records[0] == records[1] == records[2]
    assert results[0].mapping == results[1].mapping == results[2].mapping


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_cpsat_answers_when_the_search_is_stuck(plant, problem, workers):
    pair = generate_pair("permutation-spider", n=9, k=6)
    expected = cpsolve.solve(problem, *pair)
    for name in (name for name in STAGES if name != "cpsat"):
        plant(name, never_ending, Terms())
    result = cpsolve.solve(problem, *pair, workers=workers)
    assert (result.headline(), result.method, result.proved_by) == (expected.headline(), "cpsat", "cpsat")


def test_an_error_in_a_later_stage_reaches_the_caller(plant):
    plant("search:tabu", never_ending)
    plant("search:dolls", lambda run: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cpsolve.solve("mcois", *PAIR, workers=1)


def test_instances_on_which_one_stage_would_stall_the_others():
    host, clique = graph("random", n=300, p=0.9), graph("random", n=50, p=1)
    assert cpsolve.solve("osi", host, clique, max_span=55, workers=1).proved_by == "search:bitsets"
    result = cpsolve.solve("mcois", graph("permutation", n=400), cpsolve.permutation_graph(range(400)), workers=1)
    assert (result.status, result.proved_by) == ("optimal", "search:subsets")
    largest = cpsolve.solve("mcois", graph("random", n=120, p=0.5), clique, workers=1)
    sizes = [
        cpsolve.solve("osi", graph("random", n=120, p=0.5), clique.subgraph(range(largest.value + more)))
        for more in (0, 1)
    ]
    assert [largest.proved_by, *(one.status for one in sizes)] == ["search:subsets", "yes", "no"]


def test_a_stage_that_does_not_fit_says_why():
    for call in (cpsolve.solve, cpsolve.explain):
        with pytest.raises(cpsolve.NotApplicable, match="search:dolls does not apply: it solves only mcois"):
            call("mcos", *PAIR, "search:dolls")
        with pytest.raises(cpsolve.InputError, match="did you mean 'search:band'"):
            call("mcos", *PAIR, "band")


def test_the_log_shows_the_stages_as_they_work(caplog):
    with caplog.at_level(logging.INFO, "cpsolve"):
        result = cpsolve.solve("mcois", *PAIR, workers=1)
    lines = [line for line in caplog.messages if line.startswith("search:")]
    assert lines[0] == "search:tabu starts: tabu search"
    assert f"search:dolls: value {result.value}, bound {result.bound}" in lines
    assert any(line.startswith("search:dolls proved") for line in lines)


def test_the_command_prints_the_record(cli):
    words = "solve", "mcos", "0-2 1-3 3-14", "0-3 1-2 5-14", "--method", "search"
    outcome = cli(*words, "--explain", "--verbose")
    assert ["search:lagrangian", "2", "2", "proved"] in [
        [cells[place] for place in (0, 3, 4, 6)]
        for line in outcome.stdout.splitlines()
        if len(cells := line.split()) == 7
    ]
    assert "skipped search:small: the graphs have more than 150 pairs of vertices" in outcome.stdout
    assert "search:lagrangian starts" in outcome.stderr
    plain, explained = (json.loads(cli(*words, "--json", *flag).stdout) for flag in ([], ["--explain"]))
    assert (plain["proved_by"], plain["stages"][0]["bound"], "plan" in plain) == ("search:lagrangian", 2, False)
    assert explained["plan"]["skipped"]["cpsat"] == "the method is search"


def test_experiments_force_stages_and_store_the_record(file, tmp_path):
    config = """problems = ["mcois"]
methods = ["search:band", "search:knots"]
[[instances]]
family = "random"
parameters.n = 8
"""
    band, knots = run_experiment(file("a.toml", config), tmp_path / "out").rows
    assert (band["proved_by"], band["stages"][0]["value"], knots["status"]) == (
        "search:band",
        band["value"],
        "not-applicable",
    )


def test_certificates_models_and_neighbours_have_a_record_too():
    host, pattern = question("mcos")
    assert cpsolve.solve("mcos", host, pattern, certificate=True).proved_by == "search:lagrangian"
    assert cpsolve.build_model("osi", host, pattern.subgraph(range(4))).solve().stages[0].name == "cpsat"
    hits = cpsolve.nearest(pattern, {"a": host, "none": OrderedGraph(3)}, top=2)
    assert [hit.result.proved_by in [stage.name for stage in hit.result.stages] for hit in hits] == [True, True]


def test_the_reason_says_when_more_time_would_not_help(plant):
    def give_up(run):
        raise cpsolve.NotApplicable("its table is full")

    plant("search:band", give_up)
    result = cpsolve.solve("mcos", cpsolve.read("0-1 1-2"), cpsolve.read("0-1"), "search:band")
    assert result.reason.endswith("more time would not help, since search:band gave up: its table is full")


def test_no_stage_shows_a_bound_above_the_sizes(plant):
    plant("search:band", lambda run: run.tighten(600))
    assert cpsolve.solve("mcos", cpsolve.read("0-1 1-2"), cpsolve.read("0-1"), "search:band").stages[0].bound == 1


def test_the_repr_of_a_result_shows_its_match_and_nothing_unset():
    result = cpsolve.Result(problem="osi", status=cpsolve.Status.YES, mapping={"a": 0}, method="shift")
    assert repr(result) == "Result(problem='osi', status='yes', mapping={'a': 0}, method='shift')"
    assert "value=0, bound=0, mapping={}" in repr(cpsolve.solve("mcos", OrderedGraph(0), OrderedGraph(0)))
    assert "11: 11, ... 988 more}" in repr(cpsolve.solve("osi", OrderedGraph(1000), OrderedGraph(1000)))
    assert "status='yes', order=[2, 1, 0], method=" in repr(cpsolve.find_ordering("0-1 0-2", "perfect-elimination"))
