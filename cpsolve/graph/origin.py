"""What is known about where a graph came from. It plays no part in comparing graphs."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from specialized.types import Array

NOBODY = -1
LogReading = tuple[Any, tuple[str, ...]]  # the log or else the InputError, and the warnings to give on using it


class Parties(NamedTuple):
    """Who took part in each event of a log."""

    ends: Array  # a row of sender and receiver for each event; a lone participant comes first, beside NOBODY
    names: Sequence[Any]
    directed: bool  # whether the log says who sent
    crowded: str | None = None  # an event with more than two participants, in words


class Origin(NamedTuple):
    reading: str | None = None
    ticks_per_second: Fraction = Fraction(1)  # 1000 if the times were left in milliseconds
    permutation: bool = False
    time_doubt: str | None = None  # the warning for a duration with a unit, if that of the times was assumed
    parties: Parties | None = None
    as_log: Callable[[], LogReading] | None = None  # reads the same table as events, if it could be a log
    chain: str | None = None
    contacts: str | None = None  # their definition, in words
    preset: str | None = None
    points: Array | None = None  # the alpha carbons of a structure
    places: Array | None = None  # the line at which each residue starts, or the row of each event
    atoms: Callable[[], list[Any]] | None = None  # reads the whole model again, which would be much to keep
    rows: Callable[[Array, bool], Any] | None = None  # reads those rows of a log again, with or without types

    def of_part(self, kept: Sequence[int]) -> "Origin":
        parties = self.parties and self.parties._replace(ends=self.parties.ends[list(kept)])
        points, places = (None if array is None else array[list(kept)] for array in (self.points, self.places))
        return self._replace(reading=None, parties=parties, as_log=None, points=points, places=places)

    def stored(self) -> dict[str, Any]:
        """A pickle holds the log itself in place of the table that it would be read from."""
        return self._asdict() | {"as_log": self.as_log and partial(tuple, self.as_log()), "atoms": None, "rows": None}
