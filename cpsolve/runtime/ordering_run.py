"""The state of one search for an ordering, shared by its stages and the thread that watches the clock."""

import math

import numpy as np

from cpsolve.checker import orderings
from cpsolve.errors import CheckFailed
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordering_question import PATHWIDTH, OrderingQuestion, rearranged
from cpsolve.problem import whole_number
from cpsolve.runtime.run import deadline_after
from specialized.kernels.clock import clock
from specialized.types import Array, Stopped, stop_flag


class OrderingRun:
    """Stages report through `offer`, `refute` and `tighten`, and the status follows from `value` and `bound` alone.

    The value is to be minimised. It is the pathwidth, or 0 for an order with the property. The bound is infinite once
    it is known that there is no such order.
    """

    def __init__(self, question: OrderingQuestion, time_limit: float | None, seed: int) -> None:
        self.question, self.deadline = question, deadline_after(time_limit)
        self.seed, self.stop = whole_number("seed", seed) % (1 << 31), stop_flag()
        self.value, self.bound, self.nodes = math.inf, 0.0, 0
        self.graph: OrderedGraph | None = None  # in the best order
        self.order: Array | None = None
        self.witness: Array | None = None

    def offer(self, order: Array, side: Array | None = None) -> None:
        """Check an order, given as positions, and keep it if it is the best. `side` goes by the old positions."""
        question = self.question
        if not np.array_equal(np.sort(order), np.arange(len(question.graph))):
            raise CheckFailed("an order failed the check: it does not list each vertex once")
        graph, value = rearranged(question.graph, order), 0
        if question.name == PATHWIDTH:
            value = orderings.pathwidth_of(graph)
        elif not orderings.answers(question, graph, None if side is None else side[order], self.checkpoint):
            fault = f"it is no {question.name} ordering" if question.name else "it contains a pattern"
            raise CheckFailed(f"an order failed the check: {fault}")
        if value < self.value:
            self.graph, self.order, self.value = graph, order, value

    def refute(self, witness: Array | None = None) -> None:
        """Record that there is no such order, and which vertices induce a subgraph that has none either."""
        self.witness, self.bound = witness, math.inf

    def tighten(self, bound: int) -> None:
        self.bound = max(self.bound, bound)

    @property
    def settled(self) -> bool:
        return self.bound >= self.value

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - clock.now())

    def checkpoint(self) -> None:
        if self.stop[0]:
            raise Stopped
