"""A model that users can extend, write out and solve."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from cpsolve.dispatch.solving import run_alone
from cpsolve.dispatch.stages import parameters_of
from cpsolve.errors import InputError
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import position_in
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.models.backend import Additions, backend_of
from cpsolve.models.formulation import Formulation
from cpsolve.models.size import check_model_size
from cpsolve.output import replacing
from cpsolve.problem import Problem
from cpsolve.result import Result
from cpsolve.runtime.run import Run


class Model:
    """An exact model of one instance, as `build_model` returns it.

    Attributes:
        native: The `CpModel` of OR-Tools or the `LpProblem` of PuLP. Add constraints and variables to it. Do not
            replace its objective.
        method: "cpsat" or "ilp".
        suffixes: The endings of the file names that `write` takes.

    Examples:
        >>> import cpsolve
        >>> model = cpsolve.build_model("mcos", "0-1 1-2 2-3", "0-1 1-2")
        >>> _ = model.native.add(model.match(1, 0) == 1)
        >>> model.solve().value
        1
        >>> _ = model.native.add(model.value() >= 2)
        >>> print(model.solve().status)
        no
    """

    method: str
    suffixes: tuple[str, ...]
    native: Any

    def __init__(self, instance: Instance, method: str) -> None:
        check_model_size(instance, method, solving=False)
        self.method, self.suffixes = method, backend_of(method).SUFFIXES
        self._whole = Formulation(instance, lambda: None)
        names = [f"match_{u}_{v}" for u, v in np.argwhere(self._whole.possible).tolist()]
        self._native = backend_of(method).native(self._whole.program, [*names, "impossible"])
        self.native = self._native.model
        self._built_objective = self._native.objective()
        self._counts_exactly = instance.problem is not Problem.MCOS

    def match(self, pattern_vertex: Any, host_vertex: Any) -> Any:
        """The 0-1 variable that says that a pattern vertex goes to a host vertex.

        Args:
            pattern_vertex: Its name.
            host_vertex: Its name.

        Returns:
            A variable of `native`, which is fixed to 0 if that pair is impossible.

        Raises:
            InputError: The pattern or the host has no vertex of that name.
        """
        instance = self._whole.instance
        u, v = position_in(instance.pattern, "pattern", pattern_vertex), position_in(instance.host, "host", host_vertex)
        return self._native.variable(int(self._whole.match[u, v]))

    def value(self) -> Any:
        """The objective as an expression, for use in a constraint.

        Returns:
            A linear expression of `native` for the common edges in mcos, or the matched vertices in mcois.

        Raises:
            InputError: The problem is osi or oisi, which have no objective.
        """
        if (objective := self._whole.program.objective) is None:
            raise InputError(f"{self._whole.instance.problem} has no objective")
        return self._native.weighted_sum([self._whole.program.zero, *objective[0]], [1, *objective[1]])

    @checks_keywords
    def solve(
        self,
        time_limit: float | None = None,
        workers: int | None = None,
        seed: int = 0,
        solver: str | None = None,
        solver_parameters: Mapping[str, Any] | None = None,
    ) -> Result:
        """Solve with the added constraints. There is no cross-check, since no other method knows them.

        Args:
            time_limit: Seconds, after which the best match so far is returned.
            workers: The number of threads. The default is one for each core.
            seed: With one worker, the same seed gives the same result.
            solver: For an ILP, as for `solve`.
            solver_parameters: Parameters of CP-SAT or of the ILP solver, by its own names.

        Returns:
            The answer. If the constraints leave no match at all, its status is "no".

        Raises:
            InputError: The objective was replaced, or the solver cannot settle the constraints.
        """
        solver = solver if self.method == "ilp" else None
        parameters = parameters_of(self.method, solver, solver_parameters)
        run = Run(self._whole.instance, time_limit, workers, seed, solver, parameters)
        run.method = self.method
        self._native.model = self.native
        if self._native.objective() != self._built_objective:
            raise InputError("the model's objective was changed; solve `native` with its own solver instead")
        with loading():
            from cpsolve.models.widening import Widening

        def work(stage: Run) -> None:
            Widening(stage, self.method, self._whole, self._additions()).solve()

        return run_alone(run, self.method, "the model was built by the caller", work, None)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model for another solver.

        Args:
            path: A name that ends in .lp or .mps for an ILP, and in .pb or .pbtxt for CP-SAT.

        Raises:
            InputError: The ending does not fit this model, or the file cannot be written.
        """
        suffix = Path(path).suffix.lower()
        if suffix not in self.suffixes:
            advice = "the ilp model writes .lp and .mps, and the cpsat model .pb and .pbtxt"
            raise InputError(f"cannot write the {self.method} model under this name; {advice}", str(path))
        self._native.model = self.native
        with suppress(InputError):  # a model that `solve` refuses can still be written
            self._additions()
        with replacing(path) as temporary:
            self._native.write(temporary, suffix)

    def _additions(self) -> Additions:
        """Once a constraint mentions the objective's variables, the model gets the rows that make them exact."""
        additions = self._native.additions()
        if self._counts_exactly or not additions.uses_auxiliaries:
            return additions
        self._native.require(self._whole.exact_count())
        self._counts_exactly = True
        return self._native.additions()
