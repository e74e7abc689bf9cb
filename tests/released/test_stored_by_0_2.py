"""Files that release 0.2.0 wrote, kept byte for byte in 0.2.0/, open whole."""

import csv
import json
import pickle
import shutil
from pathlib import Path

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.experiment import load_results, run_experiment

STORED = Path(__file__).with_name("0.2.0")
NAMES, ARCS = ["z", "=sum", "b c", "007", "lone"], [("z", "=sum"), ("007", "z"), ("b c", "b c")]
ARC_LABELS = ["pays", "=1, 2", None]
NAMED = OrderedGraph(NAMES, ARCS, True, ["x", "y", "x", "é", "y"], [0, 1.5, 1.5, 4, 9], ARC_LABELS)
PLAIN_PAIR = cpsolve.read("0-2 1-3 3-4"), cpsolve.read("0-3 1-2 3-4")
HOST = OrderedGraph(5, [(0, 1), (1, 2), (0, 3), (3, 4)], labels="abbab", times=range(5), edge_labels="xyxy")
PATTERN = OrderedGraph(3, [(0, 1), (1, 2)], labels="abb", edge_labels="xy")
RESTRICTIONS = {
    "match_labels": True,
    "match_edge_labels": True,
    "pins": {0: 0},
    "candidates": {2: [2, 4]},
    "max_span": 3,
    "max_duration": 3,
}


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("error::cpsolve.InputWarning")
@pytest.mark.parametrize("suffix", ["edges", "csv", "tsv", "graphml", "gml", "json"])
def test_written_graphs_with_edge_labels(suffix):
    whole = NAMED if suffix in ("graphml", "gml", "json") else OrderedGraph(NAMES, ARCS, True, edge_labels=ARC_LABELS)
    assert cpsolve.read(STORED / f"named.{suffix}") == whole
    numbered = OrderedGraph([2, 5, 7, 11], [(2, 7), (5, 7)], edge_labels=["pair", "007"])
    assert cpsolve.read(STORED / f"numbered.{suffix}") == numbered


def test_certificates_still_hold_and_only_for_their_question():
    plain = cpsolve.check(*PLAIN_PAIR, STORED / "plain.cert")
    restricted = cpsolve.check(HOST, PATTERN, STORED / "restricted.cert", **RESTRICTIONS)
    assert [(held.value, held.bound) for held in (plain, restricted)] == [(2, 2), (2, 2)]
    with pytest.raises(cpsolve.CheckFailed):
        cpsolve.check(HOST, PATTERN, STORED / "restricted.cert")


def test_a_pickled_graph_and_result():
    assert unpickled("graph") == NAMED
    result = unpickled("result")
    assert (result.headline(), result.to_dict()["checked_by"]) == ("MCOS: optimal, 2 edges", "cpsat")
    assert cpsolve.check(*PLAIN_PAIR, result.certificate).bound == 2


def test_pickled_logs_motifs_and_occurrences():
    things = unpickled("others")
    assert things["log"] == cpsolve.read(STORED / "log.csv", "events", label="kind")
    assert cpsolve.count(things["log"], things["motif"]) == 2
    assert cpsolve.count(things["numeric_log"], "motif:a>b b>c") == 2
    people = {"a": "ann", "b": "bob", "c": "cy"}
    assert (things["occurrence"], things["occurrence"].participants) == ({0: 1, 1: 2}, people)
    assert things["motif_result"].to_dict()["participants"] == people


def test_other_pickled_answers():
    things = unpickled("others")
    assert things["permutation"] == cpsolve.permutation_graph("2413")
    host, pattern = things["structures"]
    assert cpsolve.superpose(cpsolve.solve("osi", host, host), host, host).tm_score == pytest.approx(1)
    assert pattern == cpsolve.read(STORED / "structures/b.pdb")
    assert things["superposition"].to_dict()["rmsd"] == pytest.approx(0.9755, abs=1e-4)
    found = things["neighbours"]
    assert [(hit["name"], hit["similarity"]) for hit in found.to_dict()["hits"]] == [("b.dbn", 0.8), ("c.dbn", 0.4)]
    assert (found.complete, found[0].result.to_dict()["value"], len(found.query)) == (True, 2, 9)
    assert (things["comparison"][0].value, list(things["comparison"].skipped)) == (2, ["nested"])


def test_a_saved_disagreement_replays_with_its_edge_labels(cli, monkeypatch):
    asked, compare = {}, cpsolve.compare
    monkeypatch.setattr(cpsolve, "compare", lambda **question: asked.update(question) or compare(**question))
    results = json.loads(cli("replay", STORED / "disagreement", "--json").stdout)["results"]
    assert [(result["method"], result["value"]) for result in results] == [("search", 2), ("cpsat", 2)]
    assert RESTRICTIONS.items() <= asked.items()


def test_a_nearest_folder_opens_and_its_config_runs_into_it(tmp_path):
    stored = STORED / "results-folder"
    folder = shutil.copytree(stored, tmp_path / "out")
    lines = [json.loads(line) for line in (stored / "results.jsonl").read_text().splitlines()]
    assert load_results(folder) == lines
    findings = run_experiment(STORED / "config.toml", folder)
    assert (findings.disagreements, load_results(folder)[:5]) == ([], lines)
    old = {(line["group"], line["instance"], line["method"]): line for line in lines}
    assert len(findings.rows) == len(old)
    for row in findings.rows:
        line = old[row["group"], row["instance"], row["method"]]
        assert line.keys() <= row.keys()
        assert [row.get(name) for name in ("status", "value", "hits")] == [*map(line.get, ("status", "value", "hits"))]
    for name in ("nearest.csv", "similarity.csv", "proved.csv"):
        assert (folder / name).read_text() == (stored / name).read_text()
    old_columns, columns = (
        next(csv.reader((place / "results.csv").read_text().splitlines())) for place in (stored, folder)
    )
    assert set(old_columns) <= set(columns)
