"""Edge weights from every source, and through every writer."""

import pickle
import warnings

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
import scipy.sparse

import cpsolve
from cpsolve import OrderedGraph

MATRIX = np.array([[0, 0.5, 2], [0.5, 0, 0], [2, 0, 0]])
GRAPH = OrderedGraph(3, [(2, 0), (0, 1)], edge_weights=[2, 0.5])
FILES = {
    "a.csv": "source,target,weight\n2,0,2\n0,1,0.5\n",
    "a.txt": "2 0 2\n0 1 0.5\n1 0 0.5\n",
    "m.csv": ",a,b,c\na,0,0.5,2\nb,0.5,0,0\nc,2,0,0\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n3 1 2\n2 1 0.5\n",
    "a.net": "*Vertices 3\n*Edges\n3 1 2\n1 2 0.5\n",
    "m.net": "*Vertices 3\n*Matrix\n0 0.5 2\n0.5 0 0\n2 0 0\n",
}


def test_weights_follow_the_edges():
    by_edge = OrderedGraph(3, GRAPH.edges, edge_weights={(1, 0): 0.5, (0, 2): 2})
    for graph in (GRAPH, by_edge, OrderedGraph(GRAPH), pickle.loads(pickle.dumps(GRAPH))):
        assert graph.edge_weights.tolist() == [0.5, 2]
    assert GRAPH.subgraph([0, 2]).edge_weights.tolist() == [2]
    assert OrderedGraph(GRAPH, directed=True).edge_weights.tolist() == [0.5, 2, 0.5, 2]
    assert OrderedGraph(3, GRAPH.edges) == GRAPH != OrderedGraph(GRAPH, edge_weights=[1, 1])


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([1], "1 edge_weights for 3"), ([1, 2, 3], "two weights, 1 and 3"), ([1, np.nan, 1], "no finite weight"),
        (["1", "2", "1"], "must be numbers"), ({(0, 1): 1}, "only 1 of the 2"), ({(1, 2): 1}, "not an edge"),
        (3, "numbers"),
    ],
)  # fmt: skip
def test_wrong_weights_are_refused(weights, cause):
    with pytest.raises(cpsolve.InputError, match=cause):
        OrderedGraph(3, [(0, 1), (0, 2), (1, 0)], edge_weights=weights)


def test_the_graphs_of_other_libraries():
    listed = [(2, 0, 2), (0, 1, 0.5)]
    (rust := rustworkx.PyGraph()).extend_from_weighted_edge_list(listed)
    (network := nx.Graph()).add_weighted_edges_from(listed)
    others = igraph.Graph([(2, 0), (0, 1)], edge_attrs={"weight": [2, 0.5]}), GRAPH.to_networkx()
    for graph in (MATRIX, scipy.sparse.csc_array(MATRIX), rust, network, *others):
        assert OrderedGraph(graph).edge_weights.tolist() == [0.5, 2]
    assert OrderedGraph(MATRIX > 0).edge_weights is None


@pytest.mark.parametrize("name", FILES)
def test_files(name, file):
    assert cpsolve.read(file(name, FILES[name])).edge_weights.tolist() == [0.5, 2]


def test_a_threshold_keeps_the_weights_of_the_edges_that_are_left(file):
    for name in ("a.csv", "m.csv", "a.mtx"):
        assert cpsolve.read(file(name, FILES[name]), threshold=1).edge_weights.tolist() == [2]
    contacts = file("a.rr", "2 9 0 8 0.6\n1 8 0 8 0.9\n1 9 0 8 0.1\n")
    assert cpsolve.read(contacts).edge_weights.tolist() == [0.9, 0.6]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,1,2\n1,0,3\n", "repeated edges differ in weight"),
        ("0,1,2\n1,2,NA\n", "weight is not a finite number on line 3"),
        ("0,1,2\n5,,\n1,2,\n", "weight is not a finite number on line 4"),
        ("0,1,inf\n1,2,1\n2,3,1\n3,4,1\n", "weight is not a finite number on line 2"),
    ],
)
def test_an_edge_with_no_weight_or_two_leaves_the_graph_without_any(rows, cause, file):
    graph = cpsolve.read(file("a.csv", "source,target,weight\n" + rows))
    assert (graph.edge_weights, f"no edge weights, since {cause}" in graph.reading) == (None, True)
    with pytest.raises(cpsolve.InputError, match="one weight for each edge"):
        cpsolve.solve("mcos", graph, GRAPH, scoring=cpsolve.Scoring(edge="sum"))


@pytest.mark.parametrize("labels", [None, ["x", None]])
@pytest.mark.parametrize("suffix", ["edges", "csv", "tsv", "graphml", "gml", "json", "dimacs", "g6", "lad"])
def test_a_writer_keeps_them_or_warns(suffix, labels, tmp_path):
    graph = OrderedGraph(4, GRAPH.edges, edge_labels=labels, edge_weights=[1 / 3, -2e-20])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cpsolve.write(graph, path := tmp_path / f"a.{suffix}")
    if not any("edge weights" in str(warning.message) for warning in caught):
        assert (back := cpsolve.read(path)).edge_weights.tolist() == [1 / 3, -2e-20]
        assert back.edge_labels == graph.edge_labels


def test_the_halves_of_a_matrix_may_differ_by_rounding(file):
    assert cpsolve.read(file("m.csv", FILES["m.csv"].replace("b,0.5", "b,0.5000004"))).edge_weights.tolist() == [0.5, 2]
    assert "no edge weights" in cpsolve.read(file("m.csv", FILES["m.csv"].replace("b,0.5", "b,0.6"))).reading
