"""Files that release 0.3.0 wrote, kept byte for byte in 0.3.0/, open whole."""

import csv
import json
import pickle
import shutil
from pathlib import Path

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.experiment import load_results, run_experiment
from tests.released.test_stored_by_0_2 import ARC_LABELS, ARCS, NAMED, NAMES, PLAIN_PAIR

STORED = Path(__file__).with_name("0.3.0")


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("error::cpsolve.InputWarning")
@pytest.mark.parametrize("suffix", ["edges", "csv", "tsv", "graphml", "gml", "json"])
def test_written_graphs(suffix):
    whole = NAMED if suffix in ("graphml", "gml", "json") else OrderedGraph(NAMES, ARCS, True, edge_labels=ARC_LABELS)
    assert cpsolve.read(STORED / f"named.{suffix}") == whole


def test_a_pickled_pattern_keeps_its_non_edges():
    assert unpickled("graph") == cpsolve.read("0-2 1/2")
    assert list(unpickled("graph").non_edges) == [(1, 2)]


def test_a_pickled_result_keeps_its_stages_and_certificate():
    result = unpickled("result")
    (stage,) = result.to_dict()["stages"]
    assert (stage["name"], stage["value"], stage["outcome"]) == ("search:lagrangian", 2, "proved")
    assert str(result.stages[0]).startswith("search:lagrangian proved")
    assert "proved_by='search:lagrangian'" in repr(result)
    for certificate in (result.certificate, STORED / "plain.cert"):
        assert cpsolve.check(*PLAIN_PAIR, certificate).bound == 2


def test_other_pickled_answers():
    things = unpickled("others")
    assert (things["ordering"].to_dict()["order"], len(things["no_ordering"].witness)) == ([2, 1, 0], 4)
    assert str(things["plan"]).startswith("shift (proof)")
    assert (str(things["count"]), cpsolve.count(things["log"], things["motif"])) == ("at least 2", 2)
    assert [result.to_dict()["value"] for result in things["comparison"]] == [2, 2]
    assert [(hit.name, hit.similarity) for hit in things["neighbours"]] == [("b.dbn", 0.8)]
    structure = things["structure"]
    assert cpsolve.superpose(cpsolve.solve("osi", structure, structure), structure, structure).rmsd < 1e-6
    assert things["classification"].to_dict()["problems"]["osi"]["method"] == "shift"


def test_a_saved_disagreement_replays_with_its_non_edges(cli, monkeypatch):
    asked, compare = {}, cpsolve.compare
    monkeypatch.setattr(cpsolve, "compare", lambda **question: asked.update(question) or compare(**question))
    results = json.loads(cli("replay", STORED / "disagreement", "--json").stdout)["results"]
    assert [(result["method"], result["status"]) for result in results] == [("search", "yes"), ("cpsat", "yes")]
    assert (list(asked["pattern"].non_edges), asked["pins"], asked["max_span"]) == ([(1, 2)], {0: 1}, 3)


@pytest.mark.filterwarnings("error::cpsolve.InputWarning")  # its manifest says that the old report is ours
def test_a_results_folder_opens_and_its_config_runs_into_it(tmp_path):
    stored = STORED / "results-folder"
    folder = shutil.copytree(stored, tmp_path / "out")
    lines = [json.loads(line) for line in (stored / "results.jsonl").read_text().splitlines()]
    assert load_results(folder) == lines
    findings = run_experiment(STORED / "config.toml", folder)
    assert (findings.disagreements, load_results(folder)[:7]) == ([], lines)
    for row, line in zip(findings.rows, lines, strict=True):
        assert line.keys() <= row.keys()
        assert [row[name] for name in ("instance", "method", "status")] == [
            *map(line.get, ("instance", "method", "status"))
        ]
    old_columns, columns = (
        next(csv.reader((place / "results.csv").read_text().splitlines())) for place in (stored, folder)
    )
    assert set(old_columns) <= set(columns)
