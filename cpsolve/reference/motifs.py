"""A motif by backtracking: give each of its events a later event of the log, and each letter its own participant."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.events import Step
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.graph.restrictions import LETTER_PINS, STRICTLY_LATER
from cpsolve.reference.question import Finding, Solver, last_in_span, placeable, require_room
from specialized.types import Array

People = dict[str | None, int]  # by letter; the missing second letter of a lone event stands for NOBODY


def prepare(instance: Instance) -> Solver:
    if not instance.motif:
        raise NotApplicable("the pattern is not a motif")
    require_room(max(instance.cells, 50 * len(instance.host)))
    return Solver(lambda _, stop: _find(instance, stop))


def _find(instance: Instance, stop: Array) -> Finding:
    assert instance.motif
    steps, ends, kinds = instance.motif.steps, parties_of(instance.host).ends, instance.host.labels or ()
    allowed, last, times = placeable(instance), last_in_span(instance), np.asarray(instance.host.times)
    events_of = defaultdict(list)
    for event in range(len(ends)):
        if stop[0]:
            break
        for person in set(ends[event].tolist()):
            events_of[person].append(event)

    def complete(chosen: list[int], people: People) -> list[int] | None:
        if len(chosen) == len(steps):
            return chosen
        step = steps[len(chosen)]
        known: list[Sequence[int]] = [events_of[people[letter]] for letter in step.letters if letter in people]
        events = min(known, key=len, default=range(len(ends)))
        for place in range(bisect_right(events, chosen[-1]) if chosen else 0, len(events)):
            event = events[place]
            if stop[0] or (chosen and event > last[chosen[0]]):
                break
            if instance[STRICTLY_LATER] and chosen and times[event] == times[chosen[-1]]:
                continue
            if allowed[len(chosen), event] and (step.kind is None or step.kind == kinds[event]):
                for more in _assignments(step, ends[event].tolist(), people):
                    if found := complete([*chosen, event], more):
                        return found
        return None

    found = complete([], dict([(None, NOBODY), *instance[LETTER_PINS].items()]))
    return Finding(0) if found is None else Finding(1, np.array(found))


def _assignments(step: Step, ends: list[int], people: People) -> list[People]:
    """The ways in which an event between `ends` can be this step, given the letters that are taken."""
    ways = []
    for first, second in [ends] if step.directed or step.second is None else [ends, ends[::-1]]:
        more = {step.first: first, step.second: second} | people
        if (more[step.first], more[step.second]) == (first, second) and len(set(more.values())) == len(more):
            ways.append(more)
    return ways
