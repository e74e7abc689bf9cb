"""Graphs to and from other libraries. Their objects are known by their shape, so none is imported to read one."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph.edges import locate
from cpsolve.graph.order_rule import Order, arrange, numeric_value
from cpsolve.graph.size_limits import check_size

# The graph attribute that names the vertex attribute holding the order, so that the order survives a round trip.
ORDERED_BY = "ordered_by"
_MEMBERS = {
    "networkx": ("nodes", "adj", "is_directed"),
    "igraph": ("vcount", "get_edgelist", "is_directed"),
    "rustworkx": ("node_indices", "edge_list", "nodes"),
    "scipy": ("tocoo", "shape"),
}


class Unordered(NamedTuple):
    """A graph as another library or a file has it, before the order rule is applied."""

    names: Sequence[Hashable]
    pairs: Any  # places in `names`
    directed: bool
    attributes: Mapping[Hashable, Mapping[str, Any]]  # by name
    ordered_by: Any = None
    edge_values: Callable[[str], Any] = lambda name: []  # an attribute for each pair; empty if none has it


def library_of(graph: object) -> str | None:
    if isinstance(graph, np.ndarray):
        return "numpy" if graph.ndim == 2 else None
    if is_data_frame(graph):  # whose columns pass for attributes
        return None
    return next((name for name, members in _MEMBERS.items() if all(hasattr(graph, m) for m in members)), None)


def is_data_frame(table: object) -> bool:
    """Any Arrow table or stream counts as one."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(table).__mro__}
    frames = {("pandas", "DataFrame"), ("polars", "DataFrame"), ("polars", "LazyFrame")}
    is_column = any(name in ("Series", "ChunkedArray") for _, name in kinds)
    return bool(kinds & frames) or (hasattr(type(table), "__arrow_c_stream__") and not is_column)


def unpack(graph: Any) -> Unordered:
    library = library_of(graph)
    if library == "networkx":
        names = list(graph.nodes)
        pairs = locate(graph.edges(), names, {name: place for place, name in enumerate(names)}.__getitem__)
        return Unordered(
            names, pairs, graph.is_directed(), graph.nodes, graph.graph.get(ORDERED_BY),
            lambda name: [value for _, _, value in graph.edges(data=name)],
        )  # fmt: skip
    if library == "igraph":
        return _unpack_igraph(graph)
    if library == "rustworkx":
        return _unpack_rustworkx(graph)
    if library:
        return _unpack_matrix(graph)
    advice = "; cpsolve.read takes tables and files" * (is_data_frame(graph) or isinstance(graph, str))
    kinds = "an OrderedGraph, a networkx, igraph or rustworkx graph, or an adjacency matrix"
    raise InputError(f"expected {kinds}, not {type(graph).__name__}{advice}")


def put_in_order(source: Unordered, order: Order, label: str | None) -> dict[str, Any]:
    """The arguments of `from_positions`. Times are kept if they are numbers that rise along the order."""
    order, pairs = source.ordered_by if order is None else order, np.asarray(source.pairs, np.int64)
    names = source.names
    if order is not None or not isinstance(names, range):
        names = arrange(source.names, order, attributes=source.attributes)
        place = {name: index for index, name in enumerate(names)}
        pairs = np.fromiter(map(place.__getitem__, source.names), np.int64, len(source.names))[pairs]

    def column(attribute: str) -> list[Any] | None:
        values = [source.attributes.get(name, {}).get(attribute) for name in names] if source.attributes else []
        return values if any(value is not None for value in values) else None

    labels, times = column(label or "label"), column("time")
    if label and names and labels is None:
        raise InputError(f"no vertex has the attribute {label!r} to take labels from")
    if times and not (all(map(_is_time, times)) and times == sorted(times)):
        times = None
    labels = labels and [value if _is_hashable(value) else str(value) for value in labels]
    return {"vertices": names, "pairs": pairs, "directed": source.directed, "labels": labels, "times": times}


def edge_labels_of(source: Unordered, attribute: str | None) -> list[Any] | None:
    values = source.edge_values(attribute or "label")
    if any(value is not None for value in values):
        return [value if _is_hashable(value) else str(value) for value in values]
    if attribute and len(source.pairs):
        raise InputError(f"no edge has the attribute {attribute!r} to take labels from")
    return None


def edge_weights_of(source: Unordered) -> Any:
    """The attribute "weight", which text formats hold as text. It is None if the first edge has none."""
    values = source.edge_values("weight")
    if not len(values) or values[0] is None:
        return None
    return (
        values
        if isinstance(values, np.ndarray)
        else [numeric_value(one) if isinstance(one, str) else one for one in values]
    )


def is_symmetric(pairs: Any) -> bool:
    tails, heads = np.asarray(pairs, np.int64).reshape(-1, 2).T
    return np.array_equal(np.unique(tails << 32 | heads), np.unique(heads << 32 | tails))


def build_networkx(
    vertices: Sequence[Hashable],
    edges: Iterable[tuple[Any, Any]],
    on_edges: Mapping[str, Sequence[Any] | None],
    directed: bool,
    **attributes: Sequence[Any] | None,
) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if directed else nx.Graph()
    graph.graph[ORDERED_BY] = "position"
    for position, name in enumerate(vertices):
        data = {key: values[position] for key, values in attributes.items() if values and values[position] is not None}
        graph.add_node(name, position=position, **data)
    graph.add_edges_from(edges)
    for key, values in on_edges.items():
        for edge, value in zip(edges, values or (), strict=False):
            if value is not None:
                graph.edges[edge][key] = value
    return graph


def _unpack_igraph(graph: Any) -> Unordered:
    attributes = [vertex.attributes() for vertex in graph.vs]
    names = _names_or([data.get("name", data.get("_nx_name")) for data in attributes], range(graph.vcount()))
    ordered_by = graph[ORDERED_BY] if ORDERED_BY in graph.attributes() else None
    by_name = dict(zip(names, attributes, strict=True))
    return Unordered(
        names, graph.get_edgelist(), graph.is_directed(), by_name, ordered_by,
        lambda name: graph.es[name] if name in graph.es.attributes() else [],
    )  # fmt: skip


def _unpack_rustworkx(graph: Any) -> Unordered:
    """A node's payload is its attributes if it is a dict, its name if all are distinct, and else its label."""
    indices, payloads = list(graph.node_indices()), graph.nodes()
    names = _names_or([data.get("__networkx_node__") if isinstance(data, dict) else data for data in payloads], indices)
    attributes = [data if isinstance(data, dict) else {"label": data} if names is indices else {} for data in payloads]
    pairs = np.searchsorted(indices, np.array(list(graph.edge_list()), np.int64))  # removed nodes leave gaps

    def edge_values(name: str) -> list[Any]:
        """An edge's payload is its attributes if it is a dict, its label if it is text, and its weight if a number."""
        given = ({"label": data} if isinstance(data, str) else data for data in graph.edges())
        given = ({"weight": data} if isinstance(data, Real) else data for data in given)
        return [data.get(name) if isinstance(data, dict) else None for data in given]

    by_name = dict(zip(names, attributes, strict=True))
    return Unordered(names, pairs, hasattr(graph, "successors"), by_name, None, edge_values)


def _unpack_matrix(matrix: Any) -> Unordered:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        advice = "; give an array of edges as OrderedGraph(vertices, edges)" * (2 in matrix.shape)
        raise InputError(f"an adjacency matrix must be square, not of the shape {matrix.shape}{advice}")
    check_size(matrix.shape[0])
    if isinstance(matrix, np.ndarray):
        values = np.ma.filled(matrix, 0)
    else:
        matrix = matrix.tocoo(copy=True)
        matrix.sum_duplicates()
        values = matrix.data
    if values.dtype.kind not in "biufc" or (values.dtype.kind in "fc" and not np.isfinite(values).all()):
        raise InputError("an adjacency matrix must hold finite numbers, with 0 where there is no edge")
    check_size(edges=int(np.count_nonzero(values)))
    pairs = np.column_stack(np.nonzero(values) if isinstance(matrix, np.ndarray) else matrix.nonzero())
    entries = np.asarray(values)[np.asarray(values) != 0]
    weights = {"weight": entries} if (entries != 1).any() else {}
    return Unordered(
        range(matrix.shape[0]), pairs, not is_symmetric(pairs), {}, None, lambda name: weights.get(name, [])
    )


def _names_or(names: list[Any], numbers: Sequence[int]) -> Sequence[Hashable]:
    usable = all(name is not None and _is_hashable(name) for name in names) and len(set(names)) == len(names)
    return names if usable else numbers


def _is_time(value: Any) -> bool:
    return not isinstance(value, str | bool) and numeric_value(value) is not None and abs(value) < 1 << 63


def _is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
