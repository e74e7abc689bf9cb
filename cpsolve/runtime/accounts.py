"""The work that each stage has done, from which weighted fair scheduling picks the next stage to run.

Work is measured in nominal seconds. Unlike the clock, those give the same schedule on every run.
"""

import math
from bisect import bisect_right
from collections.abc import Callable

from specialized.kernels.clock import clock

Priority = tuple[tuple[float, int], ...]
_MOST_PENALTY = 8.0


def _admit_none(_: float) -> bool:
    return False


class Account:
    """The work of one stage. For a stage of a side question, it also counts for the `parent` stage that asked.

    `siblings` are the accounts of all stages on the same question. `on_work` is called before each piece of work, and
    returns whether it has admitted further stages.
    """

    outcome = ""  # empty until the stage has ended
    started = logged = False
    work = turn_ends = 0.0
    share_factor = 1.0  # the part of its share that the stage itself asks for
    nodes: int | None = None
    value: int | None = None
    bound: int | None = None
    variables: int | None = None  # of a model
    help_seconds: float | None = None  # how long the search worked for a model
    helpers: tuple[str, ...] = ()  # what has answered the stage's side questions
    _bounds: tuple[tuple[float, int], ...] = ()  # each new bound, after the work that it took
    _threads, _seconds, _since = 0, 0.0, 0.0

    def __init__(
        self,
        name: str,
        reason: str,
        siblings: list["Account"],
        parent: "Account | None" = None,
        share: float = 1.0,
        on_work: Callable[[float], bool] = _admit_none,
    ) -> None:
        self.name, self.reason, self.siblings, self.parent = name, reason, siblings, parent
        self.share, self.on_work, self.place = share, on_work, len(siblings)
        siblings.append(self)

    @property
    def stage(self) -> "Account":
        """The top-level account, which is the one that appears in the result."""
        return self.parent.stage if self.parent else self

    @property
    def lineage(self) -> list["Account"]:
        return [self, *self.parent.lineage] if self.parent else [self]

    def close(self) -> None:
        """Let go of `on_work`, and so of the scheduler and the run behind it."""
        self.on_work = _admit_none

    def note_value(self, value: int) -> None:
        self.value = value if self.value is None else max(value, self.value)

    def note_bound(self, bound: int) -> None:
        if self.bound is None or bound < self.bound:
            self.bound = bound
            self._bounds += ((self.work, bound),)

    def note_helper(self, name: str) -> None:
        if name not in self.helpers:
            self.helpers += (name,)

    def count_thread(self, change: int) -> None:
        """Time counts while the stage has at least one core."""
        if not self._threads:
            self._since = clock.now()
        self._threads += change
        if not self._threads:
            self._seconds += max(0.0, clock.now() - self._since)

    def priority(self) -> Priority:
        """The stage's work divided by its share, and multiplied by its penalty. The lowest goes next."""
        own = (self.work * self._penalty() / (self.share * self.share_factor), self.place)
        return (*self.parent.priority(), own) if self.parent else (own,)

    @property
    def seconds(self) -> float:
        return self._seconds + max(0.0, clock.now() - self._since) if self._threads else self._seconds

    def _penalty(self) -> float:
        """How many times further this stage is from a proof than its best sibling. It is 1 for the best bound."""
        if self.bound is None or all(sibling.bound is None or sibling.bound >= self.bound for sibling in self.siblings):
            return 1.0
        floor = max(sibling.value or 0 for sibling in self.siblings)
        best = min(sibling._distance(floor) for sibling in self.siblings if sibling is self or not sibling.outcome)
        return min(self._distance(floor) / best, _MOST_PENALTY)

    def _distance(self, floor: int) -> float:
        """An estimate of the work to a proof: the gap, divided by how far the bound fell in the latter half so far."""
        if not self._bounds:
            return math.inf
        halfway = max(bisect_right(self._bounds, (self.work / 2, math.inf)) - 1, 0)
        latest = self._bounds[-1][1]
        return max(latest - floor, 1) / (0.5 + self._bounds[halfway][1] - latest) / self.share_factor
