"""Limits, checks, files and the command around `find_ordering`."""

import json
import threading

import networkx as nx
import numpy as np
import pytest

import cpsolve
from cpsolve import InputError, NotApplicable, OrderedGraph, find_ordering
from cpsolve.generate import generate_graph
from cpsolve.methods import orderings

NAMES = "source,target\nann,dee\nann,eve\nbob,dee\ncy,eve\n"


def test_a_wrong_order_is_caught_by_the_checker(monkeypatch):
    monkeypatch.setitem(orderings._FINDERS, "interval", lambda graph, stop: np.arange(graph.n))
    with pytest.raises(cpsolve.CheckFailed, match="no interval ordering"):
        find_ordering("0-2", "interval")


def test_a_wrong_no_is_caught_by_the_cross_check_at_any_size(monkeypatch):
    monkeypatch.setitem(orderings._FINDERS, "interval", lambda graph, stop: None if graph.n > 5 else np.arange(graph.n))
    with pytest.raises(cpsolve.Disagreement, match="clique-path says no but cpsat says yes"):
        find_ordering(generate_graph("interval", n=5000), "interval", cross_check=True)


def test_a_no_on_a_large_graph_is_confirmed_on_its_witness():
    found = find_ordering(nx.random_labeled_tree(20_000, seed=1), "interval", cross_check=True)
    assert (found.status, found.check) == ("no", "confirmed by cpsat, on the 7 vertices of the witness")
    assert find_ordering(nx.complete_graph(4), avoid="0-2 1-3", cross_check=True).checked_by == "reference"


@pytest.mark.parametrize("limit", [0, 0.3])
@pytest.mark.parametrize("method", ["cpsat", "reference"])
def test_a_limit_gives_unknown_and_leaves_no_thread(limit, method):
    found = find_ordering(generate_graph("random", n=120, p=0.3), avoid="0-5 1-4 2-3", method=method, time_limit=limit)
    assert (found.status, found.order, found.proved_by) == ("unknown", None, None)
    for thread in (thread for thread in threading.enumerate() if thread.name == "cpsolve"):
        thread.join(10)
        assert not thread.is_alive()
    with pytest.warns(cpsolve.InputWarning, match="one may exist"):
        assert not found


@pytest.mark.parametrize("limit", [0, 0.3])
def test_the_pathwidth_has_a_bound_at_a_limit(limit):
    found = find_ordering(generate_graph("random", n=150, p=0.1), "pathwidth", time_limit=limit)
    assert found.status == "feasible"
    assert bool(limit) <= found.bound < found.value == cpsolve.classify(found.graph).pathwidth


def test_names_and_labels_follow_their_vertices():
    graph = OrderedGraph("abc", ["ac"], labels="xyz", times=[1, 2, 3], edge_labels=["e"])
    ordered = find_ordering(graph, avoid="0-2").graph
    assert dict(zip(ordered.vertices, ordered.labels, strict=True)) == {"a": "x", "b": "y", "c": "z"}
    assert (ordered.edge_labels, ordered.times) == (("e",), None)


@pytest.mark.parametrize(
    ("graph", "arguments", "error", "cause"),
    [
        ("0-1", {}, InputError, "either the name"),
        ("0-1", {"ordering": "interval", "avoid": "0-1"}, InputError, "either the name"),
        ("0-1", {"ordering": "intervall"}, InputError, "did you mean 'interval'"),
        ("0>1", {"ordering": "chordal"}, InputError, "undirected graphs only"),
        ("0>1", {"avoid": "0-1"}, InputError, "the graph is directed"),
        ("0/1", {"ordering": "min"}, InputError, "has non-edges"),
        ("0-1", {"ordering": "min", "method": "lexbfs"}, NotApplicable, "only perfect-elimination"),
        ("0-5000", {"ordering": "min"}, cpsolve.TooLarge, "up to 3,000 vertices"),
    ],
)
def test_bad_questions(graph, arguments, error, cause):
    with pytest.raises(error, match=cause):
        find_ordering(graph, **arguments)


@pytest.mark.parametrize("out", ["ordered.csv", "ordered.graphml", "ordered.edges"])
@pytest.mark.parametrize("content", [NAMES, "3 0\n0 4\n1 3\n4 2\n"])
def test_the_written_graph_is_ready_for_solve(cli, file, out, content):
    done = cli("order", file("graph.csv", content), "interval", "--out", out, "--json")
    assert list(cpsolve.read(out).vertices) == json.loads(done.stdout)["order"]
    assert json.loads(cli("solve", "osi", out, "0-1-2", "--json").stdout)["method"] == "shift"


def test_the_command_in_a_pipe_and_without_an_order(cli, tmp_path):
    piped = cli("order", "-", "--avoid", "0-2 1/2", "--out", "-", stdin=NAMES).stdout
    assert json.loads(cli("classify", "-", "--json", stdin=piped).stdout)["orderings"]["interval"]["holds"]
    done = cli("order", "0-1-2-3-0", "chordal", "--out", "none.edges")
    assert (done.exit_code, "witness    0 1 2 3" in done.stdout, "not written" in done.stderr) == (0, True, True)
    assert not (tmp_path / "none.edges").exists()
    assert cli("order", "0-1-2-3-0", "min", "--time-limit", "0").exit_code == 3


def test_an_experiment_orders_its_graphs_first(cli, file, tmp_path):
    group = '[[instances]]\nfamily = "interval"\nparameters = { n = 30 }\nshuffle = true\n'
    config = f'problems = ["osi"]\nmethods = ["shift"]\n{group}{group}host_ordering = "interval"\n'
    cli("run", file("run.toml", config), "--out", "out", "--jobs", "1")
    runs = [json.loads(line) for line in (tmp_path / "out/results.jsonl").read_text().splitlines()]
    assert {(run["status"] == "not-applicable", "ordering_seconds" in run) for run in runs} == {
        (True, False),
        (False, True),
    }


def test_patterns_mean_what_they_do_for_contains():
    assert find_ordering("0-1-2-0", avoid="132").status == "yes"
    assert find_ordering("0-1-2-0", avoid="3 2 1").status == "no"
    assert find_ordering("0>1", avoid="0/1").order == [0, 1]


def test_a_pace_instance(file):
    found = find_ordering(file("cycle.gr", "c a cycle and a lone vertex\np tw 5 4\n1 2\n2 3\n3 4\n4 1\n"), "pathwidth")
    assert (found.value, len(found.order)) == (2, 5)
