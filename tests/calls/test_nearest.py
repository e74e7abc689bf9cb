import json
import random
import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import cpsolve
from cpsolve import InputError, InputWarning, OrderedGraph
from cpsolve.dispatch import ranking
from cpsolve.formats.text.source import load_text
from cpsolve.generate import generate_graph
from cpsolve.search.band import branch_and_bound as band
from cpsolve.search.mcos import branch_and_bound
from tests.oracle import matches, random_graph

PROTEINS = Path(__file__).parents[2] / "examples/proteins"
both_problems = pytest.mark.parametrize("problem", ["mcos", "mcois"])


def ranked(problem, query, graphs, optimum):
    """Names and values, by similarity and then in the order given."""

    def similarity(name):
        total = sum(len(graph.edges if problem == "mcos" else graph) for graph in (query, graphs[name]))
        return Fraction(2 * values[name], total) if total else 1

    values = {name: optimum(graph) for name, graph in graphs.items()}
    return [(name, values[name], float(similarity(name))) for name in sorted(graphs, key=similarity, reverse=True)]


def figures(found):
    return [(hit.name, hit.value, hit.similarity) for hit in found]


@both_problems
@pytest.mark.parametrize("large", [False, True])
def test_it_agrees_with_brute_force_on_every_pair(problem, large, request):
    if large:
        request.getfixturevalue("large_engines")
    rng = random.Random(1)
    for trial in range(40):
        labelled, kind = trial % 4 == 0, {"directed": trial % 3 == 0, "loops": trial % 5 == 0}
        sizes = [rng.randint(0, 6) for _ in range(10)]
        query, *others = (random_graph(rng, n, **kind, labels=rng.choices("ab", k=n)) for n in sizes)
        graphs, top = dict(enumerate(others)), rng.choice([1, 1, 2, 4, 20])

        def brute_force(graph, query=query, labelled=labelled):
            return max(value for _, value in matches(problem, graph, query, match_labels=labelled))

        found = cpsolve.nearest(query, graphs, top, problem=problem, match_labels=labelled, workers=1 + trial % 3)
        assert found.complete
        assert figures(found) == ranked(problem, query, graphs, brute_force)[:top]
        assert all(hit.result.status == "optimal" for hit in found)


@both_problems
@pytest.mark.parametrize("family", ["random", "rna", "pathwidth", "vertex-cover", "threshold"])
def test_it_agrees_with_solving_every_pair_when_attempts_are_cut_short(problem, family, monkeypatch):
    monkeypatch.setattr(ranking, "_LEAST_SLICE", 1e-4)
    query, *others = (generate_graph(family, seed, n=16 + seed % 5) for seed in range(12))
    graphs = dict(enumerate(others))
    expected = ranked(problem, query, graphs, lambda graph: cpsolve.solve(problem, graph, query).value)
    for top in (1, 3):
        assert figures(cpsolve.nearest(query, graphs, top, problem=problem)) == expected[:top]


def test_a_limit_leaves_candidates_open_with_valid_bounds():
    query, *others = (generate_graph("random", seed, n=18, p=0.2) for seed in range(5))
    found = cpsolve.nearest(query, dict(enumerate(others)), time_limit=0)
    assert (found.complete, len(found.open), found[0].result.status) == (False, 4, "feasible")
    for hit in found.open:
        assert hit.value <= cpsolve.solve("mcos", hit.graph, query).value <= hit.bound


def test_graphs_beyond_any_proof_end_as_open(monkeypatch, plant):
    def too_large(*_):
        raise band.OverBudget("planted")

    monkeypatch.setattr(branch_and_bound, "_MOST_STATE_BYTES", 0)
    plant("cpsat", too_large)
    monkeypatch.setattr(band.BandSearch, "solve", too_large)
    query, *others = (generate_graph("random", seed, n=30) for seed in range(3))
    found = cpsolve.nearest(query, dict(enumerate(others)))
    assert (len(found.open), found[0].value > 0) == (2, True)


def test_ctrl_c_keeps_what_is_known():
    def interrupt(*_):
        raise KeyboardInterrupt

    query, *others = (generate_graph("random", seed, n=70) for seed in range(4))
    with pytest.raises(cpsolve.Interrupted) as caught:
        cpsolve.nearest(query, dict(enumerate(others)), progress=interrupt)
    assert len(caught.value.result.open) == 3


def test_a_folder_skips_what_it_cannot_use_and_leaves_out_the_query(tmp_path):
    folder = shutil.copytree(PROTEINS, tmp_path / "folds")
    (folder / "empty.pdb").write_text("HEADER\n")
    cpsolve.write(cpsolve.read("1>2"), folder / "arcs.edges")
    (folder / "README.md").write_text("notes")
    with pytest.warns(InputWarning, match="skipped"):
        found = cpsolve.nearest(folder / "bundle-a.pdb", folder, top=9, cutoff=8)
    assert sorted(hit.name for hit in found[:2]) == ["bundle-b.pdb", "bundle-c.pdb"]
    assert (len(found), found.complete) == (5, True)
    assert "there are no atoms" in found.skipped["empty.pdb"]
    assert "this graph is directed but the query is not" in found.skipped["arcs.edges"]
    assert found.query == cpsolve.read(folder / "bundle-a.pdb", cutoff=8)


@pytest.mark.parametrize(
    ("graphs", "options", "message"),
    [
        ({}, {"top": 0}, "top must"),
        ({}, {"problem": "osi"}, "mcos or mcois"),
        ({}, {"match_labels": True}, "the query has none"),
        ({}, {"chain": "A"}, "chain applies to none"),
        ({}, {"timelimit": 1}, "timelimit"),
        ({"arcs": OrderedGraph(2, [(0, 1)], True)}, {}, "arcs: this graph is directed"),
        ([OrderedGraph(1)], {}, "a dict by name, a folder or a file"),
        ("nowhere", {}, "no such folder"),
        (PROTEINS, {"glob": "*.cif"}, "no file that fits .*cif"),
    ],
)
def test_bad_calls(graphs, options, message):
    with pytest.raises(InputError, match=message):
        cpsolve.nearest(OrderedGraph(2, [(0, 1)]), graphs, **options)


def test_no_graphs_give_no_hits():
    found = cpsolve.nearest(OrderedGraph(2, [(0, 1)]), {})
    assert (found, found.complete) == ([], True)


def test_the_command(cli):
    query = PROTEINS / "bundle-b.pdb"
    outcome = cli("nearest", query, PROTEINS, "--top", 2, "--json")
    answer = json.loads(outcome.stdout)
    assert (outcome.exit_code, answer["complete"], answer["open"]) == (0, True, [])
    assert {hit["name"] for hit in answer["hits"]} == {"bundle-a.pdb", "bundle-c.pdb"}
    for hit in answer["hits"]:
        assert hit["value"] == cpsolve.solve("mcos", cpsolve.read(PROTEINS / hit["name"]), cpsolve.read(query)).value
        assert 0 < hit["tm_score"] < 1
    stopped = cli("nearest", query, PROTEINS, "--time-limit", 0)
    assert (stopped.exit_code, "5 still open" in stopped.stdout, "sheet-c.pdb" in stopped.stdout) == (3, True, True)


def test_real_domains_find_their_own_family(shared):
    paths = sorted((shared / "data/families").iterdir())
    graphs = {path: cpsolve.read(path) for path in paths}
    for path in paths[1::20]:
        found = cpsolve.nearest(graphs[path], {other: graph for other, graph in graphs.items() if other != path})
        own, other = (re.search(r"SCOP-sccs: (\S+)", load_text(one).content)[1] for one in (path, found[0].name))
        assert (found.complete, other) == (True, own)
        assert found[0].value == cpsolve.solve("mcos", found[0].graph, graphs[path]).value
