"""Seeded instances: the graph classes of the paper and its reductions. docs/experiments.md lists them."""

from cpsolve.generate.catalogue import generate_graph, generate_pair
from cpsolve.generate.reductions import from_biclique, from_permutations

__all__ = ["from_biclique", "from_permutations", "generate_graph", "generate_pair"]
