"""Verifying a certificate: its match by the checker of matches, and its bound by the checker of its kind of proof."""

from collections.abc import Callable

import numpy as np

from cpsolve.checker import bounds
from cpsolve.checker.certificate import Certificate, require, require_same_question
from cpsolve.checker.cnf import Cnf, asking_for_more, require_encodable
from cpsolve.checker.drat import require_refutation
from cpsolve.checker.matches import check_image
from cpsolve.graph.instance import Instance
from cpsolve.problem import Problem


def verify(
    certificate: Certificate, instance: Instance, checkpoint: Callable[[], None] = lambda: None, is_bare: bool = False
) -> None:
    """Raises CheckFailed unless the value and the bound hold for this instance."""
    if instance.problem is Problem.MCOS:
        bounds.verify(certificate, instance, checkpoint)
        return
    require_encodable(instance, "a certificate")
    require_same_question(certificate, instance)
    claim, image, objective = (certificate.value, certificate.bound), np.array(certificate.image), instance.objective
    if instance.problem.embedding:
        require(claim in ((0, 0), (1, 1)), "it claims neither yes nor no")
        if certificate.value:
            check_image(instance, image.astype(np.int64))
            return
    else:
        value, bound = check_image(instance, image.astype(np.int64)), objective.nearest_value(certificate.bound)
        require(objective.shown(value) == certificate.value <= certificate.bound, f"its match has {value} pairs")
        require(objective.shown(bound) == certificate.bound, "its bound is no value that a match could have")
        if certificate.proof is None and bound >= objective.bound:
            return
        instance = asking_for_more(instance, bound)
    require(certificate.proof is not None, "it has no proof")
    assert certificate.proof
    require_refutation(Cnf(instance), certificate.proof, checkpoint, is_bare)
