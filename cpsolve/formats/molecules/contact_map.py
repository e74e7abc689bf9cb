"""From the residues of a structure to the contact map of each chain."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.molecules.atoms import Residue, amino_acids, letter_of
from cpsolve.formats.molecules.pdb_chains import SEPARATOR
from cpsolve.formats.molecules.selection import Selection
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted, listing
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions, size_limits
from cpsolve.graph.ordered_graph import with_origin
from specialized.types import Array

DEFAULT_CUTOFF = 7.5
_CELLS_AT_ONCE = 1 << 18


def wanted_model(numbers: list[int], options: ReadOptions, reading: Reading) -> int:
    if not numbers:
        raise InputError("there are no atoms")
    number = numbers[0] if options.model is None else options.model
    if number not in numbers:
        raise InputError(f"there is no model {number}; they run from {numbers[0]} to {numbers[-1]}")
    if len(numbers) > 1:
        reading.note(f"model {number} of {len(numbers)}")
    return number


def contact_maps(
    chains: Mapping[str, list[Residue]], text: Text, options: ReadOptions, every_chain: bool
) -> list[tuple[OrderedGraph, Reading]]:
    """That of the named chain, or else of the first or of every one. Each comes with its own account."""
    proteins = {name: found for name, residues in chains.items() if (found := amino_acids(residues))}
    if not proteins:
        raise InputError("there is no amino acid with an alpha carbon")
    if options.chain is None or (not options.chain and len(proteins) == 1):
        wanted = list(proteins)[: None if every_chain else 1]
    elif options.chain in proteins:
        wanted = [options.chain]
    else:
        names = ", ".join(name or "''" for name in proteins)
        raise InputError(f"there is no protein chain {options.chain!r}; the protein chains are {names}")
    if options.chain is None and not every_chain:
        _doubt_first_chain(proteins, text.reading)
    maps, selection = [], Selection(text, options, [residue for name in wanted for residue in proteins[name]])
    for chain in wanted:
        reading, others = deepcopy(text.reading), f" of {listing(proteins, ', ')}" * (len(proteins) > 1)
        reading.choose(f"chain {chain}{others}" if chain else f"unnamed chain{others}")
        if kept := selection.places(proteins[chain], reading):
            _account_for_residues(chains[chain], [proteins[chain][place] for place in kept], options, reading)
            graph = with_origin(_contact_map(proteins[chain], options, reading), chain=chain)
            maps.append(
                (graph if len(kept) == len(graph) else graph.subgraph(graph.vertices[at] for at in kept), reading)
            )
    if not maps:
        raise InputError(selection.why_empty(proteins[wanted[0]]))
    return maps


def _doubt_first_chain(proteins: Mapping[str, list[Residue]], reading: Reading) -> None:
    """Copies of one chain may lack different residues. Chains without names may be one chain with a break."""
    first, *others = ({residue.number: letter_of(residue.name) for residue in one} for one in proteins.values())

    def is_copy(other: dict[str, str | None]) -> bool:
        common = first.keys() & other.keys()
        by_numbers = 2 * len(common) > max(len(first), len(other)) and all(first[at] == other[at] for at in common)
        return by_numbers or list(first.values()) == list(other.values())

    unnamed = len(proteins) > 1 and all(residues[0].chain == SEPARATOR for residues in proteins.values())
    if unnamed or not all(map(is_copy, others)):
        kind = "unnamed chains, told apart by TER or by their numbers" if unnamed else "chains, which differ"
        reading.doubt(f"the first of {len(proteins)} {kind}", *({"chain": name} for name in proteins))


def _contact_map(residues: list[Residue], options: ReadOptions, reading: Reading) -> OrderedGraph:
    """Of the whole chain, so that `min_separation` counts the residues that a selection leaves out."""
    cutoff = DEFAULT_CUTOFF if options.cutoff is None else options.cutoff
    # Glycine has no beta carbon, so its alpha carbon stands in.
    points = np.array([residue.points.get(options.atom or "CA", residue.points["CA"]) for residue in residues])
    if not np.isfinite(points).all():
        raise InputError(f"residue {residues[int(np.isfinite(points).all(axis=1).argmin())].number} has no coordinates")
    pairs = _contacts(points, cutoff, options.least_apart)
    labels = [letter_of(residue.name) or "X" for residue in residues]
    graph = from_positions(_names(residues, reading), pairs, labels=labels)
    alphas, places = [residue.points["CA"] for residue in residues], [residue.place for residue in residues]
    contacts = f"{options.atom or 'CA'} within {cutoff:g} angstroms, at least {options.least_apart} apart"
    return with_origin(
        graph, points=np.array(alphas), places=np.array(places), contacts=contacts, preset=options.preset
    )


def _account_for_residues(chain: list[Residue], kept: list[Residue], options: ReadOptions, reading: Reading) -> None:
    if bare := [
        residue for residue in chain if "CA" not in residue.points and not residue.hetero and letter_of(residue.name)
    ]:
        reading.note(f"{counted(len(bare), 'residues')} without an alpha carbon left out, first {bare[0].number}")
    if unknown := dict.fromkeys(residue.name for residue in kept if letter_of(residue.name) is None):
        reading.note(f"{listing(unknown)} labelled X")
    if options.atom == "CB" and (lacking := sum("CB" not in one.points and one.name != "GLY" for one in kept)):
        report = reading.note if options.preset and 10 * lacking < len(kept) else reading.warn
        report(f"{counted(lacking, 'residues')} without a beta carbon placed at the alpha carbon")


def _names(residues: list[Residue], reading: Reading) -> list[Any]:
    """Residue numbers, as text if any has an insertion code. A number that comes again gets .2, .3 and so on."""
    seen: dict[str, int] = {}
    names = []
    for residue in residues:
        seen[residue.number] = seen.get(residue.number, 0) + 1
        names.append(residue.number if seen[residue.number] == 1 else f"{residue.number}.{seen[residue.number]}")
    if again := next((number for number, times in seen.items() if times > 1), None):
        reading.warn(f"residue numbers repeat within the chain, first {again}, so it may be several chains read as one")
    return typed_names(names)


def _contacts(points: Array, cutoff: float, least_apart: int) -> Array:
    if len(points) * (len(points) - 1) // 2 > size_limits.MAX_EDGES:  # then count first, keeping nothing
        total = 0
        for _, near in _near_blocks(points, cutoff, least_apart):
            total += int(np.count_nonzero(near))
            size_limits.check_size(edges=total, advice="; lower the cutoff")
    return np.concatenate([np.argwhere(near) + start for start, near in _near_blocks(points, cutoff, least_apart)])


def _near_blocks(points: Array, cutoff: float, least_apart: int) -> Iterator[tuple[int, Array]]:
    """Some rows of the contact matrix at a time, from the diagonal on."""
    step = max(1, _CELLS_AT_ONCE // len(points))
    for start in range(0, len(points), step):
        squares = sum((axis[start : start + step, None] - axis[start:]) ** 2 for axis in points.T)
        yield start, np.triu(np.sqrt(squares) <= cutoff, least_apart)
