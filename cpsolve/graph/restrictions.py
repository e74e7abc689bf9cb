"""The kinds of restriction. Calls, flags, config keys and saved files all take theirs from `KINDS`."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from cpsolve.errors import InputError, warn
from cpsolve.graph.kinds import (
    Flag,
    Kind,
    Kinds,
    Uniform,
    Uses,
    Written,
    assignments,
    entries,
    position_in,
    written,
    written_entries,
)
from cpsolve.graph.motif_question import has_ties, pinned_participants
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.graph.scoring import Scoring
from cpsolve.graph.scoring_kind import ScoringKind
from cpsolve.graph.spacing import GivenSkip, Spacing
from cpsolve.graph.times import comparable, has_unit, parse_duration
from cpsolve.problem import EMBEDDING_PROBLEMS, Problem, whole_number

if TYPE_CHECKING:
    from cpsolve.graph.instance import Instance


class _Labels(Uniform[bool]):
    def parse(self, given: Any, instance: "Instance") -> bool:
        if not given or instance.motif:  # the kinds that a motif names always count
            return False
        for role, graph in instance.roles:
            if graph.labels is None and len(graph):
                raise InputError(f"match_labels needs labels, and the {role} has none")
        _warn_of_lookalikes("label", instance.host.labels, instance.pattern.labels)
        return True

    def substance(self, instance: "Instance") -> Any:
        return _numbered(*(instance.host.labels or ()), *(instance.pattern.labels or ()))


class _EdgeLabels(Uniform[bool]):
    saved_since = 2

    def parse(self, given: Any, instance: "Instance") -> bool:
        if not given or instance.motif:
            return False
        for role, graph in instance.roles:
            if graph.edge_labels is None and len(graph.edges):
                advice = "; in a table, edge_label (--edge-label) names their column" * bool(graph.reading)
                raise InputError(f"match_edge_labels needs edge labels, and the {role} has none{advice}")
        _warn_of_lookalikes("edge label", instance.host.edge_labels, instance.pattern.edge_labels)
        return bool(instance.host.edge_labels and instance.pattern.edge_labels)

    def substance(self, instance: "Instance") -> Any:
        return _numbered(*(instance.host.edge_labels or ()), *(instance.pattern.edge_labels or ()))


def _warn_of_lookalikes(what: str, in_host: Sequence[Any] | None, in_pattern: Sequence[Any] | None) -> None:
    own = set(in_pattern or ())
    if (own and in_host and len({type(label) for label in (*own, in_host[0], in_host[-1])}) > 1) and (
        alike := set(map(str, own - (other := set(in_host)))) & set(map(str, other - own))
    ):
        warn(f"the {what} {min(alike)} is text in one graph and not in the other, so the two do not match")


def _numbered(*labels: Any) -> list[int]:
    codes: dict[Any, int] = {}
    return [codes.setdefault(label, len(codes)) for label in labels]


class _Pins(Kind[Mapping[int, int]]):
    uses = Uses.NAMES

    def parse(self, given: Any, instance: "Instance") -> Mapping[int, int]:
        return {
            position_in(instance.pattern, "pattern", u): position_in(instance.host, "host", v)
            for u, v in entries(given, self.keyword)
            if not _is_letter(u, instance)
        }

    def from_flag(self, words: Any) -> Any:
        return assignments(words, "--pin", "HOST_VERTEX")

    def load(self, data: Any) -> Any:
        return {u: written(v) for u, v in written_entries(data, self.keyword)}

    def save(self, value: Mapping[int, int]) -> Any:
        return sorted(value.items())

    def on_pattern(self, value: Mapping[int, int], members: Sequence[int]) -> Mapping[int, int]:
        return {new: value[old] for new, old in enumerate(members) if old in value}

    def on_host(self, value: Mapping[int, int], start: int, stop: int) -> Mapping[int, int]:
        return {u: v - start for u, v in value.items() if start <= v < stop}


class _LetterPins(Uniform[Mapping[str, int]]):
    """The pins whose keys are a motif's letters. Their values are participants."""

    def parse(self, given: Any, instance: "Instance") -> Mapping[str, int]:
        assert instance.motif
        named = {str(u): name for u, name in entries(given, PINS.keyword) if _is_letter(u, instance)}
        return pinned_participants(instance.motif, instance.host, named)


def _is_letter(key: Any, instance: "Instance") -> bool:
    return bool(instance.motif) and isinstance(key, str) and not (isinstance(key, Written) and key.strip().isdigit())


Candidates = Mapping[int, frozenset[int]]


class _Candidates(Kind[Candidates]):
    uses = Uses.NAMES

    def parse(self, given: Any, instance: "Instance") -> Candidates:
        return {
            position_in(instance.pattern, "pattern", u): frozenset(
                position_in(instance.host, "host", v) for v in self._listed(u, places)
            )
            for u, places in entries(given, self.keyword)
        }

    def from_flag(self, words: Any) -> Any:
        return {u: places.split(",") for u, places in assignments(words, "--candidates", "HOST_VERTEX").items()}

    def load(self, data: Any) -> Any:
        return {u: list(map(written, self._listed(u, places))) for u, places in written_entries(data, self.keyword)}

    def save(self, value: Candidates) -> Any:
        return sorted((u, sorted(places)) for u, places in value.items())

    def on_pattern(self, value: Candidates, members: Sequence[int]) -> Candidates:
        return {new: value[old] for new, old in enumerate(members) if old in value}

    def on_host(self, value: Candidates, start: int, stop: int) -> Candidates:
        return {u: frozenset(v - start for v in places if start <= v < stop) for u, places in value.items()}

    @staticmethod
    def _listed(owner: Any, vertices: Any) -> Iterable[Any]:
        if isinstance(vertices, str) or not isinstance(vertices, Iterable):
            raise InputError(f"the candidates of {owner!r} must be a list of host vertices")
        return vertices


class _Span(Uniform[int | None]):
    uses = Uses.EDGES

    def parse(self, given: Any, instance: "Instance") -> int:
        return whole_number(self.keyword, given)


class _Duration(Uniform[int | float | None]):
    def parse(self, given: Any, instance: "Instance") -> int | float:
        """A plain number is already in the unit of the host's times. Between whole times only its whole part counts."""
        host = instance.host
        if host.times is None:
            raise InputError("max_duration needs a host with times, such as an events table; max_span counts places")
        if (doubt := origin_of(host).time_doubt) and has_unit(given):
            warn(doubt)
        # The pickles of 0.2.0 hold a rounded Decimal.
        scale = Fraction(origin_of(host).ticks_per_second).limit_denominator() if has_unit(given) else 1
        ticks = Fraction(parse_duration(given, self.keyword)) * scale
        return int(ticks) if comparable(host.times).dtype.kind != "f" else float(ticks)

    def substance(self, instance: "Instance") -> Any:
        return [instance[self], np.asarray(instance.host.times).tolist()]


class _StrictlyLater(Uniform[bool]):
    problems = EMBEDDING_PROBLEMS

    def parse(self, given: Any, instance: "Instance") -> bool:
        if given and not instance.motif:
            raise InputError("strictly_later is for motifs")
        return bool(given) and has_ties(instance.host)


class _Cyclic(Uniform[bool]):
    uses, saved_since = Uses.EDGES, 4

    def parse(self, given: Any, instance: "Instance") -> bool:
        if isinstance(given, str):
            raise InputError(f"cyclic must be True or False, not the text {given!r}")
        if given and instance.motif:
            raise InputError("cyclic is not for motifs, whose events keep their order in time")
        if given and all(origin_of(graph).permutation for _, graph in instance.roles):
            warn(
                "cyclic keeps the inversions as they are, "
                "so it does not ask whether a rotated permutation has the pattern"
            )
        return bool(given)


LABELS = _Labels("match_labels", "match labels", False, Flag("Match only vertices with equal labels."))
EDGE_LABELS = _EdgeLabels("match_edge_labels", "match edge labels", False, Flag("Match only edges with equal labels."))
PINS = _Pins("pins", "take pins", {}, Flag("Vertex U goes to V, or letter U is V.", str, "U=V", True, "pin"))
CANDIDATES = _Candidates("candidates", "take candidates", {}, Flag("U may go only to these.", str, "U=V1,V2", True))
MAX_SPAN = _Span(
    "max_span", "limit the span of a match", None,
    Flag("Most places from the first to the last matched host vertex.", int),
)  # fmt: skip
MAX_DURATION = _Duration(
    "max_duration", MAX_SPAN.ability, None, Flag("Most time from the first to the last: 600, 10m, 2h.", str)
)
STRICTLY_LATER = _StrictlyLater(
    "strictly_later", "match motifs", False, Flag("The events of a motif have different times.")
)
CYCLIC = _Cyclic("cyclic", "read the orders as circles", False, Flag("Read both orders as circles."))
SPACING = Spacing(CYCLIC)
SCORING = ScoringKind(PINS, CYCLIC)
KINDS: dict[str, Kind[Any]] = {
    kind.keyword: kind
    for kind in (
        LABELS,
        EDGE_LABELS,
        PINS,
        CANDIDATES,
        MAX_SPAN,
        MAX_DURATION,
        STRICTLY_LATER,
        CYCLIC,
        SPACING,
        SCORING,
    )
}
# These have no keyword of their own. They follow from the pattern.
MOTIF = Uniform("motif", "match motifs", False)
LETTER_PINS = _LetterPins("letter_pins", "match motifs", {})
NON_EDGES = Uniform("non_edges", "match non-edges", False)

NOTHING: Kinds = frozenset()
PLACES: Kinds = frozenset({LABELS, PINS, CANDIDATES})  # those that say where each vertex may go
SPANS: Kinds = frozenset({MAX_SPAN, MAX_DURATION})
MOTIFS: Kinds = frozenset({MOTIF, LETTER_PINS, STRICTLY_LATER})


class _NamingNoHostVertex(TypedDict, total=False):
    """With the three classes below, the keywords of the kinds for a type checker. A test holds them to `KINDS`."""

    match_edge_labels: bool
    max_span: int | None
    max_duration: float | str | timedelta | None
    strictly_later: bool
    cyclic: bool
    spacing: GivenSkip | Mapping[Any, GivenSkip] | None
    scoring: Scoring | None


class RestrictionsBesideLabels(_NamingNoHostVertex, total=False):
    pins: Mapping[Any, Any] | None
    candidates: Mapping[Any, Iterable[Hashable]] | None


class GeneralRestrictions(_NamingNoHostVertex, total=False):
    match_labels: bool


class Restrictions(GeneralRestrictions, RestrictionsBesideLabels):
    pass


def general_kinds(problem: Problem, most: Uses = Uses.ATTRIBUTES) -> list[Kind[Any]]:
    """Those that a call with many hosts can take."""
    return [kind for kind in KINDS.values() if problem in kind.problems and kind.uses <= most]


def loaded(data: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords for a call, from plain data. Those that are no restrictions stay as they are."""
    return {
        name: KINDS[name].load(value) if name in KINDS and value is not None else value for name, value in data.items()
    }
