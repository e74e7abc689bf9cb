"""The order in which a motif's steps are placed. `plan.py` defines the leading steps and a fan."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import groupby, islice

import numpy as np

from cpsolve.graph.events import Step
from specialized.types import Array

_MOST_VARIANTS = 32


def fan_shapes(steps: Sequence[Step], source_of: list[int], special: Collection[str | None]) -> list[Hashable]:
    """For each step, a key that is equal for steps which can form a fan; None unless it has one letter to itself."""
    uses = Counter(letter for step in steps for letter in step.letters)
    shapes: list[Hashable] = []
    for step, source in zip(steps, source_of, strict=True):
        own = [side for side, letter in enumerate(step.letters) if uses[letter] == 1 and letter not in special]
        shapes.append((step.letters[1 - own[0]], source, own[0] * step.directed) if len(own) == 1 else None)
    return shapes


def longest_fan(steps: Sequence[Step], source_of: list[int], special: Collection[str | None]) -> list[int]:
    """The steps of the longest fan: at least two, or none.

    Its first step is left out if that is the motif's first, or if no other step could introduce the shared letter.
    """
    fans: list[list[int]] = [[]]
    for shape, members in groupby(range(len(steps)), fan_shapes(steps, source_of, special).__getitem__):
        fan = list(members)
        outside = {letter for place, step in enumerate(steps) if place not in fan for letter in step.letters}
        fan = fan[fan[0] == 0 or outside.isdisjoint(steps[fan[0]].letters) :]
        fans += [fan] if shape and len(fan) > 1 else []
    return max(fans, key=len)


def leading_steps(
    steps: Sequence[Step], sizes: list[int], fan: list[int], watched: str | None, with_variants: bool
) -> list[list[int]]:
    """Orders of the leading steps, all of one length. The first order is the best.

    It prefers a step that shares a known letter, and then the one with fewest events. With a `watched` letter it starts
    at the motif's first step and heads for that letter, so that a participant who is done is skipped early.
    Only a cycle can be closed from either side, so only a motif with a cycle gets more than one order.
    """
    first, distance = ([], [0] * len(steps)) if watched is None else ([0], _distances(steps, watched))
    others = [place for place in range(len(steps)) if place not in fan]
    beside_fan = [place for place in (fan[0] - 1, fan[-1] + 1) if place in others] if fan else []

    def continued(leading: list[int]) -> Iterator[list[int]]:
        known = {letter for place in leading for letter in steps[place].letters}
        fresh = [place for place in others if not known.issuperset(steps[place].letters)]
        way = [0] * len(steps) if watched in known else distance
        fresh.sort(key=lambda place: (known.isdisjoint(steps[place].letters), way[place], sizes[place]))
        if not fresh:
            yield list(dict.fromkeys([*leading, 0, *beside_fan]))
        tried: set[str] = set()
        for place in fresh:  # one step for each known letter that it could start from
            if place == fresh[0] or not tried.issuperset(known.intersection(steps[place].letters)):
                tried.update(steps[place].letters)
                yield from continued([*leading, place])

    sequences = list(islice(continued(first), _MOST_VARIANTS if with_variants and _has_cycle(steps) else 1))
    return [sequence for sequence in sequences if len(sequence) == len(sequences[0])]


def _distances(steps: Sequence[Step], letter: str) -> list[int]:
    """For each step, the number of steps that lie between it and the letter."""
    distance, reached = [0] * len(steps), {letter}
    for _ in steps:
        distance = [far + reached.isdisjoint(step.letters) for far, step in zip(distance, steps, strict=True)]
        reached = reached.union(*(step.letters for step in steps if not reached.isdisjoint(step.letters)))
    return distance


def alternatives(sequences: list[list[int]]) -> Array:
    """The table `Variants.alternative` for these orders."""
    alternative = np.empty((len(sequences), len(sequences[0])), np.int64)
    for variant, depth in np.ndindex(alternative.shape):
        own = sequences[variant]
        agreeing = {other[depth]: number for number, other in enumerate(sequences) if other[:depth] == own[:depth]}
        ring = list(agreeing)
        alternative[variant, depth] = agreeing[ring[(ring.index(own[depth]) + 1) % len(ring)]]
    return alternative


def _has_cycle(steps: Sequence[Step]) -> bool:
    component = {letter: {letter} for step in steps for letter in step.letters}
    for a, b in {tuple(sorted(step.letters)) for step in steps if step.first != step.letters[1]}:
        if b in component[a]:
            return True
        component.update(dict.fromkeys(merged := component[a] | component[b], merged))
    return False
