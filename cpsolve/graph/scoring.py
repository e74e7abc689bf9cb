"""What a user says a match is worth."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from cpsolve.errors import InputError
from cpsolve.graph.substitution import read_substitution_matrix
from cpsolve.keywords import checks_keywords
from cpsolve.problem import whole_number

BY_WEIGHTS = ("sum", "product", "min")
_MOST_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class Scoring:
    """The score of a match for mcos or mcois: `vertex` over its pairs, plus `edge` over its kept edges, less its gaps.

    What is left out is as in the plain problem: `edge=1` for mcos, `vertex=1` for mcois, and otherwise 0. The empty
    match is worth 0.

    Attributes:
        vertex: A number; a pair of numbers, for equal and for unequal labels; an array of pattern by host; anything
            indexed by a pair of labels, such as Biopython's matrices; or the name of a substitution matrix file in
            NCBI's format. It may be negative.
        edge: A number; "sum", "product" or "min" of the two edges' weights; or an array of the pattern's `edges` by
            the host's. It may not be negative.
        gap_open: A run of k unmatched vertices of one graph, between two matched pairs, costs
            `gap_open + k * gap_extend`, as in BLAST. The ends are free.
        gap_extend: See `gap_open`.
        decimals: Scores are rounded to this many places, and the answer is exact for the rounded scores.

    Raises:
        InputError: A number is not finite or has the wrong sign. Tables are checked once the graphs are known.

    Examples:
        >>> import cpsolve
        >>> host, pattern = (cpsolve.OrderedGraph(len(word), [(0, 3)], labels=word) for word in ("GAUCA", "GUUC"))
        >>> scoring = cpsolve.Scoring(vertex=(2, -1), edge=1.5, gap_open=3, gap_extend=1)
        >>> result = cpsolve.solve("mcos", host, pattern, scoring=scoring)
        >>> result.value, result.score_parts
        (6.5, {'vertex': 5.0, 'edge': 1.5, 'gaps': 0.0})
    """

    vertex: Any = None
    edge: Any = None
    gap_open: float = 0
    gap_extend: float = 0
    decimals: int = 3

    def __post_init__(self) -> None:
        if whole_number("decimals", self.decimals) > _MOST_DECIMALS:
            raise InputError(f"decimals must be at most {_MOST_DECIMALS}, not {self.decimals}")
        for name in ("vertex", "edge", "gap_open", "gap_extend"):
            given, is_cost = getattr(self, name), name.startswith("gap")
            if isinstance(given, bool) or (is_cost and not isinstance(given, Real)):
                raise InputError(f"{name} must be a number, not {given!r:.40}")
            if isinstance(given, float) and not math.isfinite(given):
                raise InputError(f"{name} must be a finite number, not {given}")
            if isinstance(given, Real) and given < 0 and name != "vertex":
                raise InputError(f"{name} must not be negative" + "; it is a cost, which is subtracted" * is_cost)
        if isinstance(self.edge, str) and self.edge not in BY_WEIGHTS:
            raise InputError(f"edge must be a number, an array, 'sum', 'product' or 'min', not {self.edge!r:.40}")

    @cached_property
    def _vertex(self) -> Any:
        """`vertex`, with a file read once for all pairs of graphs."""
        return read_substitution_matrix(self.vertex) if isinstance(self.vertex, str | os.PathLike) else self.vertex


Scoring.__init__ = checks_keywords(Scoring.__init__)  # type: ignore[method-assign]
