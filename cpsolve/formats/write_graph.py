"""Writing a graph in any format that can hold it."""

import os
from typing import Any, Unpack

from cpsolve.errors import InputError, warn
from cpsolve.formats.codecs import codec_of
from cpsolve.formats.options import ReadKeywords
from cpsolve.formats.read_graph import graph_from
from cpsolve.formats.registry import FORMATS, Format, format_named, suffix_of
from cpsolve.keywords import checks_keywords
from cpsolve.output import write_text


@checks_keywords
def write(graph: Any, path: str | os.PathLike[str], format: str | None = None, **reading: Unpack[ReadKeywords]) -> None:
    """Write a graph so that it reads back with the same order, vertices and direction.

    Losing names, labels or weights gives an InputWarning.

    Args:
        graph: Any graph that `solve` takes.
        path: The file, which is replaced whole or not at all, or "-" for standard output.
        format: The name of the format. By default it is told from the file's name.
        **reading: Options of `read`, for a graph that is not read yet.

    Raises:
        InputError: The format cannot hold the graph, or the file cannot be written.

    Examples:
        >>> import cpsolve
        >>> cpsolve.write(cpsolve.read("0-2 1/2"), "-", "typed")
        0 0-2 1/2 2
    """
    graph, name = graph_from(graph, reading), os.fspath(path)
    chosen = format_to_write(name, format)
    try:
        if graph.directed and "arcs" not in chosen.holds:
            raise InputError(f"{chosen.name} cannot hold a directed graph; use edges, csv, graphml, gml or json")
        if len(graph.non_edges) and "non-edges" not in chosen.holds:
            raise InputError(f"{chosen.name} cannot hold a pattern's non-edges; use typed")
        writer = codec_of(chosen.name).write
        assert writer
        write_text(path, writer(graph))
    except InputError as error:
        raise InputError(error.cause, name) from None
    numbered = isinstance(graph.vertices, range) and graph.vertices.start in (0, 1)
    present = {"names": not numbered, "labels": graph.labels is not None or graph.times is not None}
    present["edge labels"] = bool(graph.edge_labels)
    present["edge weights"] = graph.edge_weights is not None and len(graph.edges) > 0
    if lost := [what for what, has in present.items() if has and what not in chosen.holds]:
        words = ["labels or times" if what == "labels" else what for what in lost]
        warn(f"{name}: {chosen.name} keeps no {' or '.join(words)}")


def format_to_write(name: str, format: str | None) -> Format:
    try:
        if format is None and name != "-" and not suffix_of(name):
            raise InputError("the name gives no format; set one (--to)")
        chosen = format_named(format or suffix_of(name)[1:] or "edges")
        if codec_of(chosen.name).write is None:
            writable = ", ".join(known for known in FORMATS if codec_of(known).write)
            raise InputError(f"{chosen.name} files cannot be written; choose from {writable}")
    except InputError as error:
        raise InputError(error.cause, name) from None
    return chosen
