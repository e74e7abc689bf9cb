"""The integer linear program, on PuLP."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cpsolve.errors import CpsolveError, InputError, warn
from cpsolve.models.backend import Question
from cpsolve.models.ilp_additions import IlpAdditions
from cpsolve.models.ilp_rows import LARGEST_SAFE, Rows
from cpsolve.models.ilp_solvers import Outcome, pulp, solve_program, uses_cbc
from cpsolve.models.program import AT_LEAST_ONE, AT_MOST_ONE, EXACTLY_ONE, Program
from cpsolve.runtime.run import Run

SUFFIXES = (".lp", ".mps")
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

    def variable(self, number: int) -> Any:
        return self._variables[number]

    def weighted_sum(self, numbers: list[int], weights: list[int]) -> Any:
        return pulp.LpAffineExpression(list(zip(map(self.variable, numbers), weights, strict=True)))

    def objective(self) -> object:
        objective = self.model.objective
        return self.model.sense, objective.constant, [(id(x), weight) for x, weight in objective.items()]

    def additions(self) -> IlpAdditions:
        return IlpAdditions(self.model, self._variables, self._rows, self._zero)

    def require(self, rows: Program) -> None:
        _add_rows(self.model, self._variables, rows, lambda: None)

    def write(self, path: Path, suffix: str) -> None:
        """MPS has no way to say "maximise" that all solvers read, so that file minimises the negated objective."""
        names = Counter(variable.name for variable in self.model.variables())
        if max(names.values()) > 1:
            raise InputError(f"two variables are named {names.most_common(1)[0][0]!r}; rename yours")
        if suffix == ".lp":
            self.model.writeLP(str(path))
        else:
            self.model.writeMPS(str(path), mpsSense=pulp.LpMinimize)


native = IlpNative


def answer(question: Question) -> None:
    """Answer the question. A solver whose "optimal" cannot be trusted is asked for more until it says "infeasible"."""
    run, program = question.run, question.formulation.program
    problem, variables = _load(program, [], run.checkpoint)
    added = Rows(problem)
    copies = question.additions.add_to(problem, added, variables, question.renumber) if question.additions else []
    value, is_decision = problem.objective, run.instance.goal is not None
    if is_decision:  # any match above the floor will do, so the solver need not go on to the best
        problem.setObjective(pulp.LpAffineExpression([(variables[program.zero], 1)]))
    while not run.stopped:
        if program.objective is not None and question.floor >= 0:
            problem.addConstraint(value >= question.floor + 1)
        outcome = solve_program(problem, run, added if question.additions else None)
        improved = False
        if (values := outcome.values) is not None:
            improved = question.offer([values.get(x.name, 0) > 0.5 for x in variables[: program.zero]])
            for original, copy in copies if improved else []:
                original.varValue = values.get(copy.name, 0.0)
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
