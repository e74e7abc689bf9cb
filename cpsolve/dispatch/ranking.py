"""The top k of many instances by similarity, proved without solving the others to optimality.

The leaders are the k best candidates so far. Any other is only asked to beat the last of them, and is eliminated once
its bound shows that it cannot. The first candidates are tried before any leader is known, so each attempt gets a time
slice, and the slices grow geometrically from round to round.
"""

import bisect
import heapq
import math
import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from cpsolve.checker.matches import check_image
from cpsolve.dispatch.solving import dispatch
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC
from cpsolve.result import Result, StageRecord
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import watching
from specialized.kernels.clock import clock

Rank = tuple[Fraction, int]  # the negated similarity and the number, so the least is the best
# A first slice lets the MCOS engine set up and take a few dozen steps on two protein domains.
_LEAST_SLICE, _SLICE_PER_CELL, _GROWTH = 0.01, 2e-7, 4
_TICK = 0.1


class Candidate:
    """What is known about one instance, over all its attempts."""

    def __init__(self, number: int, group: Hashable, instance: Instance, by_pattern: bool) -> None:
        self.number, self.group, self.instance = number, group, instance
        self.total = instance.objective.twice_perfect(by_pattern)
        self.known = Run(instance, workers=1)
        self.known.start_from_pins()
        self.stages: dict[str, StageRecord] = {}  # each summed over the attempts
        self.latest: Result | None = None
        self.attempts, self.seconds, self.leads = 0, 0.0, False

    def similarity(self, value: int) -> Fraction:
        return Fraction(2 * value, self.total) if self.total else Fraction(1)

    def rank(self) -> Rank:
        return -self.similarity(self.known.value), self.number

    def queue_key(self) -> tuple[int, Fraction, int]:
        """Candidates without a match go first, by bound. The others go by fewest attempts, then by best match."""
        if self.known.value:
            return self.attempts, *self.rank()
        return max(0, self.attempts - 1), -self.similarity(self.known.bound), self.number

    def floor_behind(self, rank: Rank) -> int:
        """The highest value with which it still ranks behind the given rank. Ties go to the lower number."""
        level, number = rank
        value, rest = divmod(-level.numerator * self.total, 2 * level.denominator)
        return value - 1 if not rest and self.number < number else value

    def take_from(self, run: Run, result: Result) -> None:
        if (image := run.image) is not None:
            self.known.offer(image, check_image(self.instance, image))
        self.known.tighten(run.bound)
        self.latest = result
        for stage in result.stages:
            self.stages[stage.name] = _summed(self.stages[stage.name], stage) if stage.name in self.stages else stage
        self.attempts, self.seconds = self.attempts + 1, self.seconds + result.seconds - result.compile_seconds

    def result(self) -> Result:
        """The result of all attempts together. One that its sizes settle is dispatched once, to name a stage."""
        if self.latest is None and self.known.settled:
            return dispatch(Run(self.instance, workers=1))
        result, latest = self.known.result(self.seconds), self.latest
        if latest is None:
            return result
        stages = tuple(self.stages.values())
        return replace(result, method=latest.method, reason=latest.reason, stages=stages, proved_by=latest.proved_by)


def _summed(earlier: StageRecord, later: StageRecord) -> StageRecord:
    def both(name: str) -> list[Any]:
        return [figure for figure in (getattr(earlier, name), getattr(later, name)) if figure is not None]

    return replace(
        later, seconds=earlier.seconds + later.seconds, value=max(both("value"), default=None),
        bound=min(both("bound"), default=None), nodes=sum(both("nodes")) if both("nodes") else None,
    )  # fmt: skip


class Goal(NamedTuple):
    top: int
    least: Fraction  # the least similarity of a leader
    by_pattern: bool  # whether similarity is the share of the pattern, and not of both graphs


class Ranking:
    """The search for the leaders. Invariant: the last leader only improves, so an eliminated candidate stays out.

    Each instance belongs to a group, such as the chains of one file, and only the best of a group can be a leader.
    """

    def __init__(
        self, entries: Sequence[tuple[Hashable, Instance]], goal: Goal, deadline: float, workers: int, seed: int
    ) -> None:
        self._goal, self._deadline, self._workers, self._seed = goal, deadline, workers, seed
        self._all = [Candidate(number, *entry, goal.by_pattern) for number, entry in enumerate(entries)]
        self._places: list[Rank] = []
        self._leader_of: dict[Hashable, Candidate] = {}
        for candidate in self._all:
            self._place(candidate, candidate.rank())
        self.open = {one for one in self._all if not self._closed(one)}  # whose value or place is not proved yet
        self._waiting = sorted(one.queue_key() for one in self.open)
        self._running: dict[Candidate, Run] = {}
        self._changed = threading.Condition()
        self._stopped = False

    @property
    def leaders(self) -> list[Candidate]:
        return [self._all[number] for _, number in self._places.copy()]  # other threads may be changing them

    def settle(self, progress: Callable[[int, int], None] | None = None) -> None:
        """Work until nothing is open, or the deadline. This thread only waits, so that it sees Ctrl-C."""
        with watching(self._work, self._stop, min(self._workers, len(self.open))) as tasks:
            for task in tasks:
                while not task.wait(_TICK):
                    if progress:
                        progress(len(self._all) - len(self.open), len(self._all))

    def _stop(self) -> None:
        with self._changed:
            self._stopped = True
            for run in self._running.values():
                run.halt()
            self._changed.notify_all()

    def _work(self) -> None:
        try:
            while candidate := self._next():
                self._record(candidate, dispatch(self._running[candidate]))
        except BaseException:
            self._stop()
            raise

    def _next(self) -> Candidate | None:
        with self._changed:
            while (self._waiting or self._running) and not self._stopped and clock.now() < self._deadline:
                if not self._waiting:
                    self._changed.wait(_TICK)
                elif (candidate := self._all[heapq.heappop(self._waiting)[2]]) in self.open:
                    self._running[candidate] = self._attempt(candidate)
                    return candidate
            return None

    def _attempt(self, candidate: Candidate) -> Run:
        instance, known = candidate.instance, candidate.known
        run = Run(instance, None, max(1, self._workers // len(self.open)), self._seed)
        run.deadline = min(self._deadline, clock.now() + self._slice(candidate))
        if known.image is not None:
            run.offer(known.image, known.value)
        run.tighten(known.bound)
        run.raise_floor(self._floor(candidate))
        return run

    def _slice(self, candidate: Candidate) -> float:
        """The seconds for a candidate's next attempt. They are unlimited once only leaders are left to prove."""
        if len(self.open) == 1 or (self._deadline == math.inf and all(one.leads for one in self.open)):
            return math.inf
        seconds = max(_LEAST_SLICE, _SLICE_PER_CELL * candidate.instance.cells) * _GROWTH**candidate.attempts
        if candidate.instance[CYCLIC]:  # the first match may come only from the last range of rotations
            seconds *= _GROWTH**2
        if self._goal.by_pattern:  # a longer host takes more steps to show where the pattern lies
            seconds *= max(1, len(candidate.instance.host) / len(candidate.instance.pattern))
        # After the first round, a long slice is seldom wasted on a leader, or on any candidate once the leaders are
        # proved.
        proved = len(self._places) == self._goal.top and not any(one.leads for one in self.open)
        sure = candidate.attempts and (candidate.leads or proved)
        return seconds * _GROWTH**2 if sure else seconds

    def _record(self, candidate: Candidate, result: Result) -> None:
        with self._changed:
            run, before = self._running.pop(candidate), candidate.rank()
            candidate.take_from(run, result)
            self._place(candidate, before)
            affected = self.open if candidate.leads and candidate.rank() != before else {candidate}
            self.open -= {one for one in affected if self._closed(one)}
            for other, other_run in self._running.items():
                other_run.raise_floor(self._floor(other))
            if not run.seconds_left:  # else it is closed, or beyond what its method can prove
                heapq.heappush(self._waiting, candidate.queue_key())
            self._changed.notify_all()

    def _place(self, candidate: Candidate, before: Rank) -> None:
        to_beat = self._to_beat(candidate)
        if candidate.leads:
            self._places.pop(bisect.bisect_left(self._places, before))
        elif -candidate.rank()[0] < self._goal.least or (to_beat and to_beat.rank() < candidate.rank()):
            return
        elif to_beat:
            self._places.pop(bisect.bisect_left(self._places, to_beat.rank()))
            self._leader_of.pop(to_beat.group).leads = False
        bisect.insort(self._places, candidate.rank())
        candidate.leads, self._leader_of[candidate.group] = True, candidate

    def _to_beat(self, candidate: Candidate) -> Candidate | None:
        """The leader that it would have to beat: that of its group, or else the last if no place is free."""
        last = self._all[self._places[-1][1]] if len(self._places) == self._goal.top else None
        return self._leader_of.get(candidate.group, last)

    def _floor(self, candidate: Candidate) -> int:
        value, to_beat = candidate.known.value, self._to_beat(candidate)
        if candidate.leads:
            return value
        too_low = math.ceil(self._goal.least * candidate.total / 2) - 1
        return max(value, candidate.floor_behind(to_beat.rank()) if to_beat else too_low)

    def _closed(self, candidate: Candidate) -> bool:
        return candidate.known.bound <= self._floor(candidate)
