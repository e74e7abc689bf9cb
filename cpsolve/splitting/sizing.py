"""How large a part should be, and how long it may run.

A part that runs out of time is thrown away, and a small one repeats much work. So the limit is generous, and the size
follows the times of the latest parts. None of this can change an answer.
"""

import math

from cpsolve.graph.instance import Instance

_LEAST_LIMIT, _MOST_LIMIT, _SHORTEST_LIMIT = 3.0, 600.0, 0.05  # seconds
_LIMIT_OF_SPENT = 0.02  # what a kill may cost, as a share of the work so far
_TARGET_OF_LIMIT = 1 / 3
_SECONDS_PER_ITEM, _SECONDS_PER_CELL = 1e-5, 1e-5  # a part should take far longer than setting it up
_PIECES = 16  # of a part that was late
_MOST_GROWTH, _MOST_SHRINKING = 1.5, 4.0
_PATIENCE = 1.5  # the factor on the limit for each further time that a part's ancestors were late


class Sizing:
    def __init__(self, instance: Instance, time_limit: float) -> None:
        self.weight = 1.0  # the most that a part should have; the whole question has 1
        self._spent, self._quickest = 0.0, math.inf
        graphs = instance.host, instance.pattern
        edges = 0 if instance.motif or instance.by_values else sum(instance.edge_counts)
        self._least = max(_LEAST_LIMIT, _SECONDS_PER_ITEM * (edges + sum(map(len, graphs))))
        if not instance.problem.embedding:
            self._least = max(self._least, _SECONDS_PER_CELL * instance.cells)
        self._most = max(_SHORTEST_LIMIT, time_limit / 2)  # so that a series of short calls gets on

    def limit(self, lates: int = 0) -> float:
        """If even the quickest part was slow, most of its time went on work that cutting does not divide."""
        usual = max(self._least, min(_LIMIT_OF_SPENT * self._spent, _MOST_LIMIT))
        undivided = 0.0 if self._quickest == math.inf else 1.5 * self._quickest / _TARGET_OF_LIMIT
        return min(max(usual, undivided), self._most) * _PATIENCE ** min(max(0, lates - 1), 50)

    def finished(self, weight: float, seconds: float) -> None:
        self._spent, self._quickest = self._spent + seconds, min(self._quickest, seconds)
        fitting = weight * _TARGET_OF_LIMIT * self.limit() / max(seconds, 1e-3)
        if fitting > self.weight or weight > self.weight / _MOST_SHRINKING:  # a tiny part is mostly set-up
            self.weight *= min(max(math.sqrt(fitting / self.weight), 1 / _MOST_SHRINKING), _MOST_GROWTH)

    def late(self, weight: float, seconds: float) -> None:
        self._spent += seconds
        self.weight = max(min(self.weight, 1.01 * weight / _PIECES), 1e-300)
