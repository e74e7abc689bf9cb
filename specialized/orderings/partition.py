"""Ordered partition refinement, and lexicographic breadth-first search (LexBFS) on top of it.

An ordered partition is a sequence of classes, each a stretch of one array. Refining it by a set splits every class into
its members and its non-members, in time linear in the set. See Habib, McConnell, Paul and Viennot, "Lex-BFS and
partition refinement" (2000).
"""

from typing import NamedTuple

import numpy as np

from specialized.graphs import owners
from specialized.kernels.bits import read_shared
from specialized.kernels.compiled import allocating_helper, allocating_kernel
from specialized.types import NEVER, Array, Graph, Lists, heed


class Partition(NamedTuple):
    element: Array  # in their current order
    place: Array  # the inverse of `element`
    class_of: Array
    start: Array  # class c fills the places start[c] to stop[c]
    stop: Array
    moved: Array  # for each class, the members that the refinement in progress has moved; else 0
    splits: Array  # a row (start, boundary, stop) for each split so far
    split_count: Array  # an array of one entry; each split makes one more class


def one_class(size: int) -> Partition:
    class_of, start, stop, moved = np.zeros((4, size + 1), np.int64)
    stop[0], splits = size, np.empty((size, 3), np.int64)
    return Partition(np.arange(size), np.arange(size), class_of, start, stop, moved, splits, np.zeros(1, np.int64))


@allocating_helper
def class_size(partition: Partition, element: int) -> int:
    own = partition.class_of[element]
    return partition.stop[own] - partition.start[own]


@allocating_helper
def refine(partition: Partition, members: Array, to_front: bool) -> None:
    """In each class, the distinct `members` become a class before the rest, or after it."""
    element, place, class_of, start, stop, moved, splits, split_count = partition
    for member in members:
        own = class_of[member]
        target = start[own] + moved[own] if to_front else stop[own] - 1 - moved[own]
        other = element[target]
        element[place[member]], place[other] = other, place[member]
        element[target], place[member] = member, target
        moved[own] += 1
    for member in members:
        own = class_of[member]
        number, moved[own] = moved[own], 0
        if 0 < number < stop[own] - start[own]:
            new, boundary = split_count[0] + 1, start[own] + number if to_front else stop[own] - number
            splits[new - 1, 0], splits[new - 1, 1], splits[new - 1, 2] = start[own], boundary, stop[own]
            split_count[0] = new
            if to_front:
                start[new], stop[new], start[own] = start[own], boundary, boundary
            else:
                start[new], stop[new], stop[own] = boundary, stop[own], boundary
            for index in range(start[new], stop[new]):
                class_of[element[index]] = new


@allocating_helper
def halves(partition: Partition, split: int) -> tuple[int, int, int, int]:
    """The places of the smaller half of a split, then of the larger. An element is in O(log n) smaller halves."""
    start, boundary, stop = partition.splits[split, 0], partition.splits[split, 1], partition.splits[split, 2]
    return (start, boundary, boundary, stop) if 2 * boundary <= start + stop else (boundary, stop, start, boundary)


@allocating_helper
def entries(lists: Lists, owner: int) -> Array:
    return lists.vertex[lists.start[owner] : lists.start[owner + 1]]


def grouped(owner: Array, entry: Array, size: int) -> Lists:
    """For each owner in range(size), its entries in their given order."""
    start = np.concatenate([[0], np.bincount(owner, minlength=size).cumsum()])
    lists = Lists(start, np.empty(len(entry), np.int64), np.zeros(0, np.uint8))
    _scatter(owner.astype(np.int64), entry.astype(np.int64), start.copy(), lists.vertex)
    return lists


@allocating_kernel
def _scatter(owner: Array, entry: Array, cursor: Array, out: Array) -> None:
    for index in range(len(owner)):
        out[cursor[owner[index]]] = entry[index]
        cursor[owner[index]] += 1


def adjacency(graph: Graph) -> Lists:
    """Each vertex's neighbours on both sides."""
    low, high = owners(graph.right), graph.right.vertex
    return grouped(np.concatenate([high, low]), np.concatenate([low, high]), graph.n)


def lex_bfs(neighbours: Lists, of_complement: bool = False, stop: Array = NEVER) -> Array:
    """The vertices in the order of their visits, in O(n + m) for the graph and for its complement."""
    partition = one_class(len(neighbours.start) - 1)
    _lex_bfs(neighbours, partition, not of_complement, stop)
    heed(stop)
    return partition.element


@allocating_kernel
def _lex_bfs(neighbours: Lists, partition: Partition, neighbours_first: bool, stop: Array) -> None:
    for turn in range(len(partition.element)):
        if read_shared(stop):
            return
        v = partition.element[turn]
        refine(partition, np.array([v]), True)
        refine(partition, entries(neighbours, v), neighbours_first)
