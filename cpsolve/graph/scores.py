"""A scoring for two given graphs, as whole numbers, so that no rounding can make a false proof."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from cpsolve.errors import InputError, TooLarge, warn
from cpsolve.graph.ordered_graph import OrderedGraph
from cpsolve.graph.scoring import Scoring
from cpsolve.graph.substitution import Lookup, lookup_in
from cpsolve.problem import Problem
from specialized.types import Array

MOST_UNITS = 1 << 27  # of a match with all its gaps, so that the engines' sums fit 32 bits
_MOST_ENTRIES = 100_000_000
_COMBINE = {"sum": np.add, "product": np.multiply, "min": np.minimum}


@dataclass(frozen=True, eq=False)
class Scores:
    """All figures are in units of `step`. The tables are pattern by host, and may be broadcast.

    A pinned pair has a bonus in `vertex`, so large that adding the pins to a match never lowers its value. So methods
    need not force the pins, just as without scores. The bonuses sum to `offset`.
    """

    step: Fraction
    vertex: Array
    edge: Array
    gap_open: int
    gap_extend: int
    ends: tuple[Array, Array] = field(repr=False)  # the edges of the pattern and of the host
    plain: bool  # whether it only counts, as the problem does without it
    bonus: Mapping[tuple[int, int], int]
    totals: tuple[int, int]  # as in `Objective`
    bound: int
    magnitude: int  # no match, part of one or single cost is beyond it

    @property
    def offset(self) -> int:
        return sum(self.bonus.values())


class _Part(NamedTuple):
    """The scores of the vertices or of the edges. The table has one entry if they are all equal."""

    table: Array
    with_itself: tuple[Array, Array]  # for the host's and the pattern's items


def scores_of(
    scoring: Scoring, problem: Problem, host: OrderedGraph, pattern: OrderedGraph, pins: Mapping[int, int]
) -> Scores:
    (m, n), edge_shape, scale = (len(pattern), len(host)), (len(pattern.edges), len(host.edges)), 10**scoring.decimals
    vertex = _vertex_part(int(problem.induced) if scoring.vertex is None else scoring._vertex, host, pattern)
    edge = _edge_part(int(not problem.induced) if scoring.edge is None else scoring.edge, host, pattern)
    gaps = _numbers("a gap cost", [scoring.gap_open, scoring.gap_extend])
    whole = [_rounded(one, scale) for one in (vertex.table, edge.table, gaps, *vertex.with_itself, *edge.with_itself)]
    for name, given, kept in zip(("vertex", "edge", "gap"), (vertex.table, edge.table, gaps), whole, strict=False):
        if given.any() and not kept.any():
            warn(f"every {name} score is 0 once it is rounded to {scoring.decimals} decimals; raise decimals")
    divisor = math.gcd(*(int(np.gcd.reduce(one, axis=None, initial=0)) for one in whole)) or scale
    on_vertices, on_edges, costs, *own = (one // divisor for one in whole)
    if on_edges.min(initial=0) < 0:
        raise InputError(
            "an edge score must not be negative" + ", but a weight makes one so" * isinstance(scoring.edge, str)
        )
    gap_open, gap_extend = costs.tolist()
    counted, other = (on_vertices, on_edges) if problem.induced else (on_edges, on_vertices)
    plain = bool((counted == 1).all() and not other.any() and not costs.any())
    all_gaps, bonus = 2 * gap_open + (m + n) * gap_extend, dict[tuple[int, int], int]()
    if pins and not plain:
        _require_room("vertex", (m, n))
        on_vertices = np.broadcast_to(on_vertices, (m, n)).copy()
        for pair in pins.items():
            bonus[pair] = max(0, all_gaps - int(on_vertices[pair]))
            on_vertices[pair] += bonus[pair]
    bound = _most(on_vertices, (m, n)) + _most(on_edges, edge_shape)
    magnitude = bound + all_gaps - int(on_vertices.min(initial=0))
    if magnitude > MOST_UNITS and not plain:
        raise InputError(
            f"these scores could overflow: they reach {magnitude:,} steps of {divisor / scale:g}, and the limit is "
            f"{MOST_UNITS:,}; lower decimals or the largest scores, and rule out pairs by candidates"
        )
    totals = [int(own[side].clip(0).sum() + own[2 + side].sum()) for side in (0, 1)]
    return Scores(
        Fraction(divisor, scale), np.broadcast_to(on_vertices.astype(np.int32), (m, n)),
        np.broadcast_to(on_edges.astype(np.int32), edge_shape), gap_open, gap_extend,
        (pattern.edge_positions, host.edge_positions), plain, bonus, (totals[0], totals[1]), bound, magnitude,
    )  # fmt: skip


def _most(table: Array, shape: tuple[int, int]) -> int:
    """An upper bound on the sum of entries of which no two share a row or a column."""
    if table.shape != shape:
        return max(0, int(table.max())) * min(shape)
    return min(sum(table.max(axis=axis, initial=0).tolist()) for axis in (0, 1))


def _rounded(scores: Array, scale: int) -> Array:
    if np.abs(scores).max(initial=0) >= 2**53 / scale:
        raise InputError(f"a score of {np.abs(scores).max():g} could overflow; scale the scores down")
    return np.rint(scores * scale).astype(np.int64)


def _numbers(name: str, given: Any) -> Array:
    try:
        values = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        values = values.astype(np.float64, casting="unsafe" if values.dtype.kind == "O" else "same_kind")
    except OverflowError:
        raise InputError(f"{name} could overflow; scale the scores down") from None
    except (TypeError, ValueError):
        raise InputError(f"{name} must be made of numbers, in rows of one length, not {given!r:.60}") from None
    for place in np.argwhere(~np.isfinite(values))[:1].tolist():
        raise InputError(
            f"{name} has {values[tuple(place)]}{f' at {tuple(place)}' * bool(place)}, but scores must be finite"
        )
    return values


def _require_room(name: str, shape: tuple[int, int]) -> None:
    if math.prod(shape) > _MOST_ENTRIES:
        raise TooLarge(f"a table of {shape[0]:,} by {shape[1]:,} {name} scores is beyond {_MOST_ENTRIES:,} entries")


def _number_or_array(name: str, given: Any, shape: tuple[int, int], items: str) -> _Part:
    """An array does not say what an item scores with itself, so its best score stands in."""
    table = _numbers(name, given)
    if not table.ndim:
        return _Part(table.reshape(1, 1), (np.full(shape[1], table), np.full(shape[0], table)))
    if table.shape != shape and (table.size or math.prod(shape)):
        advice = "; transpose it" * (table.shape == shape[::-1])
        raise InputError(
            f"{name} has the shape {table.shape}, but the pattern's {items} by the host's are {shape}{advice}"
        )
    table = table.reshape(shape)
    return _Part(table, (table.max(axis=0, initial=0), table.max(axis=1, initial=0)))


def _vertex_part(given: Any, host: OrderedGraph, pattern: OrderedGraph) -> _Part:
    named_axes = hasattr(given, "loc") and type(given.index).__name__ != "RangeIndex"
    is_array = isinstance(given, Real | list | tuple) or hasattr(given, "shape")
    if hasattr(given, "alphabet") or named_axes or (not is_array and hasattr(given, "__getitem__")):
        return _by_labels(lookup_in(given), host, pattern)
    if (values := _numbers("vertex", given)).shape == (2,):
        return _by_labels(lambda own, other: values[int(own != other)], host, pattern)
    return _number_or_array("vertex", values, (len(pattern), len(host)), "vertices")


def _by_labels(lookup: Lookup, host: OrderedGraph, pattern: OrderedGraph) -> _Part:
    _require_room("vertex", (len(pattern), len(host)))
    (others, columns), (own, rows) = _coded("host", host), _coded("pattern", pattern)
    found = [[lookup(a, b) for b in others] for a in own]
    for a, b in (
        (a, b) for a, row in zip(own, found, strict=True) for b, one in zip(others, row, strict=True) if one is None
    ):
        lacking = [
            f"the {role}'s label {one!r}" for role, one in (("pattern", a), ("host", b)) if lookup(one, one) is None
        ]
        raise InputError(f"the vertex matrix lacks {lacking[0] if lacking else f'the pair of labels {(a, b)!r}'}")
    table = _numbers("the vertex matrix", found).reshape(len(own), len(others))

    def with_itself(labels: list[Hashable], axis: int) -> Array:
        best = table.max(axis=axis, initial=0)
        return _numbers(
            "the vertex matrix",
            [most if (one := lookup(a, a)) is None else one for a, most in zip(labels, best, strict=True)],
        )

    return _Part(table[np.ix_(rows, columns)], (with_itself(others, 0)[columns], with_itself(own, 1)[rows]))


def _coded(role: str, graph: OrderedGraph) -> tuple[list[Hashable], Array]:
    """The distinct labels, and each vertex's place among them."""
    if graph.labels is None and len(graph):
        raise InputError(f"vertex scores go by labels here, but the {role} has none")
    codes: dict[Hashable, int] = {}
    coded = np.array([codes.setdefault(label, len(codes)) for label in graph.labels or ()], np.int64)
    return list(codes), coded


def _edge_part(given: Any, host: OrderedGraph, pattern: OrderedGraph) -> _Part:
    shape = len(pattern.edges), len(host.edges)
    if not isinstance(given, str):
        return _number_or_array("edge", given, shape, "edges")
    _require_room("edge", shape)
    combine, other, own = _COMBINE[given], _weights("host", host), _weights("pattern", pattern)
    with np.errstate(over="ignore"):  # which `_rounded` refuses
        return _Part(combine.outer(own, other), (combine(other, other).clip(0), combine(own, own).clip(0)))


def _weights(role: str, graph: OrderedGraph) -> Array:
    if graph.edge_weights is None and len(graph.edges):
        raise InputError(f"edge scores go by weights here, but the {role} does not have one weight for each edge")
    return np.zeros(0) if graph.edge_weights is None else graph.edge_weights
