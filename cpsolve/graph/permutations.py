"""Permutations as ordered graphs: containment is OISI, and the longest common pattern is MCOIS."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.edges import EdgeView
from cpsolve.graph.ordered_graph import OrderedGraph, origin_of, per_graph, with_origin
from cpsolve.graph.size_limits import check_size
from cpsolve.keywords import checks_keywords
from specialized.types import Array

MAX_LENGTH = 100_000
_LONGEST_RECOGNISED = 200


class TooManyInversions(InputError):
    """The inversions were asked for as edges. A method that works on the values may still answer."""


class PermutationGraph(OrderedGraph):
    """It holds its values, and makes its edges only when something asks for them."""

    def __init__(self, names: Sequence[Any]) -> None:
        super().__init__(tuple(names))
        numbers = np.array(names)  # as floats, large integers would tie
        self.ranks: Array = (np.array(names, object) if numbers.dtype.kind == "f" else numbers).argsort().argsort()
        del self._ends
        with_origin(self, permutation=True)

    @cached_property
    def inversions(self) -> int:
        return count_inversions(self.ranks)

    @property
    def edges(self) -> EdgeView:
        return _Inversions(self, self.vertices, self.position)

    def subgraph(self, vertices: Iterable[Hashable]) -> OrderedGraph:
        return PermutationGraph([self.vertices[place] for place in sorted(set(map(self.position, vertices)))])

    def __getattr__(self, name: str) -> Any:
        if name != "_ends":
            raise AttributeError(name)
        try:
            check_size(edges=self.inversions, advice="; this method needs the inversions as edges")
        except InputError as error:
            raise TooManyInversions(error.cause) from None
        ends, used = np.empty((2, self.inversions), np.int32), 0
        for place, rank in enumerate(self.ranks):
            smaller = np.flatnonzero(self.ranks[place:] < rank)
            ends[0, used : used + len(smaller)], ends[1, used : used + len(smaller)] = place, place + smaller
            used += len(smaller)
        ends.flags.writeable = False
        self._ends = ends
        return self._ends

    def __reduce__(self) -> tuple[Any, ...]:
        return PermutationGraph, (self.vertices,), origin_of(self).stored()

    def __eq__(self, other: object) -> bool:
        return self.vertices == other.vertices if isinstance(other, PermutationGraph) else super().__eq__(other)

    def __hash__(self) -> int:
        return super().__hash__()


class _Inversions(EdgeView):
    def __init__(self, graph: PermutationGraph, names: Sequence[Hashable], position: Callable[[Hashable], int]) -> None:
        self._graph, self._names, self._position, self._directed = graph, names, position, False

    @property
    def _ends(self) -> Array:  # type: ignore[override]
        return self._graph.edge_positions.T

    def __len__(self) -> int:
        return self._graph.inversions


@checks_keywords
def permutation_graph(values: Iterable[Any]) -> OrderedGraph:
    """The inversion graph of a permutation. Its edges are listed only when something needs them.

    Args:
        values: Distinct numbers, which name the vertices. Text such as "2413" is read digit by digit.

    Returns:
        A graph in which two values are joined if the larger comes first.

    Raises:
        InputError: They are not distinct numbers, or there are more than 100,000.

    Examples:
        >>> import cpsolve
        >>> list(cpsolve.permutation_graph([2, 3, 1]).edges)
        [(2, 1), (3, 1)]
    """
    names = list(OrderedGraph(map(int, values) if isinstance(values, str) and values.isdecimal() else values).vertices)
    numbers = np.array(names)
    if numbers.ndim != 1 or numbers.dtype.kind not in "iuf" or np.isnan(numbers).any():
        raise InputError("a permutation must be a sequence of distinct numbers")
    if len(names) > MAX_LENGTH:
        raise InputError(f"a permutation of length {len(names):,} is above the limit of {MAX_LENGTH:,}")
    return PermutationGraph(names)


@per_graph
def ranks_of(graph: OrderedGraph) -> Array | None:
    """The permutation of 0..n-1 whose inversions are the graph's edges. Only short ones are told from their edges."""
    if isinstance(graph, PermutationGraph):
        return graph.ranks
    if graph.directed or len(graph) > _LONGEST_RECOGNISED:
        return None
    places, (earlier, later) = np.arange(len(graph)), graph.edge_positions.T
    ranks = places + np.bincount(earlier, minlength=len(graph)) - np.bincount(later, minlength=len(graph))
    inversions = np.argwhere((places[:, None] < places) & (ranks[:, None] > ranks))
    return (
        ranks if np.array_equal(np.sort(ranks), places) and np.array_equal(inversions, graph.edge_positions) else None
    )


def count_inversions(ranks: Array) -> int:
    return int((np.arange(len(ranks)) - smaller_before(ranks)).sum())


def smaller_before(ranks: Array) -> Array:
    """For each place in a permutation of 0..n-1, the smaller values before it. O(n log n).

    It sorts by one bit after another, from the highest. A value with a 1 passes the earlier ones that have a 0.

    >>> smaller_before(np.array([2, 0, 3, 1])).tolist()
    [0, 0, 2, 1]
    """
    values, places = ranks.astype(np.int32), np.arange(len(ranks), dtype=np.int32)
    counts = np.zeros(len(ranks), np.int32)
    for bit in reversed(range(len(ranks).bit_length())):
        ones, group_start = values >> bit & 1, values >> (bit + 1) << (bit + 1)
        zeros_before = places - (ones.cumsum(dtype=np.int32) - ones) - (group_start >> 1)
        moved = np.where(ones, places - zeros_before + (1 << bit), group_start + zeros_before)
        values[moved], counts[moved] = values.copy(), counts + ones * zeros_before
    return counts[ranks].astype(np.int64)
