"""A model that users can extend, write out and solve."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from cpsolve.dispatch.solving import run_alone
from cpsolve.dispatch.stages import parameters_of
from cpsolve.errors import InputError, warn
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import position_in
from cpsolve.graph.restrictions import SCORING
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.models.backend import FOREIGN, USELESS_HINT, Additions, Goal, Values, backend_of, tidied
from cpsolve.models.edge_pairs import edge_number, keeping_choices, values_in
from cpsolve.models.formulation import Formulation
from cpsolve.models.size import check_model_size
from cpsolve.output import replacing
from cpsolve.result import Interrupted, Result, Status
from cpsolve.runtime.run import Run
from specialized.types import Stopped

_REASON = "the model was built by the caller"
_OWN_REASON = f"{_REASON}, with an objective of their own"


class Model:
    """An exact model of one instance, as `build_model` returns it.

    Attributes:
        native: The `CpModel` of OR-Tools or the `LpProblem` of PuLP. Add constraints, variables and hints to it,
            or give it another objective.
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
        self._counts_exactly = not self._whole.kept.size
        self._kept: dict[tuple[int, int], Any] = {}
        self._answer: Callable[[], Values] | None = None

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

    def kept(self, pattern_edge: tuple[Any, Any], host_edge: tuple[Any, Any]) -> Any:
        """The 0-1 variable that says that a pattern edge goes to a host edge.

        Args:
            pattern_edge: The names of its two ends.
            host_edge: Likewise.

        Returns:
            A variable of `native`, which is fixed to 0 if that is impossible.

        Raises:
            InputError: The pattern or the host has no such edge.
        """
        instance = self._whole.instance
        pair = edge_number(instance.pattern, "pattern", pattern_edge), edge_number(instance.host, "host", host_edge)
        if pair not in self._kept:
            found = keeping_choices(self._whole, *pair)
            self._kept[pair] = self._native.variable(found) if isinstance(found, int) else self._native.any_of(found)
        return self._kept[pair]

    def value_of(self, variable: Any) -> Any:
        """The value of a variable in the last answer.

        Args:
            variable: One from `match` or `kept`, one that you added to `native`, or a linear expression of them.

        Returns:
            The number, as an int if it is whole.

        Raises:
            InputError: The last solve gave no match, or the variable was not part of it.
        """
        if self._answer is None:
            raise InputError("there are no values, since the model has not been solved or its answer has no match")
        expression, values = self._native.linear(variable), self._answer()
        if not expression.weights.keys() <= values.keys():
            raise InputError("this variable was in no constraint of the last solve; solve the model again")
        return tidied(expression.at(values))

    def value(self) -> Any:
        """The built objective as an expression, for use in a constraint or in your own objective.

        Returns:
            A linear expression of `native` for the common edges in mcos, the matched vertices in mcois, or the score.
            CP-SAT takes it in a constraint only if all scores are whole.

        Raises:
            InputError: The problem is osi or oisi, which have no objective.
        """
        if (objective := self._whole.program.objective) is None:
            raise InputError(f"{self._whole.instance.problem} has no objective")
        worth = self._whole.instance.objective
        weights = [1, *map(worth.amount, objective[1])]
        return self._native.weighted_sum([self._whole.program.zero, *objective[0]], weights) + worth.shown(0)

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

        It maximises or minimises whatever objective `native` has. Its hints are tried first.

        Args:
            time_limit: Seconds, after which the best match so far is returned.
            workers: The number of threads. The default is one for each core.
            seed: With one worker, the same seed gives the same result.
            solver: For an ILP, as for `solve`.
            solver_parameters: Parameters of CP-SAT or of the ILP solver, by its own names.

        Returns:
            The answer. If the constraints leave no match at all, its status is "no". With an objective of
            your own, `value` and `bound` are those of that objective.

        Raises:
            InputError: A variable of another model was used, or the solver cannot settle the constraints.
        """
        solver = solver if self.method == "ilp" else None
        parameters = parameters_of(self.method, solver, solver_parameters)
        instance, self._native.model, self._answer = self._whole.instance, self.native, None

        def new_run(seconds: float | None) -> Run:
            run = Run(instance, seconds, workers, seed, solver, parameters)
            run.method = self.method
            return run

        run, goal = new_run(time_limit), self._native.objective()
        if goal != self._built_objective and (goal or not instance.problem.embedding):
            return self._solve_for(goal or Goal({}, 0, True), run)
        result = self._solve_as_built(run)
        if result.status is not Status.NO or SCORING not in instance.needs or instance.goal:
            return result
        # A run holds no value below that of the pins alone, but constraints can force one.
        result = self._solve_for(self._native.linear(self.value()), new_run(run.seconds_left))
        return replace(result, status=Status.YES) if instance.k is not None and result.mapping is not None else result

    def _solve_as_built(self, run: Run) -> Result:
        with loading():
            from cpsolve.models.widening import Widening
        additions, hinted = self._additions_and_hinted()
        found = [additions]  # the last of these that has values has those of the best match

        def work(stage: Run) -> None:
            if hinted:
                found.insert(0, hinted)
                with suppress(Stopped):
                    Widening(stage.child(stage.instance), self.method, self._whole, hinted).solve(first_match=True)
                stage.checkpoint()
                if stage.image is None:
                    warn(USELESS_HINT)
            Widening(stage, self.method, self._whole, additions).solve()

        try:
            return run_alone(run, self.method, _REASON, work, None)
        finally:
            if run.image is not None:
                own: Values = next((one.values for one in found[::-1] if one.values), {})
                self._keep(partial(values_in, self._whole, run.image), own)

    def _solve_for(self, goal: Goal, run: Run) -> Result:
        with loading():
            from cpsolve.models.own_objective import OwnObjective, as_result
        instance = self._whole.instance
        additions, hinted = self._additions_and_hinted()
        kept = {next(iter(self._native.linear(variable).weights)): pair for pair, variable in self._kept.items()}
        own = OwnObjective(self.method, self._whole, goal, kept)
        run.never_settle()

        def finished(base: Result) -> Result:
            if own.best:
                self._keep(dict, own.best[0])
            return as_result(base, instance, own)

        try:
            return finished(run_alone(run, self.method, _OWN_REASON, partial(own.solve, additions, hinted), None))
        except Interrupted as interruption:
            raise Interrupted(finished(interruption.result)) from None

    def _keep(self, ours: Callable[[], Values], own: Values) -> None:
        self._answer = cache(lambda: ours() | own)
        self._native.remember(self._answer)

    def _additions_and_hinted(self) -> tuple[Additions, Additions | None]:
        """The additions, and the same with the hints as constraints if there are any."""
        hints = self._native.hints()
        return self._native.additions(), self._native.additions(hints) if hints else None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model for another solver. With `k` it has a row that asks for that value.

        Args:
            path: A name that ends in .lp or .mps for an ILP, and in .pb or .pbtxt for CP-SAT.

        Raises:
            InputError: The ending does not fit this model, or the file cannot be written.
        """
        suffix = Path(path).suffix.lower()
        if suffix not in self.suffixes:
            advice = "the ilp model writes .lp and .mps, the cpsat model .pb and .pbtxt, and write_cnf .cnf"
            raise InputError(f"cannot write the {self.method} model under this name; {advice}", str(path))
        self._native.model = self.native
        with suppress(InputError):  # a model that `solve` refuses can still be written
            self._count_exactly()
        if getattr(self.native, "has_foreign", False):
            raise InputError(FOREIGN)
        with replacing(path) as temporary:
            self._native.write(temporary, suffix, self._whole.reaching_k())

    def _count_exactly(self) -> None:
        """Once the user may have named the variable of a pair of edges, a file gets the rows that make those exact."""
        native = self._native
        if not self._counts_exactly and (
            native.objective() != self._built_objective or native.additions().uses_auxiliaries
        ):
            native.require(self._whole.exact_count())
            self._counts_exactly = True
