"""Files that release 0.1.0 wrote, kept byte for byte in 0.1.0/, open whole."""

import json
import pickle
import shutil
import sys
from pathlib import Path

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.experiment import load_results, run_experiment

STORED = Path(__file__).with_name("0.1.0")
NAMES, ARCS = ["z", "=sum", "b c", "007", "lone"], [("z", "=sum"), ("007", "z"), ("b c", "b c")]
NAMED = OrderedGraph(NAMES, ARCS, True, ["x", "y", "x", "é", "y"], [0, 1.5, 1.5, 4, 9])
# Stands in for both of Glasgow's programs, on the instances of the test below.
FAKE_GLASGOW = """
import sys
print("status = true\\nruntime = 7")
print("clique = 0 4" if "clique" in sys.argv[0] else "mapping = (0 -> 0) (1 -> 1)")
"""


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("error::cpsolve.InputWarning")
@pytest.mark.parametrize("suffix", ["edges", "csv", "tsv", "graphml", "gml", "json"])
def test_written_graphs(suffix):
    whole = NAMED if suffix in ("graphml", "gml", "json") else OrderedGraph(NAMES, ARCS, True)
    assert cpsolve.read(STORED / f"named.{suffix}") == whole
    assert cpsolve.read(STORED / f"numbered.{suffix}") == OrderedGraph([2, 5, 7, 11], [(2, 7), (5, 7)])


def test_a_pickled_graph():
    graph = unpickled("graph")
    assert graph == NAMED
    assert cpsolve.solve("mcos", graph, NAMED).value == 3


def test_a_pickled_result():
    result = unpickled("result")
    assert (result.status, result.headline(), result.proved) == (cpsolve.Status.OPTIMAL, "MCOS: optimal, 2 edges", True)
    expected = {"problem": "mcos", "bound": 2, "mapping": {"0": "a", "1": "b", "2": "c"}, "checked_by": "cpsat"}
    assert expected.items() <= result.to_dict().items()
    assert (result.similarity, "method='search'" in repr(result)) == (0.8, True)


def test_other_pickled_answers():
    things = unpickled("others")
    assert things["alignment"] == cpsolve.Alignment("GACU", "GAC-")
    assert (type(things["count"]), str(things["count"])) == (cpsolve.Count, "at least 4")
    assert things["classification"].to_dict()["problems"]["osi"]["method"] == "pathwidth"
    assert things["classification"].orderings["interval"].witness == ("a", "b", "d")
    assert (things["comparison"][0].value, list(things["comparison"].skipped)) == (2, ["shift"])
    assert list(things["edges"]) == [("a", "b"), ("a", "d"), ("b", "c")]
    assert str(things["error"]) == "file, line 3: cause"


def test_a_saved_disagreement_replays_with_its_restrictions(cli, monkeypatch):
    asked, compare = {}, cpsolve.compare
    monkeypatch.setattr(cpsolve, "compare", lambda **question: asked.update(question) or compare(**question))
    results = json.loads(cli("replay", STORED / "disagreement", "--json").stdout)["results"]
    assert [(result["method"], result["value"]) for result in results] == [("search", 2), ("cpsat", 2)]
    restrictions = {"match_labels": True, "pins": {0: 0}, "candidates": {2: [2, 3]}, "max_span": 3, "max_duration": 2.5}
    assert restrictions.items() <= asked.items()
    assert asked["host"] == OrderedGraph(4, [(0, 1), (1, 2), (0, 3)], labels=range(4), times=range(4))


def test_a_results_folder_opens_and_its_config_runs_into_it(tmp_path):
    folder = shutil.copytree(STORED / "results-folder", tmp_path / "out")
    lines = [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]
    loaded = load_results(folder)
    assert [line.items() <= record.items() for line, record in zip(lines, loaded, strict=True)] == [True] * 7
    findings = run_experiment(STORED / "config.toml", folder)
    assert (findings.disagreements, load_results(folder)[:7]) == ([], loaded)
    old = {(line["group"], line["instance"], line["method"]): line for line in lines}
    assert len(findings.rows) == len(old)
    for row in findings.rows:
        line = old[row["group"], row["instance"], row["method"]]
        assert (row["status"], row["time_limit"], line.keys() - row.keys()) == (
            line["status"],
            line["time_limit"],
            set(),
        )
    old_columns, columns = (
        (place / "results.csv").read_text().splitlines()[0].split(",") for place in (STORED / "results-folder", folder)
    )
    assert set(old_columns) <= set(columns)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in programs are scripts")
@pytest.mark.parametrize(
    "peers", [STORED / "peers", Path(__file__).parents[2] / "experiments/peers"], ids=["0.1.0", "now"]
)
def test_copies_of_the_glasgow_peer_run(file, tmp_path, peers):
    for program in ("glasgow_subgraph_solver", "glasgow_clique_solver"):
        file(program, f"#!{sys.executable}\n{FAKE_GLASGOW}").chmod(0o755)
    file("host.txt", "0 1\n1 2\n"), file("pattern.txt", "0 1\n")
    config = f"""problems = ["osi", "mcois", "mcos"]
methods = ["glasgow"]
peers.glasgow.file = {json.dumps(str(peers / "glasgow.py"))}
peers.glasgow.settings.binaries = {json.dumps(str(tmp_path))}
[[instances]]
host = "host.txt"
pattern = "pattern.txt"
"""
    rows = run_experiment(file("a.toml", config), tmp_path / "out").rows
    assert [(row["status"], row.get("value")) for row in rows] == [
        ("yes", None),
        ("optimal", 2),
        ("not-applicable", None),
    ]
