"""A 0-1 program as plain arrays, which both back ends load in bulk.

Variables are numbers, and ~x is the negation of x. Every row says that at most, exactly or at least one of its
literals is true.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from specialized.types import Array

AT_MOST_ONE, EXACTLY_ONE, AT_LEAST_ONE = range(3)
Row = tuple[int, list[int]]
_ROWS_AT_ONCE = 20_000


class Program:
    """The variables are the choices, then `zero`, which is fixed to 0, then the auxiliary ones.

    Auxiliary variables need not be declared integer, since an optimum with integral choices makes them so. The
    exceptions are listed in `integers`.
    """

    def __init__(self, choices: int) -> None:
        self.zero, self.variables = choices, choices + 1
        self.objective: tuple[list[int], list[int]] | None = None  # terms and weights, to be maximised
        self.branching: list[int] = []
        self.integers: list[int] = []
        self._kinds, self._lengths, self._literals = array("b"), array("i"), array("i")
        self.implies_any(self.zero, [])

    @property
    def terms(self) -> int:
        return len(self._literals)

    def auxiliaries(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count, self.variables)

    def auxiliary(self) -> int:
        return self.auxiliaries(1)[0]

    def at_most_one(self, terms: Sequence[int]) -> None:
        self._add(AT_MOST_ONE, terms)

    def exactly_one(self, terms: Sequence[int]) -> None:
        self._add(EXACTLY_ONE, terms)

    def sum_at_most(self, terms: Sequence[int], limit: int) -> None:
        self._add(AT_MOST_ONE, [*terms, ~limit])

    def sum_equals(self, terms: Sequence[int], total: int) -> None:
        self._add(EXACTLY_ONE, [*terms, ~total])

    def implies_any(self, premise: int, options: Sequence[int]) -> None:
        self._add(AT_LEAST_ONE, [~premise, *options])

    def conjunction(self, literals: Sequence[int]) -> int:
        """A new variable that is 1 exactly if all these literals are."""
        result = self.auxiliary()
        for literal in literals:
            self.implies_any(result, [literal])
        self._add(AT_LEAST_ONE, [result, *(~literal for literal in literals)])
        return result

    def sums_at_most(self, terms: Array, limits: Array) -> None:
        """`sum_at_most` for each row of a matrix, in which a negative entry is no term."""
        filled = (terms >= 0).any(axis=1)
        present = np.column_stack([terms[filled] >= 0, np.ones(filled.sum(), np.bool_)])
        self._kinds.extend([AT_MOST_ONE] * len(present))
        self._lengths.frombytes(present.sum(axis=1, dtype=np.int32).tobytes())
        self._literals.frombytes(np.column_stack([terms[filled], ~limits[filled]])[present].astype(np.int32).tobytes())

    def batches(self) -> Iterator[list[Row]]:
        start = 0
        for first in range(0, len(self._kinds), _ROWS_AT_ONCE):
            kinds, lengths = (part[first : first + _ROWS_AT_ONCE] for part in (self._kinds, self._lengths))
            literals = self._literals[start : (start := start + sum(lengths))].tolist()
            bounds = pairwise(accumulate(lengths, initial=0))
            yield [(kind, literals[a:b]) for kind, (a, b) in zip(kinds, bounds, strict=True)]

    def _add(self, kind: int, literals: Sequence[int]) -> None:
        self._kinds.append(kind)
        self._lengths.append(len(literals))
        self._literals.extend(literals)
