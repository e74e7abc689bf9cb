"""The atoms that a contact map needs, gathered into residues, and which residues are part of a protein chain."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import gemmi

Point = tuple[float, float, float]
NEEDED_ATOMS = frozenset(["N", "CA", "C", "CB"])
_PEPTIDE_BOND = 2.0  # angstroms, with slack
_NEIGHBOURING_ALPHAS = 4.3
# Protonation states and the like in CHARMM, AMBER, GROMOS and OPLS. Several mean something else in the PDB.
_FORCE_FIELD_LETTERS = {
    name: letter
    for letter, names in {
        "H": "HSD HSE HSP HID HIE HIP HIN HISA HISB HISD HISE HISH HISP HIS1 HIS2",
        "C": "CYX CYM CYN CYS1 CYS2 CYSH CYSD",
        "D": "ASH ASPH ASPP",
        "E": "GLH GLUH GLUP",
        "K": "LYN LYP LSN LYSH LYSN",
        "R": "ARN AR0 ARGN",
        "N": "ASN1",
        "Y": "TYM",
    }.items()
    for name in names.split()
}
_NOT_RESIDUES = {"CA", "CAL", "CA2", "CA2+", "C0", "ACE", "NME", "NMA", "NH2"}  # calcium, and the caps of a chain


class Atom(NamedTuple):
    chain: str
    number: str  # with the insertion code
    residue: str
    name: str
    element: str  # empty if the file has none
    conformer: str
    hetero: bool
    point: Point
    place: int  # its line or row in the file
    b_factor: str = ""  # as it is written; a predicted model has its pLDDT there


@dataclass
class Residue:
    chain: str
    number: str
    name: str
    hetero: bool
    place: int  # that of its first atom among the needed ones
    in_polymer: bool = False  # according to the file
    b_factor: str = ""  # of its alpha carbon
    points: dict[str, Point] = field(default_factory=dict)


@lru_cache(1024)
def letter_of(name: str) -> str | None:
    """The one-letter code, X for an amino acid without one, and None for anything else."""
    if name in _FORCE_FIELD_LETTERS:
        return _FORCE_FIELD_LETTERS[name]
    if len(name) == 4 and name[0] in "NC":  # AMBER's names for the ends of a chain
        return letter_of(name[1:])
    known = gemmi.find_tabulated_residue(name)
    if not known or not known.is_amino_acid():
        return None
    return known.one_letter_code.upper() if known.one_letter_code.isalpha() else "X"


def add_atom(residues: list[Residue], atom: Atom) -> None:
    """Of several conformers, or residues at one place, the first stands."""
    last = residues[-1] if residues else None
    same_place = last is not None and (last.chain, last.number) == (atom.chain, atom.number)
    if (
        last is None
        or not same_place
        or (not atom.conformer and (atom.name in last.points or atom.residue != last.name))
    ):
        residues.append(last := Residue(atom.chain, atom.number, atom.residue, atom.hetero, atom.place))
    # Programs that guess the element call an alpha carbon calcium, so an amino acid's name outweighs it.
    carbon = atom.element in ("", "C") or atom.name != "CA" or letter_of(atom.residue) is not None
    if atom.residue == last.name and carbon:
        if atom.name == "CA" and "CA" not in last.points:
            last.b_factor = atom.b_factor
        last.points.setdefault(atom.name, atom.point)


def amino_acids(residues: list[Residue]) -> list[Residue]:
    """A HETATM residue counts if it is part of the chain, and not as a free ligand."""
    candidates = [residue for residue in residues if "CA" in residue.points and residue.name not in _NOT_RESIDUES]
    return [
        residue
        for index, residue in enumerate(candidates)
        if residue.in_polymer
        or (not residue.hetero and (letter_of(residue.name) or len(candidates) == 1 or len(residue.points) == 1))
        or (index and _bonded(candidates[index - 1], residue))
        or (index + 1 < len(candidates) and _bonded(residue, candidates[index + 1]))
    ]


def _bonded(first: Residue, second: Residue) -> bool:
    if "C" in first.points and "N" in second.points:
        return math.dist(first.points["C"], second.points["N"]) < _PEPTIDE_BOND
    return math.dist(first.points["CA"], second.points["CA"]) < _NEIGHBOURING_ALPHAS
