"""Writing the atoms of structures that were read as graphs."""

import math
import os
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import gemmi

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import Atom, letter_of
from cpsolve.formats.registry import suffix_of
from cpsolve.graph import OrderedGraph
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.output import check_folder_of, write_text
from specialized.types import Array

_MMCIF, _PDB = (".cif", ".mmcif"), (".pdb", ".ent")
_PDB_RANGE = (-999.999, 9999.999)


def check_structure_name(path: str | os.PathLike[str]) -> None:
    if suffix_of(os.fspath(path)) not in _MMCIF + _PDB:
        raise InputError("the name of a structure must end in .cif or .pdb", os.fspath(path))
    check_folder_of(Path(path))


def write_chains(path: str | os.PathLike[str], chains: Mapping[str, tuple[OrderedGraph, Array, Array]]) -> None:
    """One model, with a chain for each graph under its rotation and translation."""
    check_structure_name(path)
    structure, model = gemmi.Structure(), gemmi.Model(1)
    for name, (graph, rotation, translation) in chains.items():
        chain = gemmi.Chain(name)
        residues = _residues(graph)
        for place, atoms in enumerate(residues, 1):
            chain.add_residue(_residue(atoms, place, rotation, translation))
        # Joined chains become one, in which their numbers must not repeat.
        clash = len({(one.chain, one.number) for one, *_ in residues}) > len({one.number for one, *_ in residues})
        for place, residue in enumerate(chain, 1):
            residue.subchain = name
            residue.seqid = gemmi.SeqId(place, " ") if clash else residue.seqid
        model.add_chain(chain)
    structure.name = "superposed"
    structure.add_model(model)
    structure.ensure_entities()
    for entity, chain in zip(structure.entities, structure[0], strict=True):
        entity.full_sequence = [residue.name for residue in chain]
    if suffix_of(os.fspath(path)) in _MMCIF:
        groups = gemmi.MmcifOutputGroups(True, cell=False, symmetry=False)
        write_text(path, _with_quoted_names(structure.make_mmcif_document(groups), structure).as_string())
    elif all(map(_fits_pdb, model.all())):
        write_text(path, structure.make_pdb_string(gemmi.PdbWriteOptions(cryst1_record=False)))
    else:
        raise InputError("a name or a coordinate is too long for PDB's columns; write a .cif file", os.fspath(path))


def _with_quoted_names(document: Any, structure: Any) -> Any:
    """gemmi writes the names of residues as they are, even those that CIF needs quotes around."""
    odd = {residue.name for chain in structure[0] for residue in chain if not residue.name.isalnum()}
    for tag in ("_atom_site.label_comp_id", "_chem_comp.id", "_entity_poly_seq.mon_id") if odd else ():
        column = document[0].find_values(tag)
        for row, name in enumerate(column):
            column[row] = gemmi.cif.quote(name) if name in odd else name
    return document


def _residues(graph: OrderedGraph) -> list[list[Atom]]:
    """The atoms of each vertex."""
    origin = origin_of(graph)
    if origin.atoms is None or origin.places is None or origin.points is None:
        raise InputError("a copied or pickled graph keeps only its alpha carbons; read its file again")
    by_start = dict(_by_start(origin.atoms(), set(origin.places.tolist())))
    residues = [by_start.get(place, []) for place in origin.places.tolist()]
    for atoms, point in zip(residues, origin.points.tolist(), strict=True):
        if tuple(point) not in (atom.point for atom in atoms):
            raise InputError("a structure's file has changed since it was read")
    return residues


def _by_start(atoms: list[Atom], starts: set[int]) -> Iterator[tuple[int, list[Atom]]]:
    """Atoms with one number are a residue, unless several residues start among them."""
    for _, members in groupby(atoms, lambda atom: (atom.chain, atom.number)):
        run = list(members)
        firsts = [index for index, atom in enumerate(run) if atom.place in starts]
        ends = [0, *firsts[1:], len(run)]
        for first, start, stop in zip(firsts, ends, ends[1:], strict=False):
            yield run[first].place, _first_conformer(run[start:stop], run[first].residue)


def _first_conformer(atoms: list[Atom], residue: str) -> list[Atom]:
    kept: list[Atom] = []
    for atom in atoms:
        again = atom.conformer and any(other.name == atom.name for other in kept)
        if atom.residue == residue and not again and all(map(math.isfinite, atom.point)):
            kept.append(atom)
    return kept


def _residue(atoms: list[Atom], place: int, rotation: Array, translation: Array) -> Any:
    residue, number = gemmi.Residue(), re.fullmatch("(-?[0-9]{1,9})([A-Za-z]?)", atoms[0].number)
    residue.name, residue.het_flag = atoms[0].residue, "H" if atoms[0].hetero else "A"
    residue.seqid = gemmi.SeqId(int(number[1]), number[2] or " ") if number else gemmi.SeqId(place, " ")
    residue.label_seq, residue.entity_type = place, gemmi.EntityType.Polymer
    for atom in atoms:
        moved = gemmi.Atom()
        moved.name, moved.element, moved.b_iso = atom.name, gemmi.Element(_element(atom)), 0.0
        moved.pos = gemmi.Position(*(rotation @ atom.point + translation).round(3))
        residue.add_atom(moved)
    return residue


def _element(atom: Atom) -> str:
    """Programs that guess elements take CA for calcium and CD for cadmium; in an amino acid the first letter tells."""
    if atom.element and not (letter_of(atom.residue) and atom.element == atom.name[:2] != "SE"):
        return atom.element
    return "SE" if atom.name == "SE" else atom.name.lstrip("0123456789")[:1]


def _fits_pdb(entry: Any) -> bool:
    in_range = all(_PDB_RANGE[0] <= axis <= _PDB_RANGE[1] for axis in entry.atom.pos.tolist())
    return in_range and len(entry.residue.name) <= 3 and len(entry.atom.name) <= 4 and entry.residue.seqid.num > -1000
