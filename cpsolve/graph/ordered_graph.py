"""The ordered graph."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import wraps
from numbers import Integral
from typing import Any, TypeVar, TypeVarTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.edges import EdgeView, locate, normalise
from cpsolve.graph.exchange import build_networkx, unpack_networkx
from cpsolve.graph.order_rule import Order
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

PerVertex = Iterable[Any] | Mapping[Any, Any] | None
Derived = TypeVar("Derived")
Arguments = TypeVarTuple("Arguments")


class OrderedGraph:
    """An immutable graph or digraph whose vertices come in a fixed order.

    `vertices` is a count, or the names in order. `edges` are pairs of names or an (m, 2) array; loops are
    allowed and a repeated edge counts once. `labels` and `times` hold one entry for each vertex, as a
    sequence or a dict by name; times must not decrease.

    >>> graph = OrderedGraph(["a", "b", "c"], [("c", "a")])
    >>> list(graph.edges)
    [('a', 'c')]
    """

    __slots__ = ("_derived", "_directed", "_ends", "_labels", "_names", "_times")

    def __init__(
        self,
        vertices: int | Iterable[Hashable],
        edges: Iterable[Any] = (),
        directed: bool = False,
        labels: PerVertex = None,
        times: PerVertex = None,
    ) -> None:
        self._derived: dict[Hashable, Any] = {}
        self._names = _names(vertices)
        self._directed = bool(directed)
        self._ends = normalise(locate(edges, self._names, self.position), self._directed)
        self._labels = None if labels is None else _labels(self._per_vertex(labels, "labels"))
        self._times = None if times is None else _times(self._per_vertex(times, "times"))

    @classmethod
    def from_networkx(cls, graph: Any, order: Order = None, label: str | None = None) -> "OrderedGraph":
        """`order` is a list of vertices, a vertex attribute, "natural" or "appearance".

        Without it, names that are all numbers sort by value and others keep the graph's own order.
        Labels come from the vertex attribute `label`, by default "label".
        """
        return cls(**unpack_networkx(graph, order, label))

    def to_networkx(self) -> Any:
        """A Graph or DiGraph whose vertices carry `position`, and `label` and `time` if there are any."""
        times = None if self._times is None else self._times.tolist()
        return build_networkx(self._names, self.edges, self._directed, label=self._labels, time=times)

    def to_numpy(self) -> Array:
        """The boolean adjacency matrix, by position. Loops lie on its diagonal.

        >>> OrderedGraph(2, [(1, 0)], directed=True).to_numpy().tolist()
        [[False, False], [True, False]]
        """
        matrix, (tails, heads) = np.zeros((len(self), len(self)), np.bool_), self._ends
        matrix[tails, heads] = True
        if not self._directed:
            matrix[heads, tails] = True
        return matrix

    @property
    def vertices(self) -> Sequence[Any]:
        """The names, in order."""
        return self._names

    @property
    def edges(self) -> EdgeView:
        return EdgeView(self._ends, self._names, self.position, self._directed)

    @property
    def edge_positions(self) -> Array:
        """The edges as a read-only (m, 2) array of positions."""
        return self._ends.T

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def labels(self) -> tuple[Any, ...] | None:
        return self._labels

    @property
    def times(self) -> Array | None:
        return self._times

    def position(self, vertex: Any) -> int:
        """The place of a vertex in the order, from 0."""
        try:
            if isinstance(self._names, range) and isinstance(vertex, int | np.integer):
                return self._names.index(int(vertex))
            return _positions(self)[vertex]
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{vertex!r} is not a vertex of the graph") from None

    def subgraph(self, vertices: Iterable[Hashable]) -> "OrderedGraph":
        """The subgraph induced by some vertices, in this graph's order."""
        kept = sorted({self.position(vertex) for vertex in vertices})
        start, stop = self._ends[0].searchsorted(np.array([kept[0], kept[-1] + 1] if kept else [0, 0], np.int32))
        nearby = self.edge_positions[start:stop]
        return from_positions(
            [self._names[place] for place in kept],
            np.searchsorted(kept, nearby[np.isin(nearby, kept).all(axis=1)]),
            self._directed,
            None if self._labels is None else [self._labels[place] for place in kept],
            None if self._times is None else self._times[kept],
        )

    def _per_vertex(self, values: Iterable[Any] | Mapping[Any, Any], what: str) -> Sequence[Any]:
        if not isinstance(values, Iterable):
            raise InputError(f"{what} must be a sequence or a dict")
        if isinstance(values, Mapping):
            for vertex in values:
                self.position(vertex)
            return [values.get(name) for name in self._names]
        listed = values.tolist() if isinstance(values, np.ndarray) else list(values)
        if len(listed) != len(self):
            raise InputError(f"there are {len(listed)} {what} for {len(self)} vertices")
        return listed

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OrderedGraph):
            return NotImplemented
        return (
            (self._directed, self._labels) == (other._directed, other._labels)
            and np.array_equal(self._ends, other._ends)
            and np.array_equal(self._times, other._times)  # type: ignore[arg-type]
            and tuple(self._names) == tuple(other._names)
        )

    def __hash__(self) -> int:
        return hash((len(self), self._directed, self._ends[:, :64].tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return from_positions, (self._names, self.edge_positions, self._directed, self._labels, self._times)

    def __repr__(self) -> str:
        return f"OrderedGraph({len(self)} vertices, {len(self.edges)} {'arcs' if self._directed else 'edges'})"


def from_positions(
    vertices: int | Iterable[Hashable],
    pairs: Any,
    directed: bool = False,
    labels: PerVertex = None,
    times: PerVertex = None,
) -> OrderedGraph:
    """A graph whose edges are given as positions that the caller has already checked."""
    graph = OrderedGraph(vertices, (), directed, labels, times)
    graph._ends = normalise(np.asarray(pairs, np.int64).reshape(-1, 2), graph.directed)
    return graph


def as_graph(graph: Any) -> OrderedGraph:
    return graph if isinstance(graph, OrderedGraph) else OrderedGraph.from_networkx(graph)


def per_graph(
    derive: Callable[[OrderedGraph, *Arguments], Derived],
) -> Callable[[OrderedGraph, *Arguments], Derived]:
    """Keep a function's result with the graph, so that work on a host is done once for all patterns."""

    @wraps(derive)
    def remembered(graph: OrderedGraph, *arguments: *Arguments) -> Derived:
        key = (derive, arguments)
        if key not in graph._derived:
            graph._derived[key] = derive(graph, *arguments)
        return graph._derived[key]

    return remembered


@per_graph
def _positions(graph: OrderedGraph) -> dict[Hashable, int]:
    return {name: place for place, name in enumerate(graph.vertices)}


def _names(vertices: Any) -> Sequence[Hashable]:
    if isinstance(vertices, Integral):
        if int(vertices) < 0:
            raise InputError(f"a graph cannot have {vertices} vertices")
        check_size(int(vertices))
        return range(vertices)
    if isinstance(vertices, range):
        check_size(len(vertices))
        return vertices
    if isinstance(vertices, set | frozenset):
        raise InputError("a set has no order; give the vertices as a list")
    try:
        names = tuple(vertices.tolist() if isinstance(vertices, np.ndarray) else vertices)
        distinct = len(set(names))
    except TypeError:
        raise InputError("vertices must be a count or a list of hashable names") from None
    if distinct < len(names):
        raise InputError(f"the vertex {Counter(names).most_common(1)[0][0]!r} is listed more than once")
    check_size(len(names))
    return names


def _labels(values: Sequence[Any]) -> tuple[Any, ...]:
    labels = tuple(values)
    try:
        hash(labels)
    except TypeError:
        raise InputError("labels must be hashable, such as strings or numbers") from None
    return labels


def _times(values: Sequence[Any]) -> Array:
    times = np.array(values)
    if times.ndim != 1 or times.dtype.kind not in "iuf" or not np.isfinite(times).all():
        raise InputError("times must be finite numbers, one for each vertex")
    if (times[1:] < times[:-1]).any():
        raise InputError("times must not decrease along the order")
    times.flags.writeable = False
    return times
