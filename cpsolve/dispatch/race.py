"""Racing the compiled search against CP-SAT on instances where either may win."""

import threading

from cpsolve.methods import METHODS
from cpsolve.methods.fit import Fit
from cpsolve.models.size import estimate
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import Task
from specialized.kernels.clock import clock

HEAD_START = 2.0  # seconds that search runs alone, so that easy instances never import CP-SAT
_CHANCE = 20.0  # seconds, after which search gets its cores back
_MOST_MODEL_BYTES = 2 << 30


def worth_racing(run: Run) -> bool:
    """Clause learning can win on symmetric patterns, where search meets the same dead end again and again.

    A single worker never races, so that its results repeat.
    """
    instance = run.instance
    if run.workers == 1 or not instance.problem.embedding or instance.by_values or instance.motif:
        return False
    return estimate(instance).bytes("cpsat") <= _MOST_MODEL_BYTES


def race(run: Run, search: Fit) -> None:
    """Run the search; if it is slow, let CP-SAT join on a share of the cores. The first proof stops both."""
    over, join_at = threading.Event(), clock.now() + HEAD_START

    def challenge() -> None:
        while clock.now() < join_at:
            if over.wait(0.05):
                return
        rival = run.child(run.instance, run.workers // 2)
        attempt = Task(lambda: METHODS["cpsat"].assess(run.instance).run(rival))
        if not attempt.wait(_CHANCE):
            rival.halt()
        if rival.settled and (rival.image is not None or not run.settled):
            run.method, run.reason = "cpsat", "search was slow, and CP-SAT won a race with it"
            run.tighten(rival.bound)

    challenger = Task(challenge)
    try:
        search.run(run)
    finally:
        over.set()
        run.halt()
    challenger.wait(0.5)
