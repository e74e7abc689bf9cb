"""Which chains of a structure make up each graph."""

import re
from collections.abc import Mapping
from itertools import pairwise

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import Residue, letter_of
from cpsolve.formats.molecules.pdb_chains import SEPARATOR
from cpsolve.formats.options import Chains
from cpsolve.formats.text.reading import Reading, listing

Proteins = Mapping[str, list[Residue]]
_LONGEST_CUT = 30  # residues that may be missing between two pieces of a cleaved chain


def chosen_chains(proteins: Proteins, named: str | None, chains: Chains, reading: Reading) -> list[list[str]]:
    """For each graph, the chains that it joins."""
    if named is not None and (named or len(proteins) > 1):
        return [_named(proteins, named, chains, reading)]
    if chains is Chains.EVERY:
        return [*([name] for name in proteins), *_cleaved(proteins)]
    _doubt_first_chain(proteins, reading)
    return [list(proteins)[:1]]


def _named(proteins: Proteins, named: str, chains: Chains, reading: Reading) -> list[str]:
    names = [named] if named in proteins else list(dict.fromkeys(name.strip() for name in named.split(",")))
    present, absent = ([name for name in names if (name in proteins) is wanted] for wanted in (True, False))
    if absent and (chains is Chains.FIRST or not present):
        choices = ", ".join(name or "''" for name in proteins)
        raise InputError(f"there is no protein chain {absent[0]!r}; the protein chains are {choices}")
    if absent:
        (reading.note if chains is Chains.EVERY else reading.warn)(f"it has no chain {listing(absent, ' or ')}")
    return present


def _cleaved(proteins: Proteins) -> list[list[str]]:
    """The runs of chains in which each goes on with the numbers of the one before, as the three of chymotrypsin do."""
    runs = [list(proteins)[:1]]
    for earlier, later in pairwise(proteins):
        last, first = (re.match("-?[0-9]+", one.number) for one in (proteins[earlier][-1], proteins[later][0]))
        if not (last and first and 0 < int(first[0]) - int(last[0]) <= _LONGEST_CUT + 1):
            runs.append([])
        runs[-1].append(later)
    return [run for run in runs if len(run) > 1]


def _doubt_first_chain(proteins: Proteins, reading: Reading) -> None:
    """Copies of one chain may lack different residues. Chains without names may be one chain with a break."""
    first, *others = ({residue.number: letter_of(residue.name) for residue in one} for one in proteins.values())

    def is_copy(other: dict[str, str | None]) -> bool:
        common = first.keys() & other.keys()
        by_numbers = 2 * len(common) > max(len(first), len(other)) and all(first[at] == other[at] for at in common)
        return by_numbers or list(first.values()) == list(other.values())

    unnamed = len(proteins) > 1 and all(residues[0].chain == SEPARATOR for residues in proteins.values())
    if unnamed or not all(map(is_copy, others)):
        kind = "unnamed chains, told apart by TER or by their numbers" if unnamed else "chains, which differ"
        (taken, *rest), option = proteins, f"{reading.role}_chain".lstrip("_")
        readings = [taken, *map(",".join, _cleaved(proteins)[:1]), *rest]
        reading.doubt(f"the first of {len(proteins)} {kind}", *({option: name} for name in readings))
