"""The events that each step of a motif can take, grouped by participant.

An entry is twice an event, plus 1 if it is read backwards. Then `party[entry]` stands for the step's first letter and
`party[entry ^ 1]` for its second. A lone participant is both.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpsolve.errors import TooLarge
from specialized.kernels.bits import at, wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

FIRST, SECOND = range(2)  # the sides of an entry
_MOST_RECENT, _LONG_LIST = 1 << 22, 64


class Lists(NamedTuple):
    """In list number k, the entries of person p are entry[start[k, p]:start[k, p + 1]]."""

    party: Array
    start: Array
    entry: Array
    partner: Array  # of each entry, in lists that are grouped by partner; `party` would miss the cache


class Recipe(NamedTuple):
    """Entries are in order of time, unless grouped by the person on one side, and then perhaps by their partner."""

    source: int  # which entries
    side: int | None = None
    by_partner: bool = False


def entries_of(events: Array, either_way: bool) -> Array:
    forwards = 2 * np.flatnonzero(events).astype(np.int32)
    return np.column_stack([forwards, forwards + 1]).ravel() if either_way else forwards


def make_lists(
    party: Array, people: int, sources: list[Array], recipes: list[Recipe], checkpoint: Callable[[], None]
) -> Lists:
    if (size := sum(len(sources[recipe.source]) for recipe in recipes)) >= 2**31:
        raise TooLarge(f"the motif would need lists of {size:,} events")
    entry, partner = np.empty((2, size), np.int32)
    start, used = np.zeros((len(recipes), people + 2), np.int32), 0
    for starts, (source, side, by_partner) in zip(start, recipes, strict=True):
        checkpoint()
        entries = sources[source]
        target = entry[used : used + len(entries)]
        if side is None:
            target[:], starts[1:] = entries, len(entries)
        else:
            if by_partner:
                _group(party, entries, 1 - side, np.zeros_like(starts), entries := np.empty_like(entries))
            _group(party, entries, side, starts, target)
            if by_partner:
                _look_up(party, target, 1 - side, partner[used : used + len(entries)])
        starts += used
        used += len(entries)
    return Lists(party, start, entry, partner)


def new_recent(lists: Lists) -> Array:
    """For `run_of`. Its width is a power of two."""
    count, people = lists.start.shape
    return np.zeros((count, 1 << min(people, _MOST_RECENT // count).bit_length()), np.int32)


@kernel
def _group(party: Array, entries: Array, side: int, start: Array, grouped: Array) -> None:
    """A stable counting sort. The counts are kept one place further on, where placing turns them into starts."""
    for entry in entries:
        start[at(party[at(entry ^ side)] + 2)] += 1
    for person in range(2, len(start)):
        start[person] += start[person - 1]
    for entry in entries:
        place = at(party[at(entry ^ side)] + 1)
        grouped[at(start[place])] = entry
        start[place] += 1


@kernel
def _look_up(party: Array, entries: Array, side: int, people: Array) -> None:
    for place, entry in enumerate(entries):
        people[place] = party[at(entry ^ side)]


@inline
def _is_before(lists: Lists, place: int, partner: int, event: int) -> bool:
    entry = lists.entry[at(place)]
    other = lists.partner[at(place)] if partner >= 0 else partner
    return (other < partner) | ((other == partner) & (entry < 2 * event))


@inline
def _first_from(lists: Lists, low: int, high: int, guess: int, partner: int, event: int) -> int:
    """A binary search that first strides out from a guess, so it takes the logarithm of the guess's error."""
    stride = 1
    if guess < high and _is_before(lists, guess, partner, event):
        while guess + stride < high and _is_before(lists, guess + stride, partner, event):
            stride *= 2
        low, high = guess + stride // 2 + 1, min(high, guess + stride)
    else:
        while guess - stride >= low and not _is_before(lists, guess - stride, partner, event):
            stride *= 2
        low, high = max(low, guess - stride + 1), guess - stride // 2
    return _bisect(lists, low, high, partner, event)


@inline
def _bisect(lists: Lists, low: int, high: int, partner: int, event: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if _is_before(lists, middle, partner, event) else (low, middle)
    return low


@inline
def run_of(lists: Lists, recent: Array, number: int, person: int, partner: int, low: int, high: int) -> tuple[int, int]:
    """The places of a person's events from `low` to `high`. `partner` is -1 unless the list is grouped by partner.

    `recent` keeps where each person's last run began, since the next is near. People may share a place in it.
    """
    first, end = wide(lists.start[at(number), at(person)]), wide(lists.start[at(number), at(person + 1)])
    slot = at(person & (recent.shape[1] - 1))
    guess = min(max(recent[at(number), slot], first), end)
    if partner >= 0 and end - first > _LONG_LIST and (guess == end or lists.partner[at(guess)] != partner):
        start = _bisect(lists, first, end, partner, low)  # the guess is no help, and the first steps are in the cache
    else:
        start = _first_from(lists, first, end, guess, partner, low)
    recent[at(number), slot] = start
    return start, _first_from(lists, start, end, start, partner, high + 1)
