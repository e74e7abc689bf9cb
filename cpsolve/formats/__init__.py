"""Reading and writing graphs; docs/formats.md describes each format."""

import os
import warnings
from collections.abc import Mapping
from typing import Any

from cpsolve.errors import InputError, InputWarning
from cpsolve.formats.graphs.typed import looks_typed
from cpsolve.formats.options import make_options
from cpsolve.formats.registry import FORMATS, Format, format_by_suffix, format_named, suffix_of
from cpsolve.formats.text.source import Source, Text, load_text, source_name
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.loading import load
from cpsolve.output import write_text

_PERMUTATION_PREFIX = "perm:"


def read(source: Source, format: str | None = None, **options: Any) -> OrderedGraph:
    """Read a file, an open file, "-" for standard input, or a typed graph such as "0-2 1-3" or "perm:2413".

    The format comes from the name or the content unless it is given, and gzip is unpacked.
    docs/formats.md lists the options.

    >>> list(read("0-2 1-4").vertices)
    [0, 1, 2, 3, 4]
    """
    return read_sharing(source, {"format": format, **options}, {})[0]


def read_sharing(source: Source, own: Mapping[str, Any], shared: Mapping[str, Any]) -> tuple[OrderedGraph, set[str]]:
    """Read with options that must fit the format, and shared ones that apply if they do.

    Returns the graph and the names of the options that the format takes.
    """
    own = {name: value for name, value in own.items() if value is not None}
    given = {name: value for name, value in shared.items() if value is not None} | own
    try:
        named = given.pop("format", None)
        options, chosen = make_options(given), None if named is None else format_named(named)
        text, chosen = _typed_in_place(source, chosen) or (load_text(source, options.encoding), chosen)
        chosen = chosen or format_by_suffix(text.name) or FORMATS[load("cpsolve.formats.detect").detect(text, options)]
        taken = {"format", "encoding", *chosen.options}
        if stray := sorted(own.keys() - taken):
            raise InputError(f"the option {stray[0]} does not apply to the {chosen.name} format")
        options = make_options({name: value for name, value in given.items() if name in taken})
        return chosen.function(chosen.reader)(text, options), taken
    except InputError as error:
        raise InputError(error.cause, error.file or source_name(source), error.line) from None


def write(graph: Any, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write a graph so that it reads back with the same order, vertices and direction, or raise InputError.

    Losing names or labels gives an InputWarning. The file is replaced whole or not at all.
    """
    graph, name = as_graph(graph), os.fspath(path)
    try:
        if format is None and name != "-" and not suffix_of(name):
            raise InputError("the name gives no format; set one (--to)")
        chosen = format_named(format or suffix_of(name)[1:] or "edges")
        if chosen.writer is None:
            writable = ", ".join(entry.name for entry in FORMATS.values() if entry.writer)
            raise InputError(f"{chosen.name} files cannot be written; choose from {writable}")
        if graph.directed and "arcs" not in chosen.holds:
            raise InputError(f"{chosen.name} cannot hold a directed graph; use edges, csv, graphml, gml or json")
        write_text(path, chosen.function(chosen.writer)(graph))
    except InputError as error:
        raise InputError(error.cause, name) from None
    numbered = isinstance(graph.vertices, range) and graph.vertices.start in (0, 1)
    present = {"names": not numbered, "labels": graph.labels is not None or graph.times is not None}
    if lost := [what for what, has in present.items() if has and what not in chosen.holds]:
        message = f"{name}: {chosen.name} keeps no {' or '.join(lost).replace('labels', 'labels or times')}"
        warnings.warn(message, InputWarning, stacklevel=2)


def _typed_in_place(source: Source, chosen: Format | None) -> tuple[Text, Format] | None:
    if not isinstance(source, str) or source == "-" or os.path.exists(source):  # noqa: PTH110 (never raises)
        return None
    if source.startswith(_PERMUTATION_PREFIX):
        return Text(source, source.removeprefix(_PERMUTATION_PREFIX)), FORMATS["permutation"]
    if chosen is FORMATS["permutation"] and not source.strip("0123456789 ,[]()"):
        return Text(source, source), chosen
    if source and not source.strip(".()[]{}<>") and source.strip("."):
        return Text(source, source), FORMATS["dot-bracket"]
    if looks_typed(source) or chosen is FORMATS["typed"]:
        return Text(source, source), FORMATS["typed"]
    return None
