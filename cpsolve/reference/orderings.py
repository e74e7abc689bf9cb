"""Orderings by trying every order. A prefix is dropped once it lacks the property, which induced subgraphs inherit."""

from collections.abc import Callable

import networkx as nx
import numpy as np

from cpsolve.checker.orderings import answers
from cpsolve.graph.ordering_question import OrderingQuestion, rearranged
from specialized.types import Array


def find_order(question: OrderingQuestion, checkpoint: Callable[[], None]) -> tuple[Array | None, Array]:
    """An order or None, and the split into two sides that a bipartite ordering holds for."""
    graph = question.graph
    plain = nx.empty_graph(len(graph))
    plain.add_edges_from(graph.edge_positions.tolist())
    side = np.zeros(len(graph), np.bool_)
    for component in nx.connected_components(plain):
        for parent, child in nx.bfs_edges(plain, min(component)):
            side[child] = not side[parent]
    prefixes: list[list[int]] = [[]]
    while prefixes:
        checkpoint()
        order = np.array(prefix := prefixes.pop(), np.int64)
        if answers(question, rearranged(graph, order), side[order], checkpoint):
            if len(prefix) == len(graph):
                return order, side
            prefixes += ([*prefix, v] for v in set(range(len(graph))).difference(prefix))
    return None, side
