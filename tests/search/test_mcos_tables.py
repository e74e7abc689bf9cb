"""The vectorised tables of the MCOS relaxation, at widths on both sides of a lane."""

import random

import numpy as np
import pytest

from cpsolve.graph.instance import make_instance
from cpsolve.runtime.run import Run
from cpsolve.search.mcos.branch_and_bound import BranchAndBound
from cpsolve.search.mcos.relaxation import Descent, descend, refresh
from cpsolve.search.mcos.snapshots import restore, save
from tests.oracle import random_graph

START = Descent(0, 1 << 60, 0, 1.5)


def heaviest_chain(weights):
    table = np.zeros(np.add(weights.shape, 1), int)
    for row, column in np.ndindex(weights.shape):
        table[row + 1, column + 1] = max(
            table[row, column + 1], table[row + 1, column], table[row, column] + weights[row, column]
        )
    return table[-1, -1]


def after_some_steps(size, density):
    rng = random.Random(size)
    run = Run(make_instance("mcos", random_graph(rng, size, density), random_graph(rng, size + 1, density)))
    search = BranchAndBound(run)
    state = search._root_state()
    descend(search.setting, state, START, 0, 1 << 40, 45, 10, run.stop)
    return search, state


@pytest.mark.parametrize(("size", "density"), [(7, 0.5), (8, 0.5), (17, 0.6), (25, 0.8)])
def test_profits_and_bound_are_those_of_plain_alignments(size, density):
    search, state = after_some_steps(size, density)
    own, other = search.setting.pattern_edges, search.setting.host_edges
    assert state.alive.any()
    for u, v in np.argwhere(state.alive):
        earned = 0
        for side in range(2):
            (top, bottom), (left, right) = own.start[side, u : u + 2], other.start[side, v : v + 2]
            block = state.multiplier[side, top * len(other.kind) + (bottom - top) * left :]
            earned += heaviest_chain(block[: (bottom - top) * (right - left)].reshape(right - left, bottom - top))
        assert state.profit[u, v] == earned
    expected = heaviest_chain(state.profit)
    assert descend(search.setting, state, START, 0, 1 << 40, 1, 10, search.run.stop)[1] == expected


def test_a_snapshot_continues_as_the_state_would_whatever_the_dead_cells_hold():
    search, state = after_some_steps(25, 0.2)
    assert 0 < state.alive.sum() < state.alive.size
    copy = search._new_state()
    copy.multiplier[:], copy.subproblem_value[:], copy.best_value[:] = 777, 777, state.best_value
    restore(search.setting, copy, save(search.setting, state))
    outcomes = []
    for one in (state, copy):
        refresh(search.setting, one, search.run.stop)
        outcomes.append((descend(search.setting, one, START, 0, 1 << 40, 45, 10, search.run.stop), one.profit.tolist()))
    assert outcomes[0] == outcomes[1]
