"""Node-link JSON, as networkx and D3 write it."""

import json
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.graphs.attributed import Attributed, ordered
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph


def read_node_link(text: Text, options: ReadOptions) -> OrderedGraph:
    try:
        data = json.loads(text.content)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "it is nested too deeply, or a number is too long")
        raise InputError(f"not valid JSON: {cause}", line=getattr(error, "lineno", None)) from None
    if isinstance(data, dict) and "elements" in data and "nodes" not in data:
        raise InputError("this is Cytoscape's JSON, which cpsolve does not read; export it as GraphML")
    links = [key for key in ("edges", "links") if isinstance(data, dict) and isinstance(data.get(key), list)]
    if not links or not isinstance(data.get("nodes"), list):
        raise InputError("node-link JSON needs a list 'nodes' and a list 'edges' or 'links'")
    if len(links) > 1 and data["links"]:
        text.reading.warn("'links' is left out, since there is a list 'edges' too")
    directed, facts = data.get("directed", bool(options.directed)), data.get("graph") or {}
    if not isinstance(directed, bool):
        raise InputError("'directed' must be true or false")
    try:
        graph = Attributed(directed, dict(facts))
        for place, node in enumerate(data["nodes"]):
            attributes = dict(node) if isinstance(node, dict) else {"id": node}
            graph.add_node(_key(attributes.pop("id", place)), attributes)
        for link in data[links[0]]:
            attributes = dict(link) if isinstance(link, dict) else dict(zip(("source", "target"), link, strict=True))
            graph.add_edge(_key(attributes.pop("source")), _key(attributes.pop("target")), attributes, None, None)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"not valid node-link JSON: edge {len(graph.edges) + 1} has no {error}") from None
    except (TypeError, ValueError, RecursionError):
        raise InputError("not valid node-link JSON: 'graph', a node or an edge has the wrong shape") from None
    return ordered(graph, list(graph.nodes), options, text.reading)


def _key(value: Any) -> Any:
    if value is None or isinstance(value, dict):
        raise InputError(f"a node's id must be text, a number or a list, not {json.dumps(value)[:40]}")
    return tuple(map(_key, value)) if isinstance(value, list) else value
