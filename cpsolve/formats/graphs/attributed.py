"""What GraphML, GML and node-link JSON have in common: nodes with attributes, and edges between their ids."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted, listing
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import ORDERED_BY, Unordered
from cpsolve.graph.ordered_graph import from_unordered
from cpsolve.graph.size_limits import check_size

FORMAT_VERSION = 1
VERSION_KEY = "cpsolve_format"
GML_LABEL = "vertex_label"  # in GML, `label` is the vertex's name


@dataclass
class Attributed:
    directed: bool = False
    facts: dict[str, Any] = field(default_factory=dict)  # the graph's own attributes
    nodes: dict[Hashable, dict[str, Any]] = field(default_factory=dict)
    edges: list[tuple[Hashable, Hashable, bool | None, int | None]] = field(default_factory=list)  # directed, line
    edge_attributes: dict[str, dict[int, Any]] = field(default_factory=dict)  # by name and number of the edge

    def add_edge(
        self, source: Hashable, target: Hashable, data: dict[str, Any], directed: bool | None, line: int | None
    ) -> None:
        for name, value in data.items():
            self.edge_attributes.setdefault(name, {})[len(self.edges)] = value
        self.edges.append((source, target, directed, line))

    def add_node(self, key: Hashable, data: dict[str, Any], line: int | None = None) -> None:
        if key in self.nodes:
            raise InputError(f"two nodes have the same id, {key!r}", line=line)
        self.nodes[key] = data


def ordered(graph: Attributed, names: list[Any], options: ReadOptions, reading: Reading) -> OrderedGraph:
    """`names` are those of the nodes, in their order."""
    _check_version(graph.facts.get(VERSION_KEY, FORMAT_VERSION))
    check_size(len(names), len(graph.edges))
    place = {key: index for index, key in enumerate(graph.nodes)}
    directed, pairs = _direction(graph, options), []
    numbers: list[int] = []  # of the edge that gave each pair
    for number, (source, target, own_direction, line) in enumerate(graph.edges):
        for end in (source, target):
            if end not in place:
                raise InputError(f"an edge uses {end!r}, which is not among the nodes", line=line)
        pairs.append((place[source], place[target]))
        if directed and not (graph.directed if own_direction is None else own_direction):
            pairs.append((place[target], place[source]))
        numbers += [number] * (len(pairs) - len(numbers))

    def edge_values(name: str) -> list[Any]:
        return list(map(graph.edge_attributes[name].get, numbers)) if name in graph.edge_attributes else []

    attributes = dict(zip(names, graph.nodes.values(), strict=True))
    source_graph = Unordered(names, pairs, directed, attributes, graph.facts.get(ORDERED_BY), edge_values)
    result = from_unordered(source_graph, explicit_order(options.order), options.label, options.edge_label)
    order = source_graph.ordered_by if options.order is None else options.order
    if order is None and list(result.vertices) != names:
        reading.note("ordered by number, not as listed")
    used = {
        options.label or "label",
        order if isinstance(order, str) else None,
        None if result.times is None else "time",
    }
    present = {key: None for data in graph.nodes.values() for key, value in data.items() if value is not None}
    edge_label = None if result.edge_labels is None else options.edge_label or "label"
    if edge_label:
        reading.note(f"edge labels from {edge_label}")
    if weight := result.edge_weights is not None and "weight":
        reading.note("edge weights from weight")
    unused_on_edges = [f"edge {key}" for key in graph.edge_attributes if key not in (edge_label, weight)]
    if unused := [key for key in present if key not in used] + unused_on_edges:
        reading.note(f"not used: {listing(unused)}")
    if repeated := len(pairs) - len(result.edges):
        reading.note(f"{counted(repeated, 'repeated edges')}")
    return result


def text_names(graph: Attributed) -> list[Any]:
    return typed_names(list(graph.nodes))


def _check_version(version: Any) -> None:
    if str(version) != str(FORMAT_VERSION):
        newer = str(version).isdecimal() and len(str(version)) < 10 and int(version) > FORMAT_VERSION
        raise InputError(f"its format version is {version!r}" + "; it needs a newer cpsolve" * newer)


def _direction(graph: Attributed, options: ReadOptions) -> bool:
    lines = {graph.directed if own is None else own: line for _, _, own, line in reversed(graph.edges)}
    if options.directed is None and len(lines) > 1:
        cause = "directed and undirected edges are mixed; set directed (--directed or --no-directed)"
        raise InputError(cause, line=max(line or 0 for line in lines.values()) or None)
    directed = True in lines if lines else graph.directed
    if options.directed and not directed:
        raise InputError("the file says that the graph is undirected")
    return directed if options.directed is None else options.directed
