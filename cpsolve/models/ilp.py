"""The integer linear program, on PuLP."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cpsolve.models.ilp_solvers import pulp, solve_program
from cpsolve.models.model import Model
from cpsolve.runtime.run import Run


class _Backend:
    def __init__(self) -> None:
        self.native = pulp.LpProblem("cpsolve", pulp.LpMaximize)
        self._numbers = itertools.count()
        # Keeps rows and the objective from being empty, which some file readers reject.
        self._nothing = self.native.add_variable("nothing", 0, 0)
        self.maximize([], [])

    def choice(self, name: str) -> Any:
        return self.native.add_variable(name, cat=pulp.LpBinary)

    def helper(self) -> Any:
        return self.native.add_variable(f"h{next(self._numbers)}", 0, 1)

    def _row(self, plus: Sequence[Any], minus: Sequence[Any], sense: int, right_side: int) -> None:
        terms = [(variable, 1) for variable in plus] + [(variable, -1) for variable in minus]
        self.native.addConstraint(pulp.LpConstraint(terms or [(self._nothing, 1)], sense, rhs=right_side))

    def at_most_one(self, terms: Sequence[Any]) -> None:
        self._row(terms, [], pulp.LpConstraintLE, 1)

    def exactly_one(self, terms: Sequence[Any]) -> None:
        self._row(terms, [], pulp.LpConstraintEQ, 1)

    def sum_at_most(self, terms: Sequence[Any], limit: Any) -> None:
        self._row(terms, [limit], pulp.LpConstraintLE, 0)

    def sum_equals(self, terms: Sequence[Any], total: Any) -> None:
        self._row(terms, [total], pulp.LpConstraintEQ, 0)

    def implies_any(self, premise: Any, options: Sequence[Any]) -> None:
        self._row([premise], options, pulp.LpConstraintLE, 0)

    def branch_on(self, choices: Sequence[Any]) -> None:
        """PuLP has no portable way to say this."""

    def maximize(self, terms: Sequence[Any], weights: Sequence[int]) -> None:
        self.native.setObjective(pulp.LpAffineExpression([*zip(terms, weights, strict=True), (self._nothing, 1)]))


class IlpModel(Model):
    method = "ilp"
    suffixes = (".lp", ".mps")

    def _new_backend(self) -> _Backend:
        return _Backend()

    def _objective(self) -> object:
        objective = self.native.objective
        return self.native.sense, objective.constant, [(x.name, weight) for x, weight in objective.items()]

    def _write(self, path: Path, suffix: str) -> None:
        if suffix == ".lp":
            self.native.writeLP(str(path))
        else:
            self.native.writeMPS(str(path), with_objsense=True)

    def _run(self, run: Run) -> None:
        maximising = not self._instance.problem.embedding
        outcome = solve_program(self.native, run)
        if outcome.values is not None:
            self._offer(run, [outcome.values.get(x.name, 0) > 0.5 for x in self._variables])
        if outcome.infeasible:
            self._tighten(run, None)
        elif maximising and outcome.bound is not None:
            self._tighten(run, outcome.bound)
