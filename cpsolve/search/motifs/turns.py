"""In which turns a motif's events are placed. `plan.py` says what the leading turns and a fan are."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import groupby, islice

import numpy as np

from cpsolve.graph.events import Step
from specialized.types import Array

_MOST_VARIANTS = 32


def fan_shapes(steps: Sequence[Step], source_of: list[int], special: Collection[str | None]) -> list[Hashable]:
    """For each step what it shares with the others of a fan, or None if it has no letter to itself."""
    uses = Counter(letter for step in steps for letter in step.letters)
    shapes: list[Hashable] = []
    for step, source in zip(steps, source_of, strict=True):
        own = [side for side, letter in enumerate(step.letters) if uses[letter] == 1 and letter not in special]
        shapes.append((step.letters[1 - own[0]], source, own[0] * step.directed) if len(own) == 1 else None)
    return shapes


def longest_fan(steps: Sequence[Step], source_of: list[int], special: Collection[str | None]) -> list[int]:
    """Its steps, at least two or none. The motif's first step stays outside, and so does one with the shared letter."""
    fans: list[list[int]] = [[]]
    for shape, members in groupby(range(len(steps)), fan_shapes(steps, source_of, special).__getitem__):
        fan = list(members)
        outside = {letter for place, step in enumerate(steps) if place not in fan for letter in step.letters}
        fan = fan[fan[0] == 0 or outside.isdisjoint(steps[fan[0]].letters) :]
        fans += [fan] if shape and len(fan) > 1 else []
    return max(fans, key=len)


def leading_steps(
    steps: Sequence[Step], sizes: list[int], fan: list[int], first: list[int], with_variants: bool
) -> list[list[int]]:
    """Equally long sequences that start with `first`, the best first: next to a known letter, and the rarest.

    Only a cycle can be closed from either side, so only a motif with a cycle has variants.
    """
    others = [place for place in range(len(steps)) if place not in fan]
    beside_fan = [place for place in (fan[0] - 1, fan[-1] + 1) if place in others] if fan else []

    def continued(leading: list[int]) -> Iterator[list[int]]:
        known = {letter for place in leading for letter in steps[place].letters}
        fresh = [place for place in others if not known.issuperset(steps[place].letters)]
        fresh.sort(key=lambda place: (known.isdisjoint(steps[place].letters), sizes[place]))
        if not fresh:
            yield list(dict.fromkeys([*leading, 0, *beside_fan]))
        tried: set[str] = set()
        for place in fresh:  # one step for each known letter that it could start from
            if place == fresh[0] or not tried.issuperset(known.intersection(steps[place].letters)):
                tried.update(steps[place].letters)
                yield from continued([*leading, place])

    sequences = list(islice(continued(first), _MOST_VARIANTS if with_variants and _has_cycle(steps) else 1))
    return [sequence for sequence in sequences if len(sequence) == len(sequences[0])]


def rivals(sequences: list[list[int]]) -> Array:
    """For `Variants.rival`."""
    rival = np.empty((len(sequences), len(sequences[0])), np.int64)
    for variant, turn in np.ndindex(rival.shape):
        own = sequences[variant]
        agreeing = {other[turn]: number for number, other in enumerate(sequences) if other[:turn] == own[:turn]}
        ring = list(agreeing)
        rival[variant, turn] = agreeing[ring[(ring.index(own[turn]) + 1) % len(ring)]]
    return rival


def _has_cycle(steps: Sequence[Step]) -> bool:
    component = {letter: {letter} for step in steps for letter in step.letters}
    for a, b in {tuple(sorted(step.letters)) for step in steps if step.first != step.letters[1]}:
        if b in component[a]:
            return True
        component.update(dict.fromkeys(merged := component[a] | component[b], merged))
    return False
