"""What is known about where a graph came from. It plays no part in comparing graphs."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from specialized.types import Array

NOBODY = -1


class Parties(NamedTuple):
    """Who took part in each event of a log."""

    ends: Array  # a row of sender and receiver for each event; a lone participant comes first, beside NOBODY
    names: Sequence[Any]
    directed: bool  # whether the log says who sent
    crowded: str | None = None  # an event with more than two participants, in words


class Origin(NamedTuple):
    reading: str | None = None
    ticks_per_second: Decimal = Decimal(1)  # 1000 if the times were left in milliseconds
    permutation: bool = False
    time_doubt: str | None = None  # why the times may not be seconds, if nothing has depended on that yet
    parties: Parties | None = None
    as_log: Callable[[], Any] | None = None  # reads the same table as events, if it could be a log
    points: Array | None = None  # the alpha carbons of a structure
    places: Array | None = None  # the line or row at which each residue starts
    atoms: Callable[[], list[Any]] | None = None  # reads the whole model again, which would be much to keep

    def of_part(self, kept: Sequence[int]) -> "Origin":
        parties = self.parties and self.parties._replace(ends=self.parties.ends[list(kept)])
        points, places = (None if array is None else array[list(kept)] for array in (self.points, self.places))
        return self._replace(reading=None, parties=parties, as_log=None, points=points, places=places)

    def stored(self) -> dict[str, Any]:
        return self._replace(as_log=None, atoms=None)._asdict()
