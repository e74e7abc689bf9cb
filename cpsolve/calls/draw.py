"""Drawing a match or a lone graph."""

import os
from typing import Any, Unpack

from cpsolve.calls.operands import ReadingKeywords, solved_graphs
from cpsolve.errors import InputError, unknown
from cpsolve.formats.read_graph import graph_from
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.plot import STYLES, check_picture_name
from cpsolve.plot.scene import lone_side, sides
from cpsolve.result import Result

_ROLES = "host", "pattern"


@checks_keywords
def draw(
    result: Any,
    host: Any = None,
    pattern: Any = None,
    path: str | os.PathLike[str] | None = None,
    style: str = "auto",
    names: tuple[str, str] = _ROLES,
    *,
    ax: Any = None,
    **reading: Unpack[ReadingKeywords],
) -> Any:
    """Draw a match, or a lone graph. Of a much larger host, only the surroundings of the match are shown.

    Args:
        result: A result of `solve`, or a graph to draw by itself.
        host: The graph that was solved.
        pattern: The pattern, likewise.
        path: A .png, .svg or .pdf file to save the figure in.
        style: "arcs" draws two arc diagrams with the matching between them, and "map" overlays the contact maps. "auto"
            takes the map for a large pattern.
        names: The captions of the host and the pattern. A lone graph takes the first.
        ax: The matplotlib Axes to draw on, in place of a new figure. In a notebook, end the line with a semicolon, or
            pyplot's figure is shown twice.
        **reading: Options of `read`, for graphs that are not read yet.

    Returns:
        A matplotlib Figure, which a notebook shows if it is a cell's last value.

    Raises:
        InputError: A graph, the style or the file's name is wrong.

    Examples:
        >>> import cpsolve
        >>> host, pattern = cpsolve.read("0-2 1-3"), cpsolve.read("0-1")
        >>> type(cpsolve.draw(cpsolve.solve("osi", host, pattern), host, pattern)).__name__
        'Figure'
        >>> len(cpsolve.draw(host).axes)
        1
    """
    if style not in STYLES:
        raise InputError(unknown("style", style, STYLES))
    if path is not None:
        check_picture_name(path)
    if isinstance(result, Result):
        if host is None or pattern is None:
            raise InputError("to draw a result, give its host and its pattern too")
        shown, headline = list(sides(result, *solved_graphs(result, host, pattern, reading), names)), result.headline()
    elif host is None and pattern is None:
        shown, headline = [lone_side(graph_from(result, reading), names[0] * (names != _ROLES))], None
    else:
        raise InputError("draw takes a result with its host and pattern, or one graph; name a file with path=")
    with loading():
        from cpsolve.plot.figure import make_figure
    return make_figure(shown, headline, style, ax, path)
