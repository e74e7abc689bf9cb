"""Which residues of a chain are kept: those in some ranges of numbers, and those that a prediction is sure of."""

import math
import re

from cpsolve.errors import InputError
from cpsolve.formats.molecules.atoms import Residue
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph.order_rule import numeric_value

_RANGE = re.compile(r"\s*(-?[0-9]{1,9})\s*(-\s*(-?[0-9]{1,9})?)?\s*")
_EXPERIMENT = re.compile(
    rb"""(?m)^(EXPDTA|_exptl\.method)\s+['"]?(X-RAY|ELECTRON|NEUTRON|SOLUTION|SOLID|FIBER)|^REMARK  99 ASTRAL"""
    rb"|^REMARK   2 RESOLUTION\. +[0-9]|^_refine\.ls_d_res_high"
    rb"|^(CRYST1|_cell\.length_a) +[1-9][0-9]+\."  # predictions have no unit cell, or one of 1 angstrom
)
_PREDICTION = re.compile(rb"(?i)plddt|alphafold|esmfold|_ma_qa_metric")
_UNSTATED = "and the file does not say that it is a prediction, so its B-factors may not be pLDDT"


class Selection:
    def __init__(self, text: Text, options: ReadOptions, residues: list[Residue]) -> None:
        self._ranges = None if options.residues is None else _ranges(options.residues)
        self._least, self._scale, self._text = options.min_plddt, 1, text
        if self._least is None:
            return
        if not self._least <= 100 or 0 < self._least <= 1:
            raise InputError(f"min_plddt is on a scale up to 100, such as 70, and so cannot be {self._least:g}")
        values = [_plddt(residue) for residue in residues]
        if _EXPERIMENT.search(text.data) or not all(0 <= value <= 100 for value in values) or not any(values):
            text.reading.warn("min_plddt is not applied, since this is no predicted model with pLDDT as its B-factors")
            self._least = None
        elif max(values) <= 1:  # as ESMFold writes them
            self._scale = 100

    def places(self, chain: list[Residue], reading: Reading) -> list[int]:
        kept = self._in_ranges(chain)
        if self._ranges is not None:
            reading.note(f"{counted(len(chain) - len(kept), 'residues')} outside the range left out")
        if self._least is not None:
            sure = [place for place in kept if round(_plddt(chain[place]) * self._scale, 6) >= self._least]
            reading.note(f"{counted(len(kept) - len(sure), 'residues')} with a pLDDT below {self._least:g} left out")
            if 0 < 2 * len(sure) < len(kept) and not _PREDICTION.search(self._text.data):
                reading.warn(f"min_plddt drops most residues, {_UNSTATED}")
            kept = sure
        return kept

    def why_empty(self, chain: list[Residue]) -> str:
        if not (inside := [chain[place] for place in self._in_ranges(chain)]):
            return (
                f"no residue is left in the given ranges; the chain runs from {chain[0].number} to {chain[-1].number}"
            )
        cause = (
            f"no residue is left at or above min_plddt; the highest value is {max(map(_plddt, inside)) * self._scale:g}"
        )
        return cause if _PREDICTION.search(self._text.data) else f"{cause}, {_UNSTATED}"

    def _in_ranges(self, chain: list[Residue]) -> list[int]:
        if (ranges := self._ranges) is None:
            return list(range(len(chain)))
        numbers = [int(found[0]) if (found := re.match("-?[0-9]+", one.number)) else math.nan for one in chain]
        return [place for place, number in enumerate(numbers) if any(low <= number <= high for low, high in ranges)]


def _plddt(residue: Residue) -> float:
    return math.nan if (value := numeric_value(residue.b_factor.strip())) is None else float(value)


def _ranges(text: str) -> list[tuple[float, float]]:
    """
    >>> _ranges("-3-20, 31, 40-")
    [(-3, 20), (31, 31), (40, inf)]
    """
    ranges = []
    for part in text.split(","):
        if not (found := _RANGE.fullmatch(part)) or (found[3] and int(found[3]) < int(found[1])):
            raise InputError(f"residues must be ranges of residue numbers, such as 20-180,200-250, not {text!r}")
        ranges.append((int(found[1]), int(found[3]) if found[3] else math.inf if found[2] else int(found[1])))
    return list(ranges)
