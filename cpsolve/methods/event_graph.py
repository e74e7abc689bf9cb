"""A motif as an induced pattern in the event graph, for the models.

Two events are joined if they share a participant, and the edge's label says in which roles. Equal labels on all pairs
make the letters and the participants correspond one to one.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.events import Motif
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import fitting_events
from cpsolve.runtime.run import Run
from specialized.types import Array

_MOST_EVENTS = 2000  # the graph is made from all their pairs
_MOST_UNDIRECTED = 8  # each doubles the number of patterns


def assess_through_graph(instance: Instance, assess: Callable[[Instance], Fit]) -> Fit:
    assert instance.motif
    fits = [np.flatnonzero(fitting_events(instance, place)) for place in range(len(instance.motif))]
    if (most := max(map(len, fits))) > _MOST_EVENTS:
        raise TooLarge(f"its event graph would have at least {most:,} events (limit {_MOST_EVENTS:,})")
    events = np.unique(np.concatenate(fits))
    if instance.max_span is not None and len(events):  # which counts the places between them too
        events = np.arange(events[0], events[-1] + 1)
    if len(events) > _MOST_EVENTS:
        raise TooLarge(f"its event graph would have {len(events):,} events (limit {_MOST_EVENTS:,})")
    if sum(not step.directed for step in instance.motif.steps) > _MOST_UNDIRECTED:
        raise TooLarge(f"the motif has more than {_MOST_UNDIRECTED} events without a direction")
    ends = parties_of(instance.host).ends[events]
    host = _graph_of(np.where(ends == NOBODY, ends[:, :1], ends), np.asarray(instance.host.times)[events])
    candidates = {place: frozenset(events.searchsorted(own).tolist()) for place, own in enumerate(fits)}
    common = replace(instance, problem=Problem.OISI, host=host, pins={}, candidates=candidates, match_edge_labels=True)
    questions = [replace(common, pattern=pattern) for pattern in _patterns(instance.motif)]
    return Fit(f"{assess(questions[0]).reason} of the event graph", partial(_run, assess, questions, events))


def _run(assess: Callable[[Instance], Fit], questions: list[Instance], events: Array, run: Run) -> None:
    for question in questions:
        part = run.child(question, events.__getitem__)
        if not part.settled:
            assess(question).run(part)
        if run.stopped or not part.settled:
            return
    run.exhausted()


def _patterns(motif: Motif) -> Iterator[OrderedGraph]:
    """One for each way to direct the events that have no direction."""
    ways = [[step.letters] if step.directed else [step.letters, step.letters[::-1]] for step in motif.steps]
    return (_graph_of(np.array(ends), None) for ends in product(*ways))


def _graph_of(ends: Array, times: Array | None) -> OrderedGraph:
    roles = np.zeros((len(ends), len(ends)), np.uint8)
    for bit, (own, other) in enumerate(product(ends.T, repeat=2)):
        roles |= (own[:, None] == other).astype(np.uint8) << bit
    pairs = np.argwhere(np.triu(roles, 1))
    return from_positions(len(ends), pairs, times=times, edge_labels=roles[pairs[:, 0], pairs[:, 1]].tolist())
