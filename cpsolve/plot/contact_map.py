"""Both contact maps on the columns of the alignment, host above the diagonal and pattern below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from cpsolve.plot.scene import COMMON, FAINT, HOST, PATTERN, UNMATCHED, Side
from specialized.types import Array

_TICKS = 8
_MOST_PIXELS = 1200


def draw_map(axes: Axes, sides: list[Side]) -> None:
    """A lone graph fills both halves, and a lone digraph has its arcs from row to column."""
    host, pattern = sides[0], sides[-1]
    columns = _columns(host, pattern) if len(sides) > 1 else (np.arange(len(host.shown)),) * 2
    size = 1 + max(int(column.max(initial=0)) for column in columns)
    shrink = -(-size // _MOST_PIXELS)
    cells = np.zeros((-(-size // shrink),) * 2, np.uint8)
    if len(sides) > 1:
        _shade_pair(cells, sides, [column // shrink for column in columns])
    else:
        ends = host.edges // shrink
        cells[tuple((ends if host.graph.directed else np.vstack([ends, ends[:, ::-1]])).T)] = 2
    palette = ListedColormap(["white", UNMATCHED, HOST, PATTERN, COMMON])
    axes.imshow(cells, cmap=palette, vmin=0, vmax=4, interpolation="none", extent=(-0.5, size - 0.5, size - 0.5, -0.5))
    axes.axline((0, 0), slope=1, color=FAINT, linewidth=0.6)
    rulers = (
        (axes.secondary_xaxis("top").xaxis, 0),
        (axes.secondary_yaxis("right").yaxis, 0),
        (axes.xaxis, 1),
        (axes.yaxis, 1),
    )
    for ruler, which in rulers:
        side = (host, pattern)[which]
        ticks = np.unique(np.linspace(0, len(side.shown) - 1, min(_TICKS, len(side.shown))).round().astype(int))
        ruler.set_ticks(columns[which][ticks], [side.name(index) for index in ticks], color=side.colour, size=8)
    for ruler, which in rulers[::2][: len(sides)]:
        side = (host, pattern)[which]
        ruler.set_label_text(side.caption, color=side.colour, weight="bold")


def _shade_pair(cells: Array, sides: list[Side], pixels: list[Array]) -> None:
    """The shades are places in the palette."""
    for side, pixel in zip(sides, pixels, strict=True):
        unmatched = np.delete(pixel, side.matched)
        cells[unmatched] = cells[:, unmatched] = 1
    for shade, side, pixel in zip((2, 3), sides, pixels, strict=True):
        for kept in (False, True):
            low, high = np.sort(pixel[side.edges[side.common == kept]], axis=1).T
            cells[(low, high) if side is sides[0] else (high, low)] = 4 if kept else shade


def _columns(host: Side, pattern: Side) -> tuple[Array, Array]:
    """Matched vertices share a column; between them come the host's others, then the pattern's."""
    host_gaps, pattern_gaps = (
        np.diff(side.matched, prepend=-1, append=len(side.shown)) - 1 for side in (host, pattern)
    )
    in_host, in_pattern = np.arange(len(host.shown)), np.arange(len(pattern.shown))
    earlier_pattern_gaps = np.concatenate([[0], np.cumsum(pattern_gaps)])
    return (
        in_host + earlier_pattern_gaps[host.matched.searchsorted(in_host, "right")],
        in_pattern + np.cumsum(host_gaps)[pattern.matched.searchsorted(in_pattern)],
    )
