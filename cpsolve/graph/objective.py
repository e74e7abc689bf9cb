"""What a match is worth."""

from cpsolve.graph.ordered_graph import OrderedGraph
from cpsolve.problem import Problem


class Objective:
    """The value of a match, in integers. This one counts: the common edges for MCOS, and otherwise the vertices.

    An embedding has the value 1.
    """

    __slots__ = ("bound", "totals")

    def __init__(self, problem: Problem, host: OrderedGraph, pattern: OrderedGraph) -> None:
        n, m = (len(host.edges), len(pattern.edges)) if problem is Problem.MCOS else (len(host), len(pattern))
        self.totals = n, m  # what the host and the pattern are worth, each when it is matched with itself
        self.bound = int(m <= n) if problem.embedding else min(n, m)  # it needs no search

    def similarity(self, value: int) -> float:
        """The value as a share of what the two graphs are worth on average."""
        total = self.twice_perfect()
        return 2 * value / total if total else 1.0

    def twice_perfect(self, by_pattern: bool = False) -> int:
        """Twice the value whose similarity is 1. `by_pattern` measures it by the pattern alone."""
        return 2 * self.totals[1] if by_pattern else sum(self.totals)
