"""The shortcuts that a motif allows: it may be given as text, and its log as a DataFrame or a file."""

import os
from typing import Any

from cpsolve.formats import read
from cpsolve.formats.read_graph import is_typed_motif
from cpsolve.graph.events import Motif
from cpsolve.graph.exchange import is_data_frame


def operands(host: Any, pattern: Any) -> tuple[Any, Any]:
    pattern = read(pattern) if is_typed_motif(pattern) else pattern
    if isinstance(pattern, Motif) and (is_data_frame(host) or isinstance(host, str | os.PathLike)):
        return read(host, "events"), pattern
    return host, pattern
