"""The look that the plots of a report share."""

import math
from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from cpsolve.jobs.store import Record
from cpsolve.output import printable
from cpsolve.result import HELPED_MARK

MOST_NAMED = 90
GUIDE = "#777777"
_COLOURS = ("#2a7ab9", "#e08214", "#1a9870", "#b2457e", "#6b5bb5", "#8c6d31", "#555555", "#c93a2f")
_MARKERS = "os^Dv<>PXh*"
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))
_HELP_NOTE = f"{HELPED_MARK} helped by the search"
_ROW_INCHES, _CHARACTER_INCHES = 0.19, 0.068  # of a legend
_ROWS_IN_A_COLUMN = 30


def series_style(number: int) -> dict[str, Any]:
    """The first 88 series differ in colour or marker, and the first 440 also counting the line."""
    colours = len(_COLOURS)
    return {
        "color": _COLOURS[number % colours],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _DASHES[number // colours % len(_DASHES)],
        "markersize": 4.5,
    }


def chart(title: str, x_label: str, y_label: str, height: float = 3.8) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(4.8, height), layout="constrained")
    axes = figure.subplots()
    axes.set(title=printable(title), xlabel=printable(x_label), ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e8ea", linewidth=0.6)
    axes.set_axisbelow(True)
    return figure, axes


def add_legend(figure: Figure, axes: Axes) -> None:
    """The figure grows by its legend, so that the plot keeps its size. A line's name is its `gid`.

    A label would not do, since matplotlib hides those that start with an underscore.
    """
    lines = [line for line in axes.lines if line.get_gid()]
    names = [printable(line.get_gid()) for line in lines]
    columns = math.ceil(len(names) / _ROWS_IN_A_COLUMN)
    width = columns * (0.7 + _CHARACTER_INCHES * max(map(len, names)))
    height = max(figure.get_figheight(), 0.4 + _ROW_INCHES * math.ceil(len(names) / columns))
    figure.set_size_inches(figure.get_figwidth() + width, height)
    legend = figure.legend(lines, ["?"] * len(lines), loc="outside right upper", frameon=False, ncols=columns)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def with_footnote(figure: Figure, rows: Iterable[Record]) -> Figure:
    """A plot is copied into papers by itself, so it must carry its own footnote."""
    if any(row.get("helped_by") for row in rows):
        figure.supxlabel(_HELP_NOTE, x=0.99, ha="right", size=8, color=GUIDE)
    return figure


def logarithmic(axes: Axes, which: str) -> None:
    """Call it once the data are drawn."""
    axes.set(**{f"{which}scale": "log"})
    plain_ticks(getattr(axes, f"{which}axis"))


def plain_ticks(axis: Axis) -> None:
    """Plain numbers on a logarithmic axis, since math text is switched off. A short one gets more than its decades."""
    low, high = sorted(axis.get_view_interval())
    if high < 50 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(lambda value, _: f"{value:,.10f}".rstrip("0").rstrip("."))
    axis.set_minor_formatter(lambda *_: "")
