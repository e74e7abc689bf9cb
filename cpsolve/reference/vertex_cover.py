"""MCOS and MCOIS when one graph has a small vertex cover (section 4.4).

Call that graph's vertices rows, and the other's columns. Columns with the same neighbours are twins. Guess for each
cover vertex the twin class of its image, or that it stays unmatched. Every edge has an end in the cover, so what a row
gains at a column is then known, and the best match is an alignment of the rows with the columns. For MCOIS the rows
outside the cover need pairwise non-adjacent images, so also guess a maximal independent set of classes to hold them.
"""

from collections.abc import Iterator
from itertools import product

import networkx as nx
import numpy as np

from cpsolve.errors import NotApplicable
from cpsolve.graph.instance import Instance
from cpsolve.reference.question import Arcs, Finding, Question, Solver, require_room
from specialized.types import Array

_LARGEST_COVER, _MOST_GUESSES = 8, 1e8
_SECONDS_PER_GUESS = 3e-5
_FORBIDDEN = -(1 << 20)
Guess = list[tuple[int, int]]  # each matched cover vertex, with the first column of its image's class


def prepare(instance: Instance) -> Solver:
    require_room(16 * max(len(instance.host), len(instance.pattern)) ** 2)
    question, options = Question(instance), []
    for rows, columns in ((question.pattern, question.host), (question.host, question.pattern)):
        covers = (_cover(rows.links, size) for size in range(_LARGEST_COVER + 1))
        if (cover := next((found for found in covers if found is not None), None)) is not None:
            options.append(_Guessing(question, rows, columns, sorted(cover)))
    best = min(options, key=lambda option: option.count, default=None)
    if best is None or best.count > _MOST_GUESSES:
        raise NotApplicable("neither graph has a small vertex cover beside few twin classes of the other")
    return Solver(lambda known, stop: Finding(best.optimum(known, stop)), best.count * _SECONDS_PER_GUESS)


def _cover(links: Array, size: int) -> list[int] | None:
    """A vertex cover of at most this size. It has one of the ends of the first edge."""
    if not len(links):
        return []
    if len(links) > size * np.bincount(links[:, :2].ravel()).max():
        return None
    for end in links[0, :2].tolist():
        if (rest := _cover(links[(links[:, :2] != end).all(axis=1)], size - 1)) is not None:
            return [end, *rest]
    return None


class _Guessing:
    def __init__(self, question: Question, rows: Arcs, columns: Arcs, cover: list[int]) -> None:
        self.question, self.rows, self.columns, self.cover = question, rows, columns, cover
        first_with: dict[bytes, int] = {}
        neighbours = np.hstack([columns.matrix, columns.matrix.T])
        self.class_of = np.array([first_with.setdefault(row.tobytes(), v) for v, row in enumerate(neighbours)], int)
        self.classes = list(first_with.values())
        self.count = (len(self.classes) + 1.0) ** len(cover)
        self.degrees = [((graph.matrix + graph.matrix.T) > 0).sum(axis=1).tolist() for graph in (rows, columns)]

    def optimum(self, best: int, stop: Array) -> int:
        allowed = self.question.allowed() if self.rows is self.question.pattern else self.question.allowed().T
        for usable in self._usable_columns():
            room = int(usable.sum())
            for classes in product([None, *self.classes], repeat=len(self.cover)):
                if stop[0]:
                    return best
                guess = [(row, column) for row, column in zip(self.cover, classes, strict=True) if column is not None]
                if self._bound(guess, room) > best and self._can_keep_order(guess):
                    best = max(best, _align(self._gains(guess, usable, allowed), {row for row, _ in guess}))
        return best

    def _usable_columns(self) -> Iterator[Array]:
        """The choices of columns for the rows outside the cover."""
        if not (self.question.induced and self.classes):
            yield np.ones(self.columns.size, np.bool_)
            return
        among = self.columns.matrix[np.ix_(self.classes, self.classes)]
        for independent in nx.find_cliques(nx.complement(nx.from_numpy_array(among + among.T))):
            yield np.isin(self.class_of, [self.classes[number] for number in independent])

    def _can_keep_order(self, guess: Guess) -> bool:
        classes = iter(self.class_of.tolist())
        return all(column in classes for _, column in guess)

    def _bound(self, guess: Guess, room: int) -> int:
        """A matched vertex keeps no more neighbours, and no more non-neighbours, than its image has."""
        degrees = [(self.degrees[0][row], self.degrees[1][column]) for row, column in guess]
        if not self.question.induced:
            return sum(map(min, degrees)) * (1 + self.rows.directed) + int(np.count_nonzero(self.rows.loops))
        sizes = [min(own, other) + min(self.rows.size - own, self.columns.size - other) for own, other in degrees]
        return min([len(guess) + min(self.rows.size - len(self.cover), room), *sizes])

    def _gains(self, guess: Guess, usable: Array, allowed: Array) -> Array:
        """What each row gains at each column."""
        rows, columns, induced = self.rows, self.columns, self.question.induced
        possible = allowed & usable
        possible[self.cover] = False
        for row, column in guess:
            possible[row] = allowed[row] & (self.class_of == column)
        gains = np.ones(allowed.shape, np.int32) if induced else _kept(rows.loops, columns.loops)
        for row, column in guess:
            arcs = [(rows.matrix[row], columns.matrix[column]), (rows.matrix[:, row], columns.matrix[:, column])]
            for own, other in arcs[: 1 + rows.directed]:
                if induced:
                    possible &= own[:, None] == other
                else:  # an edge within the cover counts at its later end
                    counted = ~np.isin(np.arange(rows.size), [end for end in self.cover if end < row])
                    gains += _kept(own * counted, other)
        return np.where(possible, gains, _FORBIDDEN)


def _kept(own: Array, other: Array) -> Array:
    return ((own[:, None] == other) & (other > 0)).astype(np.int32)


def _align(gains: Array, required: set[int]) -> int:
    """The heaviest increasing matching of rows to columns that uses every required row."""
    best = np.zeros(gains.shape[1] + 1, np.int64)
    for row, gain in enumerate(gains):
        matched = np.maximum.accumulate(np.append(_FORBIDDEN, best[:-1] + gain))
        best = matched if row in required else np.maximum(best, matched)
    return int(best[-1])
