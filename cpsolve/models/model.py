"""A model that users can extend, write out and solve."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import InputError
from cpsolve.graph.instance import Instance
from cpsolve.models.formulation import Backend, Formulation
from cpsolve.models.size import check_model_size
from cpsolve.output import replacing
from cpsolve.result import Result
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import supervise
from specialized.types import UNMATCHED, Array


class _Stopped(Exception):
    """The run ended while its model was being built."""


class Model(ABC):
    """An exact model of one instance. Add constraints to `native` with the variables that `match` gives."""

    method: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]]
    native: Any
    """The `CpModel` or the `LpProblem`."""

    def __init__(
        self, instance: Instance, checkpoint: Callable[[], None] = lambda: None, floor: int | None = None
    ) -> None:
        check_model_size(instance, self.method)
        self._instance, self._backend = instance, self._new_backend()
        self.native = self._backend.native
        formulation = Formulation(instance, self._backend, checkpoint, floor)
        self._floor = floor
        self._possible, self._match = formulation.possible, formulation.match
        self._variables = self._match[self._possible].tolist()
        self._built_objective = self._objective()
        self._zero: Any = None

    def match(self, pattern_vertex: Any, host_vertex: Any) -> Any:
        """The 0-1 variable that says the first goes to the second. It is fixed to 0 if that is impossible."""
        u, v = self._instance.pattern.position(pattern_vertex), self._instance.host.position(host_vertex)
        if self._possible[u, v]:
            return self._match[u, v]
        if self._zero is None:
            self._zero = self._backend.choice("impossible")
            self._backend.implies_any(self._zero, [])
        return self._zero

    def solve(
        self, time_limit: float | None = None, workers: int | None = None, seed: int = 0, solver: str | None = None
    ) -> Result:
        """Solve with the added constraints. If they leave no match at all, the status is "no"."""
        if self._objective() != self._built_objective:
            raise InputError("the model's objective was changed; solve `native` with its own solver instead")
        run = Run(self._instance, time_limit, workers, seed, solver)
        run.method, run.reason = self.method, "the model was built by the caller"
        return supervise(run, lambda: self._run(run))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model in the format that the file name gives."""
        suffix = Path(path).suffix.lower()
        if suffix not in self.suffixes:
            advice = "the ilp model writes .lp and .mps, and the cpsat model .pb and .pbtxt"
            raise InputError(f"cannot write the {self.method} model under this name; {advice}", str(path))
        with replacing(path) as temporary:
            self._write(temporary, suffix)

    def _tighten(self, run: Run, bound: int | None) -> None:
        """Hand in the solver's bound, or None if it found the model infeasible."""
        least = self._floor if self._floor is not None else 0 if self._instance.problem.embedding else -1
        run.tighten(least if bound is None else max(bound, least))

    def _offer(self, run: Run, chosen: list[bool]) -> None:
        """Hand in the match in which these of the variables are 1."""
        cells = np.argwhere(self._possible)[np.array(chosen, np.bool_)]
        image: Array = np.full(len(self._possible), UNMATCHED, np.int32)
        image[cells[:, 0]] = cells[:, 1]
        run.offer(image, check_image(self._instance, image))

    @abstractmethod
    def _new_backend(self) -> Backend: ...

    @abstractmethod
    def _objective(self) -> object: ...

    @abstractmethod
    def _run(self, run: Run) -> None: ...

    @abstractmethod
    def _write(self, path: Path, suffix: str) -> None: ...


def solve_afresh(model_class: type[Model], run: Run) -> None:
    """Build and solve within the run's limits."""
    stop = run.stop.data

    def checkpoint() -> None:
        if stop[0]:
            raise _Stopped

    with suppress(_Stopped):
        model_class(run.instance, checkpoint, run.floor)._run(run)
