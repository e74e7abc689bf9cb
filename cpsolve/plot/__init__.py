"""Pictures of a match."""

import os
from pathlib import Path
from typing import Any

from cpsolve.errors import InputError, unknown
from cpsolve.graph import as_graph
from cpsolve.loading import loading
from cpsolve.result import Result

STYLES = ("auto", "arcs", "map")


def check_picture_name(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a picture's name must end in .png, .svg or .pdf", os.fspath(path))


def draw(
    result: Result,
    host: Any,
    pattern: Any,
    path: str | os.PathLike[str] | None = None,
    style: str = "auto",
    names: tuple[str, str] = ("host", "pattern"),
) -> Any:
    """A matplotlib Figure of the match, also saved if a PNG, SVG or PDF path is given.

    "arcs" draws both graphs as arc diagrams with the matching between them, and "map" overlays their contact
    maps; "auto" takes the map for a large pattern. Of a much larger host only the match's surroundings are shown.
    """
    if style not in STYLES:
        raise InputError(unknown("style", style, STYLES))
    if path is not None:
        check_picture_name(path)
    with loading():
        from cpsolve.plot.figure import make_figure
    return make_figure(result, as_graph(host), as_graph(pattern), path, style, names)
