"""Running work under a time limit and Ctrl-C."""

import inspect
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cpsolve.errors import CheckFailed
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.cores import THREAD_NAME
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock
from specialized.types import Stopped

_TICK = 0.1
_GRACE = 0.7  # how long a stage may take to hand in its best after being told to stop


class Task:
    """A function running on its own thread, whose exception is kept for the thread that waits."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        self._done = threading.Event()
        # Not a daemon: a solver still winding down at exit would abort the interpreter.
        threading.Thread(target=clock.handed_on(self._run), args=(work,), daemon=False, name=THREAD_NAME).start()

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
def watching(work: Callable[[], object], stop: Callable[[], None], threads: int = 1) -> Iterator[list[Task]]:
    """Do the work on other threads for the length of the block, then stop it and wait briefly for it.

    If an exception such as Ctrl-C ends the block, the caller sees that one, unless a thread has raised CheckFailed.
    """
    tasks: list[Task] = []
    try:
        for _ in range(threads):
            tasks.append(Task(work))
        yield tasks
    except BaseException:
        for task, grace in _stopping(stop, tasks):
            try:
                task.wait(grace)
            except CheckFailed:
                raise
            except Exception:
                continue
        raise
    for task, grace in _stopping(stop, tasks):
        task.wait(grace)


def _stopping(stop: Callable[[], None], tasks: list[Task]) -> Iterator[tuple[Task, float]]:
    """Stop the tasks, and yield each with the grace time that is left. Only compiling should outlast that."""
    stop()
    end = time.perf_counter() + _GRACE
    for task in tasks:
        yield task, max(0.0, end - time.perf_counter())


def watch(run: Run, work: Callable[[], object], progress: Progress | None = None) -> None:
    """Do the work on another thread, since compiled code and solvers never see Python's signals."""
    trivial = run.settled  # the work then only names a stage, and must get to do so however slowly it starts
    with suppress(Stopped), watching(work, run.halt) as (task,):
        while not task.wait(min(_TICK, run.seconds_left)) and run.seconds_left and (trivial or not run.settled):
            if progress:
                value, bound = map(run.instance.objective.shown, (max(run.value, 0), run.bound))
                if run.instance.problem.embedding:
                    report(progress, run.answering_method(), None, None, run.done)
                else:
                    report(progress, run.answering_method(), value, bound, run.done)


def report(progress: Progress, method: str, value: float | None, bound: float | None, done: float | None) -> None:
    """Functions that were written for three arguments get three."""
    try:
        takes_done = "done" in inspect.signature(progress).parameters
    except ValueError:  # some built-in functions have no signature
        takes_done = False
    progress(method, value, bound, **({"done": done} if takes_done else {}))


def supervise(run: Run, work: Callable[[], object], progress: Progress | None = None, brief: bool = False) -> Result:
    """Do the work under the run's limit, and return its result. `brief` work runs on this thread."""
    started, lost = time.perf_counter(), clock.lost()
    if not run.seconds_left:
        run.halt()
    try:
        if brief:
            work()
        else:
            watch(run, work, progress)
    except KeyboardInterrupt:
        run.halt()
        raise Interrupted(run.result(time.perf_counter() - started, clock.lost() - lost)) from None
    return run.result(time.perf_counter() - started, clock.lost() - lost)
