"""Beginning from a user's match, and the share of the search that is done."""

import json

import pytest

import cpsolve
from cpsolve import InputError
from cpsolve.dispatch.stages import METHODS
from cpsolve.generate import generate_graph

HOST, PATTERN = (generate_graph("random", seed, n=n, p=0.4) for seed, n in ((1, 8), (2, 7)))


@pytest.mark.parametrize("problem", ["mcos", "mcois"])
def test_every_form_of_a_start_is_kept_at_once(problem, file):
    best = cpsolve.solve(problem, HOST, PATTERN)
    text = json.dumps(best.to_dict())
    for start in (best, best.mapping, best.to_dict(), text, file("r.json", text), str(file("r.out", text))):
        assert cpsolve.solve(problem, HOST, PATTERN, start=start, time_limit=0).mapping == best.mapping
    for method in (*METHODS[3:], "cpsat:alone"):
        for start in (best, {0: 7}):
            assert cpsolve.solve(problem, HOST, PATTERN, method, start=start).headline() == best.headline()
    assert cpsolve.solve(problem, HOST, PATTERN, start=best, certificate=True).certificate.bound == best.value


def test_an_embedding_settles_the_question():
    result = cpsolve.solve("osi", "0-1 1-2 2-3", "0-1", start={0: 2, 1: 3})
    assert (result.status, result.mapping, result.reason) == ("yes", {0: 2, 1: 3}, "the start settles it")


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({0: 2, 1: 1}, "does not keep the order"),
        ({0: 0}, "leaves a pattern vertex out"),
        ({0: 0, 1: 2}, "edge is missing"),
        ({0: 0, 1: 9}, "9 is not a vertex of the host"),
        ({0: 0, "0": 1}, "twice"),
        ('{"0": 0, "0": 1}', "same key twice"),
        ('{"0": [1]}', "not a vertex of the host"),
        ("{0: 1}", "not valid JSON"),
        ("missing.json", "missing.json: no such file"),
        ("result.txt", "a match must be the output of --json"),
        (".", "a folder goes with checkpoint"),
        ([0, 1], "must be a result"),
    ],
)
def test_an_invalid_start_is_refused_with_the_cause(start, cause):
    with pytest.raises(InputError, match=cause):
        cpsolve.solve("osi", "0-1 1-2 2-3", "0-1", start=start)


def test_start_still_names_a_column(file, cli):
    path = file("rooms.csv", "name,a,b\nx,1,3\ny,2,4\n")
    assert cpsolve.solve("osi", path, "0-1", start="a", end="b", format="intervals").status == "yes"
    assert cli("solve", "osi", path, "0-1", "--start", "a", "--end", "b", "--format", "intervals").exit_code == 0
    assert "0->1 1->2" in cli("solve", "osi", "0-1 1-2", "0-1", "--start", '{"0": 1, "1": 2}').output


@pytest.mark.parametrize(
    ("problem", "sizes", "keywords"),
    [("oisi", (600, 18), {}), ("mcos", (30, 30), {}), ("mcois", (50, 50), {}), ("oisi", (400, 18), {"cyclic": True})],
)
def test_progress_gets_the_share_that_is_done(problem, sizes, keywords):
    shares = []

    def watch(method, value, bound, done):
        shares.extend([done] if done else [])
        if len(set(shares)) > 1:
            raise KeyboardInterrupt

    graphs = (generate_graph("random", seed, n=n, p=0.5) for seed, n in enumerate(sizes))
    with pytest.raises(cpsolve.Interrupted):
        cpsolve.solve(problem, *graphs, progress=watch, workers=1, **keywords)
    assert 0 < min(shares) < max(shares) <= 1
