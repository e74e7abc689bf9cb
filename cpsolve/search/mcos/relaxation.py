"""The Lagrangian bound for MCOS, after Caprara and Lancia (2002) and Andonov, Malod-Dognin and Yanev (2011).

Matching a pattern edge to a host edge earns a reward. The Lagrange multipliers split that reward between the two cells
at the ends of the edge pair. Each cell then solves its own subproblem: it chooses the order-preserving set of its edge
pairs with the largest sum of multipliers, and that sum is its profit. The heaviest chain of cells bounds every match.
Subgradient steps move the multipliers until both ends of each pair make the same choice.
With scores, a pair's reward is its edge score, a cell's vertex score adds to its profit, and a chain pays for its gaps.

Invariant: the two multipliers of an edge pair are integers that sum to its reward, so the bound is valid whatever the
steps do. A cell that has been ruled out is dead. It holds the whole reward of its pairs, so that no live cell gains
from them. Its own entries are never read again, and are not kept up to date.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.chains import DEAD, Band
from cpsolve.search.kernels.gapped_chains import Gaps
from cpsolve.search.mcos.multipliers import HEAD, TAIL, Setting, align, place_of, trace_pairs
from cpsolve.search.mcos.proof import LEAST_BOUND, PRUNED, Journal, note
from cpsolve.search.mcos.worth import best_chain, flag_useless, narrow_band, own_reward, realign_alive, value_of
from specialized.kernels.bits import at, read_shared, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import Array

_RECORD, _PROFIT_ONLY = np.True_, np.False_  # as numpy values, or numba would compile once for each
_EVALUATE_EVERY = 4
_PRUNE_EVERY = 20
_REALIGN_EVERY = 50


class Schedule(NamedTuple):
    rounds: int
    step_size: float  # as a fraction of the step that would close the gap
    patience: int  # rounds without progress before the step size drops


class Descent(NamedTuple):
    """Where a run of subgradient steps stands, so that it can be paused."""

    rounds: int
    least: int  # the least bound seen, in units; it holds for the matches above the floor
    stalled: int  # rounds since the last progress
    step_size: float


class Violations(NamedTuple):
    """The edge pairs that only one of their two end cells uses. They are the non-zero entries of the subgradient."""

    side: Array  # the end that uses it
    pattern_edge: Array
    host_edge: Array


class State(NamedTuple):
    multiplier: Array  # by side and `place_of`
    alive: Array
    subproblem_value: Array  # by side and cell
    profit: Array
    band: Band
    gaps: Gaps | None
    table: Array
    alignment: Array
    after: Array
    picked: Array  # picked[side, pattern edge]: the host edge that its end cell pairs it with, or -1
    violations: Violations
    changed: Array  # rows of a side and a cell whose multipliers a step has moved
    listed: Array  # by side and cell: whether it is in `changed`
    chain: Array
    usage: Array  # how often each cell was on the chain, later rounds counting more
    scratch: Array
    flagged: Array  # the cells that are to be removed
    stale: Array  # the cells that have lost a multiplier, and whose subproblem must be solved again
    trial: Array
    best: Array
    best_value: Array
    journal: Journal


@inline
def _solve_subproblem(setting: Setting, state: State, side: int, u: int, v: int, record: np.bool_) -> None:
    """Align the edges on one side of a cell and update its profit. `record` also notes the pairs chosen."""
    total = align(setting, state.multiplier, state.alignment, side, u, v)
    state.profit[at(u), at(v)] += total - state.subproblem_value[at(side), at(u), at(v)]
    state.subproblem_value[at(side), at(u), at(v)] = total
    if record:
        trace_pairs(setting, state.alignment, side, u, v, state.picked[side])


@inline
def _solve_both_subproblems(setting: Setting, state: State, u: int, v: int, record: np.bool_) -> None:
    for side in range(2):
        _solve_subproblem(setting, state, side, u, v, record)


@helper
def _remove(setting: Setting, state: State, u: int, v: int) -> None:
    """Make a cell dead, set the multipliers at the other ends of its edge pairs to 0, and mark those cells stale."""
    own, other = setting.pattern_edges, setting.host_edges
    state.alive[u, v], state.profit[u, v] = False, DEAD
    for side in range(2):
        for row in range(own.start[side, u], own.start[side, u + 1]):
            e = own.edge[side, row]
            for column in range(other.start[side, v], other.start[side, v + 1]):
                f = other.edge[side, column]
                far = place_of(setting, 1 - side, e, f)
                if state.multiplier[1 - side, far]:
                    state.multiplier[1 - side, far] = 0
                    state.stale[own.ends[1 - side, e], other.ends[1 - side, f]] = True


@helper
def _remove_flagged(setting: Setting, state: State, stop: Array) -> None:
    """Remove the flagged cells, then solve again the subproblems that lost a multiplier.

    If it is stopped, the state is left inconsistent and must be discarded.
    """
    height, width = state.alive.shape
    for u in range(height):
        if read_shared(stop):
            return
        for v in range(width):
            if state.flagged[u, v]:
                _remove(setting, state, u, v)
                state.flagged[u, v] = False
    for u in range(height):
        if read_shared(stop):
            return
        for v in range(width):
            if state.stale[u, v] and state.alive[u, v]:
                _solve_both_subproblems(setting, state, u, v, _PROFIT_ONLY)
            state.stale[u, v] = False
    narrow_band(state.profit, state.band, state.gaps)


@helper
def keep_if_best(setting: Setting, state: State, image: Array) -> int:
    value = value_of(setting, setting.scores, image)
    if value > state.best_value[0]:
        state.best_value[0] = value
        for u in range(len(image)):
            state.best[u] = image[u]
    return value


@helper
def _improve_chain(setting: Setting, state: State, stop: Array) -> None:
    """Realign within the live cells for as long as it helps."""
    image, value = state.chain, -1
    while True:
        realign_alive(
            setting, state.gaps, state.band, state.alive, image, state.scratch, state.table, state.trial, stop
        )
        image = state.trial
        previous, value = value, keep_if_best(setting, state, image)
        if value <= previous:
            return


@inline
def _list_violations(setting: Setting, state: State) -> int:
    """Fill `state.violations`, and return their number."""
    picked, violations, count = state.picked, state.violations, 0
    for e in range(picked.shape[1]):
        picked[TAIL, e] = picked[HEAD, e] = -1
    for u in range(len(state.chain)):
        if state.chain[u] >= 0:
            _solve_both_subproblems(setting, state, u, wide(state.chain[u]), _RECORD)
    for e in range(picked.shape[1]):
        if picked[TAIL, e] == picked[HEAD, e]:
            continue
        for side in range(2):
            if picked[side, e] >= 0:
                violations.side[count], violations.pattern_edge[count], violations.host_edge[count] = (
                    side,
                    e,
                    picked[side, e],
                )
                count += 1
    return count


@inline
def _list_changed(setting: Setting, state: State, count: int) -> int:
    """Fill `state.changed` with both ends of the violated pairs, each once, and return their number."""
    own, other, violations, cells = setting.pattern_edges, setting.host_edges, state.violations, 0
    for side in range(2):
        for index in range(count):
            u, v = (
                at(own.ends[side, at(violations.pattern_edge[index])]),
                at(other.ends[side, at(violations.host_edge[index])]),
            )
            state.changed[at(cells), 0], state.changed[at(cells), 1], state.changed[at(cells), 2] = side, u, v
            cells += 1 - state.listed[side, u, v]
            state.listed[side, u, v] = True
    return cells


@inline
def _step(setting: Setting, state: State, count: int, size: int) -> None:
    """Take a subgradient step: move reward from the end that uses a pair to the end that does not."""
    other, violations = setting.host_edges, state.violations
    for index in range(count):
        side, e, f = violations.side[index], violations.pattern_edge[index], violations.host_edge[index]
        near, far = at(place_of(setting, side, e, f)), at(place_of(setting, 1 - side, e, f))
        moved = min(size, state.multiplier[at(side), near])
        state.multiplier[at(side), near] -= moved
        state.multiplier[at(1 - side), far] += moved
        note(state.journal, e * len(other.kind) + f, wide(state.multiplier[TAIL, near if side == TAIL else far]))
    cells = _list_changed(setting, state, count)
    for index in range(cells):
        side, u, v = state.changed[index, 0], state.changed[index, 1], state.changed[index, 2]
        state.listed[side, u, v] = False
        _solve_subproblem(setting, state, side, u, v, _PROFIT_ONLY)


@kernel
def refresh(setting: Setting, state: State, stop: Array) -> None:
    """Compute the profits from `subproblem_value` and `alive`, and then remove the flagged cells."""
    for u in range(setting.pattern.n):
        for v in range(setting.host.n):
            earned = (
                own_reward(setting, setting.scores, u, v)
                + state.subproblem_value[TAIL, u, v]
                + state.subproblem_value[HEAD, u, v]
            )
            state.profit[u, v], state.usage[u, v] = earned if state.alive[u, v] else DEAD, 0
    _remove_flagged(setting, state, stop)


@kernel
def descend(
    setting: Setting,
    state: State,
    descent: Descent,
    floor: int,
    most_floor: int,
    rounds: int,
    patience: int,
    stop: Array,
) -> tuple[int, int, int, float]:
    """Take subgradient steps up to round `rounds`, and return the fields of the descent then.

    Matches found on the way raise the floor, up to `most_floor`. The steps end early if the bound falls to the floor.
    """
    first, least, stalled, step_size = descent
    for turn in range(first, rounds):
        if read_shared(stop):
            break
        bound = best_chain(state.profit, state.band, state.gaps, state.table, state.chain)
        stalled += 1
        if bound < least:
            least, stalled = bound, 0
            note(state.journal, wide(LEAST_BOUND), wide(0))
        elif stalled >= patience:
            step_size, stalled = step_size * 0.7, 0
        if turn % _EVALUATE_EVERY == 0:
            keep_if_best(setting, state, state.chain)
        needed = (max(floor, min(state.best_value[0], most_floor)) + 1) * setting.unit
        if least < needed:
            break
        for u in range(len(state.chain)):
            if state.chain[u] >= 0:
                state.usage[u, state.chain[u]] += turn + 1
        count = _list_violations(setting, state)
        _step(setting, state, count, 1 + int(step_size * (bound - needed + setting.unit) / max(count, 1)))
        if turn % _REALIGN_EVERY == 2:
            _improve_chain(setting, state, stop)
        if turn % _PRUNE_EVERY == _PRUNE_EVERY - 1:
            best_chain(state.profit, state.band, state.gaps, state.table, state.trial)
            note(state.journal, wide(PRUNED), wide(0))
            flag_useless(state.profit, state.band, state.gaps, state.table, needed, state.after, state.flagged)
            _remove_flagged(setting, state, stop)
    return rounds, least, stalled, step_size
