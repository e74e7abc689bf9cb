"""Racing the compiled search against CP-SAT on instances where either may win."""

import threading

from cpsolve.methods import METHODS
from cpsolve.methods.fit import Fit
from cpsolve.models.size import estimate
from cpsolve.run import Run
from cpsolve.supervise import Task
from specialized.clock import clock

HEAD_START = 2.0  # seconds that search runs alone, so that easy instances never import CP-SAT
_MOST_MODEL_BYTES = 1 << 29
_SPARSE_DEGREE = 4


def worth_racing(run: Run) -> bool:
    """Clause learning can win on sparse patterns, where search meets the same dead end again and again.

    A single worker never races, so that its results repeat.
    """
    instance = run.instance
    sparse = 2 * len(instance.pattern.edges) <= _SPARSE_DEGREE * len(instance.pattern)
    small = estimate(instance).bytes("cpsat") <= _MOST_MODEL_BYTES
    return run.workers > 1 and instance.problem.embedding and sparse and small


def race(run: Run, search: Fit) -> None:
    """Run the search; if it is slow, let CP-SAT join on a share of the cores. The first proof stops both."""
    over, join_at = threading.Event(), clock.now() + HEAD_START

    def challenge() -> None:
        while clock.now() < join_at:
            if over.wait(0.05):
                return
        rival = run.child(run.instance, run.workers // 2)
        METHODS["cpsat"].assess(run.instance).run(rival)
        if rival.settled and (rival.image is not None or not run.settled):
            run.method, run.reason = "cpsat", "the pattern is sparse, and CP-SAT won a race with search"
            run.tighten(rival.bound)

    challenger = Task(challenge)
    try:
        search.run(run)
    finally:
        over.set()
        run.halt()
    challenger.wait(0.5)
