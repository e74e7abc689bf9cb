"""Writing GraphML, GML, graph6 and node-link JSON, by way of networkx."""

import json
import re
from typing import Any

import networkx as nx

from cpsolve.errors import InputError
from cpsolve.formats.graphs.attributed import FORMAT_VERSION, GML_LABEL, VERSION_KEY
from cpsolve.formats.text.names import distinct_texts
from cpsolve.graph import OrderedGraph

_MOST_GRAPH6_VERTICES = 10_000
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(graph: OrderedGraph) -> str:
    for value in (*graph.vertices, *(graph.labels or ()), *(graph.edge_labels or ())):
        if _NOT_XML.search(str(value)):
            raise InputError(f"XML cannot hold {value!r}; use GML or JSON")
    named = not graph.edge_labels  # else two keys would have the id "label"
    lines = nx.generate_graphml(_exported(graph, distinct_texts(graph.vertices)), named_key_ids=named)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"


def write_gml(graph: OrderedGraph) -> str:
    exported = _exported(graph, distinct_texts(graph.vertices))
    for _, data in exported.nodes(data=True):
        if "label" in data:
            data[GML_LABEL] = data.pop("label")
    return "\n".join(nx.generate_gml(exported)) + "\n"


def write_graph6(graph: OrderedGraph) -> str:
    if any(a == b for a, b in graph.edges) or len(graph) > _MOST_GRAPH6_VERTICES:
        raise InputError(f"graph6 holds no loops, and at most {_MOST_GRAPH6_VERTICES:,} vertices here")
    return nx.to_graph6_bytes(_exported(graph, list(range(len(graph)))), header=False).decode()


def write_node_link(graph: OrderedGraph) -> str:
    plain = all(isinstance(name, str | int | float) for name in graph.vertices)
    exported = _exported(graph, list(graph.vertices) if plain else distinct_texts(graph.vertices))
    return json.dumps(nx.node_link_data(exported, edges="edges")) + "\n"


def _exported(graph: OrderedGraph, names: list[Any]) -> Any:
    exported = nx.relabel_nodes(graph.to_networkx(), dict(zip(graph.vertices, names, strict=True)))
    exported.graph[VERSION_KEY] = FORMAT_VERSION
    for *_, data in (*exported.nodes(data=True), *exported.edges(data=True)):
        if "label" in data and not isinstance(data["label"], str | int | float):
            data["label"] = str(data["label"])
    return exported
