"""Solving MCOS with a certificate."""

from dataclasses import replace

from cpsolve.loading import load
from cpsolve.result import Interrupted, Progress, Result
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise


def solve_with_certificate(run: Run, progress: Progress | None) -> Result:
    """A run that is stopped, by Ctrl-C too, certifies the bound that it has reached."""
    prover = load("cpsolve.search.mcos.certified").Prover(run)
    run.method, run.reason = "search", "Lagrangian branch and bound, which writes a certificate"
    if run.image is None:
        run.start_from_pins()

    def certified(result: Result) -> Result:
        return replace(result, certificate=prover.certificate(result.bound))

    try:
        return certified(supervise(run, prover.solve, progress))
    except Interrupted as interruption:
        raise Interrupted(certified(interruption.result)) from None
