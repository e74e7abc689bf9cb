"""The CP-SAT back end. Programs go in as protobuf text, which is many times faster than a call for each row."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from cpsolve.errors import CpsolveError, InputError
from cpsolve.models.backend import Question
from cpsolve.models.cpsat_additions import CpSatAdditions
from cpsolve.models.cpsat_settings import solver_settings
from cpsolve.models.program import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE, Program
from cpsolve.models.size import MAX_MODEL_BYTES
from cpsolve.runtime.supervise import Task

SUFFIXES = (".pb", ".pbtxt", ".txt")
_FIRST_BUDGET, _GROWTH = 0.25, 3
_SECONDS_PER_BUDGET, _SECONDS_TO_LOAD_A_TERM = 1.5, 2e-7
_CONCLUSIVE = (cp_model.OPTIMAL, cp_model.INFEASIBLE)
_ROW_NAMES = {AT_MOST_ONE: "at_most_one", EXACTLY_ONE: "exactly_one", AT_LEAST_ONE: "bool_or"}


class CpSatNative:
    def __init__(self, program: Program, names: list[str]) -> None:
        self.model = _load(program, names, lambda: None)
        self._built = program.zero, program.variables, len(self.model.proto.constraints)
        self._variables: dict[int, Any] = {}

    def variable(self, number: int) -> Any:
        if number not in self._variables:
            self._variables[number] = self.model.get_bool_var_from_proto_index(number)
        return self._variables[number]

    def weighted_sum(self, numbers: list[int], weights: list[int]) -> Any:
        return cp_model.LinearExpr.weighted_sum(list(map(self.variable, numbers)), weights)

    def objective(self) -> object:
        return self.model.has_objective() and str(self.model.proto.objective)

    def additions(self) -> CpSatAdditions:
        return CpSatAdditions(self.model.proto, *self._built)

    def require(self, rows: Program) -> None:
        _add_rows(self.model, rows, lambda: None)

    def write(self, path: Path, suffix: str) -> None:
        if not self.model.export_to_file(str(path)):
            raise OSError("OR-Tools could not write the model")


native = CpSatNative


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[Any], object]) -> None:
        super().__init__()
        self._report = report

    def on_solution_callback(self) -> None:
        self._report(self)


def answer(question: Question) -> None:
    """Answer the question. CP-SAT cannot be paused, so beside other stages it restarts with growing budgets."""
    run, program = question.run, question.formulation.program
    model = _load(program, [], run.checkpoint)
    if question.additions:
        question.additions.add_to(model.proto, question.renumber)
    if not run.contested:
        _solve(model, question, None)
        return
    budget = _FIRST_BUDGET
    while True:
        run.spend(budget * _SECONDS_PER_BUDGET + program.terms * _SECONDS_TO_LOAD_A_TERM)
        run.checkpoint()
        question.floor, question.hint = run.floor, run.image
        if not _solve(model, question, budget):
            return
        budget *= _GROWTH


def _solve(model: cp_model.CpModel, question: Question, budget: float | None) -> bool:
    """`budget` is in CP-SAT's deterministic time. Returns whether it ran out."""
    run, program = question.run, question.formulation.program
    if program.objective is not None:
        _ask_for_more(model, question)
    solver = cp_model.CpSolver()
    if not solver.parameters.merge_text_format(solver_settings(run, program.zero, bool(question.additions), budget)):
        raise CpsolveError("this release of OR-Tools does not take our parameters for CP-SAT")
    if solver.parameters.log_search_progress:  # standard output is for answers
        solver.log_callback = partial(print, file=sys.stderr)
    choices = list(map(model.get_bool_var_from_proto_index, range(program.zero)))
    reporter = _Reporter(lambda values: question.offer(list(map(values.boolean_value, choices))))
    if program.objective is not None:
        # Only bounds announced here are real: after an early stop the response holds 0.0.
        solver.best_bound_callback = lambda bound: question.tighten(math.floor(bound + 1e-6))
    outcome: list[Any] = []
    task = Task(lambda: outcome.append(solver.solve(model, reporter)))
    while not task.wait(0.02):
        if run.stopped:
            solver.stop_search()
    if outcome[0] == cp_model.MODEL_INVALID:
        rejected = "the model or its parameters" if run.solver_parameters else "the model"
        raise InputError(f"CP-SAT rejects {rejected}: {solver.solution_info()}")
    if outcome[0] == cp_model.INFEASIBLE:
        question.tighten(None)
    elif outcome[0] == cp_model.OPTIMAL and program.objective is not None:
        question.tighten(math.floor(solver.best_objective_bound + 1e-6))  # it is also "optimal" within a user's gap
    within_gap = outcome[0] == cp_model.OPTIMAL and solver.best_objective_bound >= solver.objective_value + 1
    if run.solver_parameters and not run.stopped and (within_gap or outcome[0] not in _CONCLUSIVE):
        run.amend_reason("CP-SAT ended without a proof, at a limit among its parameters")
    elif outcome[0] not in _CONCLUSIVE and budget is None and not run.stopped:
        raise CpsolveError(f"CP-SAT ended without a proof, as it does at its limit of {2 * MAX_MODEL_BYTES >> 30} GB")
    run.count_nodes(solver.num_branches)
    return budget is not None and solver.deterministic_time >= budget / 2 and outcome[0] != cp_model.OPTIMAL


def _load(program: Program, names: Sequence[str], checkpoint: Callable[[], None]) -> cp_model.CpModel:
    model = cp_model.CpModel()
    merge = model.proto.merge_text_format
    merge("".join(f'variables{{name:"{name}" domain:[0,1]}}' for name in names))
    merge("variables{domain:[0,1]}" * (program.variables - len(names)))
    _add_rows(model, program, checkpoint)
    if program.objective is not None:  # CP-SAT minimises
        terms, weights = program.objective
        merge(f"objective{{vars:{terms} coeffs:{[-weight for weight in weights]} scaling_factor:-1}}")
    if program.branching:
        choices = "".join(f"exprs{{vars:{choice} coeffs:1}}" for choice in program.branching)
        merge(f"search_strategy{{{choices} domain_reduction_strategy:SELECT_MAX_VALUE}}")
    return model


def _add_rows(model: cp_model.CpModel, program: Program, checkpoint: Callable[[], None]) -> None:
    for rows in program.batches():
        checkpoint()
        texts = [f"constraints{{{_ROW_NAMES[kind]}{{literals:{literals}}}}}" for kind, literals in rows]
        model.proto.merge_text_format("".join(texts))


def _ask_for_more(model: cp_model.CpModel, question: Question) -> None:
    """Require a value above the floor, and hint the best match. That is infeasible now, but still guides the search."""
    objective, possible = model.proto.objective, question.formulation.possible
    objective.domain.clear()
    if question.floor >= 0:
        objective.domain.extend([min(sum(objective.coeffs), -question.floor - 1), -question.floor - 1])
    if question.hint is not None:
        hinted = (np.arange(possible.shape[1]) == question.hint[:, None])[possible].astype(int).tolist()
        model.proto.clear_solution_hint()
        model.proto.merge_text_format(f"solution_hint{{vars:{list(range(len(hinted)))} values:{hinted}}}")
