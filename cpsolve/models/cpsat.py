"""The CP-SAT back end. Programs go in as protobuf text, which is many times faster than a call for each row."""

import math
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from cpsolve.errors import CpsolveError, InputError
from cpsolve.models.backend import FOREIGN, Goal, Optimum, Question, Values
from cpsolve.models.cpsat_additions import CpSatAdditions
from cpsolve.models.cpsat_native import WatchedModel
from cpsolve.models.cpsat_settings import solver_settings
from cpsolve.models.program import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE, Program
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import Task

SUFFIXES = (".pb", ".pbtxt", ".txt")
_FIRST_BUDGET, _GROWTH = 0.25, 3
_SECONDS_PER_BUDGET, _SECONDS_TO_LOAD_A_TERM = 1.5, 2e-7
_CONCLUSIVE = (cp_model.OPTIMAL, cp_model.INFEASIBLE)
_ROW_NAMES = {AT_MOST_ONE: "at_most_one", EXACTLY_ONE: "exactly_one", AT_LEAST_ONE: "bool_or"}


class CpSatNative:
    def __init__(self, program: Program, names: list[str]) -> None:
        self.model = _load(program, names, lambda: None, WatchedModel)
        self._built = program.zero, program.variables, len(self.model.proto.constraints)
        self._variables: dict[int, Any] = {}

    def variable(self, number: int) -> Any:
        if number not in self._variables:
            self._variables[number] = self.model.get_bool_var_from_proto_index(number)
        return self._variables[number]

    def weighted_sum(self, numbers: list[int], weights: list[float]) -> Any:
        return cp_model.LinearExpr.weighted_sum(list(map(self.variable, numbers)), weights)

    def any_of(self, pairs: list[tuple[int, int]]) -> Any:
        result, parts = self.model.new_bool_var(""), [self.model.new_bool_var("") for _ in pairs]
        for part, pair in zip(parts, pairs, strict=True):
            self.model.add_min_equality(part, list(map(self.variable, pair)))
        self.model.add(result == sum(parts))
        return result

    def linear(self, expression: Any) -> Goal:
        if not isinstance(expression, cp_model.LinearExpr):
            raise InputError(f"expected a variable or a linear expression of the model, not {expression!r:.40}")
        flat = cp_model_helper.FlatFloatExpr(expression)
        if any(variable.model_proto is not self.model.proto for variable in flat.vars):
            raise InputError(FOREIGN)
        return Goal({x.index: weight for x, weight in zip(flat.vars, flat.coeffs, strict=True)}, flat.offset, True)

    def objective(self) -> Goal | None:
        proto, weights = self.model.proto, dict[int, float]()
        if proto.has_floating_point_objective():
            own, factor, maximise = proto.floating_point_objective, 1.0, proto.floating_point_objective.maximize
        elif proto.has_objective():  # it is minimised, and shown with the factor
            own, factor, maximise = (
                proto.objective,
                proto.objective.scaling_factor or 1,
                proto.objective.scaling_factor < 0,
            )
        else:
            return None
        for number, weight in zip(own.vars, own.coeffs, strict=True):  # ~number stands for minus the variable
            weights[max(number, ~number)] = weights.get(max(number, ~number), 0) + factor * (
                weight if number >= 0 else -weight
            )
        return Goal(weights, factor * own.offset, maximise)

    def hints(self) -> Values:
        proto = self.model.proto
        return (
            dict(zip(proto.solution_hint.vars, proto.solution_hint.values, strict=True))
            if proto.has_solution_hint()
            else {}
        )

    def additions(self, fixed: Values | None = None) -> CpSatAdditions:
        if getattr(self.model, "has_foreign", False):
            raise InputError(FOREIGN)
        return CpSatAdditions(self.model.proto, *self._built, fixed or {})

    def remember(self, answer: Callable[[], Values]) -> None:
        """The variables of OR-Tools hold no values."""

    def require(self, rows: Program) -> None:
        _add_rows(self.model, rows, lambda: None)

    def write(self, path: Path, suffix: str, least: tuple[list[int], list[int], int] | None) -> None:
        model = self.model
        if least:
            model = cp_model.CpModel()
            model.proto.copy_from(self.model.proto)
            _require_least(model, *least)
        if not model.export_to_file(str(path)):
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
    model = _model_for(question)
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


def optimise(question: Question, goal: Goal, start: Values | None) -> Optimum:
    run, model, bounds = question.run, _model_for(question), list[float]()
    model.proto.clear_objective()
    if row := question.formulation.reaching_k():
        _require_least(model, *row)
    ours, additions = question.formulation.program.variables, question.additions
    numbers = [additions.moved(number, question.renumber, ours) for number in goal.weights]
    variables = list(map(model.get_int_var_from_proto_index, numbers))
    whole = all(float(weight).is_integer() for weight in goal.weights.values())
    total = cp_model.LinearExpr.weighted_sum(variables, list(map(int if whole else float, goal.weights.values())))
    if goal.weights:
        model.maximize(total) if goal.maximise else model.minimize(total)
    if start:
        model.proto.merge_text_format(f"solution_hint{{vars:{list(start)} values:{list(map(int, start.values()))}}}")
    solver = _solver(question, None)
    if "absolute_gap_limit" not in run.solver_parameters:  # by default it passes over gains below 1e-4
        solver.parameters.absolute_gap_limit = 0
    solver.best_bound_callback = bounds.append
    outcome = _outcome(solver, model, None, run)
    found = outcome in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = (
        dict(enumerate(list(solver.response_proto.solution)[:ours])) | additions.own_values(solver, ours)
        if found
        else None
    )
    within_gap = (
        found and bool(run.solver_parameters) and not math.isclose(solver.best_objective_bound, solver.objective_value)
    )
    return Optimum(values, bounds[-1] + goal.constant if bounds else None, outcome in _CONCLUSIVE and not within_gap)


def _model_for(question: Question) -> cp_model.CpModel:
    model = _load(question.formulation.program, [], question.run.checkpoint)
    if question.additions:
        question.additions.add_to(model.proto, question.renumber)
    if question.exact:  # after the user's, whose intervals go by their places
        _add_rows(model, question.formulation.exact_count(), question.run.checkpoint)
    return model


def _solver(question: Question, budget: float | None) -> cp_model.CpSolver:
    solver, choices = cp_model.CpSolver(), question.formulation.program.zero
    if not solver.parameters.merge_text_format(
        solver_settings(question.run, choices, bool(question.additions), budget)
    ):
        raise CpsolveError("this release of OR-Tools does not take our parameters for CP-SAT")
    if solver.parameters.log_search_progress:  # standard output is for answers
        solver.log_callback = partial(print, file=sys.stderr)
    return solver


def _outcome(solver: cp_model.CpSolver, model: cp_model.CpModel, reporter: _Reporter | None, run: Run) -> Any:
    outcomes: list[Any] = []
    task = Task(lambda: outcomes.append(solver.solve(model, reporter)))
    while not task.wait(0.02):
        if run.stopped:
            solver.stop_search()
    if outcomes[0] == cp_model.MODEL_INVALID:
        rejected = "the model or its parameters" if run.solver_parameters else "the model"
        raise InputError(f"CP-SAT rejects {rejected}: {solver.solution_info()}")
    run.count_nodes(solver.num_branches)
    return outcomes[0]


def _solve(model: cp_model.CpModel, question: Question, budget: float | None) -> bool:
    """`budget` is in CP-SAT's deterministic time. Returns whether it ran out."""
    run, program = question.run, question.formulation.program
    if program.objective is not None:
        _ask_for_more(model, question)
    solver, choices = _solver(question, budget), list(map(model.get_bool_var_from_proto_index, range(program.zero)))

    def report(found: Any) -> None:
        own = partial(question.additions.own_values, found, program.variables) if question.additions else dict
        question.offer(list(map(found.boolean_value, choices)), own)

    if program.objective is not None:
        # Only bounds announced here are real: after an early stop the response holds 0.0.
        solver.best_bound_callback = lambda bound: question.tighten(math.floor(bound + 1e-6))
    outcome = _outcome(solver, model, _Reporter(report), run)
    if outcome == cp_model.INFEASIBLE:
        question.tighten(None)
    elif outcome == cp_model.OPTIMAL and program.objective is not None:
        question.tighten(math.floor(solver.best_objective_bound + 1e-6))  # it is also "optimal" within a user's gap
    within_gap = outcome == cp_model.OPTIMAL and solver.best_objective_bound >= solver.objective_value + 1
    if run.solver_parameters and not run.stopped and (within_gap or outcome not in _CONCLUSIVE):
        run.amend_reason("CP-SAT ended without a proof, at a limit among its parameters")
    elif outcome not in _CONCLUSIVE and budget is None and not run.stopped:
        raise CpsolveError("CP-SAT ended without a proof, although it was given no limit")
    return budget is not None and solver.deterministic_time >= budget / 2 and outcome != cp_model.OPTIMAL


def _load(
    program: Program,
    names: Sequence[str],
    checkpoint: Callable[[], None],
    kind: type[cp_model.CpModel] = cp_model.CpModel,
) -> cp_model.CpModel:
    model = kind()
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


def _require_least(model: cp_model.CpModel, terms: list[int], weights: list[int], least: int) -> None:
    model.add(cp_model.LinearExpr.weighted_sum(list(map(model.get_int_var_from_proto_index, terms)), weights) >= least)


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
        least = sum(min(weight, 0) for weight in objective.coeffs)
        objective.domain.extend([min(least, -question.floor - 1), -question.floor - 1])
    if question.hint is not None:
        hinted = question.formulation.cells_of(question.hint)[possible].astype(int).tolist()
        model.proto.clear_solution_hint()
        model.proto.merge_text_format(f"solution_hint{{vars:{list(range(len(hinted)))} values:{hinted}}}")
