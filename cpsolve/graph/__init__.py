"""Ordered graphs and questions about them, as plain data. No solver is imported here."""

from cpsolve.graph.ordered_graph import OrderedGraph, as_graph, from_positions, per_graph

__all__ = ["OrderedGraph", "as_graph", "from_positions", "per_graph"]
