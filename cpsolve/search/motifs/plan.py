"""The order in which a motif's events are placed, and the lists that they are taken from.

The leading turns place the motif's first event and those that bring in a new letter. That settles who takes part in all
the others, which then need no search: they are counted by sums along the motif, or listed without a dead end.

A fan is a stretch of like events that share one letter, and each bring a letter that is used nowhere else. It takes the
last turns, and is counted without placing it.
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
from cpsolve.runtime.restrictions import fitting_events, reach
from cpsolve.runtime.run import Run
from cpsolve.search.motifs.lists import FIRST, SECOND, Lists, Recipe, entries_of, make_lists
from cpsolve.search.motifs.turns import leading_steps, longest_fan, rivals
from specialized.types import Array

NONE = -1
_HUB = 512  # events of one participant within the span, from which the lists of further variants may pay
# One for each step. Letters are numbered as they come in, and `before` to `latest` are steps that are placed earlier.
_RULE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "turn",
            "known",  # the letters that have come in before that turn
            "side",  # of the letter `own`, which is known if either is
            "own",
            "other",
            "by_time",  # the numbers of its lists
            "by_partner",
            "ready",  # the turn after which both its letters are known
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
    sequence: Array  # the step of each turn
    leading: int  # turns
    fan: int  # the turn at which it starts; the number of steps if there is none
    reach: Array
    reach_back: Array
    ties: Array  # a row with the first and the last event at the time of each; no rows unless ties are ruled out


class Variants(NamedTuple):
    """Other sequences of the leading turns. A walk changes to one of them rather than go through a hub's events."""

    rules: Array
    sequence: Array
    rival: Array  # rival[v, t] is the next of the variants that agree with v before turn t and differ at it, in a ring
    few: int  # events, with which no other variant is tried


def make_plan(run: Run, watched: str | None = None) -> tuple[Plan, Variants]:
    """With a `watched` letter, the motif's first event has the first turn. Raises Stopped if the run stops first."""
    instance = run.instance
    assert instance.motif
    special = {*instance.people, watched}
    steps, reaches = _without_mirror_images(instance.motif.steps, special), _reaches(instance)
    sources, source_of = sources_of(run, steps)
    fan, sizes = longest_fan(steps, source_of, special), [len(sources[source]) for source in source_of]
    sample = np.arange(0, len(instance.host), _HUB // 2)
    has_hub = (reaches[0][sample] - sample).max(initial=0) > _HUB and _most_events_of_one(instance.host) > _HUB
    leads = leading_steps(steps, sizes, fan, first=[0] * (watched is not None), with_variants=has_hub)
    sequences = [[*lead, *sorted(set(range(len(steps))).difference(lead, fan)), *fan] for lead in leads]
    recipes: dict[Recipe, int] = {}
    shape = len(leads[0]), len(steps) - len(fan)
    rules = np.array([_rules(steps, source_of, sequence, *shape, watched, recipes) for sequence in sequences])
    people = len(parties_of(instance.host).names)
    lists = make_lists(party_of(instance.host), people, sources, list(recipes), run.checkpoint)
    ties = _ties(instance.host) if instance.strictly_later else np.zeros((0, 2), np.int32)
    variants = Variants(rules, np.array(sequences), rivals(sequences), _HUB // 8)
    return Plan(lists, rules[0], variants.sequence[0], *shape, *reaches, ties), variants


@per_graph
def _most_events_of_one(log: OrderedGraph) -> int:
    return int(np.bincount(party_of(log) + 1).max(initial=0))


@per_graph
def _ties(log: OrderedGraph) -> Array:
    times = np.asarray(log.times)
    return np.column_stack([times.searchsorted(times), times.searchsorted(times, "right") - 1]).astype(np.int32)


def _reaches(instance: Instance) -> tuple[Array, Array]:
    """For each event, the last and the first that may share an occurrence with it."""
    limits, latest = (instance.max_span, instance.max_duration), _latest_reaches(instance.host)
    if (reaches := latest.get(limits)) is None:
        latest.clear()
        last = reach(instance)
        ending_before = np.bincount(last + 1, minlength=len(last))[: len(last)]
        reaches = latest[limits] = last, ending_before.cumsum(dtype=np.int32)
    return reaches


@per_graph
def _latest_reaches(log: OrderedGraph) -> dict[Hashable, tuple[Array, Array]]:
    """Many motifs are counted with one duration."""
    return {}


@per_graph
def party_of(log: OrderedGraph) -> Array:
    ends = parties_of(log).ends
    return np.where(ends == NOBODY, ends[:, :1], ends).ravel()


def _without_mirror_images(steps: tuple[Step, ...], special: set[str | None]) -> list[Step]:
    """Two letters that only meet each other, and never with a direction, could swap in every occurrence."""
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
        singled_out = place if place in instance.pins or place in instance.candidates else None
        pinned = tuple(map(instance.people.get, step.letters))
        shape = step.second is None, step.first == step.second, step.directed, step.kind, singled_out, pinned
        if shape not in numbers:
            run.checkpoint()
            numbers[shape] = len(sources)
            entries = entries_of(fitting_events(instance, place), not step.directed)
            for side, person in enumerate(pinned):
                entries = entries if person is None else entries[party_of(instance.host)[entries ^ side] == person]
            sources.append(entries)
        source_of.append(numbers[shape])
    return sources, source_of


def _rules(
    steps: list[Step], source_of: list[int], sequence: list[int], leading: int, fan: int, watched: str | None,
    recipes: dict[Recipe, int],
) -> Array:  # fmt: skip
    """The lists that they need are added to `recipes`."""
    rules = np.full(len(steps), NONE, _RULE)
    numbers: dict[str, int] = {}
    known_after: list[int] = []  # for each letter, a turn
    for turn, place in enumerate(sequence):
        rule, letters, source = rules[place], steps[place].letters, source_of[place]
        is_known = [letter in numbers for letter in letters]
        side = SECOND if is_known == [False, True] else FIRST
        rule["turn"], rule["known"], rule["side"] = turn, len(numbers), side
        own, other = (numbers.setdefault(letters[end], len(numbers)) for end in (side, 1 - side))
        known_after += [turn] * (len(numbers) - len(known_after))
        rule["own"], rule["other"], rule["ready"] = own, other, known_after[max(own, other)]
        if not all(is_known):
            rule["by_time"] = recipes.setdefault(Recipe(source, side if any(is_known) else None), len(recipes))
        if all(is_known) or (any(is_known) and turn == len(steps) - 1):
            rule["by_partner"] = recipes.setdefault(Recipe(source, side, True), len(recipes))
        rule["watched"] = NONE if watched is None else numbers.get(watched, NONE)
        placed = sequence[: turn if turn >= fan else min(turn, leading)]
        rule["before"] = max((step for step in placed if step < place), default=NONE)
        rule["after"] = min((step for step in placed if step > place), default=NONE)
        rule["earliest"], rule["latest"] = min(placed, default=NONE), max(placed, default=NONE)
    return rules
