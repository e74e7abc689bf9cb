"""The options that say how to read graphs, generated from `ReadOptions`, and those that restrict a match."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from cpsolve.cli.help import QUESTION, Option
from cpsolve.cli.terminal import show_reading
from cpsolve.errors import InputError
from cpsolve.formats import read, read_sharing
from cpsolve.formats.options import OPTIONS
from cpsolve.formats.read_graph import is_typed_motif
from cpsolve.formats.registry import FORMATS
from cpsolve.graph import OrderedGraph
from cpsolve.graph.kinds import Kind
from cpsolve.graph.restrictions import KINDS, loaded

ROLES = ("host", "pattern")
READING = {
    "format": {"kind": str, "help": f"One of {', '.join(FORMATS)} [default: from the name or content]."},
    **OPTIONS,
}
# A section runs from its first option to the next section's.
_SECTION_STARTS = {
    "format": "Reading any graph",
    "columns": "Reading tables",
    "participants": "Reading times and events",
    "chain": "Reading molecules and scores",
}
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def restricts(kinds: Iterable[Kind[Any]]) -> Callable[[click.Command], click.Command]:
    """Give a command the flags of these kinds."""

    def extend(command: click.Command) -> click.Command:
        command.params += map(_restriction_option, kinds)
        return command

    return extend


def _restriction_option(kind: Kind[Any]) -> click.Option:
    flag = kind.flag
    assert flag
    form = {"is_flag": True} if flag.type is bool else {"type": flag.type, "metavar": flag.metavar}
    names, words = [f"--{flag.name or kind.keyword.replace('_', '-')}", kind.keyword], flag.help
    return Option(
        names, section=QUESTION, multiple=flag.repeatable, help=words + " Repeatable." * flag.repeatable,
        **form,
    )  # fmt: skip


def restrictions_in(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were typed, as plain data."""
    typed = {name: words for name, words in options.items() if name in KINDS and words is not False}
    return {name: KINDS[name].from_flag(words) for name, words in typed.items() if words not in (None, ())}


def _reading_options(role: str = "") -> list[click.Option]:
    options: list[click.Option] = []
    start, section = f"--{role}-" if role else "--", ""
    for name, entry in READING.items():
        word, section = name.replace("_", "-"), _SECTION_STARTS.get(name, section)
        flag = f"{start}{word}/{start}no-{word}" if entry["kind"] is bool else f"{start}{word}"
        settings = {"type": entry["kind"], "default": None, "help": entry["help"], "hidden": bool(role)}
        options.append(Option([flag], section=section, for_reading=True, **settings))
    return options


def reads_graphs(command: click.Command) -> click.Command:
    command.params += _reading_options()
    return command


def reads_pair(command: click.Command) -> click.Command:
    restricts(KINDS.values())(command)
    command.params += [option for role in ("", *ROLES) for option in _reading_options(role)]
    command.epilog = (
        "HOST and PATTERN are files, - for standard input, or typed edges such as '0-2 1-3'. For a log of events, "
        "PATTERN may be a motif such as 'a>b b>c'. The options of --help-reading apply to both. For one alone, put "
        "host- or pattern- before the name."
    )
    return command


def load_pair(host: str, pattern: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The graphs and the restrictions, as keyword arguments of the library's functions."""
    if host == pattern == "-":
        raise InputError("only one graph can come from standard input")
    shared = {name: options[name] for name in READING if options[name] is not None}
    own = {role: {name: options[f"{role}_{name}"] for name in READING} for role in ROLES}
    is_motif = is_typed_motif(pattern)
    if is_motif and ("window" in shared or own["host"]["window"] is not None):
        raise InputError("a motif takes no window; --max-duration limits how long it may last")
    graphs, taken = {}, set()
    for role, source in zip(ROLES, (host, pattern), strict=True):
        graphs[role], names = read_sharing(source, own[role], shared, for_motif=is_motif and role == "host")
        show_reading(graphs[role])
        taken |= names
    if stray := sorted(shared.keys() - taken):
        raise InputError(f"--{stray[0].replace('_', '-')} applies to the format of neither graph")
    return graphs | loaded(restrictions_in(options))


def load_graph(source: str, options: Mapping[str, Any]) -> OrderedGraph:
    graph = read(source, **options)
    show_reading(graph)
    return graph


def readings(question: Mapping[str, Any]) -> dict[str, Any]:
    """The JSON field that says what was read."""
    return {"reading": {role: question[role].reading for role in ROLES}}
