"""Drawing a match or a lone graph."""

import os
from typing import Any

from cpsolve.calls.operands import sole_operand
from cpsolve.errors import InputError, unknown
from cpsolve.loading import loading
from cpsolve.plot import STYLES, check_picture_name
from cpsolve.plot.scene import lone_side, sides
from cpsolve.result import Result


def draw(
    result: Any,
    host: Any = None,
    pattern: Any = None,
    path: str | os.PathLike[str] | None = None,
    style: str = "auto",
    names: tuple[str, str] = ("host", "pattern"),
    *,
    ax: Any = None,
) -> Any:
    """Draw a match, or a lone graph. Of a much larger host, only the surroundings of the match are shown.

    Args:
        result: A result of `solve`, or a graph to draw by itself.
        host: The graph that was solved. If it was read with options, pass the graph and not its file.
        pattern: The pattern, likewise.
        path: A .png, .svg or .pdf file to save the figure in.
        style: "arcs" draws two arc diagrams with the matching between them, and "map" overlays the contact maps. "auto"
            takes the map for a large pattern.
        names: The captions of the host and the pattern.
        ax: The matplotlib Axes to draw on, in place of a new figure. In a notebook, end the line with a semicolon, or
            pyplot's figure is shown twice.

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
        shown, headline = list(sides(result, sole_operand(host), sole_operand(pattern), names)), result.headline()
    elif host is None and pattern is None:
        shown, headline = [lone_side(sole_operand(result))], None
    else:
        raise InputError("draw takes a result with its host and pattern, or one graph; name a file with path=")
    with loading():
        from cpsolve.plot.figure import make_figure
    return make_figure(shown, headline, style, ax, path)
