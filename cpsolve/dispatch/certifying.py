"""Solving MCOS with a certificate."""

from dataclasses import replace

from cpsolve.dispatch.solving import run_alone
from cpsolve.loading import loading
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run

STAGE = "search:lagrangian"
_REASON = "Lagrangian branch and bound, which writes a certificate"


def solve_with_certificate(run: Run, progress: Progress | None, method: str = "search") -> Result:
    """A run that is stopped, by Ctrl-C too, certifies the bound that it has reached."""
    with loading():
        from cpsolve.search.mcos.certified import Prover
    prover, run.method = Prover(run), method
    if run.image is None:
        run.start_from_pins()

    def certified(result: Result) -> Result:
        return replace(result, certificate=prover.certificate(run.instance.objective.nearest_value(result.bound)))

    try:
        return certified(run_alone(run, STAGE, _REASON, prover.solve, progress))
    except Interrupted as interruption:
        raise Interrupted(certified(interruption.result)) from None
