"""The interface between the models and a back end, which is the module for one solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.loading import loading
from cpsolve.models.formulation import Formulation
from cpsolve.models.program import Program
from cpsolve.runtime.run import Run
from specialized.types import UNMATCHED, Array

LAGRANGIAN = "search:lagrangian"  # the stage whose verified bounds narrow a model
Renumbering = Callable[[int], int]  # from a variable of the native model to the same one in a smaller program


class Additions(Protocol):
    """The constraints and variables that a user has added to a native model."""

    uses_auxiliaries: bool
    named: list[int]  # the variables of ours that they mention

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

    def __post_init__(self) -> None:
        self.floor = self.run.floor
        self.run.count_variables(self.formulation.program.variables)

    def offer(self, chosen: list[bool]) -> bool:
        """Check and offer the match in which these choices are 1. Returns whether it is above `floor`."""
        cells = np.argwhere(self.formulation.possible)[np.array(chosen, np.bool_)]
        image = np.full(len(self.formulation.possible), UNMATCHED, np.int32)
        image[cells[:, 0]] = cells[:, 1]
        self.run.offer(image, value := check_image(self.run.instance, image))
        return value > self.floor

    def tighten(self, bound: int | None) -> None:
        """Report the solver's bound, or None if it proved that nothing is above `floor`."""
        self.run.tighten(max(self.floor, self.outside, -1 if bound is None else bound))


class Native(Protocol):
    """A program in a back end's own objects."""

    model: Any

    def variable(self, number: int) -> Any: ...
    def weighted_sum(self, numbers: list[int], weights: list[int]) -> Any: ...
    def objective(self) -> object: ...
    def additions(self) -> Additions: ...
    def require(self, rows: Program) -> None: ...
    def write(self, path: Path, suffix: str) -> None: ...


class Backend(Protocol):
    """What the modules `cpsat` and `ilp` provide."""

    @property
    def SUFFIXES(self) -> tuple[str, ...]: ...
    @property
    def native(self) -> Callable[[Program, list[str]], Native]: ...
    def answer(self, question: Question) -> None: ...


def backend_of(method: str) -> Backend:
    with loading():
        if method == "cpsat":
            from cpsolve.models import cpsat

            return cpsat
        from cpsolve.models import ilp

        return ilp
