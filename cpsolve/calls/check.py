"""Verifying a certificate."""

import os
from typing import Any

from cpsolve.checker.certificate import Certificate
from cpsolve.graph.instance import make_instance
from cpsolve.loading import loading
from cpsolve.problem import Problem


def check(
    host: Any, pattern: Any, certificate: Certificate | str | os.PathLike[str], **restrictions: Any
) -> Certificate:
    """Return the certificate if its `value` and `bound` hold for these graphs and restrictions; else raise CheckFailed.

    >>> import cpsolve
    >>> host, pattern = cpsolve.read("0-2 1-3"), cpsolve.read("0-3 1-2")
    >>> check(host, pattern, cpsolve.solve("mcos", host, pattern, certificate=True).certificate)
    Certificate(value=1, bound=1)
    """
    loaded = certificate if isinstance(certificate, Certificate) else Certificate.read(certificate)
    with loading():
        from cpsolve.checker.bounds import verify
    verify(loaded, make_instance(Problem.MCOS, host, pattern, **restrictions))
    return loaded
