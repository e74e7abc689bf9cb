"""Whatever a release made public is still there. Additions pass; a removal or a changed default fails."""

import copy
import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import cpsolve
from cpsolve.cli.app import app
from specialized import inclusion, nested, pathwidth, shift, vertex_cover
from specialized.cover import minimum_cover
from specialized.graphs import from_edges
from specialized.twins import twin_classes
from specialized.types import stop_flag
from tests.released import surface

PINS = {path.parent.name: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/surface.json")}
# Keywords and names that no signature shows.
RESTRICTIONS = {"match_labels": True, "pins": {0: 1}, "candidates": {1: [2]}, "max_span": 1, "max_duration": "1m"}
METHODS = "auto shift inclusion pathwidth vertex-cover vertex_cover search cpsat cp-sat ilp nested"
STAGES_OF_0_3 = """small motif permutation values bitsets lists cliques parts monotone whole subsets windows knots band
lagrangian tabu dolls"""
FORMATS = """edges csv tsv dimacs lad graphml gml json graph6 matrix pdb mmcif rr dot-bracket bpseq ct intervals events
permutation typed edge-list node-link adjacency dotbracket txt edgelist el col clq g6 adj mat ent pdb1 cif casp dbn db
vienna perm adjlist sparse6 digraph6 pajek matrix-market pqr map-align stockholm motif s6 d6 paj net mtx sto stk"""
ATOM = "ATOM      1  CA  ALA A   1       0.000   0.000   0.000  1.00  0.00           C\n"
READING_OPTIONS = {
    "edges": (
        "a,b\n1,2\n",
        {"order": "natural", "directed": True, "columns": "a,b", "header": True, "delimiter": ",", "encoding": "ascii"},
    ),
    "events": (
        "who,kind,time\na;b,x,01/02/2024\n",
        {"window": 1, "label": "kind", "decimal": ".", "date_order": "dmy", "list_separator": ";"},
    ),
    "pdb": (ATOM, {"chain": "A", "model": 1, "cutoff": 8, "atom": "CB", "min_separation": 3}),
    "rr": ("PFRMAT RR\n1 4 0 8 0.9\n", {"threshold": 0.2, "min_separation": 3}),
    "dot-bracket": ("(.)\n", {"backbone": True, "model": 1}),
}


@pytest.mark.parametrize("release", PINS)
def test_nothing_released_is_gone_or_changed(release):
    assert surface.breaks(PINS[release], surface.describe()) == []


def test_a_removed_name_is_noticed(monkeypatch):
    monkeypatch.setattr(cpsolve, "__all__", [name for name in cpsolve.__all__ if name != "align"])
    monkeypatch.delattr(cpsolve.OrderedGraph, "subgraph")
    assert sorted(surface.breaks(PINS["0.1.0"]["names"], surface.public_names())) == [
        " cpsolve.OrderedGraph.subgraph is gone",
        " cpsolve.align is gone",
    ]


def test_a_removed_flag_and_a_changed_default_are_noticed(monkeypatch):
    solve = app.commands["solve"]
    monkeypatch.setattr(solve, "params", [entry for entry in solve.params if "--fasta" not in entry.opts])
    monkeypatch.setattr(next(entry for entry in solve.params if "--seed" in entry.opts), "default", 1)
    assert sorted(surface.breaks(PINS["0.1.0"]["commands"], surface.commands())) == [
        " solve --fasta is gone",
        " solve --seed default was '0' and is '1'",
    ]


def test_the_forms_for_one_graph_are_pinned_too(monkeypatch):
    solve, gone = app.commands["solve"], {"--host-sheet", "--pattern-edge-label"}
    monkeypatch.setattr(solve, "params", [entry for entry in solve.params if gone.isdisjoint(entry.opts)])
    assert set(surface.breaks(PINS["0.2.0"]["commands"], surface.commands())) == {f" solve {x} is gone" for x in gone}


def test_only_optional_additions_pass():
    old = PINS["0.1.0"]["names"]
    new = copy.deepcopy(old) | {"cpsolve.more": {"parameters": {"x": {"required": True}}}}
    new["cpsolve.solve"]["parameters"]["extra"] = {"default": "None"}
    assert surface.breaks(old, new) == []
    new["cpsolve.solve"]["parameters"]["extra"] = {"required": True}
    assert surface.breaks(old, new) == [" cpsolve.solve parameters extra is new and required"]


def test_restrictions_go_to_every_call():
    host = cpsolve.OrderedGraph(3, [(0, 1), (1, 2)], labels="aab", times=[0, 1, 2])
    pattern, only = cpsolve.OrderedGraph(2, [(0, 1)], labels="ab"), {0: 1, 1: 2}
    assert list(cpsolve.embeddings(host, pattern, **RESTRICTIONS)) == [only]
    assert cpsolve.count(host, pattern, **RESTRICTIONS) == 1
    assert cpsolve.compare("osi", host, pattern, methods=["search"], **RESTRICTIONS)[0].mapping == only
    assert cpsolve.build_model("osi", host, pattern, **RESTRICTIONS).solve().mapping == only


@pytest.mark.parametrize("method", METHODS.split())
def test_method_names(method):
    edge = cpsolve.OrderedGraph(2, [(0, 1)])
    problem = {"shift": "osi", "nested": "mcos"}.get(method, "oisi")
    assert cpsolve.solve(problem, edge, edge, method).mapping == {0: 0, 1: 1}


def test_stage_names():
    for name in STAGES_OF_0_3.split():
        with suppress(cpsolve.NotApplicable):
            assert cpsolve.solve("mcois", "0-1", "0-1", f"search:{name}").value == 2


def test_format_names():
    for name in FORMATS.split():
        with pytest.raises(cpsolve.InputError) as caught:
            cpsolve.read(Path("no such file"), name)
        assert "unknown format" not in caught.value.cause


@pytest.mark.parametrize("name", READING_OPTIONS)
def test_reading_options(file, name):
    content, options = READING_OPTIONS[name]
    graph = cpsolve.read(file("input", content), name, **options)
    assert len(graph) == {"edges": 2, "events": 1, "pdb": 1, "rr": 4, "dot-bracket": 3}[name]


def test_reading_options_of_0_2(file):
    options = {"edge_label": "kind", "comments": False, "missing": "", "threshold": None}
    assert cpsolve.read(file("a.csv", "a,b,kind\n1,2,NA\n"), "edges", **options).edge_labels == ("NA",)
    log = cpsolve.read(file("b.csv", "from,to,time\na,b,1\nb,a,2\n"), "events", time_unit="h")
    assert [cpsolve.count(log, "motif:a>b b>a", max_duration=limit) for limit in ("59m", "1h")] == [0, 1]


def test_attributes_of_what_is_returned_or_raised():
    graph = cpsolve.read("0-1")
    result, report = cpsolve.solve("mcos", graph, graph), cpsolve.classify(graph)
    for thing, attributes in (
        (cpsolve.InputError("cause", "file", 1), "cause file line"),
        (cpsolve.Disagreement(result, result), "first second results saved"),
        (cpsolve.Interrupted(result), "result"),
        (cpsolve.compare("mcos", graph, graph, methods=["search"]), "skipped"),
        (cpsolve.build_model("mcos", graph, graph), "native method"),
        (report.orderings["interval"], "holds reason witness"),
        (report.problems["osi"], "method complexity reason"),
        (cpsolve.nearest(graph, {"a": graph}), "query open skipped"),
        (cpsolve.Occurrence({}, {}), "participants"),
    ):
        assert [name for name in attributes.split() if not hasattr(thing, name)] == []


def test_the_papers_algorithms_on_plain_arrays():
    host, pattern, allowed = from_edges(3, [(0, 2), (1, 2)]), from_edges(2, [(0, 1)]), np.ones((2, 3), bool)
    cover, twins = minimum_cover(host, 1), twin_classes(pattern, True, 10)
    answers = [
        shift.shift(host, pattern),
        inclusion.oisi(host, pattern, "threshold"),
        inclusion.mcois(host, pattern, "threshold"),
        pathwidth.solve(host, pattern, allowed, False, False, stop_flag()),
        vertex_cover.solve(host, pattern, allowed, False, False, cover, twins, True),
        nested.mcos(from_edges(3, [(0, 2)]), pattern),
    ]
    assert [(answer.value, answer.bound, answer.image[1]) for answer in answers] == [
        (value, value, 2) for value in (1, 1, 2, 1, 1, 1)
    ]
