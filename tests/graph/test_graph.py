import pickle

import networkx as nx
import numpy as np
import pytest

import cpsolve
from cpsolve import InputError, OrderedGraph


def test_repeats_count_once_and_direction_matters_only_in_digraphs():
    edges = [(2, 0), (0, 2), (1, 1), (2, 0)]
    assert list(OrderedGraph(3, edges).edges) == [(0, 2), (1, 1)]
    assert list(OrderedGraph(3, np.array(edges, np.uint8), directed=True).edges) == [(0, 2), (1, 1), (2, 0)]
    assert (2, 0) in OrderedGraph(3, [(0, 2)]).edges
    assert (2, 0) not in OrderedGraph(3, [(0, 2)], directed=True).edges


def test_an_array_of_edges_holds_names_not_positions():
    assert OrderedGraph([30, 10, 20], np.array([[10, 30]])).edge_positions.tolist() == [[0, 1]]
    assert OrderedGraph(range(1, 4), np.array([[1, 3]])).edge_positions.tolist() == [[0, 2]]


def test_graphs_are_immutable_values():
    source = np.array([[0, 1]])
    graph = OrderedGraph(2, source, labels={0: "x"}, times=[1, 2])
    source[0, 1] = 0
    assert (list(graph.edges), graph.labels) == ([(0, 1)], ("x", None))
    with pytest.raises(AttributeError):
        graph.directed = True
    with pytest.raises(ValueError, match="read-only"):
        graph.edge_positions[0, 0] = 1
    assert {pickle.loads(pickle.dumps(graph))} == {graph}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1,), "cannot have -1"),
        ((10**12,), "limit"),
        ((2.5,), "count or a list"),
        (({"a", "b"},), "set has no order"),
        ((["a", "a"],), "'a' is listed more than once"),
        ((2, [(0, 2)]), "2 is not a vertex"),
        ((2, np.array([[0, -1]])), "-1 is not a vertex"),
        ((2, np.array([[0.5, 1]])), "0.5 is not a vertex"),
        ((2, np.zeros((2, 3), int)), "shape"),
        ((2, [(0, 1, 1)]), "pairs"),
        ((2, [], False, ["x"]), "1 labels for 2"),
        ((2, [], False, None, [2, 1]), "must not decrease"),
    ],
)
def test_bad_graphs(arguments, cause):
    with pytest.raises(InputError, match=cause):
        OrderedGraph(*arguments)


@pytest.mark.parametrize(
    ("nodes", "order", "expected"),
    [
        ([10, 2, 1], None, [1, 2, 10]),
        (["10", "2", "1.5"], None, ["1.5", "2", "10"]),
        (["v10", "v2", "a"], None, ["v10", "v2", "a"]),
        (["v10", "v2", "a"], "natural", ["a", "v2", "v10"]),
        ([10, 2, 1], "appearance", [10, 2, 1]),
        ([10, 2, 1], [2, 10, 1], [2, 10, 1]),
        (["a", "b", "c"], "rank", ["c", "b", "a"]),
    ],
)
def test_where_the_order_comes_from(nodes, order, expected):
    graph = nx.Graph()
    graph.add_nodes_from((node, {"rank": str(10 - place)}) for place, node in enumerate(nodes))
    assert list(OrderedGraph.from_networkx(graph, order).vertices) == expected


@pytest.mark.parametrize(("order", "cause"), [([1], "leaves out"), ("rank", "vertex attribute"), (None, "same number")])
def test_orders_that_cannot_be_used(order, cause):
    with pytest.raises(InputError, match=cause):
        OrderedGraph.from_networkx(nx.path_graph([1, "01"]), order)


def test_networkx_round_trip_keeps_everything():
    graph = OrderedGraph([3, 1, 2], [(3, 1), (2, 2)], True, ["x", "y", "x"], [0.5, 1, 1])
    assert OrderedGraph.from_networkx(graph.to_networkx()) == graph


def test_functions_take_networkx_graphs():
    host, pattern = nx.MultiGraph([(0, 1), (0, 1), (1, 2)]), nx.path_graph("ab")
    assert cpsolve.count(host, pattern) == 2
    assert cpsolve.solve("mcos", host, pattern).value == 1
    assert cpsolve.classify(host).orderings["interval"]
