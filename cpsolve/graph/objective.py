"""What a match is worth."""

import math
from fractions import Fraction

from cpsolve.graph.ordered_graph import OrderedGraph
from cpsolve.graph.scores import Scores
from cpsolve.problem import Problem


class Objective:
    """The value of a match, as a whole number from 0 on, which is all that the methods see.

    Without scores it counts the common edges for MCOS, and otherwise the vertices, and an embedding has the value 1.
    """

    __slots__ = ("bound", "offset", "step", "totals")

    def __init__(self, problem: Problem, host: OrderedGraph, pattern: OrderedGraph, scores: Scores | None) -> None:
        n, m = (len(host.edges), len(pattern.edges)) if problem is Problem.MCOS else (len(host), len(pattern))
        self.totals = n, m  # what the host and the pattern are worth, each when it is matched with itself
        self.bound = int(m <= n) if problem.embedding else min(n, m)  # it needs no search
        self.step, self.offset = 1 if scores is None or problem.embedding else scores.step, 0
        if scores and not scores.plain:
            self.totals, self.bound, self.offset = scores.totals, scores.bound, scores.offset

    def shown(self, value: int) -> float:
        """A value in the user's terms. It is an int if all scores are whole."""
        return self.amount(value - self.offset)

    def amount(self, steps: int) -> float:
        return int(steps * self.step) if self.step.denominator == 1 else float(steps * self.step)

    def least_value(self, shown: float) -> int:
        """The least value that a user would see as this much or more."""
        return math.ceil(Fraction(str(shown)) / self.step) + self.offset

    def nearest_value(self, shown: float) -> int:
        """The inverse of `shown`."""
        return round(Fraction(shown) / self.step) + self.offset

    def similarity(self, value: int) -> float:
        """The value as a share of what the two graphs are worth on average."""
        total = self.twice_perfect()
        return 2 * (value - self.offset) / total if total else 1.0

    def twice_perfect(self, by_pattern: bool = False) -> int:
        """Twice the value whose similarity is 1. `by_pattern` measures it by the pattern alone."""
        return 2 * self.totals[1] if by_pattern else sum(self.totals)
