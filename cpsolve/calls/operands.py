"""Wherever a call takes a graph, it takes anything that `read` does, with the options for reading it."""

from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats.options import OPTIONS, ReadKeywords
from cpsolve.formats.read_graph import OBJECT_OPTIONS, is_source, is_typed_motif, read, read_sharing
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.graph.events import Motif
from cpsolve.graph.exchange import is_data_frame, library_of
from cpsolve.graph.instance import Instance, make_instance
from cpsolve.graph.kinds import position_in
from cpsolve.graph.restrictions import GeneralRestrictions, Restrictions
from cpsolve.result import Result


class ReadingKeywords(ReadKeywords, total=False):
    format: str | None


class QuestionKeywords(ReadingKeywords, Restrictions, total=False):
    """Those of a call with a host and a pattern."""


class ManyHostsKeywords(ReadingKeywords, GeneralRestrictions, total=False):
    """Those of a call with many hosts."""


def split_keywords(keywords: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The reading options, and the rest."""
    options = {name: value for name, value in keywords.items() if name in OPTIONS or name == "format"}
    return options, {name: value for name, value in keywords.items() if name not in options}


def instance_of(problem: str, host: Any, pattern: Any, k: float | None, keywords: Any) -> Instance:
    options, restrictions = split_keywords(keywords) if keywords else ({}, {})
    return make_instance(problem, *operands(host, pattern, options), k, **restrictions)


def operands(host: Any, pattern: Any, options: Any) -> tuple[Any, Any]:
    """Read each operand that is not a graph of ours. With two files, the options must fit the host."""
    if isinstance(host, OrderedGraph) and isinstance(pattern, OrderedGraph) and not options:
        return host, pattern
    pattern = read(pattern) if is_typed_motif(pattern) else pattern
    if is_source(host) and is_source(pattern):
        shared = {} if is_data_frame(pattern) else options | {"format": None}
        pattern = read_sharing(pattern, options if is_data_frame(pattern) else {}, shared)[0]
        return read_sharing(host, options, {}, for_motif=isinstance(pattern, Motif))[0], pattern
    if is_source(host):
        return _read_one(host, pattern, options)
    if is_source(pattern):
        return _read_one(pattern, host, options, is_host=False)[::-1]
    if options and not (library_of(host) or library_of(pattern)):
        raise InputError(f"{next(iter(options))} is an option for reading, but both graphs are read already")
    host, pattern = (read(graph, **options) if options and library_of(graph) else graph for graph in (host, pattern))
    return host, pattern


def solved_graphs(result: Result, host: Any, pattern: Any, options: Any) -> tuple[OrderedGraph, OrderedGraph]:
    """The two graphs of a call that shows a result. They must hold its match."""
    host, pattern = map(as_graph, operands(host, pattern, options))
    try:
        for u, v in (result.mapping or {}).items():
            position_in(pattern, "pattern", u)
            position_in(host, "host", v)
    except InputError as error:
        raise InputError(f"{error}; give the host and then the pattern, read as they were for the result") from None
    return host, pattern


def _read_one(source: Any, other: Any, options: dict[str, Any], is_host: bool = True) -> tuple[Any, Any]:
    """Another library's graph gets the options that the source cannot use, and any label that it has."""
    shared = {name: options[name] for name in OBJECT_OPTIONS & options.keys() if library_of(other)}
    own = {name: value for name, value in options.items() if name not in shared}
    graph, taken = read_sharing(source, own, shared, for_motif=is_host and isinstance(other, Motif))
    wanted = {name: value for name, value in shared.items() if name not in taken or name.endswith("label")}
    try:
        return graph, read(other, **wanted) if wanted else other
    except InputError:
        if not wanted.keys() <= taken:
            raise
        return graph, other
