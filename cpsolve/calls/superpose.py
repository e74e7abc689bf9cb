"""A match between two structures, judged in space."""

import os
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np

from cpsolve.calls.operands import ReadingKeywords, solved_graphs
from cpsolve.errors import InputError
from cpsolve.geometry.fitting import least_squares, tm_score
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.result import Result
from specialized.types import Array

FITS = ("all", "core")
_CLOSE = 5.0  # angstroms, as TM-align marks close pairs


@dataclass(frozen=True, eq=False)
class Superposition:
    """A fit of the matched alpha carbons. A point p of the pattern goes to rotation @ p + translation.

    Attributes:
        tm_score: The TM-score by the pattern's length.
        tm_score_host: The TM-score by the host's length. Each score has its own best superposition.
        rmsd: The least RMSD of all matched residues, in angstroms, whatever the fit.
        rotation: A 3 x 3 matrix.
        translation: A vector.
        fit: "all" or "core".
        core_residues: The number of matched residues that this fit brings within 5 angstroms of each other.
        core_rmsd: Their RMSD under this fit, or None if there is none.

    Examples:
        >>> import cpsolve
        >>> protein = cpsolve.read("examples/proteins/bundle-a.pdb")
        >>> fit = cpsolve.superpose(cpsolve.solve("mcos", protein, protein), protein, protein)
        >>> round(fit.tm_score, 3), round(fit.rmsd, 3), fit.rotation.shape
        (1.0, 0.0, (3, 3))
    """

    tm_score: float
    tm_score_host: float
    rmsd: float
    rotation: Array = field(repr=False)
    translation: Array = field(repr=False)
    _host: OrderedGraph = field(repr=False)
    _pattern: OrderedGraph = field(repr=False)
    fit: str = "all"
    core_residues: int = 0
    core_rmsd: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The three scores, and for the core fit its two figures too."""
        names = "tm_score", "tm_score_host", "rmsd", *(("core_residues", "core_rmsd") if self.fit == "core" else ())
        return {name: getattr(self, name) for name in names}

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the host as chain A and the moved pattern as chain B. It reads their files again.

        Args:
            path: A name that ends in .cif or .pdb.

        Raises:
            InputError: The ending is wrong, or a file cannot be read or written.
        """
        chains = {"A": (self._host, np.eye(3), np.zeros(3)), "B": (self._pattern, self.rotation, self.translation)}
        with loading():
            from cpsolve.formats.molecules.coordinates import write_chains
        write_chains(path, chains)


def points_of(graph: OrderedGraph, role: str) -> Array:
    if (points := origin_of(graph).points) is None:
        raise InputError(f"a superposition needs two structures, and the {role} was not read from PDB, PQR or mmCIF")
    return points


@checks_keywords
def superpose(
    result: Result, host: Any, pattern: Any, fit: str | None = None, **reading: Unpack[ReadingKeywords]
) -> Superposition:
    """Score a match between two protein structures in space, and fit the pattern onto the host.

    Args:
        result: A result with a mapping, which stays as it is.
        host: The structure that was solved, from PDB, PQR or mmCIF.
        pattern: The pattern, likewise.
        fit: "all" is the least-squares fit of all matched residues. "core" is the superposition of the TM-score by the
            pattern's length, which a floppy tail does not disturb. The default is "core" if the pattern was read with
            `preset="protein"`, and otherwise "all".
        **reading: Options of `read`, for graphs that are not read yet.

    Returns:
        The scores and the fit.

    Raises:
        InputError: A graph is no structure, or nothing is matched.

    Examples:
        >>> import cpsolve
        >>> host, pattern = (cpsolve.read(f"examples/proteins/bundle-{name}.pdb") for name in "ab")
        >>> cpsolve.superpose(cpsolve.solve("mcos", host, pattern), host, pattern, fit="core").tm_score > 0.5
        True
    """
    if fit not in (None, *FITS):
        raise InputError(f"fit must be 'all' or 'core', not {fit!r}")
    host, pattern = solved_graphs(result, host, pattern, reading)
    fixed, moving = points_of(host, "host"), points_of(pattern, "pattern")
    if not result.mapping:
        raise InputError("no residues are matched, so there is nothing to superpose")
    fixed = fixed[[host.position(v) for v in result.mapping.values()]]
    moving = moving[[pattern.position(u) for u in result.mapping]]
    motion, rmsd = least_squares(moving, fixed)
    (core, by_pattern), (_, by_host) = (tm_score(moving, fixed, len(graph)) for graph in (pattern, host))
    fit = fit or ("core" if origin_of(pattern).preset else "all")
    rotation, translation = core if fit == "core" else motion
    squares = ((moving @ rotation.T + translation - fixed) ** 2).sum(axis=1)
    close = squares[squares <= _CLOSE**2]
    core_rmsd = float(np.sqrt(close.mean())) if len(close) else None
    return Superposition(by_pattern, by_host, rmsd, rotation, translation, host, pattern, fit, len(close), core_rmsd)
