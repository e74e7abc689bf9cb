"""The interface between the models and a back end, which is the module for one solver."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from cpsolve.checker.matches import check_image
from cpsolve.loading import loading
from cpsolve.models.formulation import Formulation
from cpsolve.models.program import Program
from cpsolve.runtime.run import Run
from specialized.types import Array

LAGRANGIAN = "search:lagrangian"  # the stage whose verified bounds narrow a model
FOREIGN = "a variable of another model is used with this one; take it from this model's match, kept or native"
USELESS_HINT = "no match has the hinted values, so the hint is of no use"
Values = dict[Any, float]  # by variable: a number for one of ours, and the back end's own key for one of the user's
Renumbering = Callable[[int], int]  # from a variable of the native model to the same one in a smaller program


class Additions(Protocol):
    """The constraints and variables that a user has added to a native model."""

    uses_auxiliaries: bool
    named: list[int]  # the variables of ours that they mention
    values: Values  # of the user's variables, in the best match so far

    def fixed_choices(self, assumed: Mapping[int, bool]) -> dict[int, bool] | None:
        """The assumed choices and some that follow from them; None if they are seen to be impossible."""


@dataclass
class Question:
    """A question to a solver: is there a match above the run's floor among the formulation's cells?

    `outside` bounds the value of any match that uses another cell.
    """

    run: Run
    formulation: Formulation
    outside: int = -1
    hint: Array | None = None
    additions: Any = None
    renumber: Renumbering = int
    exact: bool = False  # whether the solver also gets the rows of `Formulation.exact_count`

    def __post_init__(self) -> None:
        self.floor = self.run.floor
        self.run.count_variables(self.formulation.program.variables)

    def offer(self, chosen: list[bool], own: Callable[[], Values]) -> bool:
        """Check and offer the match in which these choices are 1. Returns whether it is above `floor`.

        `own` gives the values of the user's variables.
        """
        image, best = self.formulation.image_of(chosen), self.run.value
        self.run.offer(image, value := check_image(self.run.instance, image))
        if self.additions and value > best:
            self.additions.values = own()
        return value > self.floor

    def tighten(self, bound: int | None) -> None:
        """Report the solver's bound, or None if it proved that nothing is above `floor`."""
        self.run.tighten(max(self.floor, self.outside, -1 if bound is None else bound))


class Goal(NamedTuple):
    """A linear objective, keyed like `Values`."""

    weights: Values
    constant: float
    maximise: bool

    def at(self, values: Values) -> float:
        return math.fsum([self.constant, *(weight * values[key] for key, weight in self.weights.items())])


def tidied(number: float) -> float:
    """Without the error of summing fractions, and as an int if it is whole."""
    short = float(f"{number:.12g}") if not float(number).is_integer() else number
    return int(short) if float(short).is_integer() else short


class Optimum(NamedTuple):
    """What a solver found for a goal of the user's. `proved` without values means that there is no solution.

    Our variables have the numbers of the question's formulation.
    """

    values: Values | None
    bound: float | None
    proved: bool


class Native(Protocol):
    """A program in a back end's own objects."""

    model: Any

    def variable(self, number: int) -> Any: ...
    def weighted_sum(self, numbers: list[int], weights: list[float]) -> Any: ...
    def any_of(self, pairs: list[tuple[int, int]]) -> Any:
        """A new variable that is 1 exactly if both variables of one of these pairs are. No two pairs hold together."""

    def linear(self, expression: Any) -> Goal: ...
    def objective(self) -> Goal | None: ...
    def hints(self) -> Values: ...
    def additions(self, fixed: Values | None = None) -> Additions: ...
    def remember(self, answer: Callable[[], Values]) -> None:
        """Give the variables the values of an answer, where the back end's users expect that."""

    def require(self, rows: Program) -> None: ...
    def write(self, path: Path, suffix: str, least: tuple[list[int], list[int], int] | None) -> None:
        """The file, but not the model, gets a row in which these terms, so weighted, reach the least sum."""


class Backend(Protocol):
    """What the modules `cpsat` and `ilp` provide."""

    @property
    def SUFFIXES(self) -> tuple[str, ...]: ...
    @property
    def native(self) -> Callable[[Program, list[str]], Native]: ...
    def answer(self, question: Question) -> None: ...
    def optimise(self, question: Question, goal: Goal, start: Values | None) -> Optimum:
        """Solve for a goal of the user's, whose variables `renumber` translates. Nothing is offered to the run."""


def backend_of(method: str) -> Backend:
    with loading():
        if method == "cpsat":
            from cpsolve.models import cpsat

            return cpsat
        from cpsolve.models import ilp

        return ilp
