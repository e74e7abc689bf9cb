"""The options that say how to read graphs, generated from `ReadOptions`, and those that restrict a match."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar

import typer

from cpsolve.errors import InputError
from cpsolve.formats import read_sharing
from cpsolve.formats.options import OPTIONS
from cpsolve.formats.registry import FORMATS
from cpsolve.graph import OrderedGraph

Command = TypeVar("Command", bound=Callable[..., Any])
ROLES = ("host", "pattern")
READING = {
    "format": {"kind": str, "help": f"One of {', '.join(FORMATS)} [default: from the name or content]."},
    **OPTIONS,
}
_RESTRICTING = {
    "match_labels": (bool, False, "--match-labels", "Match only vertices with equal labels."),
    "pin": (list[str] | None, None, "--pin", "U=V: pattern vertex U goes to host vertex V. Repeatable."),
    "candidates": (list[str] | None, None, "--candidates", "U=V1,V2: U may go only to these. Repeatable."),
    "max_span": (int | None, None, "--max-span", "Most places from the first to the last matched host vertex."),
    "max_duration": (str | None, None, "--max-duration", "Most time from the first to the last: 600, 10m, 2h."),
}


def _parameter(name: str, kind: Any, default: Any, option: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option])


def _reading_parameters(prefix: str) -> list[inspect.Parameter]:
    parameters = []
    for name, entry in READING.items():
        word, start = name.replace("_", "-"), f"--{prefix.replace('_', '-')}"
        flag = f"{start}{word}/{start}no-{word}" if entry["kind"] is bool else f"{start}{word}"
        option = typer.Option(flag, help=entry["help"], hidden=bool(prefix), show_default=False)
        parameters.append(_parameter(prefix + name, entry["kind"] | None, None, option))
    return parameters


def _extended(command: Command, extra: list[inspect.Parameter]) -> Command:
    """typer reads signatures, so the command's **options are spelt out there."""
    signature = inspect.signature(command)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind is not parameter.VAR_KEYWORD]
    command.__signature__ = signature.replace(parameters=own + extra)  # type: ignore[attr-defined]
    return command


def reads_graphs(command: Command) -> Command:
    return _extended(command, _reading_parameters(""))


def reads_pair(command: Command) -> Command:
    restricting = [
        _parameter(name, kind, default, typer.Option(flag, help=meaning))
        for name, (kind, default, flag, meaning) in _RESTRICTING.items()
    ]
    command.__doc__ = (
        f"{inspect.getdoc(command)}\n\nThe options from --format on apply to both graphs. "
        "For one graph alone, write --host-chain or --pattern-chain, and so on."
    )
    return _extended(
        command, restricting + [p for prefix in ("", "host_", "pattern_") for p in _reading_parameters(prefix)]
    )


def load_pair(host: str, pattern: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """The graphs and the restrictions, as keyword arguments of the library's functions."""
    if host == pattern == "-":
        raise InputError("only one graph can come from standard input")
    shared = {name: options[name] for name in READING if options[name] is not None}
    graphs, taken = {}, set()
    for role, source in zip(ROLES, (host, pattern), strict=True):
        graphs[role], names = read_sharing(source, {name: options[f"{role}_{name}"] for name in READING}, shared)
        taken |= names
    if stray := sorted(shared.keys() - taken):
        raise InputError(f"--{stray[0].replace('_', '-')} applies to the format of neither graph")
    in_host, in_pattern = (_finder(graphs[role], role) for role in ROLES)
    return graphs | {
        "pins": {in_pattern(u): in_host(v) for u, v in _assignments(options["pin"], "--pin")},
        "candidates": {
            in_pattern(u): list(map(in_host, places.split(",")))
            for u, places in _assignments(options["candidates"], "--candidates")
        },
        **{name: options[name] for name in ("match_labels", "max_span", "max_duration")},
    }


def _assignments(words: list[str] | None, flag: str) -> list[tuple[str, str]]:
    pairs: dict[str, str] = {}
    for word in words or ():
        u, equals, rest = word.partition("=")
        if not equals or u in pairs:
            raise InputError(f"{flag} takes PATTERN_VERTEX=HOST_VERTEX, once for each pattern vertex, not {word!r}")
        pairs[u] = rest
    return list(pairs.items())


def _finder(graph: OrderedGraph, role: str) -> Callable[[str], Any]:
    by_text: dict[str, Any] = {}

    def find(text: str) -> Any:
        if not by_text:
            by_text.update((str(name), name) for name in graph.vertices)
        if text.strip() not in by_text:
            raise InputError(f"{text!r} is not a vertex of the {role}")
        return by_text[text.strip()]

    return find
