"""Running the stages of a plan side by side, on the run's cores and with one best match and bound between them.

A stage calls `run.spend` before each piece of work. That is where later stages join, and where the core passes to
the stage that is furthest behind its share. A large piece thus waits until the others have done as much.
"""

import logging
import math
import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple, Protocol

from cpsolve.errors import NotApplicable
from cpsolve.runtime.accounts import Account
from cpsolve.runtime.cores import Team
from cpsolve.runtime.run import Run
from specialized.types import OverBudget, Stopped

_log = logging.getLogger("cpsolve")


class Entry(NamedTuple):
    """A stage that is ready to run."""

    name: str
    reason: str
    run: Callable[[Run], None]
    share: float = 1.0
    set_up: float = 0.0  # work that counts as announced before it starts


class Plan(Protocol):
    contested: bool  # whether it may have more than one stage
    next_at: float  # the total work at which `take` may have another stage

    def take(self, work: float) -> Entry | None:
        """The next stage that is due once this much work is done."""


class FixedPlan:
    """Stages that all start at once."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = list(entries)
        self.contested, self.next_at = len(self._entries) > 1, 0.0

    def take(self, work: float) -> Entry | None:
        self.next_at = 0.0 if len(self._entries) > 1 else math.inf
        return self._entries.pop(0) if self._entries else None


class Scheduler:
    """Runs the stages of a plan. `refusals` collects the errors with which stages gave up."""

    def __init__(self, run: Run, plan: Plan) -> None:
        self._run, self._plan, self._team = run, plan, Team(run.cores, run)
        self._work = 0.0
        self._admitting = threading.Lock()
        self._accounts = [] if run.account else run.accounts  # those of side questions stay out of the record
        self.refusals: list[Exception] = []

    def solve(self) -> None:
        """Return once the run has stopped or every stage has ended."""
        run, entry = self._run, self._next_without_waiting()
        if entry and (run.stopped or run.settled) and not run.account:
            perform_alone(run, entry)
            return
        run.first_choice = entry.name.partition(":")[0] if entry else run.first_choice
        try:
            while entry and not run.stopped:
                self._team.lead(partial(self._perform_here, self._view_for(entry), entry), rest_needed=True)
                entry = None if run.stopped else self._next_without_waiting()
        finally:  # reference cycles would keep the graphs and their tables until the next garbage collection
            run.drop_finished_sides()
            for account in self._accounts:
                account.close()

    def _next_without_waiting(self) -> Entry | None:
        """The plan's next stage, even if it is not due yet. This is for when no other stage is running."""
        while self._plan.next_at < math.inf:
            self._work = max(self._work, self._plan.next_at)
            if entry := self._plan.take(self._work):
                return entry
        return None

    def _admit(self, seconds: float) -> bool:
        """Count some work, and queue the stages that are due. Returns whether there were any."""
        self._work += seconds
        if self._work < self._plan.next_at or not self._admitting.acquire(blocking=False):
            return False
        known = len(self._accounts)
        try:
            while not self._run.stopped and (entry := self._plan.take(self._work)):
                view = self._view_for(entry)
                self._team.add(view, partial(self._perform, view, entry))
        finally:
            self._admitting.release()
        return len(self._accounts) > known

    def _view_for(self, entry: Entry) -> Run:
        account = Account(entry.name, entry.reason, self._accounts, self._run.account, entry.share, self._admit)
        account.work = entry.set_up
        return self._run.for_stage(account, self._plan.contested)

    def _perform_here(self, view: Run, entry: Entry) -> None:
        if self._run.account:  # this thread's time already counts for the stage that asked
            self._perform(view, entry)
            return
        view.cores.count(view, 1)
        try:
            self._perform(view, entry)
        finally:
            view.cores.count(view, -1)

    def _perform(self, view: Run, entry: Entry) -> None:
        if not view.stopped and (refusal := _attempt(view, entry)):
            self.refusals.append(refusal)


def perform_alone(run: Run, entry: Entry) -> None:
    """Run a stage on this thread, without scheduling. If the run is already over, only record the stage's name."""
    account = Account(entry.name, entry.reason, run.accounts)
    if run.settled:  # every stage starts from the bound that the sizes give
        account.started, account.reason = True, "the start settles it" if run.starts else "the sizes alone settle it"
    elif run.stopped:
        run.first_choice = entry.name.partition(":")[0]
    else:
        run.credit(account)
        account.count_thread(1)
        _attempt(run, entry)
        account.count_thread(-1)


def _attempt(run: Run, entry: Entry) -> Exception | None:
    """Returns the error with which the stage gave up, if it did."""
    account, refusal = run.account, None
    assert account
    account.started, account.logged = True, not account.parent and _log.isEnabledFor(logging.INFO)
    if account.parent:
        account.stage.note_helper(entry.name)
    if account.logged:
        _log.info("%s starts: %s", entry.name, entry.reason)
    try:
        entry.run(run)
    except Stopped:
        pass
    except (OverBudget, NotApplicable) as error:
        refusal = error.with_traceback(None)  # or its frames would keep the stage's tables alive
    account.outcome = f"gave up: {refusal}" if refusal else "stopped" if run.stop[0] else "finished"
    if account.logged:
        _log.info("%s", run.record_of(account))
    return refusal


def search(side: Run) -> None:
    """Answer a side question with the stages of `search` that suit it."""
    if not side.settled:
        assert side.planner, "only a run that the dispatcher has started can plan its side questions"
        Scheduler(side, side.planner(side.instance)).solve()


def within_budget(side: Run, seconds: float, work: Callable[[Run], None]) -> None:
    """Work on a side question, and stop it after this many nominal seconds."""

    def stop_when_spent(_: float) -> bool:
        if account.work > seconds:
            side.halt()
        return False

    account = Account("", "", [], side.account, on_work=stop_when_spent)
    view = side.for_stage(account, contested=False)
    try:
        work(view)
    except Stopped:
        return
    finally:
        account.close()


def in_parallel(run: Run, workers: int, work: Callable[[], object]) -> None:
    """Do the same work on this thread and on up to `workers - 1` others, as cores fall free.

    The threads must draw from one supply of tasks, so that nothing is left to start once one of them has ended.
    """
    team = Team(run.cores, run)
    for _ in range(workers - 1):
        team.add(run, work)
    team.lead(work, rest_needed=False)
