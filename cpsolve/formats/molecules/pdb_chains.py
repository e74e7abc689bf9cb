"""Where the chains of a PDB file begin and end. Simulation programs often leave their names out."""

from itertools import groupby

from cpsolve.formats.molecules.atoms import Residue, amino_acids, letter_of
from cpsolve.formats.options import ReadOptions

SEPARATOR = "\n"  # in `Residue.chain`, between the chain's name and its segment's
_MOST_NUMBERS = 9999  # after which they wrap


def chains_of(stretches: list[list[Residue]], options: ReadOptions) -> dict[str, list[Residue]]:
    """By name; else by segment; else by TER, which ends each stretch, or by a restart of the numbers."""
    runs = [run for run in _runs(stretches) if amino_acids(run)]
    named: dict[str, list[Residue]] = {}
    unnamed: list[list[Residue]] = []
    for run in runs:
        name, segment = run[0].chain.split(SEPARATOR)
        if not (name or segment):
            unnamed += [part for part in _split_at_restarts(run) if amino_acids(part)]
            continue
        repeats_numbers = bool(_numbers(run) & _numbers(named.get(name, [])))
        by_segment = segment and (not name or segment == options.chain or repeats_numbers)
        named.setdefault(segment if by_segment else name, []).extend(run)
    numbered = {str(number) if len(unnamed) > 1 else "": part for number, part in enumerate(unnamed, 1)}
    if runs and runs[0][0].chain == SEPARATOR:
        return numbered | named
    return named | {name: part for name, part in numbered.items() if name not in named}


def _runs(stretches: list[list[Residue]]) -> list[list[Residue]]:
    runs, ended = [], set()
    for stretch in stretches:
        runs += [list(members) for _, members in groupby(stretch, lambda residue: residue.chain)]
        if stretch and stretch is not stretches[-1] and stretch[-1].chain not in ended:
            ended.add(stretch[-1].chain)
            _mark_polymer(runs[-1])
    return runs


def _mark_polymer(run: list[Residue]) -> None:
    """What stands before a chain's first TER is the chain itself, unless the TER comes after its ligands."""
    last = max((place for place, residue in enumerate(run) if not residue.hetero), default=len(run))
    for place, residue in enumerate(run[: last + 2]):
        residue.in_polymer = residue.hetero and (place < last or bool(letter_of(residue.name)))


def _numbers(residues: list[Residue]) -> set[str]:
    return {residue.number for residue in residues if not residue.hetero}


def _split_at_restarts(run: list[Residue]) -> list[list[Residue]]:
    parts: list[list[Residue]] = [[]]
    seen: set[str] = set()
    for residue in run:
        if residue.number in seen and residue.number != parts[-1][-1].number and len(seen) < _MOST_NUMBERS:
            parts.append([])
            seen.clear()
        parts[-1].append(residue)
        seen.add(residue.number)
    return parts
