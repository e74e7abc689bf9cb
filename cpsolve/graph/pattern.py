"""A pattern together with the way in which it is to be matched."""

from typing import NamedTuple

from cpsolve.graph.ordered_graph import OrderedGraph


class Pattern(NamedTuple):
    graph: OrderedGraph
    induced: bool
    doubtful_text: str | None = None  # as it was typed, if it could have been meant as a permutation
