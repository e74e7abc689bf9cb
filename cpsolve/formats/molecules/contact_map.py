"""From the residues of a structure to the contact map of one chain."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.molecules.atoms import Residue, amino_acids, letter_of
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted, listing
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


def contact_map(chains: Mapping[str, list[Residue]], options: ReadOptions, reading: Reading) -> OrderedGraph:
    proteins = {name: found for name, residues in chains.items() if (found := amino_acids(residues))}
    if not proteins:
        raise InputError("there is no amino acid with an alpha carbon")
    chain = (
        next(iter(proteins)) if options.chain is None or (not options.chain and len(proteins) == 1) else options.chain
    )
    if chain not in proteins:
        names = ", ".join(name or "''" for name in proteins)
        raise InputError(f"there is no protein chain {chain!r}; the protein chains are {names}")
    others = f" of {listing(proteins, ', ')}" * (len(proteins) > 1)
    reading.choose(f"chain {chain}{others}" if chain else f"unnamed chain{others}")
    residues = proteins[chain]
    _account_for_residues(chains[chain], residues, options, reading)
    # Glycine has no beta carbon, so its alpha carbon stands in.
    points = np.array([residue.points.get(options.atom or "CA", residue.points["CA"]) for residue in residues])
    if not np.isfinite(points).all():
        raise InputError(f"residue {residues[int(np.isfinite(points).all(axis=1).argmin())].number} has no coordinates")
    pairs = _contacts(points, DEFAULT_CUTOFF if options.cutoff is None else options.cutoff, options.least_apart)
    labels = [letter_of(residue.name) or "X" for residue in residues]
    graph = from_positions(_names(residues, reading), pairs, labels=labels)
    alphas, places = [residue.points["CA"] for residue in residues], [residue.place for residue in residues]
    return with_origin(graph, points=np.array(alphas), places=np.array(places))


def _account_for_residues(chain: list[Residue], kept: list[Residue], options: ReadOptions, reading: Reading) -> None:
    if bare := [
        residue for residue in chain if "CA" not in residue.points and not residue.hetero and letter_of(residue.name)
    ]:
        reading.note(f"{counted(len(bare), 'residues')} without an alpha carbon left out, first {bare[0].number}")
    if unknown := dict.fromkeys(residue.name for residue in kept if letter_of(residue.name) is None):
        reading.note(f"{listing(unknown)} labelled X")
    if options.atom == "CB" and (lacking := sum("CB" not in one.points and one.name != "GLY" for one in kept)):
        reading.warn(f"{counted(lacking, 'residues')} without a beta carbon placed at the alpha carbon")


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
