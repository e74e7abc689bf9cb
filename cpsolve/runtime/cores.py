"""Cooperative scheduling of threads on a fixed number of cores.

Invariant: a thread works only while it holds a core, and passes it on only when it reports work, waits or ends. With
one core the threads therefore run one at a time, in an order that their reported work alone decides.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from cpsolve.runtime.accounts import Account, Priority
from specialized.kernels.clock import clock

THREAD_NAME = "cpsolve"
_SHORTEST_TURN, _TURN_SHARE = 0.002, 0.1  # in nominal seconds, and as a part of the stage's work so far


class Worker(Protocol):
    """The run for which a thread works."""

    account: Account | None

    @property
    def stopped(self) -> bool: ...
    def halt(self) -> None: ...


class _Waiter(NamedTuple):
    run: Worker
    wake: Callable[[], None]


def _priority(run: Worker) -> Priority:
    """A thread whose run has stopped goes first, since it only has to unwind."""
    return () if run.stopped or run.account is None else run.account.priority()


class Cores:
    """A semaphore that wakes its waiters by priority. The thread that makes it holds one of the cores."""

    def __init__(self, count: int) -> None:
        self._free = count - 1
        self._waiting: list[_Waiter] = []
        self._lock = threading.Lock()

    def take_turns(self, run: Worker) -> None:
        """If the stage's time slice is over and a waiting thread has priority, yield the core and wait for another."""
        account = run.account
        if not self._waiting or account is None or account.work < account.turn_ends:
            return
        with self._lock:
            ahead = any(_priority(waiter.run) < _priority(run) for waiter in self._waiting)
        if ahead:
            self.wait_for(run, self.request)
        account.turn_ends = account.work + max(_SHORTEST_TURN, _TURN_SHARE * account.work)

    @contextmanager
    def released(self, run: Worker) -> Iterator[None]:
        """Give up the core for a block in which this thread waits for another thread."""
        self.release(run)
        try:
            yield
        finally:
            self.request(waiter := _Waiter(run, (gate := threading.Event()).set))
            self._await(waiter, gate)

    def wait_for(self, run: Worker, enqueue: Callable[[_Waiter], None]) -> None:
        """Give up the core and wait. `enqueue` gets a waiter, and must see that it is later passed to `request`."""
        enqueue(waiter := _Waiter(run, (gate := threading.Event()).set))
        self.release(run)
        self._await(waiter, gate)

    def request(self, waiter: _Waiter) -> None:
        with self._lock:
            self._waiting.append(waiter)
            woken = self._hand_out()
        if woken:
            woken.wake()

    def release(self, run: Worker) -> None:
        self.count(run, -1)
        with self._lock:
            self._free += 1
            woken = self._hand_out()
        if woken:
            woken.wake()

    def withdraw(self, waiter: _Waiter) -> bool:
        """Take a waiter out of the queue. Returns whether it was still there."""
        with self._lock:
            found = waiter in self._waiting
            if found:
                self._waiting.remove(waiter)
        return found

    def count(self, run: Worker, change: int) -> None:
        if run.account:
            with self._lock:
                run.account.stage.count_thread(change)

    def _await(self, waiter: _Waiter, gate: threading.Event) -> None:
        gate.wait()
        self.count(waiter.run, 1)

    def _hand_out(self) -> _Waiter | None:
        if not (self._free and self._waiting):
            return None
        self._free -= 1
        return self._waiting.pop(min(range(len(self._waiting)), key=lambda at: _priority(self._waiting[at].run)))


class Team:
    """Threads that work for a run, each started when it first gets a core. An error in one of them stops the run."""

    def __init__(self, cores: Cores, run: Worker) -> None:
        self._cores, self._run = cores, run
        self._members: list[_Waiter] = []
        self._unfinished = 0
        self._joiner: _Waiter | None = None
        self._errors: list[BaseException] = []
        self._lock = threading.Lock()

    def add(self, run: Worker, work: Callable[[], object]) -> None:
        in_thread = clock.handed_on(self._work)

        # Not a daemon: a solver still winding down at exit would abort the interpreter.
        def start() -> None:
            try:
                threading.Thread(target=in_thread, args=(run, work), daemon=False, name=THREAD_NAME).start()
            except RuntimeError as error:  # the system has no thread to spare
                self._cores.count(run, 1)
                self._finish(run, error)

        with self._lock:
            self._unfinished += 1
            self._members.append(member := _Waiter(run, start))
        self._cores.request(member)

    def lead(self, work: Callable[[], object], rest_needed: bool) -> None:
        """Do some work on this thread, then wait for the team. Raises the first error of any of them.

        Members that have not started by then are dropped, unless they are needed and the run goes on.
        """
        try:
            work()
        except BaseException as error:
            self._fail(error)
        if self._members:
            if self._run.stopped or not rest_needed:
                with self._lock:
                    self._unfinished -= sum(map(self._cores.withdraw, self._members))
            if self._unfinished:
                self._cores.wait_for(self._run, self._wake_at_the_end)
            self._members = []  # each refers back to the team, and to its work's tables
        if self._errors:
            raise self._errors[0]

    def _wake_at_the_end(self, joiner: _Waiter) -> None:
        with self._lock:
            self._joiner = joiner if self._unfinished else None
            if self._unfinished:
                return
        self._cores.request(joiner)

    def _work(self, run: Worker, work: Callable[[], object]) -> None:
        self._cores.count(run, 1)
        try:
            work()
        except BaseException as error:
            self._finish(run, error)
        else:
            self._finish(run, None)

    def _fail(self, error: BaseException) -> None:
        self._errors.append(error)
        self._run.halt()

    def _finish(self, run: Worker, error: BaseException | None) -> None:
        """End a member. The leader is queued before the core is released, so that the schedule has no race."""
        if error:
            self._fail(error)
        with self._lock:
            self._unfinished -= 1
            joiner = None if self._unfinished else self._joiner
            self._joiner = self._joiner if self._unfinished else None
        if joiner:
            self._cores.request(joiner)
        self._cores.release(run)
