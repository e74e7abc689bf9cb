"""Running work under a time limit and Ctrl-C."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cpsolve.errors import CheckFailed
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run, Stopped
from specialized.kernels.clock import clock
from specialized.types import OverBudget

_TICK = 0.1
_GRACE = 0.7  # how long a method may take to hand in its best after being told to stop


class Task:
    """A function running on its own thread, whose exception is kept for the thread that waits."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        self._done = threading.Event()
        # Not a daemon: a solver still winding down at exit would abort the interpreter.
        threading.Thread(target=self._run, args=(work,), daemon=False, name="cpsolve").start()

    def _run(self, work: Callable[[], object]) -> None:
        try:
            work()
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the function has ended. Raises what it raised."""
        done = self._done.wait(seconds)
        if self._error is not None:
            raise self._error
        return done


@contextmanager
def watching(
    work: Callable[[], object], stop: Callable[[], None], threads: int = 1, grace: float | None = None
) -> Iterator[list[Task]]:
    """Do the work on other threads for as long as the block lasts, then stop it and wait for it.

    What ends the block, such as Ctrl-C, is the cause that the caller must see. Only a failed check replaces it.
    """
    tasks: list[Task] = []
    try:
        for _ in range(threads):
            tasks.append(Task(work))
        yield tasks
    except BaseException:
        stop()
        for task in tasks:
            try:
                task.wait(grace)
            except CheckFailed:
                raise
            except Exception:
                continue
        raise
    stop()
    for task in tasks:
        task.wait(grace)


def watch(run: Run, work: Callable[[], object], progress: Progress | None = None) -> None:
    """Do the work on another thread, since compiled code and solvers never see Python's signals."""
    with suppress(Stopped), watching(work, run.halt, grace=_GRACE) as (task,):
        while not task.wait(min(_TICK, run.seconds_left)) and run.seconds_left:
            if progress:
                counts = not run.instance.problem.embedding
                progress(run.method, max(run.value, 0) if counts else None, run.bound if counts else None)


def supervise(run: Run, work: Callable[[], object], progress: Progress | None = None, brief: bool = False) -> Result:
    """The result of the work. `brief` work is too short to be worth a thread."""
    started, lost = time.perf_counter(), clock.lost()
    if not run.seconds_left:
        run.halt()
    try:
        if brief:
            with suppress(Stopped):
                work()
        else:
            watch(run, work, progress)
    except KeyboardInterrupt:
        run.halt()
        raise Interrupted(run.result(time.perf_counter() - started, clock.lost() - lost)) from None
    return run.result(time.perf_counter() - started, clock.lost() - lost)


def briefly(side: Run, seconds: float, work: Callable[[], object]) -> None:
    """Give a side question no more than this time."""
    side.deadline = min(side.deadline, clock.now() + seconds)
    watch(side, work)


@contextmanager
def alongside(side: Run, work: Callable[[], object]) -> Iterator[None]:
    """Work on a side question on another thread, for as long as the block lasts."""

    def attempt() -> None:
        with suppress(Stopped, OverBudget):
            work()

    with watching(attempt, side.halt, grace=_GRACE / 2):
        yield


def in_parallel(run: Run, workers: int, work: Callable[[], object]) -> None:
    """Do the same work on this thread and on `workers - 1` others."""

    def guarded() -> None:
        try:
            work()
        except BaseException:
            run.halt()
            raise

    helpers = [Task(guarded) for _ in range(workers - 1)]
    guarded()
    for helper in helpers:
        helper.wait()
