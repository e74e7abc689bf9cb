"""What a user has added to an LpProblem. Variables are told apart by identity, so their names never matter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cpsolve.errors import InputError
from cpsolve.models.backend import Renumbering, Values
from cpsolve.models.ilp_rows import Rows
from cpsolve.models.ilp_solvers import pulp

_TOLERANCE = 1e-4  # beyond that of any solver, so that nothing is fixed that a solver would allow


@dataclass(frozen=True)
class Own:
    """The key of a variable of the user's."""

    identity: int
    variable: Any = field(compare=False)


class IlpAdditions:
    def __init__(self, problem: Any, variables: list[Any], rows: list[Any], zero: int, further: list[Any]) -> None:
        built = set(map(id, rows))
        self._rows = [row for row in problem.constraints() if id(row) not in built]
        if len(problem.constraints()) - len(self._rows) < len(rows):
            raise InputError("parts of the model were removed; solve `native` with its own solver instead")
        if problem.sos1 or problem.sos2:
            raise InputError("special ordered sets are not passed on to solvers; state them as constraints")
        self._rows += [x >= x.lowBound for x in variables if x.lowBound is not None and x.lowBound > 0]
        self._rows += [x <= x.upBound for x in variables if x.upBound is not None and x.upBound < 1]
        self._rows += further
        self._variables, self._zero = variables, zero
        self.values: Values = {}
        self._number = {id(variable): number for number, variable in enumerate(variables)}
        self.named = sorted(
            {self._number[id(x)] for row in self._rows for x, _ in row.items() if id(x) in self._number}
        )
        self.uses_auxiliaries = any(number > zero for number in self.named)

    def add_to(self, problem: Any, rows: Rows, variables: list[Any], renumber: Renumbering) -> dict[Any, Any]:
        """Copy the additions into a problem, and return the copy of each of the user's variables."""
        own: dict[int, tuple[Any, Any]] = {}

        def copy_of(x: Any) -> Any:
            if id(x) in self._number:
                return variables[renumber(self._number[id(x)])]
            if id(x) not in own:
                low, high = x.lowBound, x.upBound
                empty = low is not None and high is not None and low > high  # which CBC cannot read as bounds
                own[id(x)] = x, problem.add_variable(f"own{len(own)}", low, low if empty else high, x.cat)
                rows.largest = max(rows.largest, low or 0, -(high or 0))
                if empty:
                    rows.add([(own[id(x)][1], 1)], pulp.LpConstraintLE, high)
            return own[id(x)][1]

        for row in self._rows:
            terms = [(variables[renumber(self._zero)], 0), *((copy_of(x), weight) for x, weight in row.items())]
            rows.add(terms, row.sense, -row.constant)
        return {Own(identity, x): copy for identity, (x, copy) in own.items()}

    def fixed_choices(self, assumed: Mapping[int, bool]) -> dict[int, bool] | None:
        """As `Additions.fixed_choices`, by bound propagation on the rows that hold only choices."""
        fixed = dict(assumed)
        for row in self._rows:
            weights = {self._number.get(id(x), self._zero): weight for x, weight in row.items()}
            if max(weights, default=0) >= self._zero:
                continue
            constant = row.constant + sum(weight for number, weight in weights.items() if fixed.get(number))
            free = {number: weight for number, weight in weights.items() if number not in fixed}
            tolerance = _TOLERANCE * (1 + sum(map(abs, weights.values())))
            for sign in (1, -1) if row.sense == pulp.LpConstraintEQ else (-row.sense,):
                slack = tolerance - sign * constant - sum(min(sign * weight, 0) for weight in free.values())
                if slack < 0:
                    return None
                fixed |= {number: sign * weight < 0 for number, weight in free.items() if abs(weight) > slack}
        return fixed
