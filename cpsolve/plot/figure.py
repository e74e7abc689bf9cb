"""Putting a picture together: the diagram, its headline and its legend."""

import os

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cpsolve.graph import OrderedGraph
from cpsolve.plot.arcs import draw_arcs
from cpsolve.plot.contact_map import draw_map
from cpsolve.plot.saving import house_style, save
from cpsolve.plot.scene import COMMON, FAINT, HOST, PATTERN, UNMATCHED, sides
from cpsolve.result import Result

_MOST_ARC_VERTICES = 100


def make_figure(
    result: Result,
    host: OrderedGraph,
    pattern: OrderedGraph,
    path: str | os.PathLike[str] | None,
    style: str,
    names: tuple[str, str],
) -> Figure:
    upper, lower = sides(result, host, pattern, names)
    as_map = style == "map" or (style == "auto" and min(len(upper.shown), len(lower.shown)) > _MOST_ARC_VERTICES)
    with house_style():
        figure = draw_map(upper, lower) if as_map else draw_arcs(upper, lower)
        figure.suptitle(result.headline(), y=1 - 0.1 / figure.get_figheight(), size=11)
        look = {"marker": "s", "linestyle": ""} if as_map else {}
        keys: list[Artist] = [Line2D([], [], color=colour, **look) for colour in (COMMON, HOST, PATTERN)]  # type: ignore[arg-type]
        keys += [Patch(facecolor=UNMATCHED, edgecolor=FAINT)] * as_map
        meanings = ["edge in both", "host only", "pattern only", "unmatched vertex"][: len(keys)]
        figure.legend(keys, meanings, loc="lower center", ncols=len(keys), frameon=False)
    if path is not None:
        save(figure, path)
    return figure
