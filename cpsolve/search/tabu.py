"""Good MCOIS matches by tabu search: add a pair that clashes with nothing, else swap one, else force one in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpsolve.heuristic import alignments
from cpsolve.run import Run
from specialized.bits import at, next_random, read_shared
from specialized.compiled import helper, inline, kernel
from specialized.types import UNMATCHED, Array

_FORBIDDEN = 1 << 14
_CELLS_PER_ROUND = 3_000_000
_KICK_EVERY = 40


class Board(NamedTuple):
    row_kinds: Array
    column_kinds: Array
    clashes: Array  # for each cell, the matched pairs that it cannot stand beside; a pair clashes with itself
    free_at: Array  # the move from which a cell may be used again
    image: Array
    best: Array
    random: Array


class TabuSearch:
    def __init__(
        self, allowed: Array, row_kinds: Array, column_kinds: Array, run: Run, offer: Callable[[Array], None]
    ) -> None:
        self._allowed, self._kinds, self._run, self._offer = allowed, (row_kinds, column_kinds), run, offer

    def improve(self) -> None:
        run, allowed = self._run, self._allowed
        random = np.array([run.seed], np.int64)
        for start in alignments(allowed, *self._kinds, True, np.random.default_rng(run.seed)):
            clashes = np.where(allowed, 0, _FORBIDDEN).astype(np.int16)
            image, best = np.full((2, len(allowed)), UNMATCHED, np.int32)
            board = Board(*self._kinds, clashes, np.zeros(allowed.shape, np.int32), image, best, random)
            _search(board, start, 2000, run.stop)
            self._offer(best)
            break


@helper
def _count(board: Board, row: int, column: int, change: int) -> None:
    """Add or remove one pair's clashes."""
    links, step = board.column_kinds[column], np.int16(change)
    for other in range(len(board.clashes)):
        line, kind = board.clashes[other], board.row_kinds[row, other]
        first, stop = (0, column) if other < row else (column + 1, len(line)) if other > row else (0, 0)
        for place in range(len(line)):
            line[place] += step if (place < first) | (place >= stop) | (links[place] != kind) else np.int16(0)


@helper
def _force(board: Board, row: int, column: int, move: int) -> int:
    """Match the cell and drop what clashes with it. Returns the change in size."""
    change = 1
    for other in range(len(board.image)):
        taken = np.int64(board.image[other])
        if taken >= 0 and (
            (other - row) * (taken - column) <= 0 or board.row_kinds[row, other] != board.column_kinds[column, taken]
        ):
            _count(board, other, taken, change * 0 - 1)
            board.image[other] = UNMATCHED
            board.free_at[other, taken] = move + 5 + next_random(board.random, 10)
            change -= 1
    board.image[row] = column
    _count(board, row, column, change * 0 + 1)
    return change


@inline
def _pick(board: Board, move: int, least: int) -> tuple[int, int]:
    """A random cell among those with the fewest clashes, counting any number below `least` as `least`."""
    fewest, ties, choice = _FORBIDDEN - 1, 0, (-1, -1)
    first = 0
    for row in range(len(board.image)):
        line = board.clashes[row]
        for column in range(first, len(line)):
            clashes = max(line[at(column)], least)
            if clashes <= fewest and board.free_at[row, column] <= move and board.image[row] != column:
                ties = ties + 1 if clashes == fewest else 1
                fewest = clashes
                if next_random(board.random, ties) == 0:
                    choice = (row, column)
    return choice


@kernel
def _search(board: Board, start: Array, moves: int, stop: Array) -> None:
    size, record = 0, 0
    for move in range(-len(start), moves):
        if move < 0:
            row, column = move + len(start), np.int64(start[move + len(start)])
        else:
            row, column = _pick(board, move, 3 if move % _KICK_EVERY == _KICK_EVERY - 1 else 0)
        if read_shared(stop):
            return
        if column >= 0:
            size += _force(board, row, column, move)
        if size > record:
            record = size
            for row in range(len(start)):
                board.best[row] = board.image[row]
