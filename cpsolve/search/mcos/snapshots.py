"""Saving and restoring the relaxation of an open node. Most cells are dead by then, so only the live ones are saved."""

from typing import NamedTuple

import numpy as np

from cpsolve.search.mcos.multipliers import Setting, block_of
from cpsolve.search.mcos.relaxation import State
from specialized.kernels.bits import at
from specialized.kernels.compiled import kernel
from specialized.types import Array


class Snapshot(NamedTuple):
    alive: Array  # as bits
    subproblem_value: Array
    multiplier: Array

    @property
    def size(self) -> int:
        return sum(part.nbytes for part in self)


def save(setting: Setting, state: State) -> Snapshot:
    cells, multipliers = _room_for(setting, state.alive)
    values, kept = np.empty((2, cells), np.int32), np.empty(multipliers, state.multiplier.dtype)
    snapshot = Snapshot(np.packbits(state.alive), values, kept)
    _copy(setting, state, snapshot, True)
    return snapshot


def restore(setting: Setting, state: State, snapshot: Snapshot) -> None:
    state.alive[:] = np.unpackbits(snapshot.alive, count=state.alive.size).reshape(state.alive.shape)
    _copy(setting, state, snapshot, False)


@kernel
def _room_for(setting: Setting, alive: Array) -> tuple[int, int]:
    cells = multipliers = 0
    for u in range(setting.pattern.n):
        for v in range(setting.host.n):
            if alive[u, v]:
                cells += 1
                for side in range(2):
                    _, height, width = block_of(setting, side, u, v)
                    multipliers += height * width
    return cells, multipliers


@kernel
def _copy(setting: Setting, state: State, snapshot: Snapshot, saving: bool) -> None:
    kept = 0
    for side in range(2):
        multipliers, cell = state.multiplier[side], 0
        for u in range(setting.pattern.n):
            for v in range(setting.host.n):
                if not state.alive[u, v]:
                    continue
                block, height, width = block_of(setting, side, u, v)
                if saving:
                    snapshot.subproblem_value[side, cell] = state.subproblem_value[side, u, v]
                    for index in range(height * width):
                        snapshot.multiplier[at(kept + index)] = multipliers[at(block + index)]
                else:
                    state.subproblem_value[side, u, v] = snapshot.subproblem_value[side, cell]
                    for index in range(height * width):
                        multipliers[at(block + index)] = snapshot.multiplier[at(kept + index)]
                cell, kept = cell + 1, kept + height * width
