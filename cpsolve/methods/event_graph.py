"""A motif as an induced pattern in the event graph, for the models.

Two events are joined if they share a participant, and the edge's label says in which roles. Equal labels on all pairs
make the letters and the participants correspond one to one.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.events import Motif
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.graph.restrictions import CANDIDATES, EDGE_LABELS, LETTER_PINS, MAX_SPAN, MOTIFS, PINS, STRICTLY_LATER
from cpsolve.problem import Problem
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import fitting_events
from cpsolve.runtime.run import Run
from specialized.types import Array

_MOST_EVENTS = 2000  # the graph is made from all their pairs
_TIED = 1 << 4  # a label that no pattern has
_MOST_UNDIRECTED = 8  # each doubles the number of patterns


def assess_through_graph(instance: Instance, assess: Callable[[Instance], Fit]) -> Fit:
    assert instance.motif
    fits = [np.flatnonzero(fitting_events(instance, place)) for place in range(len(instance.motif))]
    if (most := max(map(len, fits))) > _MOST_EVENTS:
        raise TooLarge(f"its event graph would have at least {most:,} events (limit {_MOST_EVENTS:,})")
    events = np.unique(np.concatenate(fits))
    if instance[MAX_SPAN] is not None and len(events):  # which counts the places between them too
        events = np.arange(events[0], events[-1] + 1)
    if len(events) > _MOST_EVENTS:
        raise TooLarge(f"its event graph would have {len(events):,} events (limit {_MOST_EVENTS:,})")
    if sum(not step.directed for step in instance.motif.steps) > _MOST_UNDIRECTED:
        raise TooLarge(f"the motif has more than {_MOST_UNDIRECTED} events without a direction")
    ends = parties_of(instance.host).ends[events]
    ends = np.where(ends == NOBODY, ends[:, :1], ends)
    host = _graph_of(ends, np.asarray(instance.host.times)[events], instance[STRICTLY_LATER])
    common = instance.without(PINS, *MOTIFS).having({EDGE_LABELS: True}, problem=Problem.OISI, host=host)
    questions = []
    for way in _ways(instance.motif):
        candidates = {}
        for place, (letters, own) in enumerate(zip(way, map(events.searchsorted, fits), strict=True)):
            for side, letter in enumerate(letters):
                own = own[ends[own, side] == instance[LETTER_PINS][letter]] if letter in instance[LETTER_PINS] else own
            candidates[place] = frozenset(own.tolist())
        questions.append(common.having({CANDIDATES: candidates}, pattern=_graph_of(np.array(way), None, False)))
    return Fit(f"{assess(questions[0]).reason} of the event graph", partial(_run, assess, questions, events))


def _run(assess: Callable[[Instance], Fit], questions: list[Instance], events: Array, run: Run) -> None:
    for question in questions:
        part = run.child(question, events.__getitem__)
        if not part.settled:
            assess(question).run(part)
        if run.stopped or not part.settled:
            return
    run.exhausted()


def _ways(motif: Motif) -> Iterator[tuple[tuple[str, str], ...]]:
    """The letters of each event, for each way to direct the events that have no direction."""
    return product(*([step.letters] if step.directed else [step.letters, step.letters[::-1]] for step in motif.steps))


def _graph_of(ends: Array, times: Array | None, without_ties: bool) -> OrderedGraph:
    roles = np.zeros((len(ends), len(ends)), np.uint8)
    if times is not None and without_ties:
        roles[times[:, None] == times] = _TIED
    for bit, (own, other) in enumerate(product(ends.T, repeat=2)):
        roles |= (own[:, None] == other).astype(np.uint8) << bit
    pairs = np.argwhere(np.triu(roles, 1))
    return from_positions(len(ends), pairs, times=times, edge_labels=roles[pairs[:, 0], pairs[:, 1]].tolist())
