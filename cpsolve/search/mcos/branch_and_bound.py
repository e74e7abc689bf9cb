"""MCOS by best-first branch and bound on the Lagrangian relaxation of `relaxation.py`.

A node is a set of live cells. Choose a pivot cell. No chain has both a cell above and to the right of it and one below
and to the left, so each of the two branches removes one of those corners. The node with the highest bound goes first,
which keeps the overall bound falling. With scores, the best match within a chain may leave out some of its cells. So
once the live cells form a chain, one branch removes a row, and the other requires it.

Invariant: every match above the floor lies within the live cells of some open node.
"""

import heapq
import itertools
import math
import threading
from typing import NamedTuple

import numpy as np

from cpsolve.checker.certificate import REQUIRE, SPLIT
from cpsolve.checker.certificate_file import MOST_WORDS
from cpsolve.checker.matches import check_image
from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import EDGE_LABELS, PINS, SCORING, SPANS
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import in_parallel
from cpsolve.search.kernels.chains import grid_band
from cpsolve.search.kernels.gapped_chains import new_gaps
from cpsolve.search.mcos.multipliers import Setting, halve_rewards, new_alignment, new_multipliers, setting_of
from cpsolve.search.mcos.proof import Branch, Journal
from cpsolve.search.mcos.relaxation import Descent, Schedule, State, Violations, descend, refresh
from cpsolve.search.mcos.rounding import round_edge_pairs
from cpsolve.search.mcos.snapshots import Snapshot, restore, save
from specialized.kernels.bits import wide
from specialized.kernels.compiled import kernel
from specialized.kernels.lanes import LANES
from specialized.types import UNMATCHED, Array

_MOST_STORED_BYTES = 1 << 29  # for the open nodes; beyond it the search goes depth first
_MOST_STATE_BYTES = 2 << 30
_NODE_OVERHEAD_BYTES = 500
_ROOT_PHASES = 4  # the bound is reported after each
_BRANCHING_RATIO = 1.2  # a bound this many times the best value needs branching, so the root ends early
_ROOT = Schedule(rounds=250, step_size=1.5, patience=30)
_NARROWING, _NARROWING_PHASES = Schedule(rounds=250, step_size=1.5, patience=30), 4
_SECONDS_PER_BYTE, _SECONDS_PER_CELL, _SECONDS_PER_EDGE = 5e-10, 7e-10, 7e-8  # to set up, and for each round
_SECONDS_AT_ONCE, _SECONDS_PER_ROUNDED_EDGE, _SECONDS_PER_ROW = 0.008, 1e-7, 3e-8
_ANY_FLOOR, _NO_BOUND = 1 << 40, 1 << 60
_MOST_PROOF_WORDS = MOST_WORDS * 3 // 4  # leaves room for the nodes that are being worked on
_FEWEST_NODE_ROUNDS, _MOST_NODE_ROUNDS = 100, 400


class Node(NamedTuple):
    """An open node: its parent's relaxation, and the corners of the grid that it excludes. Nodes sort best first."""

    negated_bound: int  # in units
    number: int
    snapshot: Snapshot  # shared with its sibling
    excluded: tuple[tuple[slice, slice], ...]
    required: tuple[int, ...]  # rows
    proof: Branch | None
    share: float  # of the search tree, in which two siblings count the same

    @property
    def size(self) -> int:
        return self.snapshot.size + _NODE_OVERHEAD_BYTES


def fits(instance: Instance) -> bool:
    return _state_bytes(instance) <= _MOST_STATE_BYTES


def assess(instance: Instance) -> Fit:
    if not fits(instance):
        raise TooLarge(f"its tables would need more than {_MOST_STATE_BYTES >> 30} GB")
    return Fit("Lagrangian branch and bound", lambda run: BranchAndBound(run).solve())


def _state_bytes(instance: Instance) -> int:
    host_edges, pattern_edges = instance.edge_counts
    return (12 if SCORING in instance.needs else 4) * host_edges * pattern_edges + 38 * instance.cells


def _node_schedule(instance: Instance) -> Schedule:
    """The subgradient schedule of a node. More edges need more rounds; the figures were tuned on unrelated proteins."""
    rounds = max(_FEWEST_NODE_ROUNDS, min(min(instance.edge_counts) // 2, _MOST_NODE_ROUNDS))
    return Schedule(rounds, step_size=0.8 + rounds / 330, patience=3 + rounds // 15)


def _step_seconds(setting: Setting) -> float:
    """A step solves a few subproblems for each edge, and their size grows with the degrees at the end of an edge."""
    degrees = [np.diff(edges.start).ravel().astype(np.int64) for edges in (setting.host_edges, setting.pattern_edges)]
    width, height = (float(own @ own / max(own.sum(), 1)) for own in degrees)
    edges = min(len(setting.host_edges.kind), len(setting.pattern_edges.kind))
    passes = _SECONDS_PER_ROW * (setting.pattern.n + len(setting.pattern_edges.kind) // 4)
    return passes + _SECONDS_PER_EDGE * (1 + edges) * max(1.0, width * max(height, LANES) / 64)


class BranchAndBound:
    """The search, within the host's `columns` and for at most `most_nodes`. It logs its steps to `proof`, if given."""

    def __init__(
        self, run: Run, proof: Branch | None = None, most_nodes: float = math.inf, columns: slice = slice(None)
    ) -> None:
        self.run, self.proof, self.nodes_left, self.columns = run, proof, most_nodes, columns
        self.proof_words = 0
        host, pattern = run.instance.host, run.instance.pattern
        self.setting = setting_of(run.instance)
        self.open: list[Node] = []
        self.active_bounds: dict[int, int] = {}  # for each thread, the highest bound of the nodes that it holds
        self.changed = threading.Condition()
        self.numbers = itertools.count()
        self.sparse = not self.setting.scores and any(len(graph.edges) < len(graph) for graph in (host, pattern))
        # What a cell earns for a few edges, to which `_pivot` is tuned.
        self.reward = self.setting.unit * (1 + run.bound // (4 * len(pattern)) if self.setting.scores else 1)
        self.random = np.array([run.seed], np.int64)
        self.stored_bytes, self.closed_share = 0, 0.0
        self.node_schedule = _node_schedule(run.instance)
        self.step_seconds = _step_seconds(self.setting)
        self.piece_seconds = _SECONDS_AT_ONCE / 8  # the first rounds often end the search, and should not have to wait

    def solve(self) -> None:
        run, state = self.run, self._root_state()
        run.count_nodes(1)
        bound, schedule = run.bound * self.setting.unit, _ROOT
        for _ in range(_ROOT_PHASES):
            least, step_size = self._descend(state, schedule, self.proof)
            bound, schedule = min(bound, least), schedule._replace(step_size=step_size)
            run.tighten(max(run.floor, bound // self.setting.unit))
            if run.stopped:
                return
            if run.bound > _BRANCHING_RATIO * run.floor:
                break
        for node in self._children(state, bound, self.proof, 0.5):
            self._store(node)
        workers = min(run.workers, _MOST_STATE_BYTES // _state_bytes(run.instance))
        with run.gauged(lambda: self.closed_share):
            in_parallel(run, workers, self._work)

    def narrow(self, floor: int) -> None:
        """Without branching, rule out what cannot beat `floor`, even though better matches exist."""
        state, schedule = self._root_state(), _NARROWING
        assert self.proof
        for _ in range(_NARROWING_PHASES):
            least, step_size = self._take_steps(state, schedule, floor)
            schedule = schedule._replace(step_size=step_size)
            self.proof.take_from(state.journal)
            if least // self.setting.unit <= floor:
                return

    def _root_state(self) -> State:
        self.run.spend(_SECONDS_PER_BYTE * _state_bytes(self.run.instance))
        self.run.checkpoint()
        state = self._new_state()
        setting, instance = self.setting, self.run.instance
        if instance.host.directed or instance[EDGE_LABELS] or setting.scores:
            halve_rewards(setting, state.multiplier, self.run.stop)
            state.subproblem_value[:], state.stale[:] = 0, True
        else:  # all multipliers are equal, so a subproblem's value follows from the cell's smaller degree
            state.multiplier[:] = setting.unit // 2
            own, other = (
                np.diff(edges.start) * (setting.unit // 2) for edges in (setting.pattern_edges, setting.host_edges)
            )
            np.minimum(own.astype(np.int32)[:, :, None], other.astype(np.int32)[:, None, :], out=state.subproblem_value)
        state.alive[:] = False
        state.alive[:, self.columns] = allowed_pairs(self.run.instance)[:, self.columns]
        np.logical_not(state.alive, out=state.flagged)
        refresh(self.setting, state, self.run.stop)
        return state

    def _descend(self, state: State, schedule: Schedule, proof: Branch | None) -> tuple[int, float]:
        outcome = self._take_steps(state, schedule, None)
        if self.sparse and outcome[0] // self.setting.unit > max(self.run.floor, state.best_value[0]):
            self.run.spend(_SECONDS_PER_ROUNDED_EDGE * schedule.rounds * min(self.run.instance.edge_counts))
            round_edge_pairs(self.setting, state, schedule.rounds, self.random, self.run.stop)
        if proof:
            self.proof_words += proof.take_from(state.journal)
        self.run.offer(state.best, state.best_value[0])
        return outcome

    def _take_steps(self, state: State, schedule: Schedule, fixed_floor: int | None) -> tuple[int, float]:
        """Follow the schedule in pieces, between which other stages get turns. Returns a bound and a step size."""
        run, descent = self.run, Descent(0, _NO_BOUND, 0, schedule.step_size)
        while descent.rounds < schedule.rounds and not run.stopped:
            seconds = _SECONDS_PER_CELL * int((state.band.stop - state.band.first).sum()) + self.step_seconds
            rounds = min(schedule.rounds - descent.rounds, 1 + int(self.piece_seconds / seconds))
            self.piece_seconds = min(2 * self.piece_seconds, _SECONDS_AT_ONCE)
            run.spend(rounds * seconds)
            floors = (run.floor, _ANY_FLOOR) if fixed_floor is None else (fixed_floor, fixed_floor)
            until = descent.rounds + rounds
            descent = Descent(*descend(self.setting, state, descent, *floors, until, schedule.patience, run.stop))
            if fixed_floor is None:
                run.offer(state.best, state.best_value[0])
            if descent.least // self.setting.unit <= (run.floor if fixed_floor is None else fixed_floor):
                break
        return descent.least, descent.step_size

    def _work(self) -> None:
        run, state, unit = self.run, self._new_state(), self.setting.unit
        dive: list[Node] = []
        while node := self._next(dive):
            if -node.negated_bound // unit <= run.floor:
                self.closed_share += node.share
                continue
            run.count_nodes(1)
            restore(self.setting, state, node.snapshot)
            if state.gaps:
                state.gaps.required[:] = np.isin(np.arange(len(state.alive)), node.required)
            for corner in node.excluded:
                state.flagged[corner] = state.alive[corner]
            refresh(self.setting, state, run.stop)
            bound = min(-node.negated_bound, self._descend(state, self.node_schedule, node.proof)[0])
            children = self._children(state, bound, node.proof, node.share / 2) if bound // unit > run.floor else []
            self.closed_share += 0.0 if children else node.share
            dive += children

    def _store(self, node: Node) -> None:
        heapq.heappush(self.open, node)
        self.stored_bytes += node.size

    def _next(self, dive: list[Node]) -> Node | None:
        """Put this thread's new nodes in the shared queue, and take the best node. None when the search is over.

        Once the queue has reached its memory limit, a thread keeps its new nodes in `dive` and goes depth first.
        """
        run, me = self.run, threading.get_ident()
        with self.changed:
            while dive and self.stored_bytes < _MOST_STORED_BYTES:
                self._store(dive.pop(0))
            self.active_bounds.pop(me, None)
            self.changed.notify_all()
            while not (dive or self.open or run.stopped) and self.active_bounds:
                self._wait_for_nodes()
            if run.stopped:
                return None
            if self.open and not dive:
                dive.append(heapq.heappop(self.open))
                self.stored_bytes -= dive[0].size
            if dive:
                self.active_bounds[me] = max(-node.negated_bound for node in dive)
            highest = max([0, *self.active_bounds.values(), *(-node.negated_bound for node in self.open[:1])])
            run.tighten(max(run.floor, highest // self.setting.unit))
            self.nodes_left -= 1
            if self.nodes_left < 0 or self.proof_words > _MOST_PROOF_WORDS:
                run.halt()
            return dive.pop() if dive and not run.stopped else None

    def _wait_for_nodes(self) -> None:
        """Wait without the lock or a core, since the thread that will make new nodes may need both."""
        self.changed.release()
        try:
            with self.run.cores.released(self.run), self.changed:
                if self.active_bounds and not self.open:
                    self.changed.wait(0.05)
        finally:
            self.changed.acquire()

    def _children(self, state: State, bound: int, proof: Branch | None, share: float) -> list[Node]:
        row, column = _pivot(self.reward, state, np.zeros((len(state.alive) + 1, state.alive.shape[1] + 1)))
        required = tuple(np.flatnonzero(state.gaps.required).tolist()) if state.gaps else ()
        if row < 0 and state.gaps and (optional := state.alive.any(axis=1) & ~state.gaps.required).any():
            usage, kept = (state.usage * state.alive).sum(axis=1), save(self.setting, state)
            row = int(np.where(optional, np.abs(usage - usage.max() / 2), np.inf).argmin())
            without, within = proof.split(REQUIRE, row, 0) if proof else (None, None)
            return [
                Node(-bound, next(self.numbers), kept, ((slice(row, row + 1), slice(None)),), required, without, share),
                Node(-bound, next(self.numbers), kept, (), (*required, row), within, share),
            ]
        if row < 0:  # the live cells form one chain, so take them all
            image = np.where(state.alive.any(axis=1), state.alive.argmax(axis=1), UNMATCHED)
            unrestricted = self.run.instance.without(PINS, *SPANS)
            self.run.offer(image, check_image(unrestricted, image))
            return []
        above = ((slice(row + 1), slice(column, None)),)
        below = ((slice(row + 1, None), slice(column + 1)), (slice(row, row + 1), slice(column)))
        kept = save(self.setting, state)
        cases = zip((above, below), proof.split(SPLIT, row, column) if proof else (None, None), strict=True)
        return [Node(-bound, next(self.numbers), kept, corners, required, case, share) for corners, case in cases]

    def _new_state(self) -> State:
        host, pattern = self.setting.host, self.setting.pattern
        m, n, edges = pattern.n, host.n, len(pattern.right.vertex)
        notes = max(_ROOT.rounds, self.node_schedule.rounds) * (2 * edges + 2) if self.proof else 0
        chain, trial, best = np.full((3, m), -1, np.int32)
        return State(
            multiplier=new_multipliers(self.setting),
            alive=np.empty((m, n), np.bool_),
            subproblem_value=np.empty((2, m, n), np.int32),
            profit=np.empty((m, n), np.int32),
            band=grid_band(m, n),
            gaps=self.setting.scores and new_gaps(self.setting.scores, self.setting.unit),
            table=np.empty((m + 1, n + 1), np.int32),
            alignment=new_alignment(self.setting),
            after=np.empty(n + 1, np.int64),
            picked=np.empty((2, edges), np.int64),
            violations=Violations(*np.empty((3, 2 * edges), np.int64)),
            changed=np.empty((4 * edges, 3), np.int64),
            listed=np.zeros((2, m, n), np.bool_),
            chain=chain,
            usage=np.empty((m, n), np.int32),
            scratch=np.zeros((m, n), np.int32),
            flagged=np.zeros((m, n), np.bool_),
            stale=np.zeros((m, n), np.bool_),
            trial=trial,
            best=best,
            best_value=np.zeros(1, np.int64),
            journal=Journal(np.empty((notes, 2), np.int32), np.zeros(1, np.int64)),
        )


@kernel
def _pivot(reward: int, state: State, before: Array) -> tuple[int, int]:
    """The cell to branch on, or (-1, -1) if the live cells form a chain.

    It maximises the product of the weights of its two corners, where a cell weighs more the more the relaxation used
    it. `before` is scratch space for the prefix sums of the weights.
    """
    m, n = state.alive.shape
    for u in range(m):
        line = 0.0
        for v in range(n):
            if state.alive[u, v]:
                line += 1 + state.usage[u, v] * max(wide(state.profit[u, v]), 0) // reward
            before[u + 1, v + 1] = before[u, v + 1] + line
    best, pivot = 0.0, (-1, -1)
    for u in range(m):
        for v in range(n):
            above = before[u + 1, n] - before[u + 1, v]
            below = before[m, v + 1] - before[u + 1, v + 1] + before[u + 1, v] - before[u, v]
            if above * below > best:
                best, pivot = above * below, (u, v)
    return pivot
