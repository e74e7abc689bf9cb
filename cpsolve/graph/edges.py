"""A graph's edges: their stored form, and the view of them in the user's names."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, overload

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

Edge = tuple[Any, Any]
_BATCH = 1 << 16


def locate(edges: Any, names: Sequence[Hashable], position: Callable[[Hashable], int]) -> Array:
    """Edges between names as an (m, 2) array of positions."""
    if isinstance(edges, np.ndarray) and edges.size:
        if edges.ndim != 2 or edges.shape[1] != 2:
            raise InputError(f"an array of edges must have the shape (m, 2), not {edges.shape}")
        if edges.dtype.kind in "iu" and isinstance(names, range) and names.step == 1:
            for extreme in (edges.min(), edges.max()):
                position(int(extreme))
            return edges.astype(np.int64) - names.start
        edges = edges.tolist()
    try:
        ends = [end for a, b in edges for end in (position(a), position(b))]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("edges must be pairs of vertices") from None
    return np.array(ends, np.int64).reshape(-1, 2)


def normalise(pairs: Array, directed: bool) -> Array:
    """The stored form: a read-only (2, m) array, sorted, without repeats, the earlier end first if undirected."""
    check_size(edges=len(pairs))
    tails, heads = pairs.T
    # The steps work in place, since temporary arrays would set the peak memory of reading a large graph.
    keys = (tails if directed else np.minimum(tails, heads)).astype(np.int64)
    keys <<= 32
    keys |= heads if directed else np.maximum(tails, heads)
    keys.sort()
    fresh = np.ones(len(keys), np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    keys = keys[fresh]
    ends = np.empty((2, len(keys)), np.int32)
    ends[1] = keys  # the cast keeps the low 32 bits
    keys >>= 32
    ends[0] = keys
    ends.flags.writeable = False
    return ends


class LabelClash(InputError):
    """One edge was given twice, with different labels."""


def labels_in_order(pairs: Array, labels: Sequence[Any], directed: bool, names: Sequence[Any]) -> tuple[Any, ...]:
    """From one label for each of the pairs to one for each edge of the stored form."""
    if len(labels) != len(pairs):
        raise InputError(f"there are {len(labels)} edge_labels for {len(pairs)} edges")
    codes: dict[Hashable, int] = {}
    try:
        coded = np.array([codes.setdefault(label, len(codes)) for label in labels], np.int64)
    except TypeError:
        raise InputError("edge_labels must be hashable, such as strings or numbers") from None
    tails, heads = (pairs if directed else np.sort(pairs)).T.astype(np.int64)
    _, first, edge = np.unique(tails << 32 | heads, return_index=True, return_inverse=True)
    for place in np.flatnonzero(coded != coded[first[edge]])[:1].tolist():
        ends, both = (names[tails[place]], names[heads[place]]), (labels[first[edge[place]]], labels[place])
        raise LabelClash(f"the edge {ends!r} has two labels, {both[0]!r} and {both[1]!r}")
    return tuple(labels[place] for place in first.tolist())


def weights_in_order(pairs: Array, weights: Any, directed: bool, names: Sequence[Any]) -> Array:
    """As `labels_in_order`, for numbers. The result is read-only."""
    try:
        values = np.asarray(weights if isinstance(weights, np.ndarray) else list(weights))
        values = values.astype(np.float64, casting="unsafe" if values.dtype.kind == "O" else "same_kind")
    except (TypeError, ValueError, OverflowError):
        raise InputError("edge_weights must be numbers, one for each edge") from None
    if values.shape != (len(pairs),):
        raise InputError(f"there are {values.size} edge_weights for {len(pairs)} edges")
    tails, heads = (pairs if directed else np.sort(pairs)).T.astype(np.int64)
    for place in np.flatnonzero(~np.isfinite(values))[:1].tolist():
        raise InputError(f"the edge {(names[tails[place]], names[heads[place]])!r} has no finite weight")
    _, first, edge = np.unique(tails << 32 | heads, return_index=True, return_inverse=True)
    # The two halves of a computed matrix differ by rounding.
    for place in np.flatnonzero(~np.isclose(values, values[first[edge]], rtol=1e-4, atol=0))[:1].tolist():
        ends, both = (names[tails[place]], names[heads[place]]), (values[first[edge[place]]], values[place])
        raise InputError(f"the edge {ends!r} has two weights, {both[0]:g} and {both[1]:g}")
    values = values[first]
    values.flags.writeable = False
    return values


def both_ways(pairs: Any) -> Array:
    forward = np.asarray(pairs, np.int64).reshape(-1, 2)
    return np.concatenate([forward, forward[:, ::-1]])


def runs(first: Array, stop: Array) -> Array:
    """The pairs (i, j) with first[i] <= j < stop[i]."""
    counts = np.maximum(stop - first, 0)
    check_size(edges=int(counts.sum()))
    owner = np.repeat(np.arange(len(counts)), counts)
    return np.column_stack([owner, np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]])


class EdgeView(Sequence[Edge]):
    """The edges as pairs of names, sorted by position and made on demand."""

    def __init__(
        self, ends: Array, names: Sequence[Hashable], position: Callable[[Hashable], int], directed: bool
    ) -> None:
        self._ends, self._names, self._position, self._directed = ends, names, position, directed

    def __len__(self) -> int:
        return self._ends.shape[1]

    @overload
    def __getitem__(self, index: int) -> Edge: ...
    @overload
    def __getitem__(self, index: slice) -> list[Edge]: ...
    def __getitem__(self, index: int | slice) -> Edge | list[Edge]:
        names, (tails, heads) = self._names, self._ends[:, index].tolist()
        if isinstance(index, slice):
            return [(names[a], names[b]) for a, b in zip(tails, heads, strict=True)]
        return names[tails], names[heads]

    def __iter__(self) -> Iterator[Edge]:
        for start in range(0, len(self), _BATCH):
            yield from self[start : start + _BATCH]

    def __contains__(self, edge: Any) -> bool:
        try:
            a, b = map(self._position, edge)
        except (TypeError, ValueError):
            return False
        if not self._directed and a > b:
            a, b = b, a
        start, stop = np.searchsorted(self._ends[0], np.array([a, a + 1], np.int32))
        return b in self._ends[1, start:stop]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"EdgeView({self[:10]}{' ...' if len(self) > 10 else ''})"
