"""The CP-SAT model."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from cpsolve.errors import InputError
from cpsolve.models.cpsat_settings import solver_settings
from cpsolve.models.model import Model
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import Task
from specialized.types import Array


class _Backend:
    def __init__(self) -> None:
        self.native = cp_model.CpModel()

    def choice(self, name: str) -> Any:
        return self.native.new_bool_var(name)

    def helper(self) -> Any:
        return self.native.new_bool_var("")

    def at_most_one(self, terms: Sequence[Any]) -> None:
        self.native.add_at_most_one(terms)

    def exactly_one(self, terms: Sequence[Any]) -> None:
        self.native.add_exactly_one(terms)

    def sum_at_most(self, terms: Sequence[Any], limit: Any) -> None:
        self.native.add_at_most_one([*terms, ~limit])

    def sum_equals(self, terms: Sequence[Any], total: Any) -> None:
        self.native.add_exactly_one([*terms, ~total])

    def implies_any(self, premise: Any, options: Sequence[Any]) -> None:
        self.native.add_bool_or([~premise, *options])

    def branch_on(self, choices: Sequence[Any]) -> None:
        self.native.add_decision_strategy(choices, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

    def maximize(self, terms: Sequence[Any], weights: Sequence[int]) -> None:
        self.native.maximize(cp_model.LinearExpr.weighted_sum(terms, weights))


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[Any], None]) -> None:
        super().__init__()
        self._report = report

    def on_solution_callback(self) -> None:
        self._report(self)


class CpSatModel(Model):
    method = "cpsat"
    suffixes = (".pb", ".pbtxt", ".txt")

    def _new_backend(self) -> _Backend:
        return _Backend()

    def _objective(self) -> object:
        objective = self.native.proto.objective if self.native.has_objective() else None
        return objective and (list(objective.vars), list(objective.coeffs), objective.offset, objective.scaling_factor)

    def _write(self, path: Path, suffix: str) -> None:
        if not self.native.export_to_file(str(path)):
            raise OSError("OR-Tools could not write the model")

    def _run(self, run: Run) -> None:
        maximising = not self._instance.problem.embedding
        if maximising and self._floor is not None:
            self._ask_for_more_than(self._floor, run.image)
        solver = cp_model.CpSolver()
        solver.parameters.merge_text_format(solver_settings(run, len(self._variables), extended=self._floor is None))
        reporter = _Reporter(lambda values: self._offer(run, [values.boolean_value(x) for x in self._variables]))
        if maximising:
            # Only bounds announced here are real: after an early stop the response holds 0.0.
            solver.best_bound_callback = lambda bound: self._tighten(run, math.floor(bound + 1e-6))
        outcome: list[Any] = []
        task = Task(lambda: outcome.append(solver.solve(self.native, reporter)))
        while not task.wait(0.02):
            if run.stopped:
                solver.stop_search()
        if outcome[0] == cp_model.MODEL_INVALID:
            raise InputError(f"CP-SAT rejects the model: {solver.solution_info()}")
        if outcome[0] == cp_model.INFEASIBLE:
            self._tighten(run, None)
        elif outcome[0] == cp_model.OPTIMAL and maximising:
            self._tighten(run, round(solver.objective_value))

    def _ask_for_more_than(self, floor: int, known: Array | None) -> None:
        """The known match is no solution any more, but as a hint it still shows where to look."""
        objective = self.native.proto.objective  # stored negated, for minimising
        objective.domain.extend([min(sum(objective.coeffs), -floor - 1), -floor - 1])
        if known is not None:
            hinted = np.arange(self._possible.shape[1]) == known[:, None]
            for variable, value in zip(self._variables, hinted[self._possible].tolist(), strict=True):
                self.native.add_hint(variable, value)
