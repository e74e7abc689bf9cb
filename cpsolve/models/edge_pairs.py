"""The variables of a model that say where an edge goes, and the values that a match gives to our variables."""

from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph import OrderedGraph
from cpsolve.graph.kinds import position_in
from cpsolve.graph.restrictions import CYCLIC, EDGE_LABELS
from cpsolve.models.backend import Values
from cpsolve.models.formulation import Formulation
from cpsolve.models.possible_pairs import Links
from specialized.types import Array, inverse


def edge_number(graph: OrderedGraph, role: str, edge: Any) -> int:
    if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) != 2:
        raise InputError(f"an edge of the {role} is a pair of its vertices, not {edge!r}")
    ends = [position_in(graph, role, end) for end in edge]
    (tail, head), (tails, heads) = ends if graph.directed else sorted(ends), graph.edge_positions.T
    first, stop = tails.searchsorted(np.array([tail, tail + 1], np.int32))
    if head not in heads[first:stop]:
        raise InputError(f"{tuple(edge)!r} is not an edge of the {role}")
    return int(first + heads[first:stop].searchsorted(head))


def keeping_choices(whole: Formulation, e: int, f: int) -> int | list[tuple[int, int]]:
    """The variable that says that edge e goes to edge f, or if there is none, the pairs of choices that do."""
    instance, zero = whole.instance, whole.program.zero
    (a, b), (v, w) = instance.pattern.edge_positions[e].tolist(), instance.host.edge_positions[f].tolist()
    labels = (instance.pattern.edge_labels or ())[e : e + 1], (instance.host.edge_labels or ())[f : f + 1]
    if (a == b) != (v == w) or (instance[EDGE_LABELS] and labels[0] != labels[1]):
        return zero
    if a == b:
        return int(whole.match[a, v])
    if not instance[CYCLIC] and (a < b) != (v < w):
        return zero
    if not instance[CYCLIC] and whole.kept.size:
        number = int(whole.kept[_link_number(whole.pattern, a, b), _link_number(whole.host, v, w)])
        return zero if number < 0 else number
    images = [(v, w), (w, v)] if instance[CYCLIC] and not instance.host.directed else [(v, w)]
    pairs = [(int(whole.match[a, x]), int(whole.match[b, y])) for x, y in images]
    return [pair for pair in pairs if zero not in pair] or zero


def _link_number(links: Links, a: int, b: int) -> int:
    first, stop = links.low.searchsorted([min(a, b), min(a, b) + 1])
    return int(first + links.high[first:stop].searchsorted(max(a, b)))


def values_in(whole: Formulation, image: Array) -> Values:
    """Those of our variables that a user can name. On circles the terms of the objective are not among them."""
    cells = whole.cells_of(image)
    values: Values = dict(enumerate([*cells[whole.possible].astype(int).tolist(), 0]))
    if whole.kept.size and not whole.instance[CYCLIC]:
        own, other, usable = whole.pattern, whole.host, whole.kept >= 0
        lands = (image[own.low, None] == other.low) & (image[own.high, None] == other.high)
        values |= dict(zip(whole.kept[usable].tolist(), lands[usable].astype(int).tolist(), strict=True))
    for gaps, matched in zip(whole.gaps, (image >= 0, inverse(image, cells.shape[1]) >= 0), strict=False):
        values |= gaps.values(matched)
    return values
