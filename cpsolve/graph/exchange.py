"""Graphs to and from networkx."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from cpsolve.errors import InputError
from cpsolve.graph.order_rule import Order, arrange, numeric_value

# The graph attribute that names the vertex attribute holding the order, so that the order survives a round trip.
ORDERED_BY = "ordered_by"


def is_networkx(graph: object) -> bool:
    return all(hasattr(graph, member) for member in ("nodes", "adj", "is_directed"))


def unpack_networkx(graph: Any, order: Order, label: str | None) -> dict[str, Any]:
    """The arguments of OrderedGraph for a networkx graph."""
    if not is_networkx(graph):
        raise InputError(f"expected an OrderedGraph or a networkx graph, not {type(graph).__name__}")
    declared = graph.graph.get(ORDERED_BY)
    names = arrange(list(graph.nodes), declared if order is None else order, attributes=graph.nodes)

    def column(attribute: str) -> list[Any] | None:
        values = [graph.nodes.get(name, {}).get(attribute) for name in names]
        return values if any(value is not None for value in values) else None

    labels, times = column(label or "label"), column("time")
    if label and names and labels is None:
        raise InputError(f"no vertex has the attribute {label!r} to take labels from")
    if times and any(isinstance(time, str) or numeric_value(time) is None for time in times):
        times = None
    return {
        "vertices": names,
        "edges": graph.edges(),
        "directed": graph.is_directed(),
        "labels": labels,
        "times": times if times and times == sorted(times) else None,
    }


def build_networkx(
    vertices: Sequence[Hashable],
    edges: Iterable[tuple[Any, Any]],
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
    return graph
