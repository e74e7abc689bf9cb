"""Contact maps from PDB and mmCIF files."""

import re
from typing import Any

import gemmi
import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

DEFAULT_CUTOFF = 7.5
_CARBON = gemmi.Element("C")
_PEPTIDE_BOND = 2.0  # angstroms, with slack
_COORDINATE = re.compile(r" *-?[0-9]*\.[0-9]+ *")


def read_pdb(text: Text, options: ReadOptions) -> OrderedGraph:
    # gemmi reads a damaged coordinate as 0 without a word.
    old_layout = False
    for line, record in enumerate(text.lines(), 1):
        if record.startswith(("ATOM ", "HETATM")) and record[12:16].strip() in ("CA", "CB"):
            if len(record) < 54 or not all(_COORDINATE.fullmatch(record[at : at + 8]) for at in (30, 38, 46)):
                raise InputError("the atom has no valid coordinates in columns 31 to 54", line=line)
            old_layout |= record[76:78].strip().isdigit() or record[78:80].strip().isdigit()
    content = "\n".join(record[:72] for record in text.lines()) if old_layout else text.content
    return _contact_map(_parse(content, gemmi.CoorFormat.Pdb), options)


def read_mmcif(text: Text, options: ReadOptions) -> OrderedGraph:
    return _contact_map(_parse(text.content, gemmi.CoorFormat.Mmcif), options)


def _parse(content: str, layout: Any) -> Any:
    try:
        return gemmi.read_structure_string(content.encode("ascii", "replace"), format=layout)
    except (RuntimeError, ValueError, IndexError) as error:
        place = re.match(r"(?:\w+:|.*line )([0-9]+)[^ ]* ?(.*)", " ".join(str(error).split()))
        cause = place[2] if place and place[2] else " ".join(str(error).split())
        raise InputError(f"not a valid structure: {cause[:200]}", line=int(place[1]) if place else None) from None


def _contact_map(structure: Any, options: ReadOptions) -> OrderedGraph:
    model = _model(structure, options.model)
    chains: dict[str, list[Any]] = {}
    for chain in model:
        chains.setdefault(chain.name, []).extend(_amino_acids(chain))
    proteins = [name for name, residues in chains.items() if residues]
    if not proteins:
        raise InputError("there is no amino acid with an alpha carbon")
    if options.chain is not None and options.chain not in proteins:
        raise InputError(f"there is no protein chain {options.chain!r}; the protein chains are {', '.join(proteins)}")
    residues = chains[proteins[0] if options.chain is None else options.chain]
    # Glycine has no beta carbon, so its alpha carbon stands in.
    atoms = [residue.find_atom(options.atom or "CA", "*", _CARBON) or _alpha(residue) for residue in residues]
    points = np.array([atom.pos.tolist() for atom in atoms])
    if not np.isfinite(points).all():
        raise InputError(f"residue {residues[int(np.isfinite(points).all(axis=1).argmin())].seqid} has no coordinates")
    cutoff = DEFAULT_CUTOFF if options.cutoff is None else options.cutoff
    return from_positions(
        _names(residues), _contacts(points, cutoff, options.least_apart), labels=map(_letter, residues)
    )


def _model(structure: Any, number: int | None) -> Any:
    if not len(structure):
        raise InputError("there are no atoms")
    for model in structure:
        if number is None or model.num == number:
            return model
    raise InputError(f"there is no model {number}; they run from {structure[0].num} to {structure[-1].num}")


def _alpha(residue: Any) -> Any:
    return residue.find_atom("CA", "*", _CARBON)


def _amino_acids(chain: Any) -> list[Any]:
    """First conformers only. A HETATM residue counts if it is bonded into the chain, and not as a free ligand."""
    candidates = [residue for residue in chain.first_conformer() if _alpha(residue)]
    return [
        residue
        for index, residue in enumerate(candidates)
        if residue.het_flag != "H"
        or residue.entity_type == gemmi.EntityType.Polymer
        or (index and _bonded(candidates[index - 1], residue))
        or (index + 1 < len(candidates) and _bonded(residue, candidates[index + 1]))
    ]


def _bonded(first: Any, second: Any) -> bool:
    carbon, nitrogen = first.find_atom("C", "*"), second.find_atom("N", "*")
    if carbon and nitrogen:
        return bool(carbon.pos.dist(nitrogen.pos) < _PEPTIDE_BOND)
    return bool(_alpha(first).pos.dist(_alpha(second).pos) < 2 * _PEPTIDE_BOND + 0.3)


def _letter(residue: Any) -> str:
    known = gemmi.find_tabulated_residue(residue.name)
    return known.one_letter_code.upper() if known and known.is_amino_acid() and known.one_letter_code.isalpha() else "X"


def _names(residues: list[Any]) -> list[Any]:
    """Residue numbers, as text if any has an insertion code. A number that comes again gets .2, .3 and so on."""
    seen: dict[str, int] = {}
    names = []
    for residue in residues:
        name = str(residue.seqid)
        seen[name] = seen.get(name, 0) + 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return typed_names(names)


def _contacts(points: Array, cutoff: float, least_apart: int) -> Array:
    found, total = [np.zeros((0, 2), np.int64)], 0
    for a, point in enumerate(points):
        near = a + least_apart + np.flatnonzero(np.linalg.norm(points[a + least_apart :] - point, axis=1) <= cutoff)
        found.append(np.column_stack([np.full(len(near), a), near]))
        total += len(near)
        check_size(edges=total, advice="; lower the cutoff")
    return np.concatenate(found)
