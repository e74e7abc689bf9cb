"""The plan of a motif search: the depth at which each step is placed, and the list that its events come from.

The leading steps are placed first. They are the motif's first step, those that introduce a letter, and those next to
the fan. After them every other step has known participants and needs no search: its events are counted by prefix sums,
or listed without a dead end.

A fan is a run of like steps that share one letter, and each have a letter that is used nowhere else, as in `a>m b>m
c>m`. The longest fan is placed last, and is counted without being enumerated.
"""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.events import Step
from cpsolve.graph.instance import Instance
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.origin import NOBODY
from cpsolve.graph.restrictions import CANDIDATES, LETTER_PINS, MAX_DURATION, MAX_SPAN, PINS, STRICTLY_LATER
from cpsolve.runtime.restrictions import fitting_events, reach
from cpsolve.runtime.run import Run
from cpsolve.search.motifs.lists import FIRST, SECOND, ListKey, Lists, entries_of, make_lists
from cpsolve.search.motifs.step_order import alternatives, leading_steps, longest_fan
from specialized.types import Array

NONE = -1
_HUB = 512  # a participant with this many events within the span is a hub, for which variants may pay
# The rule for placing one step. Letters are numbered in the order in which they are introduced. Of the steps placed
# before it, `before` and `after` are the nearest on either side, and `earliest` and `latest` the outermost.
_RULE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "depth",
            "known",  # the number of letters introduced before that depth
            "side",  # of the letter `own`, which is known if either is
            "own",
            "other",
            "by_time",  # the numbers of its lists
            "by_partner",
            "ready",  # the depth after which both its letters are known
            "before",
            "after",
            "earliest",
            "latest",
            "watched",  # the letter of which each participant's first occurrence is wanted, once it is known
        )
    ]
)


class Plan(NamedTuple):
    lists: Lists
    rules: Array
    sequence: Array  # the step that is placed at each depth
    leading: int  # the number of leading steps
    fan: int  # the depth at which the fan starts; the number of steps if there is none
    reach: Array
    reach_back: Array
    ties: Array  # for each event, the first and last event with its time; empty unless `strictly_later`


class Variants(NamedTuple):
    """Other orders of the leading steps. A search switches to one of them to avoid scanning the events of a hub."""

    rules: Array
    sequence: Array
    # The variants that agree before depth d and differ at it form a ring, in which alternative[v, d] follows v.
    alternative: Array
    few: int  # up to this many events, no other variant is considered


def make_plan(run: Run, watched: str | None = None) -> tuple[Plan, Variants]:
    """With a `watched` letter, the motif's first step is placed first. Raises Stopped if the run stops first."""
    instance = run.instance
    assert instance.motif
    special = {*instance[LETTER_PINS], watched}
    steps, reaches = _break_symmetries(instance.motif.steps, special), _reaches(instance)
    sources, source_of = sources_of(run, steps)
    fan, sizes = longest_fan(steps, source_of, special), [len(sources[source]) for source in source_of]
    sample = np.arange(0, len(instance.host), _HUB // 2)
    has_hub = (reaches[0][sample] - sample).max(initial=0) > _HUB and _most_events_of_one(instance.host) > _HUB
    leads = leading_steps(steps, sizes, fan, watched, with_variants=has_hub)
    sequences = [[*lead, *sorted(set(range(len(steps))).difference(lead, fan)), *fan] for lead in leads]
    keys: dict[ListKey, int] = {}
    shape = len(leads[0]), len(steps) - len(fan)
    rules = np.array([_rules(steps, source_of, sequence, *shape, watched, keys) for sequence in sequences])
    participants = len(parties_of(instance.host).names)
    lists = make_lists(entry_participants(instance.host), participants, sources, list(keys), run.checkpoint)
    ties = _ties(instance.host) if instance[STRICTLY_LATER] else np.zeros((0, 2), np.int32)
    variants = Variants(rules, np.array(sequences), alternatives(sequences), _HUB // 8)
    return Plan(lists, rules[0], variants.sequence[0], *shape, *reaches, ties), variants


@per_graph
def _most_events_of_one(log: OrderedGraph) -> int:
    return int(np.bincount(entry_participants(log) + 1).max(initial=0))


@per_graph
def _ties(log: OrderedGraph) -> Array:
    times = np.asarray(log.times)
    return np.column_stack([times.searchsorted(times), times.searchsorted(times, "right") - 1]).astype(np.int32)


def _reaches(instance: Instance) -> tuple[Array, Array]:
    """For each event, the last and the first that may share an occurrence with it."""
    limits, latest = (instance[MAX_SPAN], instance[MAX_DURATION]), _latest_reaches(instance.host)
    if (reaches := latest.get(limits)) is None:
        latest.clear()
        last = reach(instance)
        ending_before = np.bincount(last + 1, minlength=len(last))[: len(last)]
        reaches = latest[limits] = last, ending_before.cumsum(dtype=np.int32)
    return reaches


@per_graph
def _latest_reaches(log: OrderedGraph) -> dict[Hashable, tuple[Array, Array]]:
    """A cache of the last result of `_reaches` for a log, since many motifs are counted with one duration."""
    return {}


@per_graph
def entry_participants(log: OrderedGraph) -> Array:
    ends = parties_of(log).ends
    return np.where(ends == NOBODY, ends[:, :1], ends).ravel()


def _break_symmetries(steps: tuple[Step, ...], special: set[str | None]) -> list[Step]:
    """Direct one step between any two letters that meet only each other, and only in undirected steps.

    Such letters could be exchanged in every occurrence, which would then be counted twice.
    """
    uses = Counter(letter for step in steps for letter in set(step.letters))
    together = Counter(frozenset(step.letters) for step in steps if not step.directed)
    fixed = []
    for step in steps:
        swaps = all(uses[letter] == together[frozenset(step.letters)] for letter in step.letters)
        swaps &= special.isdisjoint(step.letters)
        if swaps or step.first == step.second:
            together[frozenset(step.letters)] = 0
            step = step._replace(directed=True)
        fixed.append(step)
    return fixed


def sources_of(run: Run, steps: list[Step]) -> tuple[list[Array], list[int]]:
    """The distinct sets of entries, and each step's number among them."""
    numbers: dict[Hashable, int] = {}
    sources: list[Array] = []
    source_of, instance = [], run.instance
    for place, step in enumerate(steps):
        singled_out = place if place in instance[PINS] or place in instance[CANDIDATES] else None
        pinned = tuple(map(instance[LETTER_PINS].get, step.letters))
        shape = step.second is None, step.first == step.second, step.directed, step.kind, singled_out, pinned
        if shape not in numbers:
            run.checkpoint()
            numbers[shape] = len(sources)
            entries = entries_of(fitting_events(instance, place), not step.directed)
            for side, participant in enumerate(pinned):
                entries = (
                    entries
                    if participant is None
                    else entries[entry_participants(instance.host)[entries ^ side] == participant]
                )
            sources.append(entries)
        source_of.append(numbers[shape])
    return sources, source_of


def _rules(
    steps: list[Step], source_of: list[int], sequence: list[int], leading: int, fan: int, watched: str | None,
    keys: dict[ListKey, int],
) -> Array:  # fmt: skip
    """The rules of the steps for one order of placing them. The lists that they need are added to `keys`."""
    rules = np.full(len(steps), NONE, _RULE)
    numbers: dict[str, int] = {}
    known_after: list[int] = []  # for each letter, a depth
    for depth, place in enumerate(sequence):
        rule, letters, source = rules[place], steps[place].letters, source_of[place]
        is_known = [letter in numbers for letter in letters]
        side = SECOND if is_known == [False, True] else FIRST
        rule["depth"], rule["known"], rule["side"] = depth, len(numbers), side
        own, other = (numbers.setdefault(letters[end], len(numbers)) for end in (side, 1 - side))
        known_after += [depth] * (len(numbers) - len(known_after))
        rule["own"], rule["other"], rule["ready"] = own, other, known_after[max(own, other)]
        if not all(is_known):
            rule["by_time"] = keys.setdefault(ListKey(source, side if any(is_known) else None), len(keys))
        if all(is_known) or (any(is_known) and depth == len(steps) - 1):
            rule["by_partner"] = keys.setdefault(ListKey(source, side, True), len(keys))
        rule["watched"] = NONE if watched is None else numbers.get(watched, NONE)
        placed = sequence[: depth if depth >= fan else min(depth, leading)]
        rule["before"] = max((step for step in placed if step < place), default=NONE)
        rule["after"] = min((step for step in placed if step > place), default=NONE)
        rule["earliest"], rule["latest"] = min(placed, default=NONE), max(placed, default=NONE)
    return rules
