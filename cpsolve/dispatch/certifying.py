"""Giving an answer its certificate.

The search for MCOS logs its proof as it solves. Any other answer is found first, by whichever stage is fastest, and
then proved again by a search that can log. So an answer stands even if its proof is out of reach.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cpsolve.checker.certificate import CERTIFIED_KINDS, certificate_for
from cpsolve.checker.cnf import Cnf, asking_for_more, require_encodable, require_small
from cpsolve.checker.proof import Proof
from cpsolve.dispatch.solving import dispatch, run_alone
from cpsolve.dispatch.stages import CERTIFYING_STAGE
from cpsolve.errors import CheckFailed, NotApplicable, TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import require_kinds
from cpsolve.graph.permutations import TooManyInversions
from cpsolve.loading import loading
from cpsolve.problem import Problem
from cpsolve.result import Interrupted, Progress, Result, Status
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise

_REASON = "Lagrangian branch and bound, which writes a certificate"
_OUT_OF_TIME = "the time limit came before the proof was complete"


def require_certifiable(instance: Instance) -> None:
    if instance.problem is Problem.MCOS:
        require_kinds(instance, CERTIFIED_KINDS, "a certificate")
    else:
        require_encodable(instance, "a certificate")


def solve_with_certificate(run: Run, progress: Progress | None, method: str = "auto") -> Result:
    instance = run.instance
    require_certifiable(instance)
    if instance.problem is Problem.MCOS and method in ("auto", "search", CERTIFYING_STAGE):
        try:
            return _by_lagrangian(run, progress, "search" if method == "auto" else method)
        except TooLarge:
            if method == CERTIFYING_STAGE:
                raise
    return certified_afterwards(lambda: dispatch(run, method, progress), run, progress)


def certified_afterwards(solve: Callable[[], Result], run: Run, progress: Progress | None) -> Result:
    require_certifiable(run.instance)
    try:
        result = solve()
    except Interrupted as interruption:
        raise Interrupted(replace(interruption.result, no_certificate="the solve was interrupted")) from None
    return with_certificate(result, run, progress)


def with_certificate(result: Result, run: Run, progress: Progress | None) -> Result:
    """Prove the run's answer again, in the time that the run has left. The result has a certificate, or the cause."""
    if not result.proved:
        return replace(result, no_certificate="the answer is not proved")
    prove = _prove_mcos if run.instance.problem is Problem.MCOS else proved_again
    try:
        second = prove(result, run, progress)
    except (NotApplicable, TooManyInversions) as refusal:
        return replace(result, no_certificate=str(refusal))
    except KeyboardInterrupt:
        raise Interrupted(replace(result, no_certificate="the proof was interrupted")) from None
    is_better = second.status is Status.YES if result.bound is None else (second.value or 0) > result.bound
    if is_better and result.status is not Status.YES:
        raise CheckFailed(f"{result.method} says {result.headline()}, but {second.method} found a better match")
    return replace(
        result, certificate=second.certificate, no_certificate=None if second.certificate else _OUT_OF_TIME,
        seconds=result.seconds + second.seconds, compile_seconds=result.compile_seconds + second.compile_seconds,
    )  # fmt: skip


def _by_lagrangian(run: Run, progress: Progress | None, method: str) -> Result:
    """A run that is stopped, by Ctrl-C too, certifies the bound that it has reached."""
    with loading():
        from cpsolve.search.mcos.certified import Prover
    prover, run.method = Prover(run), method
    if run.image is None:
        run.start_from_pins()

    def certified(result: Result) -> Result:
        return replace(result, certificate=prover.certificate(run.instance.objective.nearest_value(result.bound)))

    try:
        return certified(run_alone(run, CERTIFYING_STAGE, _REASON, prover.solve, progress))
    except Interrupted as interruption:
        raise Interrupted(certified(interruption.result)) from None


def _prove_mcos(result: Result, run: Run, progress: Progress | None) -> Result:
    again = Run(run.instance, run.seconds_left, run.workers, run.seed)
    assert run.image is not None
    again.offer(run.image, run.value)
    return _by_lagrangian(again, progress, CERTIFYING_STAGE)


def proved_again(result: Result, run: Run, progress: Progress | None) -> Result:
    """For a proved answer to OSI, OISI or MCOIS: a second result with its certificate, or with a better match."""
    instance, objective = run.instance, run.instance.objective
    second = replace(result, seconds=0.0, compile_seconds=0.0)
    if run.image is None:  # the cross-check of a "no" is given no match
        run.start_from_pins()
    image = [] if run.image is None else np.where(run.image >= 0, run.image, pinned_image(instance)).tolist()
    value: float
    bound: float
    if instance.problem.embedding:
        value = bound = int(result.status is Status.YES)
        asked = instance
    else:
        most = objective.nearest_value(result.value) if instance.goal is None else instance.goal - 1
        most = objective.bound if result.status is Status.YES else min(most, objective.bound)
        value, bound, asked = objective.shown(run.value), objective.shown(most), asking_for_more(instance, most)
    if result.status is Status.YES:
        return replace(second, certificate=certificate_for(instance, value, bound, image))
    again, proofs = Run(asked, run.seconds_left, 1), list[Proof]()
    again.method = logging_stage(instance)

    def log() -> None:
        with loading():
            from cpsolve.search.refutation import refutation
        if proof := refutation(again, Cnf(asked)):
            proofs.append(proof)
            again.exhausted()

    # Shifting is arc consistency, and a match that is too large fails by the order. Propagation does both by itself.
    if result.proved_by == "shift" or again.settled:
        require_small(asked)
        proofs.append(Proof([b"0\n"]))
    else:
        second = supervise(again, log, progress)
    certificate = certificate_for(instance, value, bound, image, proof=proofs[0]) if proofs else None
    return replace(second, certificate=certificate)


def logging_stage(instance: Instance) -> str:
    return "search:bitsets" if instance.problem.embedding else "search:dolls"
