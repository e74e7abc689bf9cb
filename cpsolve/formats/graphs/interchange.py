"""GraphML, GML, graph6 and node-link JSON, by way of networkx."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.names import distinct_texts
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size

FORMAT_VERSION = 1
_VERSION_KEY = "cpsolve_format"
_GML_LABEL = "vertex_label"  # in GML, `label` is the vertex's name
_MOST_GRAPH6_VERTICES = 10_000
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def read_graphml(text: Text, options: ReadOptions) -> OrderedGraph:
    if entity := re.search("<!ENTITY", text.content):
        raise InputError("XML entities are not accepted", line=text.content.count("\n", 0, entity.start()) + 1)
    with _parsing("GraphML"):
        graph = nx.parse_graphml(text.content.lstrip() if text.content.lstrip().startswith("<?") else text.content)
    return _ordered(graph, list(graph), options)


def read_gml(text: Text, options: ReadOptions) -> OrderedGraph:
    # networkx rejects a repeated edge unless the graph is declared a multigraph.
    content = re.sub(r"(?m)^(\s*graph\s*\[)", r"\1 multigraph 1 ", text.content, count=1)
    with _parsing("GML"):
        graph = nx.parse_gml(content, label=None)
        names = [data.pop("label", None) for _, data in graph.nodes(data=True)]
        if None in names or len(set(names)) < len(names):  # then they are labels, and the ids are the names
            nx.set_node_attributes(graph, dict(zip(graph, names, strict=True)), "label")
            names = list(graph)
        elif options.label == "label":
            nx.set_node_attributes(graph, dict(zip(graph, names, strict=True)), "label")
        nx.set_node_attributes(graph, nx.get_node_attributes(graph, _GML_LABEL), "label")
    return _ordered(graph, names, options)


def read_graph6(text: Text, options: ReadOptions) -> OrderedGraph:
    entries = [(line, content.removeprefix(">>graph6<<")) for line, content in text.filled_lines()]
    if options.model is None and len(entries) > 1:
        raise InputError(f"there are {len(entries)} graphs; choose one with model (--model)", line=entries[1][0])
    if not 1 <= (options.model or 1) <= len(entries) or options.model == 0:
        raise InputError(f"there is no graph number {options.model or 1}")
    line, content = entries[(options.model or 1) - 1]
    if not re.fullmatch("[?-~]+", content):
        raise InputError("graph6 has only the characters from ? to ~", line=line)
    check_size(edges=len(content) * 3, line=line)
    with _parsing("graph6", line):
        graph = nx.from_graph6_bytes(content.encode())
    return _ordered(graph, list(graph), options)


def read_node_link(text: Text, options: ReadOptions) -> OrderedGraph:
    with _parsing("JSON"):
        data = json.loads(text.content)
    links = [key for key in ("edges", "links") if isinstance(data, dict) and isinstance(data.get(key), list)]
    if not links or not isinstance(data.get("nodes"), list):
        raise InputError("node-link JSON needs a list 'nodes' and a list 'edges' or 'links'")
    directed = data.get("directed", bool(options.directed))
    if not isinstance(directed, bool):
        raise InputError("'directed' must be true or false")
    with _parsing("node-link JSON"):
        nodes = [node if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
        data |= {"directed": directed, "multigraph": False, "nodes": nodes, "graph": dict(data.get("graph") or {})}
        graph = nx.node_link_graph(data, edges=links[0])
    if len(graph) > len(nodes):
        raise InputError(f"an edge uses {list(graph)[len(nodes)]!r}, which is not among the nodes")
    if len(graph) < len(nodes):
        raise InputError("two nodes have the same id")
    return _ordered(graph, list(graph), options, from_text=False)


def write_graphml(graph: OrderedGraph) -> str:
    for value in (*graph.vertices, *(graph.labels or ())):
        if _NOT_XML.search(str(value)):
            raise InputError(f"XML cannot hold {value!r}; use GML or JSON")
    lines = nx.generate_graphml(_exported(graph, distinct_texts(graph.vertices)), named_key_ids=True)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + "\n".join(lines) + "\n"


def write_gml(graph: OrderedGraph) -> str:
    exported = _exported(graph, distinct_texts(graph.vertices))
    for _, data in exported.nodes(data=True):
        if "label" in data:
            data[_GML_LABEL] = data.pop("label")
    return "\n".join(nx.generate_gml(exported)) + "\n"


def write_graph6(graph: OrderedGraph) -> str:
    if any(a == b for a, b in graph.edges) or len(graph) > _MOST_GRAPH6_VERTICES:
        raise InputError(f"graph6 holds no loops, and at most {_MOST_GRAPH6_VERTICES:,} vertices here")
    return nx.to_graph6_bytes(_exported(graph, list(range(len(graph)))), header=False).decode()


def write_node_link(graph: OrderedGraph) -> str:
    plain = all(isinstance(name, str | int | float) for name in graph.vertices)
    exported = _exported(graph, list(graph.vertices) if plain else distinct_texts(graph.vertices))
    return json.dumps(nx.node_link_data(exported, edges="edges")) + "\n"


@contextmanager
def _parsing(format_name: str, line: int | None = None) -> Iterator[None]:
    """The parsers raise nearly every built-in exception on damaged files."""
    try:
        yield
    except Exception as error:
        place = re.search(r"line ([0-9]+)|at \(([0-9]+), [0-9]+\)", str(error))
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else " ".join(str(error).split())[:200]
        raise InputError(
            f"not valid {format_name}: {cause}", line=int(place[1] or place[2]) if place else line
        ) from None


def _ordered(graph: Any, names: list[Any], options: ReadOptions, from_text: bool = True) -> OrderedGraph:
    version = graph.graph.get(_VERSION_KEY, FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(f"its format version is {version!r}; it needs a newer cpsolve")
    if options.directed is not None and options.directed != graph.is_directed():
        if options.directed:
            raise InputError("the file says that the graph is undirected")
        graph = graph.to_undirected()
    names = typed_names(names) if from_text else names
    if names != list(graph):
        graph = nx.relabel_nodes(graph, dict(zip(graph, names, strict=True)))
    return OrderedGraph.from_networkx(graph, explicit_order(options.order), options.label)


def _exported(graph: OrderedGraph, names: list[Any]) -> Any:
    exported = nx.relabel_nodes(graph.to_networkx(), dict(zip(graph.vertices, names, strict=True)))
    exported.graph[_VERSION_KEY] = FORMAT_VERSION
    for _, data in exported.nodes(data=True):
        if "label" in data and not isinstance(data["label"], str | int | float):
            data["label"] = str(data["label"])
    return exported
