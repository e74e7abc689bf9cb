"""The integer linear program, on PuLP."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from cpsolve.errors import CpsolveError, InputError, NotApplicable, warn
from cpsolve.models.backend import FOREIGN, Goal, Optimum, Question, Values
from cpsolve.models.ilp_additions import IlpAdditions, Own
from cpsolve.models.ilp_rows import LARGEST_SAFE, Rows
from cpsolve.models.ilp_solvers import Outcome, pulp, solve_program, uses_cbc
from cpsolve.models.program import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE, Program
from cpsolve.runtime.run import Run

SUFFIXES = (".lp", ".mps")
_LARGEST_WEIGHT = 1_000_000
OURS = "_made_by_cpsolve"  # marks our variables, so that those of another model are not taken for the user's own
_NAMES = count()
_SENSES = {AT_MOST_ONE: pulp.LpConstraintLE, EXACTLY_ONE: pulp.LpConstraintEQ, AT_LEAST_ONE: pulp.LpConstraintGE}


class _Problem(pulp.LpProblem):  # type: ignore[misc]
    def __iadd__(self, other: Any) -> Any:
        """PuLP evaluates `x != 1` to True, and adds True as no constraint at all."""
        if (other[0] if isinstance(other, tuple) else other) is True:
            warn("this constraint is the constant True, so it has no effect; PuLP has ==, <= and >=, but not !=")
        return super().__iadd__(other)


class IlpNative:
    def __init__(self, program: Program, names: list[str]) -> None:
        self.model, self._variables = _load(program, names, lambda: None)
        self._zero, self._rows = program.zero, list(self.model.constraints())
        self._number = {id(variable): number for number, variable in enumerate(self._variables)}
        self._remembered: dict[int, Any] = {}
        for variable in self._variables:
            setattr(variable, OURS, True)

    def variable(self, number: int) -> Any:
        return self._variables[number]

    def weighted_sum(self, numbers: list[int], weights: list[float]) -> Any:
        return pulp.LpAffineExpression(list(zip(map(self.variable, numbers), weights, strict=True)))

    def any_of(self, pairs: list[tuple[int, int]]) -> Any:
        name = f"cpsolve_kept_{next(_NAMES)}"
        result, *parts = (
            self.model.add_variable(f"{name}_{part}", cat=pulp.LpBinary) for part in range(len(pairs) + 1)
        )
        for part, (a, b) in zip(parts, (map(self.variable, pair) for pair in pairs), strict=True):
            for row in (part <= a, part <= b, part >= a + b - 1):
                self.model.addConstraint(row)
        self.model.addConstraint(result == pulp.lpSum(parts))
        return result

    def _key(self, variable: Any) -> Any:
        """A variable of the user's goes by its identity, since PuLP's `==` makes a constraint."""
        if id(variable) not in self._number and hasattr(variable, OURS):
            raise InputError(FOREIGN)
        return self._number[id(variable)] if id(variable) in self._number else Own(id(variable), variable)

    def linear(self, expression: Any) -> Goal:
        if not isinstance(expression, pulp.LpVariable | pulp.LpAffineExpression):
            raise InputError(f"expected a variable or a linear expression of the model, not {expression!r:.40}")
        expression = pulp.LpAffineExpression(expression)
        return Goal({self._key(x): weight for x, weight in expression.items()}, expression.constant, True)

    def objective(self) -> Goal | None:
        if self.model.objective is None:
            return None
        return self.linear(self.model.objective)._replace(maximise=self.model.sense == pulp.LpMaximize)

    def hints(self) -> Values:
        """The initial values, apart from those that an answer has left."""
        given = (
            x for x in self._all_variables() if x.varValue is not None and x.varValue is not self._remembered.get(id(x))
        )
        return {self._key(x): x.varValue for x in given}

    def _all_variables(self) -> list[Any]:
        used = [
            x
            for row in (*self.model.constraints()[len(self._rows) :], self.model.objective or {})
            for x, _ in row.items()
        ]
        return list({id(x): x for x in (*self._variables, *used)}.values())

    def remember(self, answer: Callable[[], Values]) -> None:
        values = answer()
        for x in self._all_variables():
            if (value := values.get(self._key(x))) is not None:
                x.varValue = self._remembered[id(x)] = value + 0.0  # a new object, which `hints` can tell

    def additions(self, fixed: Values | None = None) -> IlpAdditions:
        for variable in self._all_variables():
            self._key(variable)
        hinted = [
            (key.variable if isinstance(key, Own) else self._variables[key]) == value
            for key, value in (fixed or {}).items()
        ]
        return IlpAdditions(self.model, self._variables, self._rows, self._zero, hinted)

    def require(self, rows: Program) -> None:
        _add_rows(self.model, self._variables, rows, lambda: None)

    def write(self, path: Path, suffix: str, least: tuple[list[int], list[int], int] | None) -> None:
        """MPS has no way to say "maximise" that all solvers read, so that file minimises the negated objective."""
        names = Counter(variable.name for variable in self.model.variables())
        if max(names.values()) > 1:
            raise InputError(f"two variables are named {names.most_common(1)[0][0]!r}; rename yours")
        model = self.model.copy() if least else self.model
        if least:
            model.addConstraint(self.weighted_sum(least[0], [*least[1]]) >= least[2], "reaches_k")
        if suffix == ".lp":
            model.writeLP(str(path))
        else:
            model.writeMPS(str(path), mpsSense=pulp.LpMinimize)


native = IlpNative


def answer(question: Question) -> None:
    """Answer the question. A solver whose "optimal" cannot be trusted is asked for more until it says "infeasible"."""
    run, program = question.run, question.formulation.program
    if max(map(abs, (program.objective or ([], []))[1]), default=0) > _LARGEST_WEIGHT:
        raise NotApplicable(
            f"a score is over {_LARGEST_WEIGHT:,} steps, beyond an ILP solver's precision; lower decimals"
        )
    problem, variables, added, copies = _problem_for(question)
    value, is_decision = problem.objective, run.instance.goal is not None
    if is_decision:  # any match above the floor will do, so the solver need not go on to the best
        problem.setObjective(pulp.LpAffineExpression([(variables[program.zero], 1)]))
    while not run.stopped:
        if program.objective is not None and question.floor >= 0:
            problem.addConstraint(value >= question.floor + 1)
        outcome = solve_program(problem, run, added if question.additions else None)
        improved = False
        if (values := outcome.values) is not None:
            chosen = [values.get(x.name, 0) > 0.5 for x in variables[: program.zero]]
            improved = question.offer(chosen, partial(_by_key, copies, values))
        if added.largest >= LARGEST_SAFE and uses_cbc(run) and _would_tighten(question, outcome):
            raise InputError(f"CBC cannot prove this with numbers as large as {added.largest:.0e}; scale them down")
        if outcome.infeasible:
            question.tighten(None)
        elif not is_decision and outcome.bound is not None:
            question.tighten(outcome.bound)
        if not improved or outcome.bound is not None:
            _explain_gap(run, outcome)
            return
        question.floor = run.floor


def optimise(question: Question, goal: Goal, start: Values | None) -> Optimum:
    """No start is passed on, since CBC mishandles one."""
    run, zero = question.run, question.formulation.program.zero
    problem, variables, added, copies = _problem_for(question)
    copies |= dict(enumerate(variables))
    if row := question.formulation.reaching_k():
        added.add(
            [(variables[term], weight) for term, weight in zip(*row[:2], strict=True)], pulp.LpConstraintGE, row[2]
        )
    for key in [key for key in goal.weights if isinstance(key, Own) and key not in copies]:  # it is in no constraint
        copies[key] = problem.add_variable(
            f"free{len(copies)}", key.variable.lowBound, key.variable.upBound, key.variable.cat
        )
    # Solvers pass over gains below about 1e-5, so fractional weights are scaled up.
    least = min((abs(weight) for weight in goal.weights.values() if weight), default=1)
    whole = all(float(weight).is_integer() for weight in goal.weights.values())
    factor = (1 if goal.maximise else -1) * (
        1 if whole else min(1e3 / least, _LARGEST_WEIGHT / max(map(abs, goal.weights.values())))
    )
    objective = pulp.LpAffineExpression([(variables[zero], 0.0)])
    for key, weight in goal.weights.items():
        objective.addterm(copies[key] if isinstance(key, Own) else variables[question.renumber(key)], factor * weight)
    problem.setObjective(objective)
    outcome = solve_program(problem, run, added)
    proved = outcome.optimal or outcome.infeasible
    if proved and added.largest >= LARGEST_SAFE and uses_cbc(run):
        raise InputError(f"CBC cannot prove this with numbers as large as {added.largest:.0e}; scale them down")
    if outcome.values is None and not (proved or run.stopped or outcome.bound is not None or run.seconds_left < 1):
        raise InputError(f"{run.solver or 'CBC'} found no optimum: {outcome.fault or 'is the objective bounded?'}")
    bound = None if outcome.bound is None else (outcome.bound + 1) / factor + goal.constant  # it was rounded down
    return Optimum(None if outcome.values is None else _by_key(copies, outcome.values), bound, proved)


def _problem_for(question: Question) -> tuple[Any, list[Any], Rows, dict[Any, Any]]:
    """The problem, our variables in it, the user's rows, and the copy of each of the user's variables."""
    problem, variables = _load(question.formulation.program, [], question.run.checkpoint)
    if question.exact:
        _add_rows(problem, variables, question.formulation.exact_count(), question.run.checkpoint)
    added = Rows(problem)
    copies = question.additions.add_to(problem, added, variables, question.renumber) if question.additions else {}
    return problem, variables, added, copies


def _by_key(copies: dict[Any, Any], values: dict[str, float]) -> Values:
    return {key: values.get(copy.name, 0.0) for key, copy in copies.items()}


def _would_tighten(question: Question, outcome: Outcome) -> bool:
    claimed = -1 if outcome.infeasible else outcome.bound if question.run.instance.goal is None else None
    return claimed is not None and max(claimed, question.floor, question.outside) < question.run.bound


def _explain_gap(run: Run, outcome: Outcome) -> None:
    """Say why the solver left a gap, or raise, unless a time limit is the cause."""
    if outcome.infeasible or (outcome.values is not None and outcome.bound is not None) or run.stopped:
        return
    solver = run.solver or "CBC"
    if outcome.fault and (uses_cbc(run) or run.image is None):  # others may repeat a match when asked for more
        raise CpsolveError(f"{solver} failed: {outcome.fault}")
    if run.image is not None or math.isfinite(run.deadline):
        run.amend_reason(f"{solver} ended without a proof")
    else:
        raise CpsolveError(f"{solver} ended with neither a solution nor a proof that there is none")


def _load(program: Program, names: Sequence[str], checkpoint: Callable[[], None]) -> tuple[Any, list[Any]]:
    problem = _Problem("cpsolve", pulp.LpMaximize)
    names = names or [f"x{number}" for number in range(program.zero + 1)]
    variables = [problem.add_variable(name, cat=pulp.LpBinary) for name in names]
    variables += [problem.add_variable(f"cpsolve_{number}", 0, 1) for number in range(len(names), program.variables)]
    for number in program.integers:
        variables[number].cat = pulp.LpInteger
    zero = (variables[program.zero], 1)  # keeps rows and the objective from being empty, which some readers reject
    _add_rows(problem, variables, program, checkpoint)
    counted = zip(*program.objective or ([], []), strict=True)
    problem.setObjective(pulp.LpAffineExpression([*((variables[term], weight) for term, weight in counted), zero]))
    return problem, variables


def _add_rows(problem: Any, variables: list[Any], program: Program, checkpoint: Callable[[], None]) -> None:
    zero = (variables[program.zero], 1)
    for rows in program.batches():
        checkpoint()
        for kind, literals in rows:
            terms = [(variables[literal], 1) if literal >= 0 else (variables[~literal], -1) for literal in literals]
            negated = sum(literal < 0 for literal in literals)
            problem.addConstraint(pulp.LpConstraint(terms or [zero], _SENSES[kind], rhs=1 - negated))
