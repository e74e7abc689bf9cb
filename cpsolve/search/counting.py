"""The ways of counting embeddings. Those that take an instance race, unless one of them is sure to be quick."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds, require_kinds
from cpsolve.graph.restrictions import CYCLIC, MOTIFS, NOTHING, PLACES, SPACING, SPANS
from cpsolve.loading import loading
from cpsolve.runtime.rotations import linear_cases
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import Entry, FixedPlan, Scheduler
from cpsolve.search.decomposition.shape import MOST_VERTICES, Kind, series_of
from cpsolve.search.embedding import walker
from cpsolve.search.embedding.choice import WALKED_KINDS, best_walkers
from cpsolve.search.permutations.counting import LONGEST

Add = Callable[[int], None]  # takes partial counts
Outcome = tuple[bool, int | None]  # whether the partial counts are complete, and the total if it was found otherwise
_LONGEST_WINDOW = 50  # values; for OSI each inversion is a pass over the host


class Way(NamedTuple):
    name: str
    takes: Kinds
    suits: Callable[[Instance], bool]
    run: Callable[[Run, Add], Outcome]
    share: float | None = None  # of the time in a race; None if it needs no other


def ways_for(instance: Instance) -> list[Way]:
    return [way for way in WAYS if instance.needs <= way.takes and way.suits(instance)]


def count(run: Run, add: Add) -> Outcome:
    """Raises NotApplicable if no way takes the instance."""
    instance = run.instance
    ways = ways_for(instance)
    if not ways:
        require_kinds(instance, WALKED_KINDS)
        raise NotApplicable("no way of counting takes this question")
    if ways[0].share is None:
        return ways[0].run(run, add)
    race, outcomes = run.side_question(instance), list[Outcome]()

    def compete(way: Way, stage: Run) -> None:
        outcomes.append(way.run(stage, add))
        race.halt()

    Scheduler(race, FixedPlan(Entry(way.name, "", partial(compete, way), way.share or 1) for way in ways)).solve()
    return any(listed for listed, _ in outcomes), next((total for _, total in outcomes if total is not None), None)


def _by_motif(run: Run, add: Add) -> Outcome:
    with loading():
        from cpsolve.search.motifs import walkers
    return walkers.count(run, add)


def _by_formula(run: Run, _: Add) -> Outcome:
    with loading():
        from cpsolve.search.permutations import questions
    return False, questions.count(run)


def _by_windows(run: Run, _: Add) -> Outcome:
    with loading():
        from cpsolve.search.permutations import questions
    return False, questions.count_windows(run.instance)


def _by_rotations(run: Run, add: Add) -> Outcome:
    """A case's partial counts are passed on as they come, and the rest of its total once that is known."""
    for case, _ in linear_cases(run.instance):
        side, passed_on = run.side_question(case), list[int]()
        run.checkpoint()
        listed_all, total = count(side, partial(_add_and_note, add, passed_on))
        if total is None and not listed_all:
            return False, None
        add(0 if total is None else total - sum(passed_on))
        side.halt()
    return True, None


def _add_and_note(add: Add, passed_on: list[int], number: int) -> None:
    passed_on.append(number)
    add(number)


def _one_by_one(run: Run, add: Add) -> Outcome:
    return walker.count(best_walkers(run), run, add), None


def _by_shape(run: Run, _: Add) -> Outcome:
    with loading():
        from cpsolve.search.decomposition import counting
    return False, counting.count(run)


def _is_short_permutation(instance: Instance) -> bool:
    return instance.by_values and len(instance.pattern) <= LONGEST


def _is_rigid_permutation(instance: Instance) -> bool:
    skips, size = instance[SPACING].values(), len(instance.pattern)
    return instance.by_values and size <= _LONGEST_WINDOW and sum(least == most for least, most in skips) == size - 1


def _is_series(instance: Instance) -> bool:
    """Whether the pattern is a series of several steps. An induced match constrains across steps."""
    if instance.problem.induced or not 1 < len(instance.pattern) <= MOST_VERTICES:
        return False
    series = series_of(instance.pattern)
    while len(series) == 1 and series[0].kind is Kind.ARCH:
        series = series[0].beneath
    return len(series) > 1 or series[0].kind is Kind.GAP


WAYS = (
    Way("motif", PLACES | SPANS | MOTIFS, lambda instance: bool(instance.motif), _by_motif),
    Way("formula", NOTHING, _is_short_permutation, _by_formula),
    Way("windows", frozenset({SPACING}), _is_rigid_permutation, _by_windows),
    Way("rotations", WALKED_KINDS | {CYCLIC}, lambda instance: instance[CYCLIC], _by_rotations),
    Way("enumeration", WALKED_KINDS, lambda _: True, _one_by_one, share=1),
    # Enumeration wins only where there are few embeddings, and then by little.
    Way("sum", PLACES | SPANS | {SPACING}, _is_series, _by_shape, share=3),
)
