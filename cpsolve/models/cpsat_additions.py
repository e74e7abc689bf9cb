"""What a user has added to a CpModel, as text that can be renumbered for a smaller model."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from ortools.sat.python import cp_model

from cpsolve.errors import InputError
from cpsolve.models.backend import Renumbering, Values
from cpsolve.models.cpsat_reservoir import linear_reservoir

# The fields of cp_model.proto that name a variable or its negation, and those that name a constraint.
VARIABLE_FIELDS = (
    "vars",
    "literals",
    "enforcement_literal",
    "active_literals",
    "f_direct",
    "f_inverse",
    "index",
    "target",
)
CONSTRAINT_FIELDS = ("intervals", "x_intervals", "y_intervals")
_VARIABLE, _CONSTRAINT = (
    re.compile(rf"(?m)^( *(?:{'|'.join(fields)}): )(-?[0-9]+)$") for fields in (VARIABLE_FIELDS, CONSTRAINT_FIELDS)
)
_FIND_FIXED = (
    "stop_after_presolve: true fill_tightened_domains_in_response: true keep_all_feasible_solutions_in_presolve: true "
    "num_workers: 1 catch_sigint_signal: false max_deterministic_time: 0.5"
)


class CpSatAdditions:
    """`variables` and `constraints` are the numbers that we built. Users may name the variables up to `zero`.

    The variables in `fixed` must have those values.
    """

    def __init__(self, proto: Any, zero: int, variables: int, constraints: int, fixed: Values) -> None:
        if len(proto.constraints) < constraints or len(proto.variables) < variables:
            raise InputError("parts of the model were removed; solve `native` with its own solver instead")
        self._zero, self._first_variable, self._first_constraint = zero, variables, constraints
        self._own = [str(proto.variables[number]) for number in range(variables, len(proto.variables))]
        added = [proto.constraints[number] for number in range(constraints, len(proto.constraints))]
        texts = list(map(str, added))
        for place, constraint in enumerate(added):
            if constraint.has_reservoir() and constraint.reservoir.active_literals:
                texts += linear_reservoir(constraint, proto.variables, self._new_literal)
                texts[place] = ""  # intervals are referred to by index, so no constraint may move
        texts += [f"bool_or {{\nliterals: {literal}\n}}" for literal in proto.assumptions]
        for number in range(zero + 1):
            if (domain := list(proto.variables[number].domain)) != [0, 1]:
                texts.append(f"linear {{\nvars: {number}\ncoeffs: 1 domain: {domain}}}")
        texts += [
            f"linear {{\nvars: {number}\ncoeffs: 1 domain: {[int(value)] * 2}}}" for number, value in fixed.items()
        ]
        self.values: Values = {}
        self._constraints = "".join(f"constraints {{\n{text}\n}}\n" for text in texts)
        named = {max(int(number), ~int(number)) for _, number in _VARIABLE.findall(self._constraints)}
        self.named = sorted(number for number in named if number < variables)
        self.uses_auxiliaries = any(number > zero for number in self.named)

    def own_values(self, found: Any, first: int) -> Values:
        """From a solution of a model in which the user's variables start at `first`."""
        return dict(enumerate(list(found.response_proto.solution)[first:], self._first_variable))

    def _new_literal(self) -> int:
        self._own.append("domain: [0, 1]")
        return self._first_variable + len(self._own) - 1

    def moved(self, literal: int, renumber: Renumbering, first: int) -> int:
        """Its number in a model in which the user's variables start at `first`."""
        if literal < 0:
            return ~self.moved(~literal, renumber, first)
        return renumber(literal) if literal < self._first_variable else literal - self._first_variable + first

    def add_to(self, proto: Any, renumber: Renumbering) -> None:
        first = len(proto.variables)
        text = _renumbered(_VARIABLE, self._constraints, lambda literal: self.moved(literal, renumber, first))
        text = _renumbered(_CONSTRAINT, text, (len(proto.constraints) - self._first_constraint).__add__)
        proto.merge_text_format("".join(f"variables {{{variable}}}" for variable in self._own) + text)

    def fixed_choices(self, assumed: Mapping[int, bool]) -> dict[int, bool] | None:
        """As `Additions.fixed_choices`, found by presolving the user's constraints alone."""
        alone, solver = cp_model.CpModel(), cp_model.CpSolver()
        values = ([int(assumed[number])] * 2 if number in assumed else [0, 1] for number in self.named)
        alone.proto.merge_text_format("".join(f"variables{{domain:{domain}}}" for domain in values))
        self.add_to(alone.proto, {number: place for place, number in enumerate(self.named)}.__getitem__)
        solver.parameters.merge_text_format(_FIND_FIXED)
        if (outcome := solver.solve(alone)) == cp_model.MODEL_INVALID:
            raise InputError(f"CP-SAT rejects the model: {solver.solution_info()}")
        if outcome == cp_model.INFEASIBLE:
            return None
        domains = (list(variable.domain) for variable in solver.response_proto.tightened_variables)
        return dict(assumed) | {
            number: bool(domain[0])
            for number, domain in zip(self.named, domains, strict=False)
            if number < self._zero and domain in ([0, 0], [1, 1])
        }


def _renumbered(field: re.Pattern[str], text: str, moved: Callable[[int], int]) -> str:
    return field.sub(lambda found: f"{found[1]}{moved(int(found[2]))}", text)
