"""MCOS by branch and bound on the Lagrangian relaxation.

No match has both a cell above and right of a pivot and one below and left of it, so each branch gives up one
of those two corners. The node with the highest bound goes first, which keeps the overall bound falling.
"""

import heapq
import itertools
import math
import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cpsolve.checker.certificate import MOST_WORDS, SPLIT
from cpsolve.checker.matches import check_image
from cpsolve.graph import OrderedGraph, per_graph
from cpsolve.graph.instance import Instance
from cpsolve.runtime.arrays import arrays
from cpsolve.runtime.link_kinds import arcs_kept, graph_arrays
from cpsolve.runtime.restrictions import allowed_pairs
from cpsolve.runtime.run import Run
from cpsolve.runtime.supervise import in_parallel
from cpsolve.search.mcos.chains import Band
from cpsolve.search.mcos.proof import Branch, Journal
from cpsolve.search.mcos.relaxation import Disputes, Edges, Schedule, Setting, State, descend, load
from cpsolve.search.mcos.rounding import round_edge_pairs
from specialized.graphs import degrees, owners
from specialized.kernels.compiled import kernel
from specialized.types import UNMATCHED, Array

_MOST_STORED_BYTES = 1 << 28  # for the open nodes; beyond it the search goes depth first
_MOST_STATE_BYTES = 1 << 30
_NODE_OVERHEAD_BYTES = 500
_ROOT_STAGES = 4  # the bound is reported after each
_ROOT = Schedule(rounds=250, pace=1.5, patience=30)
_NARROWING, _NARROWING_STAGES = Schedule(rounds=250, pace=1.5, patience=30), 4
_ANY_FLOOR = 1 << 40
_MOST_PROOF_WORDS = MOST_WORDS * 3 // 4  # the nodes in hand still add theirs
_NODE = Schedule(rounds=100, pace=1.0, patience=10)


class Node(NamedTuple):
    negated_bound: int  # in units
    number: int
    share: Array
    alive: Array
    given_up: tuple[tuple[slice, slice], ...]
    proof: Branch | None


def fits(instance: Instance) -> bool:
    return _state_bytes(instance) <= _MOST_STATE_BYTES


def solve(run: Run) -> None:
    BranchAndBound(run).solve()


def unit_for(instance: Instance) -> int:
    """Shares must fit 16 bits, and twice the total reward must stay above DEAD."""
    return max(2, min(1 << 13, (1 << 27) // max(1, min(instance.sizes))) & ~1)


def _state_bytes(instance: Instance) -> int:
    host_edges, pattern_edges = instance.sizes
    return 2 * host_edges * pattern_edges + 36 * len(instance.host) * len(instance.pattern)


@per_graph
def _edges(graph: OrderedGraph) -> Edges:
    plain = arrays(graph)
    ends = np.array([owners(plain.right), plain.right.vertex], np.int64)
    return Edges(np.array([plain.right.start, plain.left.start]), ends.argsort(kind="stable"), ends, plain.right.kind)


def setting_of(instance: Instance) -> Setting:
    host, pattern = graph_arrays(instance)
    host_edges = _edges(instance.host)._replace(kind=host.right.kind)
    pattern_edges = _edges(instance.pattern)._replace(kind=pattern.right.kind)
    return Setting(host, pattern, host_edges, pattern_edges, unit_for(instance))


class BranchAndBound:
    """With a `proof`, the search is written down there. It ends after `most_nodes`, and keeps to the `columns`."""

    def __init__(
        self, run: Run, proof: Branch | None = None, most_nodes: float = math.inf, columns: slice = slice(None)
    ) -> None:
        self.run, self.proof, self.nodes_left, self.columns = run, proof, most_nodes, columns
        self.proof_words = 0
        host, pattern = run.instance.host, run.instance.pattern
        self.setting = setting_of(run.instance)
        self.open: list[Node] = []
        self.in_hand: dict[int, int] = {}  # the bound of the work that each thread holds
        self.changed = threading.Condition()
        self.numbers = itertools.count()
        self.sparse = any(len(graph.edges) < len(graph) for graph in (host, pattern))
        self.random = np.array([run.seed], np.int64)
        node_bytes = 2 * len(host.edges) * len(pattern.edges) + len(host) * len(pattern) + _NODE_OVERHEAD_BYTES
        self.most_open = max(2, _MOST_STORED_BYTES // node_bytes)

    def solve(self) -> None:
        run, state = self.run, self._root_state()
        bound, schedule = run.bound * self.setting.unit, _ROOT
        for _ in range(_ROOT_STAGES):
            least, pace = self._descend(state, schedule, self.proof)
            bound, schedule = min(bound, least), schedule._replace(pace=pace)
            run.tighten(max(run.floor, bound // self.setting.unit))
            if run.stopped:
                return
        self.open = self._children(state, bound, self.proof)
        workers = min(run.workers, _MOST_STATE_BYTES // _state_bytes(run.instance))
        in_parallel(run, workers, self._work)

    def narrow(self, floor: int) -> None:
        """Without branching, rule out what cannot beat `floor`, even though better matches exist."""
        state, schedule = self._root_state(), _NARROWING
        assert self.proof
        for _ in range(_NARROWING_STAGES):
            least, pace = descend(self.setting, state, floor, floor, *schedule, self.run.stop)
            schedule = schedule._replace(pace=pace)
            self.proof.take_from(state.journal)
            if least // self.setting.unit <= floor:
                return

    def _root_state(self) -> State:
        state = self._new_state()
        arcs = arcs_kept(self.setting.pattern_edges.kind[:, None], self.setting.host_edges.kind)
        np.multiply(arcs, np.int16(self.setting.unit // 2), out=state.share)
        state.alive[:] = False
        state.alive[:, self.columns] = allowed_pairs(self.run.instance)[:, self.columns]
        np.logical_not(state.alive, out=state.dying)
        load(self.setting, state, self.run.stop)
        return state

    def _descend(self, state: State, schedule: Schedule, proof: Branch | None) -> tuple[int, float]:
        outcome = descend(self.setting, state, self.run.floor, _ANY_FLOOR, *schedule, self.run.stop)
        if self.sparse and outcome[0] // self.setting.unit > max(self.run.floor, state.best_value[0]):
            round_edge_pairs(self.setting, state, schedule.rounds, self.random, self.run.stop)
        if proof:
            self.proof_words += proof.take_from(state.journal)
        self.run.offer(state.best, state.best_value[0])
        return outcome

    def _work(self) -> None:
        run, state, unit = self.run, self._new_state(), self.setting.unit
        dive: list[Node] = []
        while node := self._next(dive):
            if -node.negated_bound // unit <= run.floor:
                continue
            state.share[:], state.alive[:] = node.share, node.alive
            for corner in node.given_up:
                state.dying[corner] = node.alive[corner]
            load(self.setting, state, run.stop)
            bound = min(-node.negated_bound, self._descend(state, _NODE, node.proof)[0])
            if bound // unit > run.floor:
                dive += self._children(state, bound, node.proof)

    def _next(self, dive: list[Node]) -> Node | None:
        """Share this thread's new nodes and take the best; once memory is short, keep them and go depth first."""
        run, me = self.run, threading.get_ident()
        with self.changed:
            while dive and len(self.open) < self.most_open:
                heapq.heappush(self.open, dive.pop(0))
            self.in_hand.pop(me, None)
            self.changed.notify_all()
            while not (dive or self.open or run.stopped) and self.in_hand:
                self.changed.wait(0.05)
            if run.stopped:
                return None
            if self.open and not dive:
                dive.append(heapq.heappop(self.open))
            if dive:
                self.in_hand[me] = max(-node.negated_bound for node in dive)
            highest = max([0, *self.in_hand.values(), *(-node.negated_bound for node in self.open[:1])])
            run.tighten(max(run.floor, highest // self.setting.unit))
            self.nodes_left -= 1
            if self.nodes_left < 0 or self.proof_words > _MOST_PROOF_WORDS:
                run.halt()
            return dive.pop() if dive and not run.stopped else None

    def _children(self, state: State, bound: int, proof: Branch | None) -> list[Node]:
        row, column = _pivot(state.alive, state.usage, np.zeros((len(state.alive) + 1, state.alive.shape[1] + 1)))
        if row < 0:  # the live cells form one chain, so take them all
            image = np.where(state.alive.any(axis=1), state.alive.argmax(axis=1), UNMATCHED)
            unrestricted = replace(self.run.instance, pins={}, max_span=None, max_duration=None)
            self.run.offer(image, check_image(unrestricted, image))
            return []
        above = ((slice(row + 1), slice(column, None)),)
        below = ((slice(row + 1, None), slice(column + 1)), (slice(row, row + 1), slice(column)))
        share, alive = state.share.copy(), state.alive.copy()
        cases = zip((above, below), proof.split(SPLIT, row, column) if proof else (None, None), strict=True)
        return [Node(-bound, next(self.numbers), share, alive, corners, case) for corners, case in cases]

    def _new_state(self) -> State:
        host, pattern = self.setting.host, self.setting.pattern
        m, n, edges = pattern.n, host.n, len(pattern.right.vertex)
        busiest = [1 + max(degrees(graph.left).max(), degrees(graph.right).max()) for graph in (host, pattern)]
        notes = _ROOT.rounds * (2 * edges + 2) if self.proof else 0
        first, stop = np.empty((2, m), np.int64)
        chain, trial, best = np.full((3, m), -1, np.int32)
        return State(
            share=np.empty((edges, len(host.right.vertex)), np.int16),
            alive=np.empty((m, n), np.bool_),
            collected=np.empty((2, m, n), np.int32),
            profit=np.empty((m, n), np.int32),
            band=Band(first, stop),
            table=np.empty((m + 1, n + 1), np.int32),
            inner=np.empty(max(busiest[0] * busiest[1], n + 1), np.int64),
            picked=np.empty((2, edges), np.int64),
            disputes=Disputes(*np.empty((3, 2 * edges), np.int64)),
            chain=chain,
            usage=np.empty((m, n), np.int32),
            scratch=np.zeros((m, n), np.int32),
            dying=np.zeros((m, n), np.bool_),
            stale=np.zeros((m, n), np.bool_),
            trial=trial,
            best=best,
            best_value=np.zeros(1, np.int64),
            journal=Journal(np.empty((notes, 2), np.int32), np.zeros(1, np.int64)),
        )


@kernel
def _pivot(alive: Array, usage: Array, before: Array) -> tuple[int, int]:
    """The cell whose two corners were both used most by the relaxation; (-1, -1) if no two live cells clash."""
    m, n = alive.shape
    for u in range(m):
        line = 0.0
        for v in range(n):
            line += usage[u, v] + 1.0 if alive[u, v] else 0.0
            before[u + 1, v + 1] = before[u, v + 1] + line
    best, pivot = 0.0, (-1, -1)
    for u in range(m):
        for v in range(n):
            above = before[u + 1, n] - before[u + 1, v]
            below = before[m, v + 1] - before[u + 1, v + 1] + before[u + 1, v] - before[u, v]
            if above * below > best:
                best, pivot = above * below, (u, v)
    return pivot
