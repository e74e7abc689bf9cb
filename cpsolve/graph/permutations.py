"""Permutations as ordered graphs: containment is OISI, and the longest common pattern is MCOIS."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.ordered_graph import OrderedGraph, from_positions, with_origin
from cpsolve.graph.size_limits import check_size

MAX_LENGTH = 100_000


def permutation_graph(values: Iterable[Any]) -> OrderedGraph:
    """The inversion graph of distinct numbers, which name its vertices. Text such as "2413" is read digit by digit.

    >>> list(permutation_graph([2, 3, 1]).edges)
    [(2, 1), (3, 1)]
    """
    names = list(OrderedGraph(map(int, values) if isinstance(values, str) and values.isdecimal() else values).vertices)
    numbers = np.array(names)
    if numbers.ndim != 1 or numbers.dtype.kind not in "iuf" or np.isnan(numbers).any():
        raise InputError("a permutation must be a sequence of distinct numbers")
    if len(names) > MAX_LENGTH:
        raise InputError(f"a permutation of length {len(names):,} is above the limit of {MAX_LENGTH:,}")
    inversions = 0
    for place, value in enumerate(numbers):
        inversions += int(np.count_nonzero(numbers[place:] < value))
        check_size(edges=inversions)
    smaller = [place + np.flatnonzero(numbers[place:] < value) for place, value in enumerate(numbers)]
    larger = np.repeat(np.arange(len(names)), np.fromiter(map(len, smaller), np.int64))
    pairs = np.column_stack([larger, np.concatenate([larger[:0], *smaller])])
    return with_origin(from_positions(names, pairs), permutation=True)
