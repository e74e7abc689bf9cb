"""Verifying a certificate."""

import os
from typing import Any, Unpack

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.checker.certificate import Certificate
from cpsolve.errors import InputError
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import Problem


@checks_keywords
def check(
    host: Any,
    pattern: Any,
    certificate: Certificate | str | os.PathLike[str] | None,
    **restrictions: Unpack[QuestionKeywords],
) -> Certificate:
    """Verify a certificate of mcos, without trusting any solver.

    Args:
        host: The host that was solved.
        pattern: The pattern that was solved.
        certificate: A result's `certificate`, or a file that it was written to.
        **restrictions: The restrictions and reading options with which it was solved.

    Returns:
        The certificate, whose `value` and `bound` hold.

    Raises:
        CheckFailed: It does not hold for these graphs and restrictions.
        InputError: A graph or an argument is wrong, or the file is no certificate.

    Examples:
        >>> import cpsolve
        >>> host, pattern = "0-2 1-3", "0-3 1-2"
        >>> cpsolve.check(host, pattern, cpsolve.solve("mcos", host, pattern, certificate=True).certificate)
        Certificate(value=1, bound=1)
    """
    if certificate is None:
        raise InputError("there is no certificate; solve with certificate=True")
    loaded = certificate if isinstance(certificate, Certificate) else Certificate.read(certificate)
    with loading():
        from cpsolve.checker.bounds import verify
    verify(loaded, instance_of(Problem.MCOS, host, pattern, None, restrictions))
    return loaded
