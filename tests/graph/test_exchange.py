"""Graphs that users already hold in other libraries."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.sparse

import cpsolve
from cpsolve import OrderedGraph

ARCS = [(0, 2), (3, 1)]


def holders(directed):
    graph = nx.empty_graph(5, nx.DiGraph if directed else nx.Graph)
    graph.add_edges_from(ARCS)
    other = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    other.add_nodes_from([None] * 5)
    other.add_edges_from_no_data(ARCS)
    matrix = nx.to_numpy_array(graph)
    sparse = [scipy.sparse.csr_array(matrix), scipy.sparse.lil_matrix(matrix)]
    return [graph, igraph.Graph(5, ARCS, directed), other, matrix, matrix.astype(bool), *sparse]


@pytest.mark.parametrize("directed", [False, True])
def test_no_edge_is_dropped(directed):
    expected = OrderedGraph(5, ARCS, directed)
    for holder in [*holders(directed), expected]:
        assert OrderedGraph(holder) == cpsolve.read(holder) == expected
        assert cpsolve.solve("oisi", holder, expected).status == "yes"


def test_stored_zeros_are_no_edges():
    matrix = scipy.sparse.coo_array(([0, 1, -1, 2], ([0, 1, 1, 2], [1, 2, 2, 0])), shape=(3, 3))
    assert list(OrderedGraph(matrix).edges) == [(2, 0)]


def test_neighbour_lists_keep_their_edges():
    assert list(OrderedGraph({"a": ["c"], "b": [], "c": ["a"]}).edges) == [("a", "c")]


@pytest.mark.parametrize(
    "holder",
    [pd.DataFrame({"source": [0], "target": [1]}), np.zeros((3, 2)), np.full((2, 2), np.nan), nx.path_graph(3).edges],
)
def test_what_would_lose_its_edges_is_refused(holder):
    with pytest.raises(cpsolve.InputError):
        OrderedGraph(holder)
