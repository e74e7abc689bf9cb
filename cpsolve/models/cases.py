"""Case splits on a user's constraints. A case fixes some choices, which the search can take as pins and candidates."""

from typing import NamedTuple

import numpy as np

from cpsolve.errors import InputError, NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CANDIDATES, PINS, SCORING
from cpsolve.graph.scoring import Scoring
from cpsolve.loading import loading
from cpsolve.models.backend import LAGRANGIAN, Additions
from cpsolve.models.formulation import Formulation
from cpsolve.problem import Problem
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import search, within_budget
from specialized.types import Array

_SEARCH_SECONDS = 2.0


class Case(NamedTuple):
    fixed: dict[int, bool]
    instance: Instance  # with those choices as pins and candidates
    bound: int  # verified
    best: Array | None  # the search's match, which may break the other constraints


def explore(run: Run, cells: Array, fixed: dict[int, bool]) -> Case | None:
    """Search the case with these choices fixed, or return None if they form no match. `cells` maps choices to cells."""
    instance = _with_choices(run.instance, cells, fixed)
    side, seconds, bound = run.side_question(instance), min(_SEARCH_SECONDS, run.seconds_left / 4), run.bound
    try:
        side.start_from_pins()
    except InputError:
        return None
    if instance.problem is Problem.MCOS:
        with loading():
            from cpsolve.checker.bounds import verify
            from cpsolve.search.mcos.certified import Prover
        prover = Prover(side)
        with run.helped(LAGRANGIAN):
            within_budget(side, seconds, prover.solve)
            certificate = prover.certificate()
            verify(certificate, instance, run.checkpoint)
        bound = min(bound, instance.objective.nearest_value(certificate.bound))
    elif not side.settled:
        with run.helped():
            within_budget(side, seconds, search)
    best = None if side.image is None else np.where(side.image >= 0, side.image, pinned_image(instance))
    return Case(fixed, instance, bound, best)


def starting_cells(run: Run, whole: Formulation, additions: Additions, scoring: Scoring | None = None) -> Array | None:
    """The cells of a match that the search finds with the choices that the additions fix, if it finds one."""
    if (fixed := additions.fixed_choices({})) is None:
        return None
    instance = _with_choices(run.instance, np.argwhere(whole.possible), fixed)
    try:
        if scoring:
            instance = instance.having({SCORING: SCORING.parse(scoring, instance)}, k=None)
        (side := run.side_question(instance)).start_from_pins()
    except (InputError, NotApplicable):
        return None
    with run.helped():
        within_budget(side, min(_SEARCH_SECONDS, run.seconds_left / 8), search)
    return None if side.image is None else whole.cells_of(np.where(side.image >= 0, side.image, pinned_image(instance)))


def part_of(run: Run, whole: Formulation, cells: Array, named: list[int]) -> Formulation | None:
    """The formulation of these cells, unless it lacks one of the named variables."""
    part = Formulation(run.instance, run.checkpoint, cells & whole.possible)
    return part if (whole.numbers_in(part)[named] >= 0).all() else None


def _with_choices(instance: Instance, cells: Array, fixed: dict[int, bool]) -> Instance:
    pins, candidates = dict(instance[PINS]), {u: set(places) for u, places in instance[CANDIDATES].items()}
    for number, chosen in fixed.items():
        u, v = cells[number].tolist()
        if chosen:
            pins.setdefault(u, v)
        else:
            candidates.setdefault(u, set(range(len(instance.host)))).discard(v)
    return instance.having({PINS: pins, CANDIDATES: {u: frozenset(places) for u, places in candidates.items()}})
