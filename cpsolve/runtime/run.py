"""The state of one solve, shared by the method that works on it and the thread that watches the clock."""

import math
import os
import threading
from collections.abc import Callable
from numbers import Real

import numpy as np

from cpsolve.checker.matches import check_image, check_occurrences
from cpsolve.errors import CheckFailed, InputError
from cpsolve.graph.instance import Instance
from cpsolve.problem import whole_number
from cpsolve.result import Result, Status
from cpsolve.runtime.restrictions import pinned_image
from specialized.kernels.clock import clock
from specialized.types import Answer, Array, stop_flag


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count(workers: int | None) -> int:
    return available_cores() if workers is None else whole_number("workers", workers, 1)


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit >= 0:
        raise InputError(f"time_limit must be a number of seconds, 0 or more, not {time_limit!r}")
    return clock.now() + float(time_limit)


class Stopped(Exception):
    """Unwinds work in Python whose run has ended."""


class Run:
    """Methods report through `offer` and `tighten`, and return soon after `stopped` turns true.

    The status follows from the best value and bound alone, so a limit cannot turn into "no" or "optimal".
    An embedding counts as the value 1 and its absence as the bound 0.
    """

    def __init__(
        self,
        instance: Instance,
        time_limit: float | None = None,
        workers: int | None = None,
        seed: int = 0,
        solver: str | None = None,
    ) -> None:
        self.instance = instance
        self.deadline = deadline_after(time_limit)
        self.workers = worker_count(workers)
        self.seed = whole_number("seed", seed) % (1 << 31)
        self.solver = solver
        self.method, self.reason = "auto", "stopped before a method was chosen"
        self.stop = stop_flag()
        self.value = -1  # no match yet
        self.image: Array | None = None
        host_size, pattern_size = instance.sizes
        self.bound = int(pattern_size <= host_size) if instance.problem.embedding else min(host_size, pattern_size)
        self._lock = threading.Lock()
        self._sides: list[Run] = []
        self._hand_up: Callable[[Array, int], None] | None = None
        self._least_floor = -1
        self._bounded: Run | None = None  # the run for which this one's bounds hold too

    def start_from_pins(self) -> None:
        """Offer the match that holds the pins and nothing else."""
        instance, image = self.instance, pinned_image(self.instance)
        if instance.problem.embedding:
            if not len(image):
                self.offer(image)
            return
        try:
            self.offer(image, check_image(instance, image) if instance.pins else 0)
        except CheckFailed as fault:
            cause = str(fault).partition(": ")[2]
            raise InputError(f"the pins do not form a match: {cause}") from None

    def offer(self, image: Array, value: int = 1) -> None:
        with self._lock:
            if value <= self.value:
                return
            self.image, self.value = image.copy(), int(value)
        if self._hand_up:
            self._hand_up(image, value)
        if self.settled:
            self.halt()

    def tighten(self, bound: int) -> None:
        """Record that no match is worth more than `bound`."""
        with self._lock:
            self.bound = min(self.bound, int(bound))
        if self._bounded:
            self._bounded.tighten(max(bound, self._bounded.floor))
        if self.settled:
            self.halt()

    def raise_floor(self, floor: int) -> None:
        """From now on, matches worth this much or less are of no interest."""
        with self._lock:
            self._least_floor = max(self._least_floor, floor)
        if self.settled:
            self.halt()

    def exhausted(self) -> None:
        """Record that nothing above `floor` exists."""
        self.tighten(self.floor)

    def accept(self, answer: Answer) -> None:
        """Take the outcome of a specialized algorithm."""
        if answer.image is not None:
            self.offer(answer.image, answer.value)
        if answer.bound is not None:
            self.tighten(answer.bound)

    @property
    def floor(self) -> int:
        """Matches worth this much or less are of no interest. Once a decision is "yes", none is."""
        goal = self.instance.goal
        if goal is None:
            return max(self.value, self._least_floor)
        return goal - 1 if self.value < goal else max(self.value, self.bound)

    @property
    def settled(self) -> bool:
        return self.bound <= self.floor

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - clock.now())

    def checkpoint(self) -> None:
        if self.stop[0]:
            raise Stopped

    def halt(self) -> None:
        self.stop[0] = 1
        for side in self._sides:
            side.halt()

    def side_question(self, instance: Instance, workers: int | None = None) -> "Run":
        """A run that stops when this one does."""
        side = Run(instance, None, workers or self.workers, self.seed, self.solver)
        with self._lock:
            self._sides = [*(other for other in self._sides if not (other.stopped or other.settled)), side]
        side.deadline = self.deadline
        side.stop[0] |= self.stop[0]
        return side

    def child(
        self, instance: Instance, workers: int, lift: Callable[[Array], Array] = np.asarray, shares_bound: bool = False
    ) -> "Run":
        """A side question that must beat this run's floor. Its matches are handed up, translated by `lift`."""
        child = self.side_question(instance, workers)
        child._least_floor, child._bounded = self.floor, self if shares_bound else None
        child._hand_up = lambda image, value: self.offer(lift(image), value)
        return child

    def result(self, seconds: float, compile_seconds: float = 0.0) -> Result:
        """The checked result, in the user's names."""
        instance = self.instance
        with self._lock:
            image, claimed, bound = self.image, self.value, self.bound
        value, mapping = -1, None
        if image is not None:
            if instance.pins:
                image = np.where(image >= 0, image, pinned_image(instance))
            value = check_image(instance, image)
            if not claimed <= value <= bound:
                raise CheckFailed(f"{self.method} claims {claimed} and the bound {bound} for a match worth {value}")
            pattern, host = instance.pattern.vertices, instance.host.vertices
            mapping = {pattern[u]: host[v] for u, v in enumerate(image.tolist()) if v >= 0}
        status = _status(instance.goal, value, bound)
        measured = image is not None and not instance.problem.embedding
        total = sum(instance.sizes)
        return Result(
            problem=instance.problem,
            status=status,
            value=value if measured else None,
            bound=None if instance.problem.embedding or bound < 0 else bound,
            mapping=None if status in (Status.NO, Status.UNKNOWN) else mapping,
            method=self.method,
            reason=self.reason,
            similarity=(2 * value / total if total else 1.0) if measured else None,
            seconds=seconds,
            compile_seconds=min(compile_seconds, seconds),
            participants=check_occurrences(instance, image[None])[0] if instance.motif and image is not None else None,
        )


def _status(goal: int | None, value: int, bound: int) -> Status:
    if goal is None and value >= 0:
        return Status.OPTIMAL if value == bound else Status.FEASIBLE
    # Without a goal, only constraints that a user added to a model can leave no match at all.
    needed = goal or 0
    return Status.YES if value >= needed else Status.NO if bound < needed else Status.UNKNOWN
