"""PDB and PQR records, as the archive and as simulation programs write them.

gemmi's reader is not used here: it takes a fourth letter of a residue name for the chain, an alpha carbon that starts
one column early for calcium, and a damaged coordinate for 0.
"""

import re
from collections.abc import Callable

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import NEEDED_ATOMS, Atom, Residue, add_atom, letter_of
from cpsolve.formats.molecules.contact_map import wanted_model
from cpsolve.formats.molecules.pdb_chains import SEPARATOR, chains_of
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text

Record = tuple[int, str]
_COORDINATE = re.compile(r" *-?[0-9]*\.[0-9]+ *")
_SEGMENT = re.compile(r"\w[\w-]*")
_DECIMAL = r"(-?[0-9]+\.[0-9]+)"
_PQR = re.compile(
    rf"(ATOM|HETATM)\s*\S+\s+(\S{{1,4}}?)\s+(\S+)\s+(?:(\S+)\s+|([A-Za-z]))??(-?[0-9]+[A-Za-z]?)\s+"
    rf"{_DECIMAL}\s*{_DECIMAL}\s*{_DECIMAL}\s+{_DECIMAL}\s*{_DECIMAL}(?:\s+[A-Za-z]\S*)?\s*"
)


def read_pdb(text: Text, options: ReadOptions) -> dict[str, list[Residue]]:
    records = _model_records(text, options)
    wide_chains = _wide_chains(records)
    return _read(records, lambda line, record: _pdb_atom(line, record, wide_chains), options)


def read_pqr(text: Text, options: ReadOptions) -> dict[str, list[Residue]]:
    return _read(_model_records(text, options), _pqr_atom, options)


def all_pdb_atoms(text: Text, options: ReadOptions) -> list[Atom]:
    records = _model_records(text, options)
    wide_chains = _wide_chains(records)
    return [_parse_pdb(line, record, wide_chains) for line, record in records if not record.startswith("TER")]


def all_pqr_atoms(text: Text, options: ReadOptions) -> list[Atom]:
    return [_parse_pqr(line, record) for line, record in _model_records(text, options) if not record.startswith("TER")]


def _wide_chains(records: list[Record]) -> set[str]:
    """Large entries use the column of a fourth letter for the chain, and then it follows every kind of residue."""
    kinds: dict[str, set[str]] = {}
    for _, record in records:
        if record[20:21].strip() and record[12:16].strip() == "CA":
            kinds.setdefault(record[20:22], set()).add(record[17:21])

    def has_three_letters(name: str) -> bool:
        return letter_of(name) is None and letter_of(name[:3]) is not None

    return {chain for chain, names in kinds.items() if sum(map(has_three_letters, names)) > len(names) // 2}


def _model_records(text: Text, options: ReadOptions) -> list[Record]:
    """The atoms and TERs of the wanted model. Trajectories may divide their frames by END alone."""
    starts: dict[int, int] = {}
    records: list[Record] = []
    number, between = 0, True
    for line, record in enumerate(text.lines(), 1):
        if record.startswith(("HETATM", "TER")) or (record.startswith("ATOM") and not record[4:5].isalpha()):
            if between and not record.startswith("TER"):
                number, between = number if number and number not in starts else max(starts, default=0) + 1, False
                starts[number] = line
            if not between and (len(starts) == 1 if options.model is None else number == options.model):
                records.append((line, record))
        elif record.startswith("MODEL"):
            given = re.match(r"MODEL\s*([0-9]{1,9})\b", record)
            number, between = int(given[1]) if given else 0, True
            if given and not number and not starts:  # some programs count frames from 0
                starts[0], between = line, False
        elif record.startswith("ENDMDL") or record.rstrip() == "END":
            between = True
        elif re.match(r"(?i)\s*(ATOM|HETATM)\s+[0-9]+\s+CA\s", record):
            raise InputError("an atom's record must start in the first column, in capitals", line=line)
    wanted_model(list(starts), options, text.reading)
    return records


def _pdb_atom(line: int, record: str, wide_chains: set[str]) -> Atom | None:
    name = record[12:16].strip()
    if name not in NEEDED_ATOMS:
        if "CA" in record and record.split()[2:3] == ["CA"]:
            raise InputError("the atom's name is not in columns 13 to 16; is this PQR (--format pqr)?", line=line)
        return None
    try:
        return _parse_pdb(line, record, wide_chains)
    except InputError:
        if name in ("CA", "CB"):
            raise
        return None


def _parse_pdb(line: int, record: str, wide_chains: set[str]) -> Atom:
    x, y, z = record[30:38], record[38:46], record[46:54]
    if not (len(z) == 8 and _COORDINATE.fullmatch(x) and _COORDINATE.fullmatch(y) and _COORDINATE.fullmatch(z)):
        raise InputError("the atom has no valid coordinates in columns 31 to 54", line=line)
    split = 20 if record[20:22] in wide_chains else 21
    segment, element = record[72:76].strip(), record[76:78].strip().upper()
    old_layout = element.isdigit() or record[78:80].strip().isdigit()  # the entry's code and a line number
    segment = segment if _SEGMENT.fullmatch(segment) and not old_layout else ""
    return Atom(
        chain=f"{record[split:22].strip()}{SEPARATOR}{segment}",
        number=record[22:27].replace(" ", ""),
        residue=record[17:split].strip().upper(),
        name=record[12:16].strip(),
        element=element if element.isalpha() else "",
        conformer=record[16].strip(),
        hetero=record.startswith("HETATM"),
        point=(float(x), float(y), float(z)),
        place=line,
        b_factor=record[60:66],
    )


def _pqr_atom(line: int, record: str) -> Atom | None:
    return None if NEEDED_ATOMS.isdisjoint(record.split()[1:3]) else _parse_pqr(line, record)


def _parse_pqr(line: int, record: str) -> Atom:
    """Fields are divided by spaces, and the chain is optional."""
    if not (found := _PQR.fullmatch(re.sub("^HETATM", "HETATM ", record))):
        raise InputError("expected an atom, its residue, three coordinates, a charge and a radius", line=line)
    chain, point = found[4] or found[5] or "", (float(found[7]), float(found[8]), float(found[9]))
    return Atom(chain + SEPARATOR, found[6], found[3].upper(), found[2], "", "", found[1] == "HETATM", point, line)


def _read(
    records: list[Record], parse: Callable[[int, str], Atom | None], options: ReadOptions
) -> dict[str, list[Residue]]:
    stretches: list[list[Residue]] = [[]]  # between TERs
    for line, record in records:
        if record.startswith("TER"):
            stretches.append([])
        elif atom := parse(line, record):
            add_atom(stretches[-1], atom)
    return chains_of(stretches, options)
