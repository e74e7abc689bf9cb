"""The ordered graph."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from numbers import Integral
from typing import Any, TypeVar, TypeVarTuple

import numpy as np

from cpsolve.errors import InputError, warn
from cpsolve.graph.edges import EdgeView, LabelClash, both_ways, labels_in_order, locate, normalise, weights_in_order
from cpsolve.graph.exchange import (
    Unordered,
    build_networkx,
    edge_labels_of,
    edge_weights_of,
    is_data_frame,
    library_of,
    put_in_order,
    unpack,
)
from cpsolve.graph.order_rule import Order
from cpsolve.graph.origin import Origin
from cpsolve.graph.size_limits import check_size
from cpsolve.keywords import checks_keywords
from specialized.types import Array

PerVertex = Iterable[Any] | Mapping[Any, Any] | None
Derived = TypeVar("Derived")
Arguments = TypeVarTuple("Arguments")
_NO_PAIRS = normalise(np.zeros((0, 2), np.int64), directed=False)


class OrderedGraph:
    """An immutable graph or digraph whose vertices come in a fixed order.

    Work on a graph is kept with it, so reuse one host for many patterns.

    Args:
        vertices: A count, or the names in order. Or else a whole graph: one of networkx, igraph or rustworkx, an
            adjacency matrix of numpy or scipy, which is directed unless it is symmetric, or a dict of neighbour lists.
        edges: Pairs of names, or an (m, 2) array. Loops are allowed, and a repeated edge counts once.
        directed: Whether the edges are arcs.
        labels: One for each vertex, as a sequence or a dict by name.
        times: Likewise. They must not decrease along the order.
        edge_labels: One for each of `edges`, as a sequence or a dict by edge.
        non_edges: For a pattern of osi, the pairs whose images must not be joined; in a digraph, the arcs that must be
            absent. Pairs that are neither edges nor non-edges do not matter.
        edge_weights: A number for each of `edges`, as a sequence or a dict by edge. Only a `Scoring` uses them.

    Raises:
        InputError: A name repeats or is unknown, or the lengths do not fit.

    Examples:
        >>> import cpsolve
        >>> graph = cpsolve.OrderedGraph(["a", "b", "c"], [("c", "a")])
        >>> list(graph.edges), graph.position("c")
        ([('a', 'c')], 2)
        >>> graph.subgraph(["c", "a"]).vertices
        ('a', 'c')
    """

    __slots__ = (
        "_absent", "_derived", "_directed", "_edge_labels", "_edge_weights", "_ends", "_labels", "_names", "_origin",
        "_times",
    )  # fmt: skip

    @checks_keywords
    def __init__(
        self,
        vertices: int | Iterable[Hashable] | Any,
        edges: Iterable[Any] = (),
        directed: bool = False,
        labels: PerVertex = None,
        times: PerVertex = None,
        edge_labels: Iterable[Any] | Mapping[Any, Any] | None = None,
        non_edges: Iterable[Any] = (),
        edge_weights: Iterable[float] | Mapping[Any, float] | None = None,
    ) -> None:
        self._derived: dict[Hashable, Any] = {}
        self._origin = Origin()
        if not isinstance(vertices, int | range | list | tuple) and _holds_edges(vertices, edges):
            edges = list(edges) if isinstance(edges, Iterator) else edges
            graph = _whole_graph(vertices, edges, directed)
            if _is_left_out(edges) or (edge_labels is None and edge_weights is None):  # else they follow `edges`
                edges = graph.edges
            vertices, directed = graph.vertices, graph.directed
            labels, times = graph.labels if labels is None else labels, graph.times if times is None else times
            edge_labels = graph.edge_labels if edge_labels is None else edge_labels
            edge_weights = graph.edge_weights if edge_weights is None else edge_weights
            non_edges = graph.non_edges if _is_left_out(non_edges) else non_edges
        elif isinstance(vertices, list) and _is_left_out(edges) and _looks_like_edges(vertices):
            warn("these pairs are taken as the names of vertices; for edges, write OrderedGraph(vertices, edges)")
        self._names = _names(vertices)
        self._directed = bool(directed)
        pairs = locate(edges, self._names, self.position)
        self._ends = normalise(pairs, self._directed)
        self._absent = _NO_PAIRS
        if not _is_left_out(non_edges):
            self._require_absent(locate(non_edges, self._names, self.position))
        self._edge_labels = None if edge_labels is None else self._per_edge(pairs, edge_labels)
        self._edge_weights = None if edge_weights is None else self._weights(pairs, edge_weights)
        self._labels = None if labels is None else _labels(self._per_vertex(labels, "labels"))
        self._times = None if times is None else _times(self._per_vertex(times, "times"))

    @classmethod
    @checks_keywords
    def from_networkx(
        cls, graph: Any, order: Order = None, label: str | None = None, edge_label: str | None = None
    ) -> "OrderedGraph":
        """Put another library's graph in order.

        Args:
            graph: A graph of networkx, igraph or rustworkx.
            order: A list of the vertices, a vertex attribute, "natural" or "appearance". Without it, names that are all
                numbers sort by value, and others keep the graph's own order.
            label: The vertex attribute with the labels. The default is "label".
            edge_label: The edge attribute with the labels. The default is "label".

        Returns:
            The ordered graph.

        Raises:
            InputError: The graph is not from one of these libraries, or the order or an attribute does not fit it.
        """
        ordered = from_unordered(unpack(graph), order, label, edge_label)
        if cls is OrderedGraph:
            return ordered
        own = cls(ordered.vertices, ordered.edges, ordered.directed, ordered.labels, ordered.times)
        own._edge_labels, own._edge_weights = ordered.edge_labels, ordered.edge_weights
        return own

    def to_networkx(self) -> Any:
        """A Graph or DiGraph. Vertices carry `position`, `label` and `time`, and edges `label` and `weight`, if set."""
        self._warn_of_lost_non_edges("a networkx graph")
        times = None if self._times is None else self._times.tolist()
        weights = None if self._edge_weights is None else self._edge_weights.tolist()
        on_edges = {"label": self._edge_labels, "weight": weights}
        return build_networkx(self._names, self.edges, on_edges, self._directed, label=self._labels, time=times)

    def to_numpy(self) -> Array:
        """The boolean adjacency matrix, by position. Loops lie on its diagonal.

        Examples:
            >>> import cpsolve
            >>> cpsolve.OrderedGraph(2, [(1, 0)], directed=True).to_numpy().tolist()
            [[False, False], [True, False]]
        """
        self._warn_of_lost_non_edges("an adjacency matrix")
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
        """The edges as a sequence of pairs of names, sorted by position and without repeats."""
        return EdgeView(self._ends, self._names, self.position, self._directed)

    @property
    def edge_positions(self) -> Array:
        """The edges as a read-only (m, 2) array of positions."""
        return self._ends.T

    @property
    def non_edges(self) -> EdgeView:
        """The pairs that an embedding of this pattern must send to non-edges."""
        return EdgeView(self._absent, self._names, self.position, self._directed)

    @property
    def directed(self) -> bool:
        """Whether the edges are arcs."""
        return self._directed

    @property
    def labels(self) -> tuple[Any, ...] | None:
        """One for each vertex, or None."""
        return self._labels

    @property
    def edge_labels(self) -> tuple[Any, ...] | None:
        """One for each of `edges`, in their order."""
        return self._edge_labels

    @property
    def edge_weights(self) -> Array | None:
        """A read-only array with a number for each of `edges`, in their order, or None."""
        return self._edge_weights

    @property
    def times(self) -> Array | None:
        """A read-only array with one for each vertex, or None."""
        return self._times

    @property
    def reading(self) -> str | None:
        """One line that says what `read` made of its source; None for a graph that was built."""
        return self._origin.reading

    def position(self, vertex: Any) -> int:
        """The place of a vertex in the order.

        Args:
            vertex: Its name.

        Returns:
            The place, from 0.

        Raises:
            InputError: The graph has no such vertex.
        """
        try:
            if isinstance(self._names, range) and isinstance(vertex, int | np.integer):
                return self._names.index(int(vertex))
            return _positions(self)[vertex]
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{vertex!r} is not a vertex of the graph") from None

    def subgraph(self, vertices: Iterable[Hashable]) -> "OrderedGraph":
        """An induced subgraph.

        Args:
            vertices: The names to keep, in any order.

        Returns:
            The subgraph, in this graph's order.

        Raises:
            InputError: The graph has no vertex of one of these names.
        """
        kept = sorted({self.position(vertex) for vertex in vertices})
        start, stop = self._ends[0].searchsorted(np.array([kept[0], kept[-1] + 1] if kept else [0, 0], np.int32))
        inside = start + np.flatnonzero(np.isin(self.edge_positions[start:stop], kept).all(axis=1))
        part = from_positions(
            [self._names[place] for place in kept],
            np.searchsorted(kept, self.edge_positions[inside]),
            self._directed,
            None if self._labels is None else [self._labels[place] for place in kept],
            None if self._times is None else self._times[kept],
            None if self._edge_labels is None else [self._edge_labels[edge] for edge in inside.tolist()],
            np.searchsorted(kept, self._absent.T[np.isin(self._absent, kept).all(axis=0)]) if self._absent.size else (),
            None if self._edge_weights is None else self._edge_weights[inside],
        )
        part._origin = self._origin.of_part(kept)
        return part

    def _require_absent(self, pairs: Array) -> None:
        self._absent = normalise(pairs, self._directed)
        if both := next((pair for pair in self.non_edges if pair in self.edges), None):
            raise InputError(f"{both!r} is both an edge and a non-edge")

    def _warn_of_lost_non_edges(self, target: str) -> None:
        if self._absent.size:
            warn(f"{target} keeps no non-edges")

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

    def _per_edge(self, pairs: Array, labels: Iterable[Any] | Mapping[Any, Any]) -> tuple[Any, ...]:
        if not isinstance(labels, Iterable):
            raise InputError("edge_labels must be a sequence or a dict")
        if not isinstance(labels, Mapping):
            listed = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
            return labels_in_order(pairs, listed, self._directed, self._names)
        if stray := [edge for edge in labels if edge not in self.edges]:
            raise InputError(f"edge_labels names {stray[0]!r}, which is not an edge")
        named = locate(labels, self._names, self.position)
        given = labels_in_order(named, list(labels.values()), self._directed, self._names)
        by_ends = dict(zip(map(tuple, normalise(named, self._directed).T.tolist()), given, strict=True))
        return tuple(by_ends.get(tuple(ends)) for ends in self.edge_positions.tolist())

    def _weights(self, pairs: Array, weights: Any) -> Array:
        if not isinstance(weights, Mapping):
            return weights_in_order(pairs, weights, self._directed, self._names)
        if stray := [edge for edge in weights if edge not in self.edges]:
            raise InputError(f"edge_weights names {stray[0]!r}, which is not an edge")
        named = locate(weights, self._names, self.position)
        if len(ordered := weights_in_order(named, weights.values(), self._directed, self._names)) < len(self.edges):
            raise InputError(f"edge_weights has only {len(ordered)} of the {len(self.edges)} edges")
        return ordered

    def __len__(self) -> int:
        return len(self._names)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OrderedGraph):
            return NotImplemented
        # A graph that is read with weights still equals the same one built without, as before graphs had any.
        weights = [graph._edge_weights for graph in (self, other) if graph._edge_weights is not None]
        return (
            (self._directed, self._labels) == (other._directed, other._labels)
            and (self._edge_labels or None) == (other._edge_labels or None)
            and np.array_equal(self._ends, other._ends)
            and np.array_equal(self._absent, other._absent)
            and np.array_equal(self._times, other._times)  # type: ignore[arg-type]
            and (len(weights) < 2 or np.array_equal(weights[0], weights[1]))
            and tuple(self._names) == tuple(other._names)
        )

    def __hash__(self) -> int:
        return hash((len(self), self._directed, len(self.edges), tuple(self._names[:64])))

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self._names, self.edge_positions, self._directed, self._labels, self._times, self._edge_labels
        return from_positions, (*arguments, self._absent.T, self._edge_weights), self._origin.stored()

    def __setstate__(self, origin: dict[str, Any]) -> None:
        self._origin = Origin(**origin)

    def __repr__(self) -> str:
        absent = f", {len(self.non_edges)} non-edges" if self._absent.size else ""
        return f"OrderedGraph({len(self)} vertices, {len(self.edges)} {'arcs' if self._directed else 'edges'}{absent})"


def from_positions(
    vertices: int | Iterable[Hashable],
    pairs: Any,
    directed: bool = False,
    labels: PerVertex = None,
    times: PerVertex = None,
    edge_labels: Sequence[Any] | None = None,
    non_edges: Any = (),
    edge_weights: Any = None,
) -> OrderedGraph:
    """A graph whose edges are given as positions that the caller has already checked.

    It gets no weights unless each edge has exactly one, since most graphs that are read never use theirs.
    """
    graph, narrow = OrderedGraph(vertices, [], directed, labels, times), getattr(pairs, "dtype", None) == np.int32
    pairs = np.asarray(pairs, np.int32 if narrow else np.int64).reshape(-1, 2)
    graph._ends = normalise(pairs, graph.directed)
    if edge_labels is not None:
        graph._edge_labels = labels_in_order(pairs, edge_labels, graph.directed, graph.vertices)
    if edge_weights is not None:
        with suppress(InputError):
            graph._edge_weights = weights_in_order(pairs, edge_weights, graph.directed, graph.vertices)
    if len(non_edges):
        graph._require_absent(np.asarray(non_edges, np.int64))
    return graph


def non_edge_positions(graph: OrderedGraph) -> Array:
    """As `edge_positions`, for the non-edges."""
    return graph._absent.T


def from_unordered(source: Unordered, order: Order, label: str | None, edge_label: str | None) -> OrderedGraph:
    """Where parallel edges have different labels, the graph gets none, unless they were asked for."""
    arguments = put_in_order(source, order, label) | {"edge_weights": edge_weights_of(source)}
    try:
        return from_positions(**arguments, edge_labels=edge_labels_of(source, edge_label))
    except LabelClash:
        if edge_label:
            raise
        return from_positions(**arguments)


def as_graph(
    graph: Any,
    order: Order = None,
    label: str | None = None,
    directed: bool | None = None,
    edge_label: str | None = None,
) -> OrderedGraph:
    """An OrderedGraph as it is, and another library's by the order rule. Undirected edges can become arcs both ways."""
    if isinstance(graph, OrderedGraph):
        return graph
    source = unpack(graph)
    if directed and not source.directed:
        one_way = source.edge_values
        source = source._replace(pairs=both_ways(source.pairs), edge_values=lambda name: [*one_way(name)] * 2)
    source = source if directed is None else source._replace(directed=directed)
    return from_unordered(source, order, label, edge_label)


def origin_of(graph: OrderedGraph) -> Origin:
    return graph._origin


def with_origin(graph: OrderedGraph, **facts: Any) -> OrderedGraph:
    """For the function that has just made the graph."""
    graph._origin = graph._origin._replace(**facts)
    return graph


def per_graph(
    derive: Callable[[OrderedGraph, *Arguments], Derived],
) -> Callable[[OrderedGraph, *Arguments], Derived]:
    """Keep a function's result with the graph, so that work on a host is done once for all patterns."""

    @wraps(derive)
    def remembered(graph: OrderedGraph, *arguments: *Arguments) -> Derived:
        key, known = (derive, arguments), graph._derived
        if key not in known:
            known[key] = derive(graph, *arguments)
        return known[key]

    return remembered


@per_graph
def _positions(graph: OrderedGraph) -> dict[Hashable, int]:
    return {name: place for place, name in enumerate(graph.vertices)}


def _is_left_out(edges: Any) -> bool:
    return isinstance(edges, tuple) and not edges


def _looks_like_edges(names: list[Any]) -> bool:
    return bool(names) and all(isinstance(name, tuple) and len(name) == 2 for name in names)


def _holds_edges(given: Any, edges: Any) -> bool:
    """Whether iterating over it, as over a list of names, would lose something."""
    if isinstance(given, OrderedGraph) or library_of(given) or is_data_frame(given):
        return True
    if not _is_left_out(edges):
        return False
    if type(given).__module__.startswith("networkx"):
        return "Node" not in type(given).__name__
    lists = isinstance(given, Mapping) and all(isinstance(value, list | tuple | set | dict) for value in given.values())
    return lists and any(given.values())


def _whole_graph(given: Any, edges: Any, directed: bool) -> OrderedGraph:
    if isinstance(given, Mapping) and "Edge" not in type(given).__name__:
        pairs = [(a, b) for a, others in given.items() for b in others]
        return OrderedGraph(list(dict.fromkeys([*given, *(b for _, b in pairs)])), pairs, directed)
    if _is_left_out(edges):
        graph = as_graph(given)
        if graph.directed or not directed:
            return graph
        arcs, arc_labels = both_ways(graph.edge_positions), graph.edge_labels and graph.edge_labels * 2
        absent = both_ways(non_edge_positions(graph))
        weights = None if graph.edge_weights is None else np.tile(graph.edge_weights, 2)
        return from_positions(graph.vertices, arcs, True, graph.labels, graph.times, arc_labels, absent, weights)
    whole = as_graph(given, "appearance")
    graph = OrderedGraph(whole.vertices, edges, directed, non_edges=whole.non_edges)
    if not all((a, b) in graph.edges or (not whole.directed and (b, a) in graph.edges) for a, b in whole.edges):
        raise InputError("the first argument has edges that `edges` leaves out; give it alone, or list its vertices")
    return graph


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


def _plain(number: Any) -> Any:
    """Python's numbers compare exactly, and numpy's do not."""
    return number.item() if isinstance(number, np.generic) else number


def _times(values: Sequence[Any]) -> Array:
    times = np.array(values)
    if times.ndim != 1 or times.dtype.kind not in "iuf" or not np.isfinite(times).all():
        raise InputError("times must be finite numbers, one for each vertex")
    if (
        times.dtype.kind == "f"
        and np.abs(times).max(initial=0) >= 2**53
        and times.tolist() != list(map(_plain, values))
    ):
        raise InputError("times this large must all be floats, or all be integers within 64 bits")
    if (times[1:] < times[:-1]).any():
        raise InputError("times must not decrease along the order")
    times.flags.writeable = False
    return times
