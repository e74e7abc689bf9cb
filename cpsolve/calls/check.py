"""Verifying a certificate."""

import os
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.checker.certificate import Certificate, certificate_for, require
from cpsolve.checker.certificate_file import read_bare_proof
from cpsolve.checker.cnf import require_encodable
from cpsolve.checker.proof import Proof
from cpsolve.errors import InputError
from cpsolve.graph.instance import Instance
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.runtime.run import Run


@checks_keywords
def check(
    host: Any,
    pattern: Any,
    certificate: Certificate | str | os.PathLike[str] | None,
    *,
    problem: str | None = None,
    k: float | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> Certificate:
    """Verify a certificate, without trusting any solver.

    Args:
        host: The host that was solved.
        pattern: The pattern that was solved.
        certificate: A result's `certificate`, or a file that it was written to. With `problem` it may also be
            another program's DRAT proof for the file of `write_cnf`.
        problem: The problem that it must be about. By default it is the one that the certificate names.
        k: For mcos and mcois, it must settle whether the value reaches this.
        **restrictions: The restrictions and reading options with which it was solved.

    Returns:
        The certificate, whose `problem`, `status`, `value` and `bound` hold.

    Raises:
        CheckFailed: It does not hold for these graphs and restrictions.
        InputError: A graph or an argument is wrong, or the file is damaged or no certificate.
        NotApplicable: No certificate takes these restrictions, or the question is too large to check.

    Examples:
        >>> import cpsolve
        >>> host, pattern = "0-2 1-3", "0-3 1-2"
        >>> cpsolve.check(host, pattern, cpsolve.solve("mcos", host, pattern, certificate=True).certificate)
        Certificate(value=1, bound=1)
    """
    if certificate is None:
        raise InputError("there is no certificate; solve with certificate=True, and see the result's no_certificate")
    with loading():
        from cpsolve.checker.claims import verify
    if isinstance(certificate, Certificate):
        loaded = certificate
    elif not isinstance(certificate, str | os.PathLike):
        raise InputError(f"give a result's certificate or the name of its file, not a {type(certificate).__name__}")
    elif problem and (proof := read_bare_proof(certificate)):
        instance = instance_of(problem, host, pattern, k, restrictions)
        verify(loaded := _claim_of(proof, instance), instance, is_bare=True)
        return loaded
    else:
        loaded = Certificate.read(certificate)
    instance = instance_of(problem or loaded.problem, host, pattern, k, restrictions)
    verify(loaded, instance)
    require(k is None or not loaded.value < k <= loaded.bound, f"it leaves open whether the value reaches {k}")
    return loaded


def _claim_of(proof: Proof, instance: Instance) -> Certificate:
    """What a bare proof would show. Its match holds only the pins."""
    require_encodable(instance, "a DRAT proof")
    if instance.problem.embedding:
        return certificate_for(instance, 0, 0, [], proof=proof)
    if instance.goal is None:
        raise InputError("a bare proof for mcois needs the k (-k) that it rules out")
    run = Run(instance)
    run.start_from_pins()
    require(run.value < instance.goal, f"a match reaches {instance.k} without any search")
    assert run.image is not None
    value, bound = map(instance.objective.shown, (run.value, min(instance.goal - 1, instance.objective.bound)))
    return certificate_for(instance, value, bound, run.image.tolist(), proof=proof)
