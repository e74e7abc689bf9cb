"""Two arc diagrams, host above and pattern below, with the matching between them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from cpsolve.output import printable
from cpsolve.plot.scene import COMMON, FAINT, INK, Side
from specialized.types import Array

# Lengths are in inches.
_GAP = 0.95
_TALLEST_ARC = 1.7
_FLATTENING = 0.75  # heights grow as this power of the span, which keeps short arcs visible
_MOST_NAMES = 24
_MOST_ARCS = 20_000


def draw_arcs(host: Side, pattern: Side) -> Figure:
    longest = max(len(host.shown), len(pattern.shown), 1)
    width = float(np.clip(0.42 * longest, 5.0, 9.5))
    step = width / longest
    places = [(np.arange(len(side.shown)) - (len(side.shown) - 1) / 2) * step for side in (host, pattern)]
    if len(pattern.shown) * 3 < len(host.shown):  # spread a small pattern out, or its names would collide
        places[1] *= np.clip(0.5 / step, 1, 0.6 * len(host.shown) / max(len(pattern.shown), 1) + 1)
    radii = [np.abs(np.diff(x[side.edges])).max(initial=0) / 2 for side, x in zip((host, pattern), places, strict=True)]
    rise = min(0.8, _TALLEST_ARC / max(*radii, 1e-9) ** _FLATTENING)
    top, bottom = (_GAP / 2 + max(rise * radius**_FLATTENING, 0.2) + 0.35 for radius in radii)
    figure = Figure(figsize=(width + 0.5, top + bottom + 0.75))
    axes = figure.add_axes((0, 0.35 / figure.get_figheight(), 1, (top + bottom) / figure.get_figheight()))
    axes.set(xlim=(-width / 2 - 0.25, width / 2 + 0.25), ylim=(-bottom, top))
    axes.set_axis_off()
    thickness = float(np.clip(8 / np.sqrt(1 + max(len(host.edges), len(pattern.edges))), 0.3, 1.5))
    links = [
        [(places[0][v], _GAP / 2), (places[1][u], -_GAP / 2)]
        for v, u in zip(host.matched, pattern.matched, strict=True)
    ]
    axes.add_collection(LineCollection(links, colors="#8a9199", linewidths=max(0.5, 0.55 * thickness), zorder=1))
    for side, x, up, edge in ((host, places[0], 1, top), (pattern, places[1], -1, bottom)):
        _edges(axes, side, x, up, rise, thickness)
        _vertices(axes, side, x, up, float(x[1] - x[0]) if len(x) > 1 else 1.0)
        axes.text(-width / 2 - 0.15, up * (edge - 0.12), side.caption, color=side.colour, va="center", weight="bold")
    return figure


def _edges(axes: Axes, side: Side, x: Array, up: int, rise: float, thickness: float) -> None:
    angle = np.linspace(0, np.pi, 41)
    for kept, colour, weight in ((False, side.colour, 0.9), (True, COMMON, 1.0)):
        tails, heads = x[side.edges[side.common == kept][:_MOST_ARCS]].T[:, :, None]
        radius, loop = (heads - tails) / 2, 0.07 * (heads == tails)
        across = tails + radius * (1 - np.cos(angle)) + loop * np.sin(2 * angle)
        height = _GAP / 2 + rise * np.abs(radius) ** _FLATTENING * np.sin(angle) + loop * (1 - np.cos(2 * angle)) * 1.4
        curves = np.stack([across, up * height], axis=2)
        opacity = 1.0 if kept else 0.65
        axes.add_collection(LineCollection(list(curves), colors=colour, linewidths=weight * thickness, alpha=opacity))
        for marker, heading in ((">", radius[:, 0] > 0), ("<", radius[:, 0] < 0)) if side.graph.directed else ():
            axes.scatter(
                curves[heading, 20, 0],
                curves[heading, 20, 1],
                marker=marker,
                s=(4 * thickness) ** 2,
                color=colour,
                alpha=opacity,
                linewidths=0,
            )


def _vertices(axes: Axes, side: Side, x: Array, up: int, step: float) -> None:
    y, matched = up * _GAP / 2, np.isin(np.arange(len(x)), side.matched)
    for run in np.split(x, np.flatnonzero(np.diff(side.shown) > 1) + 1):
        axes.plot(run[[0, -1]] if len(run) else [], [y, y] if len(run) else [], color=FAINT, linewidth=0.8, zorder=1)
    for index in np.flatnonzero(np.diff(side.shown) > 1).tolist():
        axes.text((x[index] + x[index + 1]) / 2, y, "//", ha="center", va="center", color=INK, size=6)
    labels = [printable(side.graph.labels[v]) for v in side.shown] if side.graph.labels else []
    lettered = step >= 0.16 and bool(labels) and all(len(label) == 1 for label in labels)
    size = min(13.0 if lettered else 8.0, (66 if lettered else 50) * step)
    faces = np.where(matched, side.colour, "white").tolist()
    axes.scatter(
        x, np.full(len(x), y), s=size**2, c=faces, edgecolors=side.colour, linewidths=min(1.0, size / 6), zorder=3
    )
    for index, label in enumerate(labels if lettered else ()):
        colour = "white" if matched[index] else INK
        axes.text(x[index], y, label, ha="center", va="center_baseline", size=0.62 * size, color=colour, zorder=4)
    taken: list[float] = []
    widest = 0.075 * max((len(side.name(index)) for index in range(len(x))), default=1) + 0.06
    stride = max(1, round(len(x) / _MOST_NAMES))
    first = side.matched.tolist() if len(side.matched) <= _MOST_NAMES else []
    for index in [*first, *range(0, len(x), stride)]:
        if all(abs(x[index] - other) >= widest for other in taken):
            taken.append(x[index])
            backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.85}
            axes.text(
                x[index], y - up * 0.18, side.name(index), ha="center", va="center", size=7.5, color=INK, bbox=backing
            )
