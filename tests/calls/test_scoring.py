"""A scoring as users give it: in calls, on the command line, in configs and in saved disagreements."""

import json
import tempfile

import numpy as np
import pandas as pd
import pytest

import cpsolve
from cpsolve import OrderedGraph, Scoring
from cpsolve.dispatch.replay import load_disagreement, save_disagreement
from cpsolve.experiment import run_experiment
from cpsolve.graph.instance import make_instance

HOST = OrderedGraph(5, [(0, 4), (1, 3)], labels="GGACC", edge_weights=[1, 2])
PATTERN = OrderedGraph(4, [(0, 3), (1, 2)], labels="GGCC", edge_weights=[0.5, 4])
NCBI = "# a comment\n   A  C  G\nA  1 -1 -1\nC -1  2 -1\nG -1 -1  3\n"
TABLE = pd.DataFrame([[1, -1, -1], [-1, 2, -1], [-1, -1, 3]], list("ACG"), list("ACG"))
BEST = 10 + 7.5 - 1.25  # both edges, with a gap of one in the host


def scored(vertex):
    return Scoring(vertex, "sum", gap_open=1, gap_extend=0.25)


def test_every_form_of_a_matrix_gives_the_same(file):
    triangle = {(a, b): TABLE.loc[a, b] for a in "ACG" for b in "ACG" if a <= b}
    array = TABLE.loc[list(PATTERN.labels), list(HOST.labels)].to_numpy()
    for vertex in (file("m", NCBI), str(file("m", NCBI)), TABLE, TABLE.to_dict(), triangle, array, array.tolist()):
        result = cpsolve.solve("mcos", HOST, PATTERN, scoring=scored(vertex))
        assert (result.value, result.score_parts) == (BEST, {"vertex": 10, "edge": 7.5, "gaps": 1.25})
    assert result.headline() == "MCOS: optimal, score 16.25"


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"vertex": float("nan")}, "finite"), ({"vertex": np.full((4, 5), np.inf)}, r"inf at \(0, 0\)"),
        ({"vertex": np.zeros((5, 4))}, "transpose"), ({"edge": np.zeros((2, 3))}, r"shape \(2, 3\)"),
        ({"vertex": [[1], [1, 2]]}, "one length"), ({"vertex": (1, 2, 3)}, "shape"), ({"vertex": {}}, "lacks"),
        ({"vertex": TABLE.drop(index="A", columns="A")}, "lacks the host's label 'A'"), ({"edge": "mean"}, "'sum'"),
        ({"edge": -1}, "negative"), ({"edge": -np.ones((2, 2))}, "negative"), ({"gap_open": -11}, "it is a cost"),
        ({"vertex": 1e300}, "overflow"), ({"vertex": 10**400}, "overflow"), ({"vertex": (1e6, 0.001)}, "overflow"),
        ({"gap_extend": 1e9}, "overflow"), ({"decimals": 20}, "at most"), ({"vertex": "BLOSUM62"}, "Biopython"),
        ({"gap": 1}, "unexpected keyword"), ({"gap_open": "1"}, "must be a number"),
    ],
)  # fmt: skip
def test_wrong_scores_are_refused_with_the_cause(parts, cause):
    with pytest.raises(cpsolve.InputError, match=cause):
        cpsolve.solve("mcos", HOST, PATTERN, scoring=Scoring(**parts))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A C\nA 1 x\nC 1 1\n", "line 2: the score 'x'"),
        ("A C\nA 1\n", "line 2: expected"),
        ("A C\nA 1 2\n", "no row for 'C'"),
    ],
)
def test_a_damaged_matrix_names_its_line(text, cause, file):
    with pytest.raises(cpsolve.InputError, match=cause):
        cpsolve.solve("mcos", HOST, PATTERN, scoring=Scoring(file("m", text)))


def test_scores_that_all_round_to_nothing_get_a_warning():
    with pytest.warns(cpsolve.InputWarning, match="every edge score is 0"):
        assert cpsolve.solve("mcos", HOST, PATTERN, scoring=Scoring(edge=0.0004)).value == 0


def test_questions_that_take_no_scoring():
    for problem, options, cause in (("osi", {}, "belongs to mcos"), ("mcos", {"cyclic": True}, "cyclic")):
        with pytest.raises(cpsolve.InputError, match=cause):
            cpsolve.solve(problem, HOST, PATTERN, scoring=Scoring(1, 2), **options)
    with pytest.raises(cpsolve.InputError, match="the host has none"):
        cpsolve.solve("mcos", "0-1", PATTERN, scoring=Scoring((1, 0)))


def test_similarity_divides_by_the_scores_of_the_graphs_with_themselves():
    scoring = scored(TABLE)
    assert cpsolve.solve("mcos", HOST, HOST, scoring=scoring).similarity == 1
    expected = pytest.approx(2 * BEST / (11 + 6 + 10 + 9))
    assert cpsolve.solve("mcos", HOST, PATTERN, scoring=scoring).similarity == expected
    hits = cpsolve.nearest(PATTERN, {"other": OrderedGraph(2, labels="AC"), "host": HOST}, 2, scoring=scoring)
    assert [(hit.name, hit.value) for hit in hits] == [("host", BEST), ("other", 2)]
    assert hits[0].similarity == expected


def test_compare_and_explain():
    results = cpsolve.compare("mcos", HOST, PATTERN, scoring=scored(TABLE))
    assert {result.method: result.value for result in results} == dict.fromkeys(
        ["pathwidth", "search", "cpsat", "ilp"], BEST
    )
    assert cpsolve.explain("mcos", HOST, PATTERN, scoring=scored(TABLE)).skipped["nested"] == "it cannot take scores"


def test_a_saved_disagreement_keeps_the_scores(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    options = {"scoring": scored(TABLE), "pins": {0: 2}}
    result = cpsolve.solve("mcos", HOST, PATTERN, **options)
    question = load_disagreement(save_disagreement(make_instance("mcos", HOST, PATTERN, **options), result, result))
    assert [one.value for one in cpsolve.compare(**question)] == [result.value]


@pytest.fixture
def files(file, tmp_path):
    file("m", NCBI)
    (tmp_path / "graphs").mkdir()
    for name, graph in (("host", HOST), ("pattern", PATTERN)):
        cpsolve.write(graph, tmp_path / f"graphs/{name}.json")
    return "graphs/host.json", "graphs/pattern.json"


def test_the_command(cli, files):
    scoring = "--scoring", "vertex=m edge=sum", "--scoring", "gap_open=1", "--scoring", "gap-extend=0.25"
    printed = cli("solve", "mcos", *files, *scoring, "--certificate", "proof").output
    assert "score 16.25\nparts      vertices 10.0 + edges 7.5 - gaps 1.25" in printed
    assert "the optimum is 16.25" in cli("check", *files, "proof", *scoring).output
    assert json.loads(cli("solve", "mcos", *files, *scoring, "-k", 16.3, "--json").stdout)["status"] == "no"
    assert json.loads(cli("solve", "mcos", *files, "--scoring", "vertex=2,-1 edge=0", "--json").stdout)["value"] == 8
    assert "16.25" in cli("nearest", files[1], "graphs", *scoring).output
    assert "0.903" in cli("matrix", "graphs", *scoring, "--jobs", 1).output
    assert "did you mean 'vertex'" in cli("solve", "mcos", *files, "--scoring", "vertx=1").output


def test_a_config_reads_the_matrix_beside_it_and_notices_a_change(file, files, tmp_path):
    group = f'host = "{files[0]}"\npattern = "{files[1]}"\nk = [16.25, 16.5]\n'
    scoring = 'scoring = { vertex = "m", edge = "sum", gap_open = 1, gap_extend = 0.25 }\n'
    config = file("a.toml", f'problems = ["mcos"]\n[[instances]]\n{group}{scoring}')
    assert [row["status"] for row in run_experiment(config, tmp_path / "out", jobs=1).rows] == ["yes", "no"]
    file("m", NCBI.replace("3", "4"))
    assert [row["status"] for row in run_experiment(config, tmp_path / "out", jobs=1).rows] == ["yes", "yes"]
