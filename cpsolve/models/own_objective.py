"""Solving a model for an objective of the user's, which no bound of ours can narrow.

A solver may search the whole model for long without finding any solution. So it first gets only the cells of a few good
matches, among which it finds one at once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.errors import warn
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import CYCLIC
from cpsolve.graph.scoring import Scoring
from cpsolve.models.backend import USELESS_HINT, Additions, Goal, Question, Values, backend_of, tidied
from cpsolve.models.cases import part_of, starting_cells
from cpsolve.models.edge_pairs import values_in
from cpsolve.models.formulation import Formulation
from cpsolve.result import Result, Status
from cpsolve.runtime.run import Run
from specialized.types import Array

_STEPS = 1000  # of the scoring that stands in for the objective, for its largest weight


@dataclass(frozen=True, kw_only=True, repr=False)
class OwnResult(Result):
    """Its value and bound are those of the user's objective, so when minimising the bound is the lower."""

    def __post_init__(self) -> None:
        pass

    def headline(self) -> str:
        words = f"{self.problem.upper()}: {self.status}" + f", objective {self.value}" * (self.value is not None)
        return words if self.bound in (None, self.value) else f"{words} (bound {self.bound})"


class OwnObjective:
    """`kept` has the pattern edge and the host edge of each variable that `Model.kept` has given out."""

    def __init__(self, method: str, whole: Formulation, goal: Goal, kept: Mapping[Any, tuple[int, int]]) -> None:
        self._method, self._whole, self._goal, self._kept = method, whole, goal, kept
        self.best: tuple[Values, Array] | None = None  # a solution and its match
        self.bound: float | None = None
        self.proved = False

    def solve(self, additions: Additions, hinted: Additions | None, run: Run) -> None:
        """`hinted` are the additions with the user's hints as constraints."""
        run.count_variables(0)
        scoring = self._as_scoring()
        if hinted and (cells := starting_cells(run, self._whole, hinted, scoring)) is not None:
            self._ask(run, hinted, cells)
        if hinted and self.best is None:
            self._ask(run, hinted, None)
        if hinted and self.best is None and not run.stopped:
            warn(USELESS_HINT)
        for own in dict.fromkeys((None, scoring)):
            if (cells := starting_cells(run, self._whole, additions, own)) is not None:
                self._ask(run, additions, cells)
        self._ask(run, additions, None, is_final=True)

    def _ask(self, run: Run, additions: Additions, cells: Array | None, is_final: bool = False) -> None:
        run.checkpoint()
        whole, goal, ours = self._whole, self._goal, range(self._whole.program.variables)
        named = additions.named + [key for key in goal.weights if isinstance(key, int) and key in ours]
        if (part := whole if cells is None else part_of(run, whole, cells, named)) is None:
            return
        renumber = int if part is whole else whole.numbers_in(part).tolist().__getitem__
        exact = max(named, default=0) > whole.program.zero
        question = Question(run, part, additions=additions, renumber=renumber, exact=exact)
        start = self.best[0] if self.best and is_final else None
        values, bound, proved = backend_of(self._method).optimise(question, goal, start)
        if is_final:  # a "no" that contradicts a solution in hand proves nothing
            self.bound, self.proved = bound, proved and (values is not None or not self.best)
        if values is None:
            return
        check_image(run.instance, image := part.image_of([values[choice] > 0.5 for choice in range(part.program.zero)]))
        if part is not whole:
            own = {key: value for key, value in values.items() if not (isinstance(key, int) and key in ours)}
            values = values_in(whole, image) | own
        if not self.best or (goal.at(values) - goal.at(self.best[0])) * (1 if goal.maximise else -1) > 0:
            self.best = values, image

    @property
    def value(self) -> float | None:
        return tidied(self._goal.at(self.best[0])) if self.best else None

    def _as_scoring(self) -> Scoring | None:
        """The objective's terms in pairs of vertices and of edges, for the search to find a start with."""
        whole, instance, sign = self._whole, self._whole.instance, 1 if self._goal.maximise else -1
        weights, shape = np.zeros(whole.program.variables + 1), instance.edge_counts[::-1]  # the last stands for none
        for key, weight in self._goal.weights.items():
            if isinstance(key, int) and key < whole.program.variables and key != whole.program.zero:
                weights[key] = sign * weight
        by_edges = whole.kept.shape == shape and not instance.host.directed and not instance[CYCLIC]
        edge = weights[whole.kept].clip(0) if by_edges else np.zeros(shape if self._kept else ())
        for key in self._kept.keys() & self._goal.weights.keys() - {whole.program.zero}:
            edge[self._kept[key]] = max(0, sign * self._goal.weights[key])
        if instance.problem.embedding or not (largest := max(np.abs(weights).max(), edge.max(initial=0))):
            return None
        return Scoring(weights[whole.match] * _STEPS / largest, edge * _STEPS / largest, decimals=0)


def as_result(base: Result, instance: Instance, own: OwnObjective) -> Result:
    """`base` is the result of the run, which knows only the times and the stage."""
    statuses = (Status.FEASIBLE, Status.OPTIMAL) if own.best else (Status.UNKNOWN, Status.NO)
    bound = own.value if own.proved else None if own.bound is None else tidied(own.bound)
    pairs = enumerate(own.best[1].tolist()) if own.best else ()
    mapping = (
        {instance.pattern.vertices[u]: instance.host.vertices[v] for u, v in pairs if v >= 0} if own.best else None
    )
    outcome = {"outcome": "proved"} if own.proved else {}
    stages = tuple(replace(stage, value=own.value, bound=bound, **outcome) for stage in base.stages)  # type: ignore[arg-type]
    known: dict[str, Any] = {
        "status": statuses[own.proved], "value": own.value, "bound": bound, "mapping": mapping, "stages": stages,
        "proved_by": base.method if own.proved else None,
    }  # fmt: skip
    return OwnResult(**{entry.name: getattr(base, entry.name) for entry in fields(base)} | known)
