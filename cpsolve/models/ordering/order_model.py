"""A total order in CP-SAT: an integer place for each vertex, and clauses over Booleans for "u is before v".

Only the pairs that a clause mentions get a Boolean. The places make those transitive, with far fewer constraints than a
clause for each triple would take.
"""

import numpy as np
from ortools.sat.python import cp_model

from cpsolve.errors import CpsolveError, TooLarge
from cpsolve.runtime.ordering_run import OrderingRun
from cpsolve.runtime.supervise import Task
from specialized.types import Array

MOST_VERTICES = 3000
MOST_LITERALS = 30_000_000
_CLAUSES_AT_ONCE = 1 << 15
# Presolve, probing and the LP only cost time on these clauses.
_SETTINGS = (
    "cp_model_presolve: false cp_model_probing_level: 0 linearization_level: 0 symmetry_level: 0 num_workers: 1 "
    "catch_sigint_signal: false"
)


def require_few_vertices(n: int) -> None:
    if n > MOST_VERTICES:
        raise TooLarge(f"the model takes up to {MOST_VERTICES:,} vertices, not {n:,}")


class OrderModel:
    """A literal is a variable's number, or ~number for its negation. Vertex v has the side v and the place n + v."""

    def __init__(self, run: OrderingRun) -> None:
        self._run, self._n = run, (n := len(run.question.graph))
        self.native, self._variables, self._literals = cp_model.CpModel(), 0, 0
        self._pair = np.full((n, n), -1, np.int32)  # the variable of u < v, where there is one yet
        self.booleans(n)
        self.merge(f"variables{{domain:[0,{n - 1}]}}" * n)
        self._variables += n

    def merge(self, text: str) -> None:
        self._run.checkpoint()
        self.native.proto.merge_text_format(text)

    def booleans(self, count: int) -> Array:
        self.merge("variables{domain:[0,1]}" * count)
        self._variables += count
        return np.arange(self._variables - count, self._variables)

    def before(self, first: Array, second: Array) -> Array:
        """The literals that say that each first vertex comes before its second."""
        n, low, high = self._n, np.minimum(first, second), np.maximum(first, second)
        u, v = np.divmod(np.unique((low * n + high)[self._pair[low, high] < 0]), max(n, 1))
        self._pair[u, v] = new = self.booleans(len(u))
        # Places may tie, and ties go by the old order.
        earlier, later, gap = n + np.append(u, v), n + np.append(v, u), np.repeat([0, 1], len(u))
        template = f"constraints{{enforcement_literal:%d linear{{vars:[%d,%d] coeffs:[-1,1] domain:[%d,{n}]}}}}"
        self._add(np.column_stack([np.append(new, ~new), earlier, later, gap]), template)
        return np.where(first < second, self._pair[low, high], ~self._pair[low, high])

    def add_clauses(self, literals: Array) -> None:
        """In each row, one literal must hold."""
        self._add(literals, f"constraints{{bool_or{{literals:[{','.join(['%d'] * literals.shape[1])}]}}}}")

    def _add(self, rows: Array, template: str) -> None:
        self._literals += rows.size
        if self._literals > MOST_LITERALS:
            raise TooLarge(f"the model would have more than {MOST_LITERALS:,} literals")
        for part in (rows[start : start + _CLAUSES_AT_ONCE] for start in range(0, len(rows), _CLAUSES_AT_ONCE)):
            self.merge(template * len(part) % tuple(part.ravel().tolist()))

    def solve(self) -> tuple[Array, Array] | None:
        """The vertices in order and the side of each, or None if there is no solution."""
        run, solver, n = self._run, cp_model.CpSolver(), self._n
        solver.parameters.merge_text_format(f"{_SETTINGS} random_seed: {run.seed}")
        outcome: list[cp_model.CpSolverStatus] = []
        task = Task(lambda: outcome.append(solver.solve(self.native)))
        while not task.wait(0.02):
            if run.stop[0]:
                solver.stop_search()
        run.nodes += solver.num_branches
        if outcome[0] == cp_model.INFEASIBLE:
            return None
        if outcome[0] != cp_model.OPTIMAL:
            run.checkpoint()
            raise CpsolveError("CP-SAT ended without a proof, although it was given no limit")
        values = np.array(list(solver.response_proto.solution), np.int64)
        return values[n : 2 * n].argsort(kind="stable"), values[:n] > 0
