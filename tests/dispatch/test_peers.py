"""A user's own function in `compare`."""

import tempfile
from functools import partial

import numpy as np
import pytest

import cpsolve
from tests.oracle import PROBLEMS, matches

HOST, PATTERN = cpsolve.read("0-1 1-4 2-3 0-5"), cpsolve.read("0-1 1-3")


def brute_force(problem, host, pattern, seconds, workers):
    assert (problem in PROBLEMS, seconds > 0, workers >= 1) == (True, True, True)
    mapping, _ = max(matches(problem, host, pattern), key=lambda match: match[1], default=(None, 0))
    if mapping is None:
        return {"status": "no"}
    image = np.array([mapping.get(u, -1) for u in pattern.vertices])
    return {"status": "yes" if problem in ("osi", "oisi") else "optimal", "image": image, "nodes": np.int64(7)}


def answering(answer):
    return lambda *_: answer


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_right_function_stands_beside_the_methods(problem):
    ours, theirs = cpsolve.compare(problem, HOST, PATTERN, methods=["cpsat", brute_force])
    assert (theirs.method, theirs.proved_by, theirs.stages[0].nodes) == ("brute_force", "brute_force", 7)
    assert (theirs.headline(), theirs.similarity) == (ours.headline(), ours.similarity)
    assert theirs.to_dict().keys() == ours.to_dict().keys()


@pytest.mark.parametrize(
    ("problem", "answer", "error", "cause"),
    [
        ("osi", {"status": "yes", "image": [0, 1, 2, 3]}, cpsolve.CheckFailed, "edge is missing"),
        ("osi", {"status": "yes", "image": [0, 1, 2, 2**70]}, cpsolve.CheckFailed, "leaves the host"),
        ("osi", {"status": "no", "image": [0, 1, 2, 4]}, cpsolve.CheckFailed, "returns an embedding"),
        ("osi", {"status": "no"}, cpsolve.Disagreement, "says no"),
        ("mcos", {"status": "optimal", "value": 1}, cpsolve.Disagreement, "value 1, bound 1"),
        ("mcos", {"status": "feasible", "value": 3}, cpsolve.Disagreement, "value 3"),
        ("mcos", {"status": "feasible", "value": 2, "image": [0, 1, -1, -1]}, cpsolve.CheckFailed, "worth 1"),
        ("mcos", {"status": "optimal", "value": 1, "bound": 2}, cpsolve.CheckFailed, "the bound 2"),
        ("mcos", {"status": "feasible", "image": [0, 1]}, cpsolve.CheckFailed, "wrong length"),
        ("mcos", {"status": "feasible", "image": {0: 1}}, cpsolve.InputError, "must be a list"),
        ("mcos", {"status": "feasible", "value": 1.5}, cpsolve.InputError, "whole number"),
        ("mcos", {"status": "optimal"}, cpsolve.InputError, "neither a value nor an image"),
        ("mcos", {"status": "yes"}, cpsolve.InputError, "mcos has optimal"),
        ("osi", {"status": "yes", "mapping": {0: 4, 1: 3}}, cpsolve.InputError, "the key 'mapping'"),
        ("mcos", 2, cpsolve.InputError, "must return a dict"),
    ],
)
def test_a_wrong_function_is_caught(problem, answer, error, cause, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(error, match=cause):
        cpsolve.compare(problem, HOST, PATTERN, methods=["search", answering(answer)])


def test_an_answer_without_a_match_says_so():
    (result,) = cpsolve.compare("osi", HOST, PATTERN, methods=[answering({"status": "yes"})])
    assert (result.status, result.mapping, "no match to check" in result.reason) == ("yes", None, True)


def test_functions_get_distinct_names_and_may_decline():
    def search(*_):
        raise cpsolve.NotApplicable("only trees")

    results = cpsolve.compare("mcos", HOST, PATTERN, methods=["auto", search, brute_force, partial(brute_force)])
    assert [result.method for result in results] == ["auto", "brute_force", "brute_force 2"]
    assert results.skipped == {"search 2": "only trees"}
    assert (
        "cannot limit the span"
        in cpsolve.compare("mcos", HOST, PATTERN, methods=[brute_force], max_span=2).skipped["brute_force"]
    )


def test_its_disagreement_replays_our_side(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(cpsolve.Disagreement) as caught:
        cpsolve.compare("osi", HOST, PATTERN, methods=["search", answering({"status": "no"})])
    outcome = cli("replay", caught.value.saved)
    assert (outcome.exit_code, "<lambda> is not a method" in outcome.stderr) == (0, True)
