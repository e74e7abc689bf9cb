import json
import logging
import math
import random
import re
import tempfile

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch.opinions import Opinions
from cpsolve.dispatch.stages import METHODS
from cpsolve.generate import generate_graph
from cpsolve.search.mcos.branch_and_bound import BranchAndBound
from tests.checker.questions import random_question
from tests.dispatch.test_stages import questions
from tests.oracle import PROBLEMS

HOST, PATTERN = "0-1 1-4 2-3 0-5", "0-1 1-3"


@pytest.fixture
def wrong_search(monkeypatch, plant, tmp_path):
    """A method that calls the first thing it sees optimal."""
    plant("search:small", lambda run: run.exhausted())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


@pytest.mark.parametrize(
    ("problem", "method", "checker"),
    [
        ("osi", "shift", "cpsat"),
        ("mcos", "search", "cpsat"),
        ("osi", "cpsat", "shift"),
        ("mcos", "ilp", "vertex-cover"),
    ],
)
def test_the_other_side_confirms(problem, method, checker):
    host, pattern = generate_graph("interval", 1, n=30, reach=2), generate_graph("interval", 2, n=8, reach=2)
    result = cpsolve.solve(problem, host, pattern, method, cross_check=True)
    assert (result.checked_by, result.check) == (checker, f"confirmed by {checker}")


def test_a_model_is_checked_by_search_if_nothing_specialized_applies():
    host, pattern = generate_graph("random", 1, n=60), generate_graph("random", 2, n=20, p=0.9)
    assert cpsolve.solve("osi", host, pattern, "cpsat", cross_check=True).checked_by == "search"


def test_a_second_opinion_that_cannot_finish_confirms_nothing():
    host, pattern = (generate_graph("random", seed, n=48, p=0.5) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, cross_check=True, check_time_limit=0.05)
    assert (result.status, result.checked_by) == ("optimal", None)
    assert re.fullmatch("not confirmed: [a-z, ]+ ran out of time", result.check)
    result = cpsolve.solve("mcois", host, pattern, cross_check=True, check_time_limit=0)
    assert result.check == "not confirmed: the cross-check ran out of time"


def test_an_answer_without_a_proof_is_not_confirmed():
    host, pattern = (generate_graph("random", seed, n=12) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, time_limit=0, cross_check=True, check_time_limit=30)
    assert (result.status, result.checked_by) == ("feasible", None)
    assert result.check.startswith("not confirmed")
    assert result.check.endswith(f"proved that the optimum is {cpsolve.solve('mcois', host, pattern).value}")


def test_the_log_names_each_opinion_and_its_outcome(caplog, monkeypatch):
    monkeypatch.setattr(Opinions, "exact", lambda self: [])
    host, pattern = (generate_graph("random", seed, n=14, p=0.5) for seed in (1, 2))
    with caplog.at_level(logging.INFO, "cpsolve"):
        result = cpsolve.solve("mcois", host, pattern, "search:dolls", cross_check=True)
    asked = re.findall(r"the cross-check asks (.*), for up to", caplog.text)
    assert result.checked_by
    assert f"{asked[-1]} answers optimal" in caplog.text
    assert "no other stage applies" not in caplog.text


def test_a_useless_check_time_limit_is_named(cli):
    with pytest.raises(cpsolve.InputError, match=r"^check_time_limit must be"):
        cpsolve.solve("osi", *(cpsolve.read("0-1"),) * 2, cross_check=True, check_time_limit=-1)
    assert "nothing without --cross-check" in cli("solve", "osi", "0-1", "0-1", "--check-time-limit", "3").stderr


@pytest.mark.parametrize("limit", [60, math.inf])
def test_an_independent_stage_says_that_it_is_one(limit, monkeypatch):
    monkeypatch.setattr("cpsolve.dispatch.opinions.MOST_LITERALS", 0)  # or a DRAT proof confirms it
    host, pattern = (generate_graph("vertex-cover", seed, n=150, size=2) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, "vertex-cover", cross_check=True, check_time_limit=limit)
    assert result.checked_by in ("search", "pathwidth")
    assert re.fullmatch(r"confirmed by \S+, a stage that shares no solving code with vertex-cover", result.check)


def test_a_reference_that_rests_on_the_same_theorem_says_so():
    host, pattern = (generate_graph("threshold", seed, n=600) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, cross_check=True, check_time_limit=4)
    assert result.checked_by == "reference"
    assert result.check.endswith("the same theorem as inclusion and so checks the code, not the theorem")


def test_a_stage_that_calls_the_first_is_not_asked(caplog, monkeypatch):
    monkeypatch.setattr(Opinions, "exact", lambda self: [])
    host, pattern = (generate_graph("rna", seed, n=200, knots=0) for seed in (1, 2))
    with caplog.at_level(logging.INFO, "cpsolve"):
        result = cpsolve.solve("mcos", host, pattern, "nested", cross_check=True)
    assert result.check.startswith("confirmed by search:lagrangian")
    assert "search:knots" not in caplog.text


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("rung", ["stages", "references"])
def test_no_rung_contradicts_a_right_answer(problem, rung, monkeypatch):
    for other in {"exact", "stages", "references"} - {rung}:
        monkeypatch.setattr(Opinions, other, lambda self: [])
    for number, (host, pattern, restrictions) in enumerate(questions(problem, 80)):
        k = number % 5 if problem.startswith("mc") and number % 3 == 0 else None
        result = cpsolve.solve(problem, host, pattern, k=k, cross_check=True, **restrictions)
        assert result.checked_by or restrictions.keys() & {"max_span", "max_duration"}, result.check


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_certificate_by_itself_confirms_a_right_answer(problem, exact_opinion):
    exact_opinion("certificate")
    rng = random.Random(problem)
    for _ in range(100):
        host, pattern, options = random_question(rng, "mcois" if problem == "mcos" else problem)
        if problem.startswith("mc"):
            options["k"] = rng.choice([None, 0, 2, 4, 20])
        if problem == "mcois":
            options["scoring"] = rng.choice([None, cpsolve.Scoring(vertex=2.5)])
        result = cpsolve.solve(problem, host, pattern, cross_check=True, **options)
        assert result.checked_by == "certificate" or (result.status == "yes" and result.checked_by), result.check


def test_a_disagreement_with_a_reference_can_be_replayed(wrong_search, cli, monkeypatch):
    for rung in ("exact", "stages"):
        monkeypatch.setattr(Opinions, rung, lambda self: [])
    outcome = cli("solve", "mcois", HOST, PATTERN, "--method", "search", "--cross-check", "--json")
    report = json.loads(outcome.stdout)
    assert [result["method"] for result in report["results"]] == ["search", "reference"]
    assert cli("replay", report["saved"]).exit_code == 4
    monkeypatch.undo()
    assert cli("replay", report["saved"]).exit_code == 0


def test_compare_skips_methods_that_would_list_too_many_inversions():
    pair = generate_graph("permutation", n=21_000), cpsolve.permutation_graph("25314")
    results = cpsolve.compare("oisi", *pair, methods=["inclusion", "search:values", "reference"])
    assert [(result.method, result.status) for result in results] == [("search:values", "yes"), ("reference", "yes")]
    assert "needs the inversions as edges" in results.skipped["inclusion"]


@pytest.mark.parametrize("problem", ["osi", "mcos"])
def test_a_wrong_method_is_caught(wrong_search, problem):
    with pytest.raises(cpsolve.Disagreement) as caught:
        cpsolve.solve(problem, cpsolve.read(HOST), cpsolve.read(PATTERN), "search", cross_check=True)
    assert [result.method for result in caught.value.results] == ["search", "cpsat"]
    assert cpsolve.read(caught.value.saved / "host.json") == cpsolve.read(HOST)


def test_a_disagreement_exits_with_4_and_can_be_replayed(wrong_search, cli, monkeypatch):
    outcome = cli("solve", "mcos", HOST, PATTERN, "--method", "search", "--cross-check", "--pin", "0=0", "--json")
    assert outcome.exit_code == 4
    saved = json.loads(outcome.stdout)["saved"]
    assert f"cpsolve replay {saved}" in outcome.stderr
    assert cli("replay", saved).exit_code == cli("compare", "mcos", HOST, PATTERN).exit_code == 4
    monkeypatch.undo()
    assert cli("replay", saved).exit_code == 0


def test_compare_accounts_for_every_method():
    results = cpsolve.compare("mcois", cpsolve.read(HOST), cpsolve.read(PATTERN))
    assert {result.value for result in results} == {4}
    assert [*results.skipped, *(result.method for result in results)] == list(METHODS)
    assert results.skipped["shift"] == "it solves only osi"


BANDED = generate_graph("pathwidth", 1, n=70, width=5)
LARGE = BANDED, OrderedGraph(60, [*BANDED.subgraph(range(60)).edges[3:], (0, 30), (7, 50)])


@pytest.mark.parametrize("certificate", [False, True])
def test_large_mcos_is_confirmed_by_its_certificate(certificate):
    result = cpsolve.solve("mcos", *LARGE, "search", cross_check=True, certificate=certificate)
    assert (result.checked_by, result.check) == ("certificate", "confirmed by certificate")


def test_a_wrong_method_is_caught_on_large_mcos(wrong_search):
    with pytest.raises(cpsolve.Disagreement):
        cpsolve.solve("mcos", *LARGE, "search", cross_check=True)


def test_an_unsound_engine_does_not_confirm_itself(monkeypatch):
    monkeypatch.setattr(BranchAndBound, "solve", lambda self: self.run.exhausted())
    with pytest.raises(cpsolve.CheckFailed, match="certificate does not hold"):
        cpsolve.solve("mcos", *LARGE, "search", cross_check=True)


def test_a_certificate_that_is_not_verified_in_time_confirms_nothing():
    result = cpsolve.solve("mcos", *LARGE, cross_check=True, check_time_limit=0, certificate=True)
    assert (result.status, result.checked_by) == ("optimal", None)


def test_a_certificate_that_is_too_large_leaves_the_turn_to_the_next_opinion(monkeypatch):
    monkeypatch.setattr("cpsolve.search.mcos.branch_and_bound._MOST_STATE_BYTES", 0)
    monkeypatch.setattr("cpsolve.dispatch.opinions.is_large", lambda _: True)
    assert cpsolve.solve("mcos", "0-2 1-3 2-4", "0-1 0-2 1-2", cross_check=True).checked_by not in (None, "certificate")
