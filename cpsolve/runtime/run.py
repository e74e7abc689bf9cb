"""The state of one solve, shared by the stages that work on it and the thread that watches the clock."""

import logging
import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from cpsolve.checker.matches import check_image, check_occurrences
from cpsolve.checker.scores import score_parts
from cpsolve.errors import CheckFailed, InputError
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import PINS, SCORING
from cpsolve.problem import whole_number
from cpsolve.result import Result, StageRecord, Status
from cpsolve.runtime.accounts import Account
from cpsolve.runtime.cores import Cores
from cpsolve.runtime.restrictions import pinned_image
from specialized.kernels.clock import clock
from specialized.types import Answer, Array, Stopped, stop_flag

if TYPE_CHECKING:
    from cpsolve.runtime.scheduler import Plan

_MOST_STARTS = 16
_log = logging.getLogger("cpsolve")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_count(workers: int | None) -> int:
    return available_cores() if workers is None else whole_number("workers", workers, 1)


def deadline_after(time_limit: float | None, name: str = "time_limit") -> float:
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit >= 0:
        raise InputError(f"{name} must be a number of seconds, 0 or more, not {time_limit!r}")
    return clock.now() + float(time_limit)


class _Shared:
    """The incumbent and the bound, which all stages of a run share, and the stages that found them."""

    value = least_floor = -1  # the value -1 stands for no match
    image: Array | None = None
    finder: Account | None = None
    bounder: Account | None = None
    sides: Sequence["Run"] = ()
    gauges: Sequence[Callable[[], float]] = ()

    def __init__(self, bound: int) -> None:
        self.lock, self.bound = threading.Lock(), bound


class Run:
    """Stages report through `offer` and `tighten`, call `spend` as they work, and return soon after `stopped`.

    The status follows from the best value and bound alone, so a limit cannot turn into "no" or "optimal".
    An embedding counts as the value 1 and its absence as the bound 0.
    """

    planner: "Callable[[Instance], Plan] | None" = None  # for side questions
    account: Account | None = None  # where this run's work is counted
    contested = False  # whether other stages may be working on the same question
    method: str | None = None  # None leaves it to the stage that answers
    first_choice = "auto"  # the method, for as long as no stage has started
    requested = False  # whether the user chose the method
    _credited: Account | None = None  # the stage that gets the credit for matches and bounds
    _to_parent: Callable[[Array, int], None] | None = None

    def __init__(
        self,
        instance: Instance,
        time_limit: float | None = None,
        workers: int | None = None,
        seed: int = 0,
        solver: str | None = None,
        solver_parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self.instance, self.deadline = instance, deadline_after(time_limit)
        self._clock = clock.own  # a solver's own threads ask for the time too
        self.solver, self.solver_parameters = solver, solver_parameters or {}  # as `parameters_by_backend` gives them
        if workers is not None:
            self.workers = worker_count(workers)
        self.seed = whole_number("seed", seed) % (1 << 31)
        self.stop = stop_flag()
        self.accounts: list[Account] = []  # one for each stage, in the order in which they joined
        self._best = _Shared(instance.objective.bound)

    # These three are lazy: a solve of a few vertices needs none, and making them would take a tenth of its time.
    @cached_property
    def workers(self) -> int:
        return available_cores()

    @cached_property
    def cores(self) -> Cores:
        return Cores(self.workers)

    @cached_property
    def starts(self) -> deque[Array]:
        """Matches that one stage leaves for another to improve."""
        return deque(maxlen=_MOST_STARTS)

    @property
    def value(self) -> int:
        return self._best.value

    @property
    def bound(self) -> int:
        return self._best.bound

    @property
    def image(self) -> Array | None:
        return self._best.image

    def start_from_pins(self) -> None:
        """Offer the match that holds the pins and nothing else."""
        instance = self.instance
        if instance.problem.embedding:
            if not len(instance.pattern):
                self.offer(pinned_image(instance))
            return
        try:
            image = pinned_image(instance)
            self.offer(image, check_image(instance, image) if instance[PINS] else 0)
        except CheckFailed as fault:
            cause = str(fault).partition(": ")[2]
            raise InputError(f"the pins do not form a match: {cause}") from None

    def never_settle(self) -> None:
        """For work that has an objective of its own, and ends when it will."""
        self._best.bound = 1 << 60

    def offer(self, image: Array, value: int = 1) -> None:
        """Keep this match as the incumbent if its value is the best so far. It is checked in `result`."""
        best, stage, value = self._best, self._credited, int(value)
        with best.lock:
            if stage:
                stage.note_value(value)
            if value <= best.value:
                return
            best.image, best.value, best.finder = image.copy(), value, stage
        if self._to_parent:
            self._to_parent(image, value)
        self._improved()

    def tighten(self, bound: int) -> None:
        """Record that no match is worth more than `bound`."""
        best, stage, bound = self._best, self._credited, int(bound)
        with best.lock:
            if stage:
                stage.note_bound(bound)
            if bound < best.bound:
                best.bound, best.bounder = bound, stage
            elif not self.settled:
                return
        self._improved()

    def raise_floor(self, floor: int) -> None:
        """From now on, matches worth this much or less are of no interest."""
        with self._best.lock:
            self._best.least_floor = max(self._best.least_floor, floor)
        if self.settled:
            self.halt()

    def _improved(self) -> None:
        stage, best = self._credited, self._best
        if stage and stage.logged and not self.instance.problem.embedding:
            _log.info(
                "%s: value %s, bound %s", stage.name, *map(self.instance.objective.shown, (best.value, best.bound))
            )
        if best.bound <= self.floor:
            self.halt()

    def spend(self, seconds: float) -> None:
        """Announce work of about this many nominal seconds, and wait until it is this stage's turn to do it."""
        if not self.account or not seconds:
            return
        for account in self.account.lineage:
            account.work += seconds
        if not self.stop[0]:
            self.cores.take_turns(self)
            if sum(account.on_work(seconds) for account in self.account.lineage):
                self.account.turn_ends = 0.0
                self.cores.take_turns(self)

    @contextmanager
    def gauged(self, gauge: Callable[[], float]) -> Iterator[None]:
        """A block in which another thread may ask this function for the share of a search that is done."""
        best = self._best
        with best.lock:
            best.gauges = [*best.gauges, gauge]
        try:
            yield
        finally:
            with best.lock:
                best.gauges = [one for one in best.gauges if one is not gauge]

    @property
    def done(self) -> float | None:
        """The share of its search that the furthest stage has done, or None if none can tell."""
        sides = (side.done for side in self._best.sides if side.instance is self.instance)
        shares = [*(gauge() for gauge in self._best.gauges), *(share for share in sides if share is not None)]
        return min(max(0.0, *shares), 1.0) if shares else None

    def scale_share(self, share_factor: float) -> None:
        """From now on, ask for only this fraction of the stage's share of the time."""
        if self._credited:
            self._credited.share_factor = share_factor

    def count_nodes(self, nodes: int) -> None:
        if self.account:
            self.account.stage.nodes = (self.account.stage.nodes or 0) + int(nodes)

    def count_variables(self, variables: int) -> None:
        """Record the size of a model that goes to a solver."""
        if self.account:
            self.account.stage.variables = max(self.account.stage.variables or 0, variables)

    @contextmanager
    def helped(self, *helpers: str) -> Iterator[None]:
        """A block in which the search works for a model. The stages of side questions add their own names."""
        stage = self.account.stage if self.account else Account("", "", [])
        before = stage.seconds
        for name in helpers:
            stage.note_helper(name)
        try:
            yield
        finally:
            stage.help_seconds = (stage.help_seconds or 0.0) + stage.seconds - before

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
        best, goal = self._best, self.instance.goal
        if goal is None:
            return max(best.value, best.least_floor)
        return goal - 1 if best.value < goal else max(best.value, best.bound)

    @property
    def settled(self) -> bool:
        return self._best.bound <= self.floor

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])

    @property
    def seconds_left(self) -> float:
        return math.inf if self.deadline == math.inf else max(0.0, self.deadline - self._clock.now())

    def checkpoint(self) -> None:
        if self.stop[0]:
            raise Stopped

    def halt(self) -> None:
        self.stop[0] = 1
        for side in self._best.sides:
            side.halt()

    def for_stage(self, account: Account, contested: bool) -> "Run":
        """A view of the same run, whose work and findings are credited to this account."""
        view = object.__new__(Run)
        view.__dict__.update(self.__dict__, cores=self.cores, starts=self.starts, contested=contested)
        view.credit(account)
        return view

    def credit(self, account: Account) -> None:
        self.account = self._credited = account

    def side_question(self, instance: Instance, workers: int | None = None) -> "Run":
        """A run that stops when this one does, and whose work counts as this one's."""
        side = Run(instance, None, workers or self.workers, self.seed, self.solver, self.solver_parameters)
        best = self._best
        side.deadline, side.cores, side.planner, side.account = self.deadline, self.cores, self.planner, self.account
        side.contested, side._clock = self.contested, self._clock
        self.drop_finished_sides()
        with best.lock:
            best.sides = [*best.sides, side]
        if self.stop[0]:  # a flag is only ever set, so that no thread can undo another's stop
            side.halt()
        return side

    def drop_finished_sides(self) -> None:
        with self._best.lock:
            self._best.sides = [side for side in self._best.sides if not (side.stopped or side.settled)]

    def child(self, instance: Instance, lift: Callable[[Array], Array] = np.asarray) -> "Run":
        """A side question that must beat this run's floor. Its matches are translated by `lift` and offered here."""
        child = self.side_question(instance)
        child._best.least_floor = self.floor
        child._to_parent = lambda image, value: self.offer(lift(image), value)
        return child

    def amend_reason(self, reason: str) -> None:
        if self._credited:
            self._credited.reason = reason

    def record_of(self, account: Account) -> StageRecord:
        return self._record(account, self._prover())

    def answering_method(self) -> str:
        return self._method_of(self._answering(self._prover()))

    def _method_of(self, stage: Account | None) -> str:
        return self.method or (stage.name.partition(":")[0] if stage else self.first_choice)

    def _record(self, account: Account, prover: Account | None) -> StageRecord:
        """A stage's entry in the result. The prover is also credited with what the pins and the sizes gave."""
        value, best = account.value, self._best
        bound = None if account.bound is None else min(account.bound, self.instance.objective.bound)
        if self.instance.problem.embedding:
            value = bound = None
        elif account is prover:
            value = value if best.finder or best.value < 0 else best.value
            bound = best.bound if best.bound >= 0 else None
        outcome = "proved" if account is prover else account.outcome or "stopped"
        helped = account.help_seconds is not None and account.helpers
        return StageRecord(
            account.name, account.seconds, self._shown(value), self._shown(bound), account.nodes, outcome,
            account.reason, account.variables,
            ", ".join(account.helpers) if helped else None, account.help_seconds if helped else None,
        )  # fmt: skip

    def _shown(self, value: int | None) -> float | None:
        return value if value is None or not self.instance[SCORING] else self.instance.objective.shown(value)

    def _prover(self) -> Account | None:
        """The stage that found the match for a "yes", and otherwise the one whose bound is met.

        None without a proof.
        """
        best, goal = self._best, self.instance.goal
        if (best.value < best.bound) if goal is None else (best.value < goal <= best.bound):
            return None
        found = goal is not None and best.value >= goal
        return (None if found else best.bounder) or best.finder or (self.accounts[0] if self.accounts else None)

    def _answering(self, prover: Account | None) -> Account | None:
        best = self._best
        return prover or best.finder or best.bounder or next((one for one in self.accounts if one.started), None)

    def result(self, seconds: float, compile_seconds: float = 0.0) -> Result:
        """The checked result, in the user's names."""
        instance, best = self.instance, self._best
        with best.lock:
            image, claimed, bound, prover = best.image, best.value, best.bound, self._prover()
            answering = prover or self._answering(None)
            stages = tuple([self._record(one, prover) for one in self.accounts if one.started])
        method, value, mapping, participants = self._method_of(answering), -1, None, None
        if image is not None:
            if instance[PINS]:
                image = np.where(image >= 0, image, pinned_image(instance))
            value = check_image(instance, image)
            if not claimed <= value <= bound:
                raise CheckFailed(f"{method} claims {claimed} and the bound {bound} for a match worth {value}")
            if bound >= (instance.goal or 0):  # with k, a "no" has no match
                pattern, host = instance.pattern.vertices, instance.host.vertices
                mapping = {pattern[u]: host[v] for u, v in enumerate(image.tolist()) if v >= 0}
            participants = check_occurrences(instance, image[None])[0] if instance.motif else None
        status = _status(instance.goal, value, bound)
        # Adding the pins to the match closed the gap.
        if prover is None and status not in (Status.FEASIBLE, Status.UNKNOWN):
            prover = answering
        measured = image is not None and not instance.problem.embedding
        reason = answering.reason if answering else "stopped before any stage had started"
        if prover is None and (causes := _causes_of_giving_up(stages)):
            reason += f"; more time would not help, since {causes}"
        return Result(
            problem=instance.problem,
            status=status,
            value=self._shown(value) if measured else None,
            bound=None if instance.problem.embedding or bound < 0 else self._shown(bound),
            mapping=mapping,
            method=method,
            reason=f"requested: {reason}" if self.requested else reason,
            similarity=instance.objective.similarity(value) if measured else None,
            seconds=seconds,
            compile_seconds=min(compile_seconds, seconds) if compile_seconds > 0 else 0.0,
            participants=participants,
            stages=stages,
            proved_by=prover.name if prover else None,
            score_parts=shown_parts(instance, image) if instance[SCORING] and image is not None else None,
        )


def shown_parts(instance: Instance, image: Array) -> dict[str, float]:
    on_vertices, on_edges, gaps = score_parts(instance, image)
    objective = instance.objective
    return {"vertex": objective.shown(on_vertices), "edge": objective.amount(on_edges), "gaps": objective.amount(gaps)}


def _causes_of_giving_up(stages: Sequence[StageRecord]) -> str:
    """Why stages gave up, in words. It is empty if any stage was stopped, since more time might then help."""
    if any(stage.outcome == "stopped" for stage in stages):
        return ""
    return " and ".join(f"{stage.name} {stage.outcome}" for stage in stages if stage.outcome.startswith("gave up"))


def _status(goal: int | None, value: int, bound: int) -> Status:
    if goal is None and value >= 0:
        return Status.OPTIMAL if value == bound else Status.FEASIBLE
    # Without a goal, only constraints that a user added to a model can leave no match at all.
    needed = goal or 0
    return Status.YES if value >= needed else Status.NO if bound < needed else Status.UNKNOWN
