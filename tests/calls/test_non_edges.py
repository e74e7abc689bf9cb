"""Patterns with edges, non-edges and pairs that do not matter."""

import pickle
import random
import tracemalloc

import numpy as np
import pytest

import cpsolve
from cpsolve import InputError, InputWarning, NotApplicable, OrderedGraph
from cpsolve.checker.matches import check_image
from cpsolve.dispatch.references import REFERENCES, run_reference
from cpsolve.dispatch.replay import load_disagreement
from cpsolve.dispatch.stages import STAGES
from cpsolve.formats.codecs import codec_of
from cpsolve.formats.registry import FORMATS
from cpsolve.graph.instance import make_instance
from cpsolve.runtime.run import Run
from tests.oracle import assert_right, matches, random_graph, slots

TAKERS = ["search:bitsets", "search:lists", "cpsat", "ilp", "cpsat:alone", "ilp:alone"]
PATTERN = cpsolve.read("0-2 1/2")


def questions(number):
    rng = random.Random(19)
    for _ in range(number):
        kind = {"directed": rng.random() < 0.5, "loops": rng.random() < 0.3}
        host, plain = random_graph(rng, rng.randint(1, 9), **kind), random_graph(rng, rng.randint(2, 4), 0.25, **kind)
        free = [pair for pair in slots(len(plain), **kind) if pair not in plain.edges]
        host, plain = (OrderedGraph(g, edge_labels=[rng.choice("aab") for _ in g.edges]) for g in (host, plain))
        pattern = OrderedGraph(plain, non_edges=rng.sample(free, min(len(free), rng.randint(1, 4))))
        choices = {"match_edge_labels": True, "max_span": 5, "pins": {1: len(host) // 2}}
        yield host, pattern, {name: value for name, value in choices.items() if rng.random() < 0.25}


@pytest.mark.parametrize("method", ["auto", "search", *TAKERS])
def test_against_brute_force(method):
    for host, pattern, restrictions in questions(60 if method.startswith(("ilp", "cpsat")) else 400):
        assert_right(cpsolve.solve("osi", host, pattern, method, **restrictions), "osi", host, pattern, **restrictions)


@pytest.mark.parametrize("most_for_bitsets", [1 << 30, 0])
def test_counting_and_listing(monkeypatch, most_for_bitsets):
    monkeypatch.setattr("cpsolve.search.embedding.choice._MOST_DOMAIN_BYTES", most_for_bitsets)
    for host, pattern, restrictions in questions(400):
        expected = sorted(list(f.values()) for f, _ in matches("osi", host, pattern, **restrictions))
        assert sorted(list(f.values()) for f in cpsolve.embeddings(host, pattern, **restrictions)) == expected
        assert cpsolve.count(host, pattern, **restrictions) == len(expected)


@pytest.mark.parametrize("title", ["forward checking", "backtracking along lists"])
def test_reference_solvers(title):
    (reference,) = (one for one in REFERENCES if one.title == title)
    for host, pattern, restrictions in questions(400):
        instance = make_instance("osi", host, pattern, **restrictions)
        result = run_reference(reference, reference.assess(instance), Run(instance))
        assert result.status == ("yes" if any(matches("osi", host, pattern, **restrictions)) else "no")


def test_the_checker_rejects_a_non_edge_that_goes_to_an_edge():
    with pytest.raises(cpsolve.CheckFailed, match="a non-edge goes to an edge"):
        check_image(make_instance("osi", cpsolve.read("0-2 1-2"), PATTERN), np.arange(3))


def test_the_others_decline_with_the_cause():
    host = cpsolve.read("0-1-2-3")
    for name in (
        name for name, stage in STAGES.items() if "osi" in stage.problems and name not in (*TAKERS, "search:rotations")
    ):
        with pytest.raises(NotApplicable, match="cannot match non-edges"):
            cpsolve.solve("osi", host, PATTERN, name)
    for problem in ("oisi", "mcos", "mcois"):
        with pytest.raises(InputError, match="a pattern with non-edges is for osi"):
            cpsolve.solve(problem, host, PATTERN)
    with pytest.raises(InputError, match="the host has non-edges"):
        cpsolve.solve("osi", PATTERN, host)
    with pytest.raises(InputError, match="both an edge and a non-edge"):
        cpsolve.read("0-1 1/0")


def test_memory_is_linear_in_a_sparse_host():
    host = cpsolve.generate.generate_graph("interval", n=200_000, reach=4)
    cpsolve.solve("osi", host.subgraph(range(20_000)), PATTERN, "search:lists")  # loads the code
    tracemalloc.start()
    result = cpsolve.solve("osi", host, PATTERN)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, peak < 300 * len(host)) == ("no", True)


def test_non_edges_are_kept_or_their_loss_is_told(tmp_path):
    assert PATTERN == OrderedGraph(3, [(0, 2)], non_edges=[(2, 1)]) != OrderedGraph(3, [(0, 2)])
    assert PATTERN == OrderedGraph(PATTERN) == pickle.loads(pickle.dumps(PATTERN))
    assert list(PATTERN.subgraph([1, 2]).non_edges) == [(1, 2)]
    assert list(OrderedGraph(PATTERN, directed=True).non_edges) == [(1, 2), (2, 1)]
    for graph in (PATTERN, cpsolve.read("1 3>2 2/3 5")):
        cpsolve.write(graph, path := tmp_path / "pattern.txt", "typed")
        assert cpsolve.read(path) == graph
    for name in (name for name in FORMATS if codec_of(name).write and name != "typed"):
        with pytest.raises(InputError, match="cannot hold a pattern's non-edges"):
            cpsolve.write(PATTERN, tmp_path / "out", name)
    for export in (PATTERN.to_networkx, PATTERN.to_numpy):
        with pytest.warns(InputWarning, match="keeps no non-edges"):
            export()


def test_a_disagreement_is_saved_with_its_non_edges(plant, cli):
    plant("search:bitsets", lambda run: run.exhausted())
    with pytest.raises(cpsolve.Disagreement) as caught:
        cpsolve.solve("osi", cpsolve.read("0-2"), PATTERN, "search:bitsets", cross_check=True)
    assert load_disagreement(caught.value.saved)["pattern"] == PATTERN


def test_an_edgeless_pattern_can_be_typed(cli):
    assert cli("find", "0-1 4", "0 1 2 3", "--count").stdout == "5\n"
    assert cli("find", "0-1 4", "0/1", "--count").stdout == "9\n"
    for words in ("2413", "2 4 1 3"):
        assert "no such file" in cli("find", "0-1 4", words).stderr


def test_a_result_is_true_but_warns_where_that_misleads(recwarn):
    assert cpsolve.solve("osi", cpsolve.read("0-2"), PATTERN)
    assert not recwarn
    with pytest.warns(InputWarning, match='true even if its status is "no"'):
        assert cpsolve.solve("osi", cpsolve.read("0-1-2"), PATTERN)
