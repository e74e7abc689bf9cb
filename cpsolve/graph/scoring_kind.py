"""A scoring as a kind, so that calls, flags, configs and saved files take it, and all else declines it."""

import hashlib
import shlex
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from cpsolve.errors import InputError, unknown
from cpsolve.graph.kinds import Flag, Kind
from cpsolve.graph.scores import Scores, scores_of
from cpsolve.graph.scoring import Scoring
from cpsolve.graph.substitution import read_substitution_matrix
from cpsolve.problem import COMMON_PROBLEMS

if TYPE_CHECKING:
    from cpsolve.graph.instance import Instance

_PARTS = [entry.name for entry in fields(Scoring)]
_HELP = "Score a match, as in 'vertex=FILE edge=3 gap_open=11 gap_extend=1' or 'vertex=20,-10 edge=sum'."


class ScoringKind(Kind[Scores | None]):
    problems, saved_since = COMMON_PROBLEMS, 5

    def __init__(self, pins: Kind[Any], cyclic: Kind[bool]) -> None:
        super().__init__("scoring", "take scores", None, Flag(_HELP, str, "PART=VALUE", True))
        self._pins, self._cyclic = pins, cyclic

    def parse(self, given: Any, instance: "Instance") -> Scores:
        if instance.problem not in self.problems:
            raise InputError(f"scoring belongs to mcos and mcois; {instance.problem} always matches the whole pattern")
        scoring = self.load(given) if isinstance(given, Mapping) else given
        if not isinstance(scoring, Scoring):
            raise InputError(f"scoring must be a cpsolve.Scoring, not {type(given).__name__}")
        scores = scores_of(scoring, instance.problem, instance.host, instance.pattern, instance[self._pins])
        if instance[self._cyclic] and not scores.plain:
            raise InputError("scoring does not go with cyclic; score each rotation of the pattern by itself")
        return scores

    def from_flag(self, words: Any) -> Any:
        parts = {}
        try:
            pieces = [piece for word in words for piece in (shlex.split(word) if word.count("=") > 1 else [word])]
        except ValueError as error:
            raise InputError(f"--scoring: {str(error).lower()}") from None
        for name, equals, text in (piece.partition("=") for piece in pieces):
            if not equals or (name := name.replace("-", "_")) in parts:
                raise InputError(f"--scoring takes PART=VALUE, once for each part, not {name!r}")
            numbers = list(map(_number_or_text, text.rstrip(",").split(",")))
            is_pair = len(numbers) > 1 and not any(isinstance(one, str) for one in numbers)
            parts[name] = numbers if is_pair else numbers[0] if len(numbers) == 1 else text
        return parts

    def load(self, data: Any) -> Scoring:
        if not isinstance(data, Mapping):
            raise InputError("scoring must be a table, such as { vertex = 2, edge = 3 }")
        for name in data.keys() - _PARTS:
            raise InputError(unknown("part of a scoring", name, _PARTS))
        return Scoring(**data)

    def with_files(self, data: Any, locate: Callable[[str], Path]) -> Any:
        is_file = isinstance(data.get("vertex"), str)
        return {**data, "vertex": read_substitution_matrix(locate(data["vertex"]))} if is_file else data

    def save(self, value: Scores | None) -> Any:
        assert value
        step, vertex = value.step, value.vertex.astype(np.int64)
        decimals = next(places for places in range(10) if (step * 10**places).denominator == 1)
        for pair, bonus in value.bonus.items():
            vertex[pair] -= bonus
        figures = {"vertex": vertex, "edge": value.edge, "gap_open": value.gap_open, "gap_extend": value.gap_extend}
        return {name: (np.asarray(one) * float(step)).tolist() for name, one in figures.items()} | {
            "decimals": decimals
        }

    def substance(self, instance: "Instance") -> Any:
        scores = instance[self]
        assert scores
        tables = () if scores.plain else (scores.vertex, scores.edge)
        digests = [hashlib.sha256(np.ascontiguousarray(table, "<i4").tobytes()).hexdigest() for table in tables]
        return [str(scores.step), scores.offset, scores.gap_open, scores.gap_extend, *digests]

    def on_pattern(self, value: Scores | None, members: Sequence[int]) -> Scores | None:
        """A gap would have another length in a part of the pattern."""
        return value if value is None or value.plain else super().on_pattern(value, members)

    def on_host(self, value: Scores | None, start: int, stop: int) -> Scores | None:
        if value is None or value.plain:
            return value
        own, other = value.ends
        inside = ((start <= other) & (other < stop)).all(axis=1)
        tables = {"vertex": value.vertex[:, start:stop], "edge": value.edge[:, inside]}
        return replace(value, ends=(own, other[inside] - start), **tables)  # type: ignore[arg-type]


def _number_or_text(word: str) -> Any:
    for convert in (int, float):
        with suppress(ValueError):
            return convert(word)
    return word
