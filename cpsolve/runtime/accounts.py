"""What each stage has done so far, and whose turn follows from that.

Work is measured in nominal seconds: counted steps times their typical cost. Unlike the clock, that gives the same
turns on every run.
"""

import math
from bisect import bisect_right
from collections.abc import Callable

from specialized.kernels.clock import clock

Priority = tuple[tuple[float, int], ...]
_WORST_HANDICAP = 8.0


class Account:
    """A stage's work. That of a side question's stages also goes to the `parent` account, whose stage asked it.

    `on_work` is told of all work before it is done, and may admit more stages to the `rivals`.
    """

    outcome = ""  # empty until the stage has ended
    started = logged = False
    work = turn_ends = 0.0
    confidence = 1.0  # the part of its share that the stage itself asks for
    nodes: int | None = None
    value: int | None = None
    bound: int | None = None
    _bounds: tuple[tuple[float, int], ...] = ()  # each new bound, after the work that it took
    _threads, _seconds, _since = 0, 0.0, 0.0

    def __init__(
        self,
        name: str,
        reason: str,
        rivals: list["Account"],
        parent: "Account | None" = None,
        share: float = 1.0,
        on_work: Callable[[float], bool] = lambda _: False,
    ) -> None:
        self.name, self.reason, self.rivals, self.parent = name, reason, rivals, parent
        self.share, self.on_work, self.place = share, on_work, len(rivals)
        rivals.append(self)

    @property
    def stage(self) -> "Account":
        """The one that appears in the record."""
        return self.parent.stage if self.parent else self

    @property
    def lineage(self) -> list["Account"]:
        return [self, *self.parent.lineage] if self.parent else [self]

    def note_value(self, value: int) -> None:
        self.value = value if self.value is None else max(value, self.value)

    def note_bound(self, bound: int) -> None:
        if self.bound is None or bound < self.bound:
            self.bound = bound
            self._bounds += ((self.work, bound),)

    def count_thread(self, change: int) -> None:
        """Time counts while the stage has at least one core."""
        if not self._threads:
            self._since = clock.now()
        self._threads += change
        if not self._threads:
            self._seconds += max(0.0, clock.now() - self._since)

    def priority(self) -> Priority:
        """The lowest goes next. So stages get work in proportion to their shares, divided by their handicaps."""
        own = (self.work * self._handicap() / (self.share * self.confidence), self.place)
        return (*self.parent.priority(), own) if self.parent else (own,)

    @property
    def seconds(self) -> float:
        return self._seconds + max(0.0, clock.now() - self._since) if self._threads else self._seconds

    def _handicap(self) -> float:
        """How many times further this stage is from a proof than its best rival. It is 1 for the best bound."""
        if self.bound is None or all(rival.bound is None or rival.bound >= self.bound for rival in self.rivals):
            return 1.0
        floor = max(rival.value or 0 for rival in self.rivals)
        best = min(rival._distance(floor) for rival in self.rivals if rival is self or not rival.outcome)
        return min(self._distance(floor) / best, _WORST_HANDICAP)

    def _distance(self, floor: int) -> float:
        """The gap that this stage leaves, divided by how far its bound fell during the latter half of its work."""
        if not self._bounds:
            return math.inf
        halfway = max(bisect_right(self._bounds, (self.work / 2, math.inf)) - 1, 0)
        latest = self._bounds[-1][1]
        return max(latest - floor, 1) / (0.5 + self._bounds[halfway][1] - latest) / self.confidence
