"""The shortcuts of a call: a motif may be given as text, and a graph or log as a table with its reading options."""

import os
from typing import Any

from cpsolve.errors import InputError
from cpsolve.formats import read
from cpsolve.formats.options import OPTIONS
from cpsolve.formats.read_graph import is_typed_motif, read_sharing
from cpsolve.graph.events import Motif
from cpsolve.graph.exchange import is_data_frame


def operands(host: Any, pattern: Any, keywords: dict[str, Any]) -> tuple[Any, Any]:
    """Takes the reading options out of `keywords`. They apply to each operand that is a table."""
    options = {name: keywords.pop(name) for name in list(keywords) if name in OPTIONS or name == "format"}
    pattern = read(pattern) if is_typed_motif(pattern) else pattern
    is_log = isinstance(pattern, Motif)
    if is_data_frame(host) or (isinstance(host, str | os.PathLike) and (is_log or options)):
        host, _ = read_sharing(host, {"format": "events" if is_log else None} | options, {})
    elif options and not is_data_frame(pattern):
        raise InputError(f"{next(iter(options))} is an option for reading a table, but both graphs are read already")
    return host, read_sharing(pattern, options, {})[0] if is_data_frame(pattern) else pattern
