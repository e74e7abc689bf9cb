"""Arc diagrams: of a lone graph, or of the host above and the pattern below with the matching between them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from cpsolve.output import printable
from cpsolve.plot.scene import COMMON, FAINT, INK, Side
from specialized.types import Array

# Lengths are in inches.
_GAP = 0.95
_TALLEST_ARC = 1.7
_SIDE_MARGIN, _CAPTION = 0.25, 0.35
_FLATTENING = 0.75  # heights grow as this power of the span, which keeps short arcs visible
_MOST_NAMES = 24
_MOST_ARCS = 20_000


class ArcLayout:
    """The places of everything, in inches. It takes the room that it needs, or fits into the `size` that is given."""

    def __init__(self, sides: list[Side], size: tuple[float, float] | None = None) -> None:
        self._sides, counts = sides, [len(side.shown) for side in sides]
        longest = max(*counts, 1)
        self.width = size[0] if size else float(np.clip(0.42 * longest, 5.0, 9.5)) + 2 * _SIDE_MARGIN
        step = max(self.width - 2 * _SIDE_MARGIN, self.width / 2) / longest
        self._places = [(np.arange(count) - (count - 1) / 2) * step for count in counts]
        if counts[-1] * 3 < counts[0]:  # spread a small pattern out, or its names would collide
            self._places[1] *= np.clip(0.5 / step, 1, 0.6 * counts[0] / max(counts[1], 1) + 1)
        radii = [np.abs(np.diff(x[side.edges])).max(initial=0) / 2 for side, x in zip(sides, self._places, strict=True)]
        tallest = max(size[1] / len(sides) - _GAP / 2 - _CAPTION, 0.2) if size else _TALLEST_ARC
        self._rise = min(0.8, tallest / max(*radii, 1e-9) ** _FLATTENING)
        self._reach = [_GAP / 2 + max(self._rise * radius**_FLATTENING, 0.2) + _CAPTION for radius in radii]
        self._top, self._bottom = self._reach[0], self._reach[1] if len(sides) > 1 else -0.1
        self.height = self._top + self._bottom

    def draw(self, axes: Axes) -> None:
        spare = max(0.0, axes.bbox.height / axes.figure.dpi - self.height) / 2
        axes.set(xlim=(-self.width / 2, self.width / 2), ylim=(-self._bottom - spare, self._top + spare))
        axes.set_axis_off()
        thickness = float(np.clip(8 / np.sqrt(1 + max(len(side.edges) for side in self._sides)), 0.3, 1.5))
        ends = zip(*(x[side.matched] for side, x in zip(self._sides, self._places, strict=True)), strict=True)
        links = [[(upper, _GAP / 2), (lower, -_GAP / 2)] for upper, lower in ends]
        axes.add_collection(LineCollection(links, colors="#8a9199", linewidths=max(0.5, 0.55 * thickness), zorder=1))
        for side, x, up, edge in zip(self._sides, self._places, (1, -1), self._reach, strict=False):
            _edges(axes, side, x, up, self._rise, thickness)
            _vertices(axes, side, x, up, float(x[1] - x[0]) if len(x) > 1 else 1.0)
            axes.text(
                0.1 - self.width / 2, up * (edge - 0.12), side.caption, color=side.colour, va="center", weight="bold"
            )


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
