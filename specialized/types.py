"""The plain data that the algorithms take and return."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Report = Callable[[int], object]  # called with the number of steps since the last call; it may block

FORWARD = 1  # an undirected edge, or the arc from the earlier vertex to the later one
BACKWARD = 2
UNMATCHED = -1
# The kind of a link says what joins two vertices. Without edge labels it is FORWARD, BACKWARD or both. With them it is
# the code of the forward label plus that of the backward label shifted by LABEL_BITS, where 0 means no arc. Codes start
# at 256, so that the compiler can drop the labelled case from kernels whose kinds are bytes.
FIRST_LABEL, LABEL_BITS = 256, 31


class Lists(NamedTuple):
    """Sorted adjacency lists in CSR form: the neighbours of v are vertex[start[v]:start[v + 1]]."""

    start: Array
    vertex: Array
    kind: Array  # FORWARD, BACKWARD or both


class Graph(NamedTuple):
    """An ordered graph on the vertices 0..n-1.

    `left` lists each vertex's earlier neighbours and `right` its later ones. A digraph is held in the same lists, with
    the directions in their `kind`.
    """

    n: int
    directed: bool
    left: Lists
    right: Lists
    loop: Array


class Rules(NamedTuple):
    """The restrictions on where each pattern vertex may go, in memory linear in the host."""

    host_label: Array
    pattern_label: Array
    mask_row: Array  # for each pattern vertex its row of `masks`, or -1 if it may go anywhere
    masks: Array
    reach: Array  # the last host vertex that may share a match with each host vertex; never decreases

    @staticmethod
    def none(host_size: int, pattern_size: int) -> "Rules":
        return Rules(
            np.zeros(host_size, np.int32),
            np.zeros(pattern_size, np.int32),
            np.full(pattern_size, -1, np.int32),
            np.zeros((0, host_size), np.bool_),
            np.full(host_size, host_size - 1, np.int32),
        )

    def reach_back(self) -> Array:
        """The first host vertex that may share a match with each host vertex."""
        size = len(self.reach)
        if not size or self.reach[0] == size - 1:
            return np.zeros(size, np.int32)
        return np.searchsorted(self.reach, np.arange(size)).astype(np.int32)

    def mirrored(self) -> "Rules":
        return Rules(
            self.host_label[::-1].copy(),
            self.pattern_label[::-1].copy(),
            self.mask_row[::-1].copy(),
            self.masks[:, ::-1].copy(),
            len(self.reach) - 1 - self.reach_back()[::-1],
        )


class ScoreTables(NamedTuple):
    """What a match is worth, in whole numbers. Links are numbered in the order of the lists `right`."""

    vertex: Array  # pattern by host, with the scores of loops
    link: Array  # for a pattern link and a host link, the scores of the edges that they share; never negative
    gap_open: int
    gap_extend: int


class Answer(NamedTuple):
    """What an algorithm found. An embedding has the value 1, and the bound 0 says that there is none."""

    image: Array | None  # the host vertex of each pattern vertex, or UNMATCHED; None without a witness
    value: int
    bound: int | None  # None if the algorithm was stopped before it proved one


NO_EMBEDDING = Answer(None, 0, 0)
STOPPED = Answer(None, 0, None)


class OverBudget(Exception):
    """An algorithm would need more states or memory than it was allowed."""


def stop_flag() -> Array:
    """An array of one integer that kernels poll. Any thread may set it to 1 to end them early."""
    return np.zeros(1, np.int64)


NEVER = stop_flag()  # for work without a limit


class Stopped(Exception):
    """Unwinds Python code whose stop flag is set."""


def heed(stop: Array) -> None:
    """Call it after a kernel that polls the flag, so that its unfinished output is never taken for an answer."""
    if stop[0]:
        raise Stopped


def inverse(image: Array, size: int) -> Array:
    """The same match as a map from the other graph, which has `size` vertices."""
    matched = np.flatnonzero(image >= 0)
    result = np.full(size, UNMATCHED, np.int32)
    result[image[matched]] = matched
    return result


def mirror_image(image: Array, host_size: int) -> Array:
    """The same match after both orders are reversed."""
    return np.where(image >= 0, host_size - 1 - image, UNMATCHED)[::-1].astype(np.int32)
