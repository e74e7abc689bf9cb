"""What the embedding engines have in common: a depth-first walk that can be paused and shared."""

from typing import Protocol

import numpy as np

from specialized.kernels.bits import take_ticket
from specialized.kernels.compiled import inline
from specialized.types import Array

# The cells of a walker's `registers`.
DEPTH, TASKS_SEEN, TICKET, WORK = range(4)


class Walker(Protocol):
    def __call__(self, found: Array, effort: int, /) -> tuple[int, bool]:
        """Walk on until `found` is full or the effort is spent. Returns how many were found and whether it ended.

        If `found` has no rows, embeddings are only counted.
        """


def new_registers() -> Array:
    return np.array([0, 0, -1, 0], np.int64)


@inline
def claim_task(registers: Array, tickets: Array) -> bool:
    """All walkers meet the same tasks in the same order, and each takes those whose number it draws."""
    task = registers[TASKS_SEEN]
    registers[TASKS_SEEN] += 1
    if registers[TICKET] < task:
        registers[TICKET] = take_ticket(tickets)
    return registers[TICKET] == task


@inline
def record(found: Array, row: int, image: Array) -> None:
    """Keep an embedding, unless they are only counted."""
    if len(found):
        for u in range(len(image)):
            found[row, u] = image[u]
