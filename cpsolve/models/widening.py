"""Solving a model with a user's constraints on a few cells first, and on more until the answer is proved.

Constraints only remove matches. So a set of cells that holds every unconstrained match above some value also holds
every constrained one, and if the best match in the set is above that value, it is optimal.

Invariant: the search only proposes. Every match comes from the solver, and every bound from the solver or the checker.
"""

import numpy as np

from cpsolve.checker.certificate import CERTIFIED_KINDS
from cpsolve.errors import TooLarge
from cpsolve.loading import loading
from cpsolve.models.backend import LAGRANGIAN, Additions, Question, backend_of
from cpsolve.models.cases import Case, explore, part_of, starting_cells
from cpsolve.models.formulation import Formulation
from cpsolve.models.pruning import cells_by_degrees
from cpsolve.models.size import check_model_size
from cpsolve.problem import Problem
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock
from specialized.types import Array

_MOST_CASES = 64
_SPLITTING_SECONDS = 4.0
_NEARLY_ALL = 0.5  # from this fraction of the cells on, further rounds cost more than they save


class Widening:
    def __init__(self, run: Run, method: str, whole: Formulation, additions: Additions) -> None:
        self._run, self._method, self._whole, self._additions = run, method, whole, additions
        self._cells = np.argwhere(whole.possible)
        self._cases: list[Case] = []  # every match that the constraints allow is in one of them

    def solve(self, first_match: bool = False) -> None:
        """With `first_match` it ends early if it can repair the search's best match."""
        run = self._run
        run.count_variables(0)
        # Only the whole model has the auxiliary variables, and the bounds that narrow it do not take every kind.
        can_narrow = run.instance.problem is not Problem.MCOS or run.instance.needs <= CERTIFIED_KINDS
        if self._additions.uses_auxiliaries or not can_narrow:
            start = starting_cells(run, self._whole, self._additions) if can_narrow else None
            if start is not None and (small := part_of(run, self._whole, start, self._additions.named)):
                self._ask(small, run.bound)
            if not run.settled and not (first_match and run.image is not None):
                self._ask(self._whole, -1)
            return
        self._replace(None, [{}])
        if first_match and run.image is not None:
            return
        if run.instance.problem is Problem.MCOS:
            self._split_cases()
            self._widen()
        elif not run.settled:
            self._ask_within(cells_by_degrees(self._cases[0].instance, run.floor, run.checkpoint), run.floor)

    def _replace(self, case: Case | None, assumptions: list[dict[int, bool]]) -> None:
        """Replace a case by one for each set of assumptions. The solver repairs the best match of each new case."""
        run = self._run
        possible = [fixed for fixed in map(self._additions.fixed_choices, assumptions) if fixed is not None]
        new = [found for fixed in possible if (found := explore(run, self._cells, fixed))]
        self._cases = sorted([*(old for old in self._cases if old is not case), *new], key=lambda one: -one.bound)
        run.tighten(max(run.floor, self._cases[0].bound if self._cases else -1))
        for found in new:
            if found.best is not None and found.bound > run.floor:
                self._ask_within(self._whole.cells_of(found.best), run.bound)

    def _split_cases(self) -> None:
        """While the best case's match makes a choice that the constraints mention, branch on that choice."""
        run, started = self._run, clock.now()
        named = [number for number in self._additions.named if number < len(self._cells)]
        while not run.settled and len(self._cases) < _MOST_CASES and clock.now() - started < _SPLITTING_SECONDS:
            top = self._cases[0]
            assert top.best is not None
            made = (n for n in named if n not in top.fixed and top.best[self._cells[n, 0]] == self._cells[n, 1])
            if (choice := next(made, None)) is None:
                return
            self._replace(top, [top.fixed | {choice: value} for value in (False, True)])

    def _widen(self) -> None:
        run, step = self._run, 2
        while not run.settled:
            floor, step = max(run.floor, run.bound - step), step + step // 2
            cells = self._cells_above(floor)
            if floor > run.floor and cells.sum() >= _NEARLY_ALL * len(self._cells):
                floor, cells = run.floor, self._cells_above(run.floor)
            self._ask_within(cells, floor)
            if run.bound > max(floor, run.floor):  # the solver gave up, or proves nothing
                return

    def _cells_above(self, floor: int) -> Array:
        cells = np.zeros_like(self._whole.possible)
        for case in self._cases:
            if floor < 0:
                cells |= allowed_pairs(case.instance)
            elif case.bound > floor:
                with loading():
                    from cpsolve.search.mcos.certified import cells_above
                with self._run.helped(LAGRANGIAN):
                    cells |= cells_above(self._run.side_question(case.instance), floor)
        return cells

    def _ask_within(self, cells: Array, outside: int) -> None:
        run, cells = self._run, cells & self._whole.possible
        run.checkpoint()
        try:
            check_model_size(run.instance, self._method, cells=cells)
        except TooLarge as refusal:
            if run.image is None:
                raise
            run.amend_reason(f"a proof is out of reach: {refusal}")
            return
        self._ask(Formulation(run.instance, run.checkpoint, cells), outside)

    def _ask(self, part: Formulation, outside: int) -> None:
        renumber = int if part is self._whole else self._whole.numbers_in(part).tolist().__getitem__
        run, additions = self._run, self._additions
        question = Question(run, part, outside, run.image, additions, renumber, additions.uses_auxiliaries)
        backend_of(self._method).answer(question)
