"""GraphML. networkx's reader is not used: it drops defaults and nested graphs, and stops at any odd attribute value."""

import re
from contextlib import suppress
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from cpsolve.errors import InputError
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.graphs.attributed import Attributed, ordered, text_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_LINE = " line"  # no attribute's name has a space
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_TYPES = {"int": int, "integer": int, "long": int, "float": float, "double": float}


def read_graphml(text: Text, options: ReadOptions) -> Collection:
    root = _parse(text.content)
    graphs = root.findall("graph")
    if root.tag != "graphml" or not graphs:
        raise InputError(f"not valid GraphML: there is no <graph> within <graphml>, and the root is <{root.tag}>")
    keys = {key.get("id", ""): key for key in root.iter("key")}
    return Collection("graphs", [Record(partial(_graph, top, keys, options), top.get("id", "")) for top in graphs])


def _graph(top: Element, keys: dict[str, Element], options: ReadOptions, reading: Reading) -> OrderedGraph:
    if (hyperedge := top.find(".//hyperedge")) is not None:
        raise InputError("hyperedges are not read", line=_line(hyperedge))
    graph = Attributed(top.get("edgedefault") == "directed", _data(top, keys))
    defaults = _defaults(keys, "node")
    for node in top.iter("node"):
        graph.add_node(_required(node, "id"), defaults | _data(node, keys), _line(node))
    parts = list(top.iter("graph"))
    if len(parts) > 1:
        remark = f"{counted(len(parts) - 1, 'nested graphs')} flattened, and the nodes that hold them kept as vertices"
        reading.warn(remark, line=_line(parts[1]))
    for part in parts:
        _add_edges(graph, part, keys)
    if undeclared := [(end, line) for *ends, _, line in graph.edges for end in ends if end not in graph.nodes]:
        graph.nodes |= {end: dict(defaults) for end, _ in undeclared}
        name, line = undeclared[0]
        reading.warn(f"edges use nodes that are not declared, first {name!r}, which are added", line=line)
    return ordered(graph, text_names(graph), options, reading)


def _defaults(keys: dict[str, Element], owner: str) -> dict[str, Any]:
    return {
        _name(key): _value(default, key)
        for key in keys.values()
        if key.get("for", "all") in (owner, "all") and (default := key.find("default")) is not None
    }


def _add_edges(graph: Attributed, part: Element, keys: dict[str, Element]) -> None:
    usual = part.get("edgedefault", "directed" if graph.directed else "undirected") == "directed"
    defaults = _defaults(keys, "edge")
    for edge in part.findall("edge"):
        directed, data = _BOOLEANS.get(edge.get("directed", "").lower(), usual), defaults | _data(edge, keys)
        graph.add_edge(_required(edge, "source"), _required(edge, "target"), data, directed, _line(edge))


def _parse(content: str) -> Element:
    """Tags lose their prefixes, and elements know their lines."""
    if entity := re.search("<!ENTITY", content):
        raise InputError("XML entities are not accepted", line=content.count("\n", 0, entity.start()) + 1)
    document = content.lstrip()
    above = content.count("\n", 0, len(content) - len(document))
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()

    def start(tag: str, attributes: dict[str, str]) -> None:
        builder.start(tag.rpartition(":")[2], attributes | {_LINE: str(parser.CurrentLineNumber + above)})

    parser.StartElementHandler, parser.CharacterDataHandler = start, builder.data
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    try:
        parser.Parse(document.encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise InputError(f"not valid GraphML: {expat.ErrorString(error.code)}", line=error.lineno + above) from None
    return builder.close()


def _line(element: Element) -> int:
    return int(element.attrib[_LINE])


def _required(element: Element, attribute: str) -> str:
    if attribute not in element.attrib:
        raise InputError(f"not valid GraphML: this <{element.tag}> has no {attribute}", line=_line(element))
    return element.attrib[attribute]


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("yfiles.type") or key.get("id", "")


def _data(owner: Element, keys: dict[str, Element]) -> dict[str, Any]:
    values = {}
    for data in owner.findall("data"):
        if not len(data):
            key = keys.get(data.get("key", ""), Element("key", id=data.get("key", "")))
            values[_name(key)] = _value(data, key)
        elif (
            label := data.find(f".//{owner.tag.title()}Label")
        ) is not None:  # yEd keeps labels and places among its graphics
            values["label"] = label.text
        if (place := data.find(".//Geometry")) is not None:
            values |= {axis: place.get(axis) for axis in "xy"}
    return values


def _value(data: Element, key: Element) -> Any:
    """A value that is not of its declared type stays text."""
    text, kind = data.text or "", key.get("attr.type", "string")
    if kind in _TYPES:
        with suppress(ValueError):
            return _TYPES[kind](text)
    return _BOOLEANS.get(text.strip().lower(), text) if kind == "boolean" else text
