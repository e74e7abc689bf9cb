"""A certificate: what it claims, which question it belongs to, and its proof."""

import hashlib
import json
import os
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from cpsolve.checker.certificate_file import read_fields, write_fields
from cpsolve.checker.proof import Proof
from cpsolve.errors import CheckFailed
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds
from cpsolve.graph.ordered_graph import non_edge_positions
from cpsolve.graph.restrictions import EDGE_LABELS, PLACES, SCORING, SPANS
from cpsolve.problem import EMBEDDING_PROBLEMS, Problem
from cpsolve.result import Status
from specialized.types import Array

END, TRIM, SPLIT, SPAN, REQUIRE = range(5)  # the kinds of step; checker/bounds.py says what they mean
CERTIFIED_KINDS: Kinds = frozenset((*PLACES, *SPANS, EDGE_LABELS, SCORING))  # for MCOS; cnf.py has the others


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """A match, a proof that none is better, or both. `check` verifies it.

    Attributes:
        value: What its match is worth. For osi and oisi it is 1 for "yes", and 0 for "no".
        bound: The most that any match can be worth.
        graphs: A digest of the two graphs.
        restrictions: A digest of each restriction.
        image: The host position of each pattern vertex, or -1.
        unit: For mcos, the denominator of the proof's multipliers.
        steps: For mcos, the proof.
        problem: "osi", "oisi", "mcos" or "mcois".
        proof: For the other problems, the DRAT proof, or None if the claim needs none. `write` gives its text.

    Examples:
        >>> import tempfile
        >>> import cpsolve
        >>> proof = cpsolve.solve("osi", "0-1 1-2", "0-1 0-2", certificate=True).certificate
        >>> assert proof is not None
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     proof.write(f"{folder}/proof.drat")
        ...     cpsolve.Certificate.read(f"{folder}/proof.drat")
        Certificate(problem='osi', status='no')
    """

    value: Any  # as in `Result`
    bound: Any
    graphs: str
    restrictions: dict[str, str]
    image: list[int]
    unit: int = 1
    steps: Array = field(default_factory=lambda: np.zeros(0, np.int32))
    problem: str = "mcos"
    proof: Proof | None = None

    @property
    def status(self) -> Status:
        """What it claims: "yes" or "no" for osi and oisi, and otherwise "optimal" or "feasible"."""
        if self.problem in EMBEDDING_PROBLEMS:
            return Status.YES if self.value else Status.NO
        return Status.OPTIMAL if self.value == self.bound else Status.FEASIBLE

    def __repr__(self) -> str:
        if self.problem in EMBEDDING_PROBLEMS:
            return f"Certificate(problem='{self.problem}', status='{self.status}')"
        problem = "" if self.problem == Problem.MCOS else f"problem='{self.problem}', "
        return f"Certificate({problem}value={self.value}, bound={self.bound})"

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it.

        Args:
            path: The file, which is replaced whole or not at all. If its name ends in .drat, it is plain text that
                any DRAT checker takes. Otherwise it is compressed.

        Raises:
            InputError: The file cannot be written.
        """
        write_fields({entry.name: getattr(self, entry.name) for entry in fields(self)}, path)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Certificate":
        """Load one. A stranger's file is safe: it holds only numbers and text, and its sizes are checked first.

        Args:
            path: A file that `write` made.

        Returns:
            The certificate, not yet verified.

        Raises:
            InputError: The file cannot be read, is not a certificate, or was written by a newer release.
        """
        return cls(**read_fields(path))


def certificate_for(instance: Instance, value: Any, bound: Any, image: list[int], **proof: Any) -> Certificate:
    digests = graphs_digest(instance), restriction_digests(instance)
    return Certificate(value, bound, *digests, image, problem=str(instance.problem), **proof)


def require(holds: object, fault: str) -> None:
    if not holds:
        raise CheckFailed(f"the certificate does not hold: {fault}")


def require_same_question(certificate: Certificate, instance: Instance) -> None:
    require(certificate.problem == instance.problem, f"it was made for {certificate.problem}")
    require(certificate.graphs == graphs_digest(instance), "it was made for other graphs")
    names = ", ".join(sorted(certificate.restrictions)) or "none"
    given = restriction_digests(instance)
    require(certificate.restrictions.keys() == given.keys(), f"it was made for other restrictions ({names})")
    differing = ", ".join(name for name in given if certificate.restrictions[name] != given[name])
    require(not differing, f"it was made for other restrictions: the labels or values behind {differing} differ")


def graphs_digest(instance: Instance) -> str:
    """MCOS keeps the digest of its first release. That of the bytes is far quicker, and covers the non-edges."""
    graphs = instance.host, instance.pattern
    if instance.problem is Problem.MCOS:
        return _digest([[len(graph), graph.directed, graph.edge_positions.tolist()] for graph in graphs])
    tables = [*(graph.edge_positions for graph in graphs), non_edge_positions(instance.pattern)]
    digest = hashlib.sha256(json.dumps([*map(len, graphs), *map(len, tables), instance.host.directed]).encode())
    for table in tables:
        digest.update(np.ascontiguousarray(table.T, "<i4").ravel().data)
    return digest.hexdigest()


def restriction_digests(instance: Instance) -> dict[str, str]:
    return {kind.keyword: _digest(kind.substance(instance)) for kind in instance.restrictions}


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()
