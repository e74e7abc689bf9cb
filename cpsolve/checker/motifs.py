"""The check that some events are an occurrence of a motif."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cpsolve.errors import CheckFailed
from cpsolve.graph.events import Motif
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.graph.restrictions import LETTER_PINS, STRICTLY_LATER


def participants(instance: Instance, events: Sequence[int]) -> dict[str, Any]:
    """The participant that each letter stands for. Raises CheckFailed unless the events fit the motif."""
    log, motif, parties = instance.host, instance.motif, parties_of(instance.host)
    assert motif
    ends = parties.ends[list(events)].tolist()
    person = _only_candidate(motif, ends, instance[LETTER_PINS])
    holds = len(set(person.values()) - {NOBODY}) == len(motif.letters)
    for step, event, actual in zip(motif.steps, events, ends, strict=True):
        wanted = [person[step.first], NOBODY if step.second is None else person[step.second]]
        holds &= actual == wanted or (not step.directed and actual == wanted[::-1])
        holds &= step.kind is None or step.kind == (log.labels or ())[event]
    holds &= not instance[STRICTLY_LATER] or len(set(np.asarray(log.times)[list(events)].tolist())) == len(events)
    if not holds:
        raise CheckFailed("a mapping failed the check: the events do not form the motif")
    return {letter: parties.names[person[letter]] for letter in motif.letters}


def _only_candidate(motif: Motif, ends: list[list[int]], pinned: Mapping[str, int]) -> dict[str, int]:
    """If any assignment of the letters fits, this one does.

    A letter that is left with two participants shares all its events with those two, so it takes whichever remains.
    """
    options = {letter: [person] for letter, person in pinned.items()}
    for step, actual in zip(motif.steps, ends, strict=True):
        for side, letter in enumerate([step.first, step.second] if step.second else [step.first]):
            possible = actual[side : side + 1] if step.directed else actual
            options[letter] = [one for one in options.get(letter, possible) if one in possible]
    person: dict[str, int] = {}
    for letter in sorted(options, key=lambda letter: len(set(options[letter]))):
        person[letter] = next((one for one in options[letter] if one not in person.values()), NOBODY)
    return person
