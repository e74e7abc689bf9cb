"""The order in which a motif's events are placed, and the lists that they are taken from.

The leading turns place the motif's first event and those that bring in a new letter. That settles who takes part in all
the others, which then need no search: they are counted by sums along the motif, or listed without a dead end.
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
from specialized.types import Array

NONE = -1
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
        )
    ]
)


class Plan(NamedTuple):
    lists: Lists
    rules: Array
    sequence: Array  # the step of each turn
    leading: int  # turns
    reach: Array
    reach_back: Array


def make_plan(run: Run) -> Plan:
    """Raises Stopped if the run stops first."""
    instance = run.instance
    assert instance.motif
    steps, reaches = _without_mirror_images(instance.motif.steps), _reaches(instance)
    sources, source_of = _sources(run, steps)
    leading = _leading_steps(steps, [len(sources[source]) for source in source_of])
    sequence = [*leading, *sorted(set(range(len(steps))).difference(leading))]
    rules, recipes = _rules(steps, source_of, sequence, len(leading))
    lists = make_lists(_party(instance.host), len(parties_of(instance.host).names), sources, recipes, run.checkpoint)
    return Plan(lists, rules, np.array(sequence), len(leading), *reaches)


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
def _party(log: OrderedGraph) -> Array:
    ends = parties_of(log).ends
    return np.where(ends == NOBODY, ends[:, :1], ends).ravel()


def _without_mirror_images(steps: tuple[Step, ...]) -> list[Step]:
    """Two letters that only meet each other, and never with a direction, could swap in every occurrence."""
    uses = Counter(letter for step in steps for letter in set(step.letters))
    together = Counter(frozenset(step.letters) for step in steps if not step.directed)
    fixed = []
    for step in steps:
        swaps = all(uses[letter] == together[frozenset(step.letters)] for letter in step.letters)
        if swaps or step.first == step.second:
            together[frozenset(step.letters)] = 0
            step = step._replace(directed=True)
        fixed.append(step)
    return fixed


def _sources(run: Run, steps: list[Step]) -> tuple[list[Array], list[int]]:
    """The distinct sets of entries, and each step's number among them."""
    numbers: dict[Hashable, int] = {}
    sources: list[Array] = []
    source_of, instance = [], run.instance
    for place, step in enumerate(steps):
        singled_out = place if place in instance.pins or place in instance.candidates else None
        shape = step.second is None, step.first == step.second, step.directed, step.kind, singled_out
        if shape not in numbers:
            run.checkpoint()
            numbers[shape] = len(sources)
            sources.append(entries_of(fitting_events(instance, place), not step.directed))
        source_of.append(numbers[shape])
    return sources, source_of


def _leading_steps(steps: list[Step], sizes: list[int]) -> list[int]:
    """Next to a known letter wherever possible, and then the rarest first."""
    known: set[str] = set()
    leading = []
    while fresh := [place for place, step in enumerate(steps) if not known.issuperset(step.letters)]:
        leading.append(min(fresh, key=lambda place: (known.isdisjoint(steps[place].letters), sizes[place])))
        known.update(steps[leading[-1]].letters)
    return leading if 0 in leading else [*leading, 0]


def _rules(steps: list[Step], source_of: list[int], sequence: list[int], leading: int) -> tuple[Array, list[Recipe]]:
    rules = np.full(len(steps), NONE, _RULE)
    numbers: dict[str, int] = {}
    known_after: list[int] = []  # for each letter, a turn
    recipes: dict[Recipe, int] = {}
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
        placed = sequence[: min(turn, leading)]
        rule["before"] = max((step for step in placed if step < place), default=NONE)
        rule["after"] = min((step for step in placed if step > place), default=NONE)
        rule["earliest"], rule["latest"] = min(placed, default=NONE), max(placed, default=NONE)
    return rules, list(recipes)
