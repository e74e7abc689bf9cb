"""Edge labels in graphs, files and other libraries."""

import json
import pickle

import igraph
import networkx as nx
import pandas as pd
import pytest
import rustworkx

import cpsolve
from cpsolve import InputError, InputWarning, OrderedGraph

EDGES = [("c", "a"), ("b", "b"), ("a", "b"), ("c", "d"), ("b", "d")]
LABELS = ["=x", 'two "words", quoted', None, "#3", "é"]


def by_edge(graph):
    return dict(zip(graph.edges, graph.edge_labels, strict=True))


def test_labels_follow_their_edges():
    graph = OrderedGraph(3, [(2, 1), (0, 1), (1, 2)], edge_labels="yxy")
    assert by_edge(graph) == {(0, 1): "x", (1, 2): "y"}
    assert graph == OrderedGraph(3, [(0, 1), (1, 2)], edge_labels={(1, 0): "x", (1, 2): "y"})
    assert graph == pickle.loads(pickle.dumps(graph)) == OrderedGraph(graph) == OrderedGraph(graph.to_networkx())
    assert graph != OrderedGraph(3, graph.edges)
    assert by_edge(graph.subgraph([1, 2])) == {(1, 2): "y"}
    assert OrderedGraph(graph, directed=True).edge_labels == tuple("xxyy")
    assert OrderedGraph(graph, [(1, 2), (0, 1)], edge_labels="pq").edge_labels == ("q", "p")


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ("x", "1 edge_labels for 2"),
        ("xy", "two labels"),
        ([[], []], "hashable"),
        ({(0, 0): "x"}, "not an edge"),
        (3, "or a dict"),
    ],
)
def test_bad_labels(labels, cause):
    with pytest.raises(InputError, match=cause):
        OrderedGraph(2, [(0, 1), (1, 0)], edge_labels=labels)


@pytest.mark.parametrize("suffix", ["edges", "csv", "tsv", "graphml", "gml", "json"])
@pytest.mark.parametrize("directed", [False, True])
def test_round_trip(tmp_path, suffix, directed):
    vertex_labels = range(5) if suffix in ("graphml", "gml", "json") else None
    for graph in (OrderedGraph("dcbae", EDGES, directed, vertex_labels, edge_labels=LABELS), cpsolve.read("0-1:7 3-4")):
        cpsolve.write(graph, tmp_path / f"graph.{suffix}")
        assert cpsolve.read(tmp_path / f"graph.{suffix}") == graph


def test_a_loss_on_writing_is_reported(tmp_path):
    graph = OrderedGraph(2, [(0, 1)], edge_labels=[7])
    for name, loss in (("graph.dimacs", "keeps no edge labels"), ("graph.csv", "only as text")):
        with pytest.warns(InputWarning, match=loss):
            cpsolve.write(graph, tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.csv", "source,target,label\n2,3,y\n1,2,x\n", {}),
        ("a.csv", "kind,source,target,label\ny,2,3,p\nx,1,2,q\n", {"edge_label": "kind"}),
        ("a.csv", "source,target,label,score\n2,3,y,1\n1,3,z,0\n1,2,x,1\n", {"threshold": 0.5}),
        ("a.txt", "2 3 y\n1 2 x\n", {"edge_label": "3"}),
        ("a.txt", "2-3:y 1-2:x\n", {}),
        ("a.net", '*Vertices 3\n*Edges\n2 3 1 l "y"\n1 2 1 c Red l x\n', {}),
        (
            "a.graphml",
            '<graphml><key id="k" for="edge" attr.name="label"><default>x</default></key><graph><node id="1"/>'
            '<node id="2"/><node id="3"/><edge source="2" target="3"><data key="k">y</data></edge>'
            '<edge source="1" target="2"/></graph></graphml>',
            {},
        ),
    ],
)
def test_labels_in_other_programs_files(file, name, content, options):
    assert by_edge(cpsolve.read(file(name, content), **options)) == {(1, 2): "x", (2, 3): "y"}


def test_labels_from_other_libraries():
    edges, expected = [(1, 2, "y"), (0, 1, "x")], {(0, 1): "x", (1, 2): "y"}
    by_networkx, by_rustworkx = nx.Graph([(a, b, {"bond": label}) for a, b, label in edges]), rustworkx.PyGraph()
    by_rustworkx.extend_from_weighted_edge_list(edges)
    by_igraph = igraph.Graph([(1, 2), (0, 1)], edge_attrs={"label": ["y", "x"]})
    assert by_edge(cpsolve.read(by_networkx, edge_label="bond")) == expected
    for source in (by_rustworkx, by_igraph, pd.DataFrame(edges, columns=["source", "target", "label"])):
        assert by_edge(cpsolve.read(source)) == expected
    with pytest.raises(InputError, match="no edge has the attribute 'kind'"):
        cpsolve.read(by_networkx, edge_label="kind")


def test_parallel_edges_with_different_labels_stop_a_read_only_if_labels_are_asked_for(file):
    links = [{"source": 1, "target": 2, "label": label} for label in "xy"]
    for path in (
        file("a.csv", "source,target,label\n1,2,x\n2,1,y\n"),
        file("a.json", json.dumps({"nodes": [1, 2], "edges": links})),
    ):
        graph = cpsolve.read(path)
        assert graph.edge_labels is None
        assert "not used" in graph.reading
        with pytest.raises(InputError, match=r"the edge \(1, 2\) has two labels, 'x' and 'y'"):
            cpsolve.read(path, edge_label="label")


def test_a_backbone_no_longer_passes_for_a_base_pair(cli):
    words = ("find", "((..))", "0-1:pair", "--backbone", "--count")
    assert [cli(*words, *flags).stdout for flags in ([], ["--match-edge-labels"])] == ["7\n", "2\n"]
