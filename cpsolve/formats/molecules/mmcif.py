"""mmCIF. Only the table of atoms is read, so a file may lack any other, and most of that one's columns."""

import re
from collections.abc import Iterator
from itertools import compress
from typing import Any

import gemmi

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import NEEDED_ATOMS, Atom, Residue, add_atom
from cpsolve.formats.molecules.contact_map import wanted_model
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text


def read_mmcif(text: Text, options: ReadOptions) -> dict[str, list[Residue]]:
    block, table = _model_table(text, options)
    table.keep([name in NEEDED_ATOMS for name in table.column("label_atom_id", "auth_atom_id", required=True)])
    polymers = {row.str(0) for row in block.find("_entity.", ["id", "type"]) if row.str(1).lower() == "polymer"}
    chains: dict[str, list[Residue]] = {}
    for atom, entity in zip(table.atoms(), table.column("label_entity_id"), strict=True):
        add_atom(residues := chains.setdefault(atom.chain, []), atom)
        residues[-1].in_polymer = entity in polymers
    return chains


def all_atoms(text: Text, options: ReadOptions) -> list[Atom]:
    return list(_model_table(text, options)[1].atoms())


def _model_table(text: Text, options: ReadOptions) -> tuple[Any, "_Atoms"]:
    blocks = _blocks_with_atoms(text.content)
    if not blocks:
        raise InputError("there is no table _atom_site with the atoms of a macromolecule")
    if len(blocks) > 1:
        text.reading.warn(f"reading the first of {len(blocks)} data blocks")
    table = _Atoms(blocks[0])
    models = [int(cell) if cell.isdecimal() and len(cell) < 10 else 1 for cell in table.column("pdbx_PDB_model_num")]
    wanted = wanted_model(list(dict.fromkeys(models)), options, text.reading)
    table.keep([model == wanted for model in models])
    return blocks[0], table


class _Atoms:
    def __init__(self, block: Any) -> None:
        self._block = block
        self._rows: Any = range(len(block.find_mmcif_category("_atom_site.")))

    def keep(self, flags: list[bool]) -> None:
        self._rows = list(compress(self._rows, flags))

    def atoms(self) -> Iterator[Atom]:
        axes = [map(gemmi.cif.as_number, self.column(f"Cartn_{axis}", required=True)) for axis in "xyz"]
        for row, chain, number, code, residue, name, element, conformer, group, b_factor, x, y, z in zip(
            self._rows,
            self.column("auth_asym_id", "label_asym_id"),
            self.column("auth_seq_id", "label_seq_id", required=True),
            self.column("pdbx_PDB_ins_code"),
            self.column("label_comp_id", "auth_comp_id", required=True),
            self.column("label_atom_id", "auth_atom_id"),
            self.column("type_symbol"),
            self.column("label_alt_id"),
            self.column("group_PDB"),
            self.column("B_iso_or_equiv"),
            *axes,
            strict=True,
        ):
            names = chain, number + code, residue.upper(), name, element.upper(), conformer
            yield Atom(*names, group == "HETATM", (x, y, z), row, b_factor)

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
