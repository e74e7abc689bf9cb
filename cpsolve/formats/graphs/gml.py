"""GML. networkx's reader is not used: it stops at values that igraph and Gephi write, such as NaN or an accent."""

import html
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.assemble import typed_names
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.graphs.attributed import GML_LABEL, VERSION_KEY, Attributed, ordered
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_TOKEN = re.compile(r'\n|#.*|"[^"]*"|[][]|[^\s\[\]"]+|"')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#([0-9]{1,7});|&#x([0-9a-fA-F]{1,6});|&\w+;")


class Entry(NamedTuple):
    key: str
    value: Any  # a list of entries for a block
    line: int


def read_gml(text: Text, options: ReadOptions) -> Collection:
    graphs = [entry for entry in _parse(text.content) if entry.key == "graph" and isinstance(entry.value, list)]
    if not graphs:
        raise InputError("not valid GML: there is no graph [ ... ]")
    return Collection("graphs", [Record(partial(_graph, graph.value, options)) for graph in graphs])


def _graph(entries: list[Entry], options: ReadOptions, reading: Reading) -> OrderedGraph:
    facts = _plain_values(entries)
    graph = Attributed(facts.get("directed", 0) not in (0, "0", "false"), facts)
    for entry in entries:
        if entry.key == "node":
            data = _block(entry, "id")
            graph.add_node(data.pop("id"), data, entry.line)
        elif entry.key == "edge":
            data = _block(entry, "source", "target")
            own = data.pop("directed", None)  # Gephi says it for each edge
            source, target = data.pop("source"), data.pop("target")
            graph.add_edge(source, target, data, None if own is None else own == 1, entry.line)
    return ordered(graph, _take_names(graph, options), options, reading)


def _take_names(graph: Attributed, options: ReadOptions) -> list[Any]:
    """`label` names the vertices if it is distinct for all. Otherwise it labels them, and the ids are the names."""
    titles = [data.get("label") for data in graph.nodes.values()]
    distinct = None not in titles and len(set(titles)) == len(titles)
    for data in graph.nodes.values():
        if distinct and options.label != "label":
            del data["label"]
        if GML_LABEL in data:
            data["label"] = data[GML_LABEL] if options.label == GML_LABEL else data.pop(GML_LABEL)
        if VERSION_KEY in graph.facts and isinstance(data.get("time"), str):  # large integers are written as text
            data["time"] = _scalar(data["time"])
    return typed_names(titles if distinct else list(graph.nodes))


def _block(entry: Entry, *required: str) -> dict[str, Any]:
    data = _plain_values(entry.value) if isinstance(entry.value, list) else {}
    if missing := [key for key in required if key not in data]:
        raise InputError(f"not valid GML: this {entry.key} has no {missing[0]}", line=entry.line)
    return data


def _plain_values(entries: list[Entry]) -> dict[str, Any]:
    return {key: value for key, value, _ in entries if not isinstance(value, list)}


def _parse(content: str) -> list[Entry]:
    blocks: list[list[Entry]] = [[]]
    tokens, line = _tokens(content), 1
    for line, key in tokens:
        if key == "]" and len(blocks) > 1:
            blocks.pop()
            continue
        _, word = next(tokens, (line, "]"))
        if not _KEY.fullmatch(key) or word in ("]", '"'):
            raise InputError(f"not valid GML: expected a key and a value, found {key[:40]!r} {word[:40]!r}", line=line)
        value = [] if word == "[" else _ENTITY.sub(_character, word[1:-1]) if word[0] == '"' else _scalar(word)
        blocks[-1].append(Entry(key, value, line))
        if isinstance(value, list):
            blocks.append(value)
    if len(blocks) > 1:
        raise InputError("not valid GML: it ends before every [ is closed", line=line)
    return blocks[0]


def _tokens(content: str) -> Iterator[tuple[int, str]]:
    line = 1
    for found in _TOKEN.finditer(content):
        if (token := found[0])[0] not in "\n#":
            yield line, token
        line += token.count("\n")


def _scalar(word: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(word)
    return word


def _character(entity: re.Match[str]) -> str:
    """html.unescape would replace control characters, which names may hold."""
    if not (entity[1] or entity[2]):
        return html.unescape(entity[0])
    code = int(entity[1]) if entity[1] else int(entity[2], 16)
    return chr(code) if code <= 0x10FFFF else entity[0]
