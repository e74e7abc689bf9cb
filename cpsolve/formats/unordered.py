"""Reading a graph that need not have an order of its own."""

import io
from collections.abc import Mapping
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.read_graph import read
from cpsolve.formats.text.source import load_bytes, source_name
from cpsolve.graph import OrderedGraph
from cpsolve.graph.events import EventLog
from cpsolve.graph.order_rule import NO_ORDER


def read_unordered(source: Any, options: Mapping[str, Any]) -> OrderedGraph:
    """As `read`, but an edge list with text names takes them in the order of their appearance."""
    return with_an_order(source, options)[0]


def with_an_order(source: Any, options: Mapping[str, Any]) -> tuple[OrderedGraph, dict[str, Any]]:
    """That graph, and the options with which `read` gives it."""
    if hasattr(source, "read") or (isinstance(source, str) and source == "-"):  # it can be read only once
        name, source = source_name(source), io.BytesIO(load_bytes(source))
        source.name = name
    try:
        graph = read(source, **options)
        if not isinstance(graph, EventLog) or options.get("format"):
            return graph, dict(options)
    except InputError as error:
        if NO_ORDER not in error.cause:
            raise
    if isinstance(source, io.BytesIO):
        source.seek(0)
    ordered = {**options, "order": "appearance"}
    return read(source, **ordered), ordered
