"""Labels, loops, pins, candidates and spans in the forms that methods use."""

from collections.abc import Hashable

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.graph.restrictions import CANDIDATES, CYCLIC, LABELS, LETTER_PINS, MAX_DURATION, MAX_SPAN, PINS, SPACING
from cpsolve.graph.times import comparable, last_within
from cpsolve.problem import Problem
from cpsolve.runtime.link_kinds import kinds_from, loop_kinds
from specialized.types import UNMATCHED, Array, Rules


@per_graph
def _label_codes(host: OrderedGraph) -> tuple[dict[Hashable, int], Array]:
    codes: dict[Hashable, int] = {}
    return codes, np.array([codes.setdefault(label, len(codes)) for label in host.labels or ()], np.int32)


def reach(instance: Instance) -> Array:
    """For each host vertex, the last one that may be in the same match."""
    size, times = len(instance.host), instance.host.times
    if (duration := instance[MAX_DURATION]) is not None and times is not None:
        last = last_within(comparable(times), duration)
    else:
        last = np.full(size, size - 1, np.int32)
    if (span := instance[MAX_SPAN]) is not None:
        np.minimum(last, np.arange(size, dtype=np.int32) + min(span, size), out=last)
    return last


def rules_of(instance: Instance) -> Rules:
    """The restrictions in memory linear in the host. A pin is a single candidate here."""
    host, pattern = instance.host, instance.pattern
    result = Rules.none(len(host), len(pattern))
    if instance[LABELS]:
        codes, host_label = _label_codes(host)
        pattern_label = np.array([codes.get(label, -1) for label in pattern.labels or ()], np.int32)
        result = result._replace(host_label=host_label, pattern_label=pattern_label)
    choices = dict(instance[CANDIDATES])
    for u, v in instance[PINS].items():
        choices[u] = choices.get(u, frozenset([v])) & {v}
    if choices:
        result = result._replace(masks=np.zeros((len(choices), len(host)), np.bool_))
        for row, (u, places) in enumerate(choices.items()):
            result.mask_row[u] = row
            result.masks[row, list(places)] = True
    return result._replace(reach=reach(instance)) if instance.limits_span else result


def offsets_of(instance: Instance) -> Array | None:
    """The spacing as two rows: the least and the most by which each pattern vertex lies after the first.

    It is None without one, so that numba compiles the kernels without its code.
    """
    if not instance[SPACING]:
        return None
    steps, size = np.zeros((2, len(instance.pattern)), np.int64), len(instance.host)
    steps[:, 1:] = [[1], [size + 1]]
    for u, (least, most) in instance[SPACING].items():
        steps[:, u + 1] = min(least, size) + 1, (size if most is None else min(most, size)) + 1
    return steps.cumsum(axis=1)


def fitting_events(instance: Instance, place: int) -> Array:
    """Flags for the events that could be this step of the motif, whatever the other steps take."""
    assert instance.motif
    step, (first, second) = instance.motif.steps[place], parties_of(instance.host).ends.T
    if step.second is None:
        fits = (first != NOBODY) & (second == NOBODY)
    else:
        fits = (second != NOBODY) & ((first == second) == (step.first == step.second))
    for letter in set(step.letters).intersection(instance[LETTER_PINS]):
        fits &= (first == instance[LETTER_PINS][letter]) | (second == instance[LETTER_PINS][letter])
    if step.kind is not None:
        codes, kinds = _label_codes(instance.host)
        fits &= kinds == codes.get(step.kind, -1)
    for places in (instance[CANDIDATES].get(place), {instance[PINS][place]} if place in instance[PINS] else None):
        if places is not None:
            fits &= np.bincount(np.array(list(places), np.int64), minlength=len(fits)) > 0
    return fits


def allowed_pairs(instance: Instance) -> Array:
    """A pattern-by-host matrix of the pairs that may be matched.

    Pairs that clash with a pin are ruled out. Every match therefore stays valid when the pins are added to
    it, and methods need not force them. On circles that does not hold.
    """
    if instance.problem is Problem.MCOS:
        allowed = np.ones((len(instance.pattern), len(instance.host)), np.bool_)
    else:
        host_loop, pattern_loop = loop_kinds(instance)
        allowed = host_loop == pattern_loop[:, None]
        if not instance.problem.induced:
            allowed[pattern_loop == 0] = True
    if not instance.restricted:
        return allowed
    rules = rules_of(instance)
    allowed &= rules.host_label == rules.pattern_label[:, None]
    masked = rules.mask_row >= 0
    allowed[masked] &= rules.masks[rules.mask_row[masked]]
    for u, v in () if instance[CYCLIC] else instance[PINS].items():
        pinned = allowed[u, v]
        allowed[: u + 1, v:] = allowed[u:, : v + 1] = False
        if instance.problem.induced:
            host_links, pattern_links = kinds_from(instance, v, u)
            allowed &= host_links == pattern_links[:, None]
        allowed[u, v] = pinned
    return allowed


def allowed_cells(instance: Instance, u: Array, v: Array) -> Array:
    """The entries of `allowed_pairs` at the index arrays u and v, without the whole matrix. For MCOS and MCOIS."""
    (host_loop, pattern_loop), induced = loop_kinds(instance), instance.problem.induced
    allowed = (pattern_loop[u] == host_loop[v]) | (not induced)
    if not instance.restricted:
        return allowed
    rules = rules_of(instance)
    allowed &= rules.pattern_label[u] == rules.host_label[v]
    if len(rules.masks):
        allowed &= (rules.mask_row[u] < 0) | rules.masks[rules.mask_row[u], v]
    for pinned, place in instance[PINS].items():
        allowed &= np.sign(u - pinned) == np.sign(v - place)
        if induced:
            host_links, pattern_links = kinds_from(instance, place, pinned)
            allowed &= pattern_links[u] == host_links[v]
    return allowed


def fitting_edges(instance: Instance, own: Array, other: Array) -> Array | None:
    """Whether each pattern edge may go to each host edge, given as rows of two ends; None if all may."""
    if not instance.restricted:
        return None
    return allowed_cells(instance, own[:, :1], other[:, 0]) & allowed_cells(instance, own[:, 1:], other[:, 1])


def pinned_image(instance: Instance) -> Array:
    image = np.empty(len(instance.pattern), np.int32)
    image.fill(UNMATCHED)
    for u, v in instance[PINS].items():
        image[u] = v
    return image
