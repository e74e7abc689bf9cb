"""The kind `spacing`: how many host vertices lie between the images of consecutive pattern vertices."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from cpsolve.errors import InputError
from cpsolve.graph.kinds import Flag, Kind, Uses, assignments, position_in, written_entries
from cpsolve.problem import EMBEDDING_PROBLEMS, whole_number

if TYPE_CHECKING:
    from cpsolve.graph.instance import Instance

_RANGE = re.compile(r"\s*([0-9]{1,18})\s*(?:(\.\.|[-:,])\s*([0-9]{0,18})\s*)?")


class Skip(NamedTuple):
    """The host vertices that may be skipped after a pattern vertex."""

    least: int = 0
    most: int | None = None


Skips = Mapping[int, Skip]
GivenSkip = int | Sequence[int | None]


class Spacing(Kind[Skips]):
    """`circles` is the kind under which the last pattern vertex has a next one too."""

    problems, uses, saved_since = EMBEDDING_PROBLEMS, Uses.EDGES, 4

    def __init__(self, circles: Kind[bool]) -> None:
        words = "Host vertices skipped after U, or after each: 0, 3..8, or 3.. for at least 3."
        super().__init__("spacing", "limit the spacing", {}, Flag(words, str, "[U=]RANGE", repeatable=True))
        self._circles = circles

    def parse(self, given: Any, instance: "Instance") -> Skips:
        if not instance.problem.embedding:
            raise InputError(f"spacing is for osi and oisi, since {instance.problem} may leave pattern vertices out")
        if instance.motif:
            raise InputError("spacing is not for motifs; max_span and max_duration limit their extent")
        last = len(instance.pattern) - 1
        if isinstance(given, Mapping):
            skips = {position_in(instance.pattern, "pattern", u): _skip(one) for u, one in given.items()}
        else:
            skips = dict.fromkeys(range(last), _skip(given))
        if last in skips and not instance[self._circles]:
            name = instance.pattern.vertices[last]
            raise InputError(f"spacing counts from a vertex to the next, and {name!r} is the pattern's last")
        return {u: skip for u, skip in sorted(skips.items()) if skip != Skip()}

    def from_flag(self, words: Any) -> Any:
        return words[0] if len(words) == 1 and "=" not in words[0] else assignments(words, "--spacing", "RANGE")

    def load(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            return {u: _loaded(one) for u, one in written_entries(data, self.keyword)}
        return _loaded(data)

    def save(self, value: Skips) -> Any:
        return {str(u): list(skip) for u, skip in value.items()}

    def on_pattern(self, value: Skips, members: Sequence[int]) -> Skips:
        """Only a limit between two members that stay consecutive is kept."""
        return {new: value[u] for new, u in enumerate(members[:-1]) if u in value and members[new + 1] == u + 1}

    def on_host(self, value: Skips, start: int, stop: int) -> Skips:
        return value


def _skip(given: Any) -> Skip:
    if isinstance(given, str) or not hasattr(given, "__len__"):
        return Skip(*[whole_number("spacing", given)] * 2)
    if len(given) != 2 or isinstance(given, range | set):
        raise InputError(f"a spacing is a number, or a pair of the least and the most, not {given!r}")
    least, most = whole_number("spacing", given[0]), given[1]
    return Skip(least, None if most in (None, math.inf) else whole_number("the most of a spacing", most, least))


def _loaded(data: Any) -> Skip:
    """TOML has no None, so a range may be text."""
    if not isinstance(data, str):
        return _skip(data)
    if not (found := _RANGE.fullmatch(data)):
        raise InputError(f"a spacing is written 0, 3..8, or 3.. for at least 3, not {data!r}")
    return _skip((int(found[1]), int(found[3]) if found[3] else None) if found[2] else int(found[1]))
