"""From the residues of a structure to the contact map of each chain."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.molecules.atoms import Residue, amino_acids, letter_of
from cpsolve.formats.molecules.chain_choice import chosen_chains
from cpsolve.formats.molecules.selection import Selection
from cpsolve.formats.options import Chains, ReadOptions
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
    chains: Mapping[str, list[Residue]], text: Text, options: ReadOptions, which: Chains
) -> list[tuple[OrderedGraph, Reading]]:
    """Each comes with its own account. Chains that are joined follow each other as one."""
    proteins = {name: found for name, residues in chains.items() if (found := amino_acids(residues))}
    if not proteins:
        raise InputError("there is no amino acid with an alpha carbon")
    groups = chosen_chains(proteins, options.chain, which, text.reading)
    wanted = [[residue for name in group for residue in proteins[name]] for group in groups]
    maps, selection = [], Selection(text, options, [residue for residues in wanted for residue in residues])
    for group, residues in zip(groups, wanted, strict=True):
        reading, others = text.reading.copy(), f" of {listing(proteins, ', ')}" * (len(proteins) > 1)
        chain = ",".join(group)
        reading.choose(f"chain{'s' * (len(group) > 1)} {chain}{others}" if chain else f"unnamed chain{others}")
        if kept := selection.places(residues, reading):
            whole = [residue for name in group for residue in chains[name]]
            _account_for_residues(whole, [residues[place] for place in kept], options, reading)
            names = _names({name: proteins[name] for name in group}, reading)
            graph = with_origin(_contact_map(residues, names, options), chain=chain)
            maps.append(
                (graph if len(kept) == len(graph) else graph.subgraph(graph.vertices[at] for at in kept), reading)
            )
    if not maps:
        raise InputError(selection.why_empty(wanted[0]))
    return maps


def _contact_map(residues: list[Residue], names: list[Any], options: ReadOptions) -> OrderedGraph:
    """Of the whole chain, so that `min_separation` counts the residues that a selection leaves out."""
    cutoff = DEFAULT_CUTOFF if options.cutoff is None else options.cutoff
    # Glycine has no beta carbon, so its alpha carbon stands in.
    points = np.array([residue.points.get(options.atom or "CA", residue.points["CA"]) for residue in residues])
    if not np.isfinite(points).all():
        raise InputError(f"residue {residues[int(np.isfinite(points).all(axis=1).argmin())].number} has no coordinates")
    pairs = _contacts(points, cutoff, options.least_apart)
    labels = [letter_of(residue.name) or "X" for residue in residues]
    graph = from_positions(names, pairs, labels=labels)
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


def _names(chains: Mapping[str, list[Residue]], reading: Reading) -> list[Any]:
    """Residue numbers, as text if any has an insertion code. A number that comes again gets .2, .3 and so on.

    If the numbers of joined chains overlap, each has its chain in front, as in B:12.
    """
    numbers = [{residue.number for residue in residues} for residues in chains.values()]
    overlap = len(set().union(*numbers)) < sum(map(len, numbers))
    seen: dict[str, int] = {}
    names = []
    for name in (f"{chain}:" * overlap + residue.number for chain, residues in chains.items() for residue in residues):
        seen[name] = seen.get(name, 0) + 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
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
