"""The way from any source to a graph: load it, tell its format, run that reader, and say what was read."""

import os
from collections.abc import Callable, Mapping
from copy import copy
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import explicit_order
from cpsolve.formats.codecs import codec_of
from cpsolve.formats.graphs import motif
from cpsolve.formats.graphs.typed import lists_vertices, looks_typed
from cpsolve.formats.not_read import refuse_by_content
from cpsolve.formats.options import ROLE_OPTIONS, Chains, ReadKeywords, ReadOptions, make_options
from cpsolve.formats.reading_again import kept_source, read_atoms, read_rows
from cpsolve.formats.registry import FORMATS, TABLES, Format, declared_format, format_by_suffix, format_named
from cpsolve.formats.sources import in_file, load_source
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text, source_name
from cpsolve.graph import OrderedGraph, as_graph
from cpsolve.graph.events import EventLog, Motif
from cpsolve.graph.exchange import is_data_frame, library_of
from cpsolve.graph.motif_question import parties_of
from cpsolve.graph.ordered_graph import with_origin
from cpsolve.graph.origin import LogReading
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading

if TYPE_CHECKING:
    from cpsolve.formats.tables.load.grid import Grid

OBJECT_OPTIONS = {"order", "label", "edge_label", "directed"}  # those for another library's graph
_PERMUTATION_PREFIX = "perm:"


@checks_keywords
def read(source: Any, format: str | None = None, **options: Unpack[ReadKeywords]) -> OrderedGraph:
    """Read a graph, a log of events or a motif. The result's `reading` says what was read, left out and assumed.

    Args:
        source: A file, an open file, "-" for standard input, a DataFrame, an Arrow table or stream, a folder of Parquet
            files, or a typed graph such as "0-2 1-3". gzip is unpacked.
        format: The name of the format. By default it is told from the file's name or content.
        **options: How to read it, such as `order`, `chain`, `sender` or `window`. docs/formats.md lists them.

    Returns:
        The graph.

    Raises:
        InputError: The source is wrong or ambiguous. The message names the line, the cause and any option that settles
            it.

    Examples:
        >>> import cpsolve
        >>> cpsolve.read("examples/rna/knotted.dbn").reading
        'knotted.dbn: dot-bracket; 38 bases, 13 edges'
        >>> list(cpsolve.read("0-2 1-3").edges)
        [(0, 2), (1, 3)]
    """
    return read_sharing(source, {"format": format, **options}, {})[0]


def read_sharing(
    source: Any, own: Mapping[str, Any], shared: Mapping[str, Any], for_motif: bool = False, role: str = ""
) -> tuple[OrderedGraph, set[str]]:
    """Read with options that must fit the format, and shared ones that apply if they do.

    The host of a motif is a log, unless its format is stated. With a `role`, warnings advise an option such as
    query_chain in place of chain. Returns the graph and the names of the options that the format takes.
    """
    if isinstance(source, OrderedGraph) or library_of(source):
        return _read_object(source, own, shared)
    opened = _open(source, own, shared, for_motif)
    opened.content.reading.role = role
    return _graphs(source, opened, Chains.FIRST if "chain" in _given(own, {}) else Chains.SHARED)[0], opened.taken


class Member(NamedTuple):
    """One of the graphs that a file gives to a comparison."""

    graph: OrderedGraph | InputError  # a faulty record spoils no other
    record: str | None = None  # its name, in a file that has several
    number: int | None = None  # as the option `model` takes it


def read_members(
    source: Any, own: Mapping[str, Any], shared: Mapping[str, Any], every_chain: bool
) -> tuple[list[Member], set[str]]:
    """As `read_sharing`, but with every record, unless `model` names one."""
    opened = text, chosen, options, taken, _ = _open(source, own, shared, for_motif=False)
    if not isinstance(text, Text) or not (records := codec_of(chosen.name).records) or options.model is not None:
        return list(map(Member, _graphs(source, opened, Chains.EVERY if every_chain else Chains.FIRST))), taken
    try:
        collection = records(text, options)
    except InputError as error:
        raise in_file(error, text.reading) from None
    if len(collection.records) == 1:
        return [Member(_accounted(chosen, text.reading, partial(collection.chosen, options)))], taken
    members = []
    for number, name in enumerate(collection.names(), 1):
        try:
            members.append(
                Member(_accounted(chosen, text.reading.copy(), partial(collection.graph, number)), name, number)
            )
        except InputError as error:
            members.append(Member(error, name, number))
    return members, taken


class _Opened(NamedTuple):
    content: "Text | Grid"
    format: Format
    options: ReadOptions
    taken: set[str]  # the names of the options that the format takes
    detected: bool


def _given(own: Mapping[str, Any], shared: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for options in (shared, own) for name, value in options.items() if value is not None}


def _open(source: Any, own: Mapping[str, Any], shared: Mapping[str, Any], for_motif: bool) -> _Opened:
    own, given = _given(own, {}), _given(own, shared)
    name = type(source).__name__.replace("Lazy", "Data") if is_data_frame(source) else source_name(source)
    reading = Reading(name, for_motif and "format" not in given)
    try:
        named = given.pop("format", "events" if for_motif else None)
        options, chosen = make_options(given), None if named is None else format_named(named)
        text, chosen = _typed_in_place(source, chosen, reading) or (load_source(source, options, reading), chosen)
        if not isinstance(text, Text):
            text.add_fields(_stated_titles(options))
        chosen = _in_its_dialect(chosen or _detected(text, options), text, named is not None)
        taken = {"format", "encoding", *chosen.options, *([] if isinstance(text, Text) else ["sheet"])}
        if stray := sorted(own.keys() - taken):
            raise InputError(f"the option {stray[0]} does not apply to the {chosen.name} format")
        options = make_options({option: value for option, value in given.items() if option in taken})
    except InputError as error:
        raise in_file(error, reading) from None
    if not isinstance(text, Text) and chosen.name not in TABLES:  # such as a permutation in a sheet
        text = Text.of("\n".join(",".join(cells) for _, cells in text.rows()), reading)
    return _Opened(text, chosen, options, taken, named is None)


def _stated_titles(options: ReadOptions) -> list[str]:
    stated = (getattr(options, name) for name in (*ROLE_OPTIONS, "participants", "columns", "label", "edge_label"))
    return [
        str(title) for one in stated if one for title in (one.split(",") if isinstance(one, str) else np.ravel(one))
    ]


def _graphs(source: Any, opened: _Opened, chains: Chains) -> list[OrderedGraph]:
    """One graph, unless every chain of a structure is wanted."""
    text, chosen, options, _, detected = opened
    if "chain" in chosen.options and isinstance(text, Text):
        return _read_structure(source, text, chosen, options, chains)
    rows = partial(read_rows, kept_source(source, text), options, text.reading.name)
    graph = _read_text(text, chosen, options)
    if chosen.name == "events":
        with_origin(graph, rows=rows)
    elif detected and text.reading.could_be_events:
        with_origin(graph, as_log=partial(_read_as_log, text, options, rows))
    return [graph]


def _read_structure(
    source: Any, text: Text, chosen: Format, options: ReadOptions, chains: Chains
) -> list[OrderedGraph]:
    with loading():
        from cpsolve.formats.molecules.contact_map import contact_maps
    codec, reading = codec_of(chosen.name), text.reading
    assert codec.chains
    assert codec.atoms
    is_file = isinstance(source, str | os.PathLike) and source != "-" and Path(source).is_file()
    atoms = partial(read_atoms, Path(source).resolve() if is_file else text, codec.atoms, options, reading.name)
    try:
        maps = contact_maps(codec.chains(text, options), text, options, chains)
    except InputError as error:
        raise in_file(error, reading) from None
    return [with_origin(graph, reading=own.finish(_counts(graph, *chosen.nouns)), atoms=atoms) for graph, own in maps]


def is_source(operand: Any) -> bool:
    """Whether it is a name, typed text, an open file or a table, and not a graph."""
    return isinstance(operand, str | os.PathLike) or is_data_frame(operand) or hasattr(operand, "read")


def graph_from(operand: Any, options: Any) -> OrderedGraph:
    """The graph of a call that takes only one."""
    if options and isinstance(operand, OrderedGraph):
        raise InputError(f"{next(iter(options))} is an option for reading, but the graph is read already")
    return read_sharing(operand, options, {})[0] if options or is_source(operand) else as_graph(operand)


def is_typed_motif(source: Any) -> bool:
    return isinstance(source, str) and motif.looks_like_motif(source) and not os.path.exists(source)  # noqa: PTH110


def _detected(source: "Text | Grid", options: ReadOptions) -> Format:
    if isinstance(source, Text):
        if declared := declared_format(source.reading.name, source.opening):
            if declared.name == "bed":  # its relatives often have that suffix too
                refuse_by_content(source.opening)
            return declared
        with loading():
            from cpsolve.formats.detect import detect
        if name := detect(source, options):
            return FORMATS[name]
    with loading():
        from cpsolve.formats.tables.describe.format import format_of
        from cpsolve.formats.tables.load.sources import grid_of
    return FORMATS[format_of(grid_of(source, options), options)]


def _in_its_dialect(chosen: Format, source: "Text | Grid", stated: bool) -> Format:
    """LAD has three dialects under one suffix. One that is stated counts as plain wherever it can be read so."""
    if chosen.name != "lad" or not isinstance(source, Text):
        return chosen
    with loading():
        from cpsolve.formats.graphs import lad
    return chosen if stated and lad.is_plain(source) else FORMATS[str(lad.dialect_of(source, by_name=True))]


def _read_text(text: Any, chosen: Format, options: ReadOptions, quiet: bool = False) -> OrderedGraph:
    codec = codec_of(chosen.name)

    def build(reading: Reading) -> OrderedGraph:
        if codec.records:
            return codec.records(text, options).chosen(options, reading)
        assert codec.read, "a structure is read by its chains"
        return codec.read(text, options)

    return _accounted(chosen, text.reading, build, quiet)


def _accounted(
    chosen: Format, reading: Reading, build: Callable[[Reading], OrderedGraph], quiet: bool = False
) -> OrderedGraph:
    """The graph with its account. An error names the file."""
    try:
        if chosen.title:
            reading.choose(chosen.title)
        graph = build(reading)
    except InputError as error:
        if reading.for_motif and format_by_suffix(reading.name) not in (None, chosen):
            raise InputError(f"{error.cause}; {motif.HOST_IS_A_LOG}", reading.name, error.line) from None
        raise in_file(error, reading) from None
    line = reading.finish(_counts(graph, *chosen.nouns), quiet)
    return with_origin(graph, reading=line, ticks_per_second=reading.ticks_per_second, time_doubt=reading.time_doubt)


def _read_as_log(source: "Text | Grid", options: ReadOptions, rows: Any) -> LogReading:
    """Sender, receiver and time make an edge list too, until a motif shows what was meant."""
    source, reading = copy(source), Reading(source.reading.name, for_motif=True)
    vars(source)["reading"] = reading
    try:
        log = _read_text(source, FORMATS["events"], options, quiet=True)
        return with_origin(log, rows=rows), tuple(reading.warnings.values())
    except InputError as error:
        return error, ()


def _counts(graph: OrderedGraph, vertices: str = "vertices", edges: str = "edges") -> str:
    if isinstance(graph, Motif | EventLog):
        people = graph.letters if isinstance(graph, Motif) else parties_of(graph).names
        return f"{counted(len(graph), 'events')}, {counted(len(people), 'participants')}"
    absent = f", {counted(len(graph.non_edges), 'non-edges')}" if graph.non_edges else ""
    return f"{counted(len(graph), vertices)}, {counted(len(graph.edges), 'arcs' if graph.directed else edges)}{absent}"


def _read_object(source: Any, own: Mapping[str, Any], shared: Mapping[str, Any]) -> tuple[OrderedGraph, set[str]]:
    taken = OBJECT_OPTIONS
    if stray := sorted(_given(own, {}).keys() - taken):
        raise InputError(f"the option {stray[0]} does not apply to a {type(source).__name__}")
    given = {name: value for name, value in _given(own, shared).items() if name in taken}
    options = make_options(given)
    other = source.to_networkx() if isinstance(source, OrderedGraph) and given else source
    order = explicit_order(options.order)
    graph = as_graph(other, order, options.label, options.directed, options.edge_label)
    if graph is source:
        return graph, taken
    line = f"{type(source).__name__}: {_counts(graph)}"
    return with_origin(graph, reading=line), taken


def _typed_in_place(source: Any, chosen: Format | None, reading: Reading) -> tuple[Text, Format] | None:
    if not isinstance(source, str) or source == "-" or os.path.exists(source):  # noqa: PTH110 (never raises)
        return None
    text = Text.of(source, reading)
    if source.startswith(_PERMUTATION_PREFIX):
        return Text.of(source.removeprefix(_PERMUTATION_PREFIX), reading), FORMATS["permutation"]
    if is_typed_motif(source) or chosen is FORMATS["motif"]:
        return text, FORMATS["motif"]
    if chosen is FORMATS["permutation"] and not source.strip("0123456789 ,[]()"):
        return text, chosen
    if not source.strip(".()[]{}<>&+") and source.strip(".&+"):
        return text, FORMATS["dot-bracket"]
    if looks_typed(source) or lists_vertices(source) or chosen is FORMATS["typed"]:
        return text, FORMATS["typed"]
    if source.isdecimal():
        raise InputError(f"no such file or directory; a permutation is written {_PERMUTATION_PREFIX}{source}", source)
    return None
