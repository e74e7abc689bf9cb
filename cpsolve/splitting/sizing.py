"""How large a part should be, and how long it may run.

A part that runs out of time is thrown away, and a small one repeats much work. So the limit is generous, and the size
follows the times of the latest parts. None of this can change an answer.
"""

import math
from typing import NamedTuple

from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem


class _Policy(NamedTuple):
    least_limit: float  # in seconds
    most_limit: float
    limit_of_spent: float  # what a kill may cost, as a share of the work so far
    pieces: int  # of a part that was late


_USUAL = _Policy(3.0, 600.0, 0.02, 16)
# Every part of MCOIS solves the smaller Russian dolls again, so the work grows with about the root of their number.
_FEW_PARTS = _Policy(10.0, math.inf, 0.5, 6)
_SHORTEST_LIMIT, _TARGET_OF_LIMIT = 0.05, 1 / 3
_SECONDS_PER_ITEM, _SECONDS_PER_CELL = 1e-5, 1e-5  # a part should take far longer than setting it up
_MOST_GROWTH, _MOST_SHRINKING = 1.5, 4.0
_PATIENCE = 2.0  # the factor on the limit for each further time that a part's ancestors were late
_RECOVERY = 1.05  # for each finished part, of a limit that short calls have lowered


class Sizing:
    def __init__(self, instance: Instance, time_limit: float) -> None:
        self.weight = 1.0  # the most that a part should have; the whole question has 1
        self._spent = self._undivided = 0.0
        self._quickest = math.inf
        self._heaviest = 0.0, 0.0  # the weight and the seconds of that finished part
        self._policy = _FEW_PARTS if instance.problem is Problem.MCOIS else _USUAL
        graphs = instance.host, instance.pattern
        edges = 0 if instance.motif or instance.by_values else sum(instance.edge_counts)
        self._least = max(self._policy.least_limit, _SECONDS_PER_ITEM * (edges + sum(map(len, graphs))))
        if not instance.problem.embedding:
            self._least = max(self._least, _SECONDS_PER_CELL * instance.cells)
        self._most = max(_SHORTEST_LIMIT, time_limit / 2)  # so that a series of short calls gets on
        self._between_kills = math.inf

    def limit(self, lates: int = 0) -> float:
        usual = max(self._least, min(self._policy.limit_of_spent * self._spent, self._policy.most_limit))
        undivided = 2 * self._undivided / _TARGET_OF_LIMIT
        return min(max(usual, undivided), self._most, self._between_kills) * _PATIENCE ** min(max(0, lates - 1), 50)

    def finished(self, weight: float, seconds: float) -> None:
        self._spent, self._heaviest = self._spent + seconds, max(self._heaviest, (weight, seconds))
        self._quickest = min(self._quickest, seconds)
        # If a far smaller part is hardly quicker, or none ends in the usual time, cutting does not divide the work.
        is_undivided = 4 * weight <= self._heaviest[0] and 2 * seconds >= self._heaviest[1]
        if self._undivided or is_undivided or self._quickest > self.limit():
            self._undivided = self._quickest
        self._between_kills *= _RECOVERY
        fitting = (
            weight * max(_TARGET_OF_LIMIT * self.limit() - self._undivided, 1e-3) / max(seconds - self._undivided, 1e-3)
        )
        growth = _MOST_SHRINKING if 2 * self._undivided > max(seconds, _TARGET_OF_LIMIT * self._least) else _MOST_GROWTH
        if fitting > self.weight or weight > self.weight / _MOST_SHRINKING:  # a tiny part is mostly set-up
            self.weight *= min(max(math.sqrt(fitting / self.weight), 1 / _MOST_SHRINKING), growth)

    def late(self, weight: float, seconds: float) -> None:
        self._spent += seconds
        self.weight = max(min(self.weight, 1.01 * weight / self._policy.pieces), 1e-300)

    def stalled(self) -> None:
        """The calls end before a part does, although no time limit says so."""
        self._between_kills = max(_SHORTEST_LIMIT, self.limit() / 2)
