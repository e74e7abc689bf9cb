"""A match between two structures, judged in space."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.geometry.fitting import least_squares, tm_score
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.loading import loading
from cpsolve.result import Result
from specialized.types import Array


@dataclass(frozen=True, eq=False)
class Superposition:
    """The fit of the matched alpha carbons. A point p of the pattern goes to rotation @ p + translation."""

    tm_score: float  # by the pattern's length
    tm_score_host: float
    rmsd: float  # in angstroms
    rotation: Array = field(repr=False)
    translation: Array = field(repr=False)
    _host: OrderedGraph = field(repr=False)
    _pattern: OrderedGraph = field(repr=False)

    def to_dict(self) -> dict[str, float]:
        return {"tm_score": self.tm_score, "tm_score_host": self.tm_score_host, "rmsd": self.rmsd}

    def write(self, path: str | os.PathLike[str]) -> None:
        """A .cif or .pdb file with the host as chain A, and the moved pattern as chain B."""
        chains = {"A": (self._host, np.eye(3), np.zeros(3)), "B": (self._pattern, self.rotation, self.translation)}
        with loading():
            from cpsolve.formats.molecules.coordinates import write_chains
        write_chains(path, chains)


def points_of(graph: OrderedGraph, role: str) -> Array:
    if (points := origin_of(graph).points) is None:
        raise InputError(f"a superposition needs two structures, and the {role} was not read from PDB, PQR or mmCIF")
    return points


def superpose(result: Result, host: Any, pattern: Any) -> Superposition:
    """TM-scores, RMSD and the least-squares fit of a match between two protein structures, which stays as it is."""
    host, pattern = as_graph(host), as_graph(pattern)
    fixed, moving = points_of(host, "host"), points_of(pattern, "pattern")
    if not result.mapping:
        raise InputError("no residues are matched, so there is nothing to superpose")
    fixed = fixed[[host.position(v) for v in result.mapping.values()]]
    moving = moving[[pattern.position(u) for u in result.mapping]]
    motion, rmsd = least_squares(moving, fixed)
    by_pattern, by_host = (tm_score(moving, fixed, len(graph)) for graph in (pattern, host))
    return Superposition(by_pattern, by_host, rmsd, *motion, host, pattern)
