"""Good MCOIS matches by tabu search: add a pair that clashes with nothing, else swap one, else force one in."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpsolve.runtime.run import Run
from cpsolve.search.kernels.first_matches import Aligner
from specialized.kernels.bits import next_random, read_shared, wide
from specialized.kernels.compiled import helper, inline, kernel
from specialized.types import UNMATCHED, Array, inverse

_FORBIDDEN = 1 << 14
_FIRST_MOVES = 300
_MOST_MOVES = 20_000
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
    """Rounds of growing length, each from a new alignment."""

    def __init__(
        self, allowed: Array, row_kinds: Array, column_kinds: Array, run: Run, offer: Callable[[Array], None]
    ) -> None:
        self._allowed, self._kinds, self._stop, self._offer = allowed, (row_kinds, column_kinds), run.stop, offer
        m, n = len(run.instance.pattern), len(run.instance.host)
        self._aligner = Aligner(run, np.zeros(m, np.int64), np.full(m, n))
        self._random = np.array([run.seed], np.int64)
        self._moves, self._credit = _FIRST_MOVES, 0

    def improve(self, effort: int = 0) -> None:
        """Do the first round, and as many more as the effort given so far pays for. A move costs one per cell."""
        self._credit += effort
        while not self._stop[0] and (self._moves == _FIRST_MOVES or self._credit > self._moves * self._allowed.size):
            self._credit -= self._moves * self._allowed.size
            clashes = np.where(self._allowed, 0, _FORBIDDEN).astype(np.int16)
            image, best = np.full((2, len(clashes)), UNMATCHED, np.int32)
            board = Board(*self._kinds, clashes, np.zeros(clashes.shape, np.int32), image, best, self._random)
            start = self._aligner.offer_match(noisy=self._moves > _FIRST_MOVES)
            start = start if len(start) == len(clashes) else inverse(start, len(clashes))
            _search(board, start, self._moves, self._stop)
            self._offer(best)
            self._moves = min(self._moves * 3 // 2, _MOST_MOVES)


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
        taken = wide(board.image[other])
        if taken >= 0 and (
            (other - row) * (taken - column) <= 0 or board.row_kinds[row, other] != board.column_kinds[column, taken]
        ):
            _count(board, other, taken, wide(-1))
            board.image[other] = UNMATCHED
            board.free_at[other, taken] = move + 5 + next_random(board.random, 10)
            change -= 1
    board.image[row] = column
    _count(board, row, column, wide(1))
    return change


@inline
def _pick(board: Board, move: int, least: int) -> tuple[int, int]:
    """A random cell among those with the fewest clashes, counting any number below `least` as `least`."""
    fewest, ties, choice = _FORBIDDEN - 1, 0, (-1, -1)
    for row in range(len(board.image)):
        line = board.clashes[row]
        for column in range(len(line)):
            clashes = max(line[column], least)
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
            row, column = move + len(start), wide(start[move + len(start)])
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
