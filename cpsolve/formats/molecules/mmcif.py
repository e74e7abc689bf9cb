"""mmCIF. Only the table of atoms is read, so a file may lack any other, and most of that one's columns."""

import re
from typing import Any

import gemmi

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import NEEDED_ATOMS, Atom, Residue, add_atom
from cpsolve.formats.molecules.contact_map import contact_map, wanted_model
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph


def read_mmcif(text: Text, options: ReadOptions) -> OrderedGraph:
    blocks = _blocks_with_atoms(text.content)
    if not blocks:
        raise InputError("there is no table _atom_site with the atoms of a macromolecule")
    if len(blocks) > 1:
        text.reading.warn(f"reading the first of {len(blocks)} data blocks")
    atoms = _Atoms(blocks[0])
    models = [int(cell) if cell.isdecimal() and len(cell) < 10 else 1 for cell in atoms.column("pdbx_PDB_model_num")]
    model = wanted_model(list(dict.fromkeys(models)), options, text.reading)
    names = atoms.column("label_atom_id", "auth_atom_id", required=True)
    atoms.keep([row for row, name in enumerate(names) if name in NEEDED_ATOMS and models[row] == model])
    polymers = {row.str(0) for row in blocks[0].find("_entity.", ["id", "type"]) if row.str(1).lower() == "polymer"}
    axes = [map(gemmi.cif.as_number, atoms.column(f"Cartn_{axis}", required=True)) for axis in "xyz"]
    chains: dict[str, list[Residue]] = {}
    for chain, number, code, residue, name, element, conformer, group, entity, x, y, z in zip(
        atoms.column("auth_asym_id", "label_asym_id"),
        atoms.column("auth_seq_id", "label_seq_id", required=True),
        atoms.column("pdbx_PDB_ins_code"),
        atoms.column("label_comp_id", "auth_comp_id", required=True),
        atoms.column("label_atom_id", "auth_atom_id"),
        atoms.column("type_symbol"),
        atoms.column("label_alt_id"),
        atoms.column("group_PDB"),
        atoms.column("label_entity_id"),
        *axes,
        strict=True,
    ):
        atom = Atom(
            chain, number + code, residue.upper(), name, element.upper(), conformer, group == "HETATM", (x, y, z)
        )
        add_atom(residues := chains.setdefault(chain, []), atom)
        residues[-1].in_polymer = entity in polymers
    return contact_map(chains, options, text.reading)


class _Atoms:
    def __init__(self, block: Any) -> None:
        self._block = block
        self._rows: Any = range(len(block.find_mmcif_category("_atom_site.")))

    def keep(self, rows: list[int]) -> None:
        self._rows = rows

    def column(self, *tags: str, required: bool = False) -> list[str]:
        """For each atom the first of these items that has a value, else empty text."""
        columns = [column for tag in tags if (column := self._block.find_values(f"_atom_site.{tag}"))]
        if required and not columns:
            raise InputError(f"the table _atom_site has no column {' or '.join(tags)}")
        cells = [""] * len(self._rows)
        for column in columns:
            cells = [cell or column.str(row) for cell, row in zip(cells, self._rows, strict=True)]
        return cells


def _blocks_with_atoms(content: str) -> list[Any]:
    try:
        document = gemmi.cif.read_string(content.encode("ascii", "replace").decode())
        return [block for block in document if len(block.find_mmcif_category("_atom_site."))]
    except (RuntimeError, ValueError, IndexError) as error:
        place = re.match(r"(?:\w+:|.*line )([0-9]+)[^ ]* ?(.*)", " ".join(str(error).split()))
        cause = place[2] if place and place[2] else " ".join(str(error).split())
        raise InputError(f"not a valid structure: {cause[:200]}", line=int(place[1]) if place else None) from None
