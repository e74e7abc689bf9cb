"""Putting a picture together: the diagram, its headline and its legend."""

import io
import os
from typing import Any

import matplotlib.figure
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cpsolve.errors import InputError
from cpsolve.plot.arcs import ArcLayout
from cpsolve.plot.contact_map import draw_map
from cpsolve.plot.saving import house_style, save
from cpsolve.plot.scene import COMMON, FAINT, HOST, PATTERN, UNMATCHED, Side

_MOST_ARC_VERTICES = 100
_MARGINS = 0.35, 0.4  # inches below the arcs for the legend, and above them for the headline


class Figure(matplotlib.figure.Figure):
    """A notebook shows matplotlib's own figures only once pyplot has been used, and we never use that."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with house_style():
            self.savefig(picture, format="png", dpi=110, facecolor="white")
        return picture.getvalue()


def make_figure(
    sides: list[Side], headline: str | None, style: str, axes: Any, path: str | os.PathLike[str] | None
) -> matplotlib.figure.Figure:
    """`sides` has the host and the pattern, or a lone graph, which gets neither a headline nor a legend."""
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(f"ax must be one Axes of matplotlib, not a {type(axes).__name__}")
    as_map = style == "map" or (style == "auto" and min(len(side.shown) for side in sides) > _MOST_ARC_VERTICES)
    with house_style():
        figure = _in_new_figure(sides, headline, as_map) if axes is None else _on_axes(axes, sides, headline, as_map)
    if path is not None:
        save(figure, path)
    return figure


def _in_new_figure(sides: list[Side], headline: str | None, as_map: bool) -> Figure:
    if as_map:
        figure = Figure(figsize=(7.2, 7.7))
        draw_map(figure.add_axes((0.09, 0.115, 0.82, 0.82 * 7.2 / 7.7)), sides)
    else:
        layout, (below, above) = ArcLayout(sides), _MARGINS if headline else (0, 0)
        figure = Figure(figsize=(layout.width, height := below + layout.height + above))
        layout.draw(figure.add_axes((0, below / height, 1, layout.height / height)))
    if headline:
        figure.suptitle(headline, y=1 - 0.1 / figure.get_figheight(), size=11)
        keys, meanings = _legend(as_map)
        figure.legend(keys, meanings, loc="lower center", ncols=len(keys), frameon=False)
    return figure


def _on_axes(axes: Axes, sides: list[Side], headline: str | None, as_map: bool) -> matplotlib.figure.Figure:
    figure: Any = axes.figure
    width, height = axes.bbox.size / figure.dpi
    if as_map:
        draw_map(axes, sides)
    else:
        ArcLayout(sides, (width, height)).draw(axes)
    if headline:
        axes.set_title(headline, size=11)
        keys, meanings = _legend(as_map)
        below = -0.45 / min(width, height) if as_map else 0  # a map has its ticks and its caption there
        columns = len(keys) if width >= 1.1 * len(keys) else 2
        axes.legend(
            keys, meanings, loc="upper center", bbox_to_anchor=(0.5, below), ncols=columns, frameon=False, fontsize=8
        )
    return figure.figure  # the whole one, if the axes are in a subfigure


def _legend(as_map: bool) -> tuple[list[Artist], list[str]]:
    look: dict[str, Any] = {"marker": "s", "linestyle": ""} if as_map else {}
    keys: list[Artist] = [Line2D([], [], color=colour, **look) for colour in (COMMON, HOST, PATTERN)]
    keys += [Patch(facecolor=UNMATCHED, edgecolor=FAINT)] * as_map
    return keys, ["edge in both", "host only", "pattern only", "unmatched vertex"][: len(keys)]
