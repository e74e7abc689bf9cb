"""Heat maps of the time and of the share of "yes" over two parameters of a group."""

import math
import statistics
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from cpsolve.experiment.charts.style import plain_ticks, with_footnote
from cpsolve.experiment.charts.sweeps import Sweep, sweeps
from cpsolve.experiment.findings import PROVED, Findings, charged_seconds, label_of, question_of, split
from cpsolve.jobs.store import Record
from cpsolve.output import printable
from specialized.types import Array

_MOST_TICKS, _PANELS_IN_A_ROW, _MOST_PANELS = 12, 3, 12

Measure = Callable[
    [list[Record]], tuple[float, bool]
]  # from a cell's runs to its value, and whether a proof is missing


class _Panel(NamedTuple):
    title: str
    values: Array  # NaN where nothing is known
    unproved: Array


def charts(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """The axes are the two parameters with most values. Each method and each value of the others gets a panel."""
    for sweep in (sweep for sweep in sweeps(findings) if len(sweep.values) > 1):
        largest = sorted(sweep.values, key=lambda name: -len(sweep.values[name]))[:2]
        axes = [name for name in sweep.values if name in largest]
        for problem, rows in split(sweep.rows, lambda row: row["problem"]).items():
            name, title = f"{sweep.group} {problem}", f"{sweep.group}, {problem.upper()}"
            by_method = split(rows, lambda row: (row["method"], *sweep.settings(row, *axes)))  # noqa: B023
            panels = [_panel(sweep, axes, [label_of(own), *key[1:]], own, _time) for key, own in by_method.items()]
            times = np.array([panel.values for panel in panels])
            scale = LogNorm(np.nanmin(times), max(np.nanmax(times), 2 * np.nanmin(times)))
            for figure in _figures(sweep, axes, title, panels, scale, "magma_r", "seconds (median)"):
                yield f"grid time {name}", with_footnote(figure, rows)
            if problem in ("osi", "oisi") or rows[0].get("k") is not None:
                by_settings = split(rows, lambda row: tuple(sweep.settings(row, *axes)))  # noqa: B023
                panels = [_panel(sweep, axes, list(key), own, _share_of_yes) for key, own in by_settings.items()]
                for figure in _figures(sweep, axes, title, panels, Normalize(0, 1), "viridis", 'share of "yes"'):
                    yield f"grid yes {name}", figure


def _time(rows: list[Record]) -> tuple[float, bool]:
    return statistics.median(map(charged_seconds, rows)), any(row["status"] not in PROVED for row in rows)


def _share_of_yes(rows: list[Record]) -> tuple[float, bool]:
    """Among the instances that some method has settled."""
    answers = [{row["status"] for row in runs} & {"yes", "no"} for runs in split(rows, question_of).values()]
    settled = ["yes" in answer for answer in answers if answer]
    return statistics.fmean(settled) if settled else math.nan, len(settled) < len(answers)


def _panel(sweep: Sweep, axes: list[str], title: list[str], rows: list[Record], measure: Measure) -> _Panel:
    across, up = (sweep.values[name] for name in axes)
    panel = _Panel(" ".join(title), np.full((len(up), len(across)), np.nan), np.zeros((len(up), len(across)), bool))
    for (x, y), runs in split(rows, lambda row: tuple(map(row["point"].get, axes))).items():
        cell = up.index(y), across.index(x)
        panel.values[cell], panel.unproved[cell] = measure(runs)
    return panel


def _figures(
    sweep: Sweep, axes: list[str], title: str, panels: list[_Panel], scale: Normalize, colours: str, meaning: str
) -> Iterator[Figure]:
    """All panels share one scale of colours."""
    for first in range(0, len(panels), _MOST_PANELS):
        shown = panels[first : first + _MOST_PANELS]
        columns = 2 if len(shown) == 4 else min(len(shown), _PANELS_IN_A_ROW)
        rows = math.ceil(len(shown) / columns)
        figure = Figure(figsize=(3.3 * columns + 1.2, 3.2 * rows + 0.4), layout="constrained")
        for number, panel in enumerate(shown, 1):
            place = figure.add_subplot(rows, columns, number, facecolor="#d9dbde")
            image = place.imshow(panel.values, colours, scale, aspect="auto", origin="lower", interpolation="none")
            _label(place, sweep, axes, panel)
        bar = figure.colorbar(image, ax=figure.axes, label=meaning, shrink=0.9 / rows**0.5)
        if isinstance(scale, LogNorm):
            plain_ticks(bar.ax.yaxis)
        dotted = any(panel.unproved.any() for panel in shown)
        figure.suptitle(printable(title) + "\n(a dot: not all proved)" * dotted, size=10.5)
        yield figure


def _label(place: Axes, sweep: Sweep, axes: list[str], panel: _Panel) -> None:
    for axis, name in zip((place.xaxis, place.yaxis), axes, strict=True):
        ticks = list(enumerate(sweep.values[name]))[:: math.ceil(len(sweep.values[name]) / _MOST_TICKS)]
        words = [f"{value:g}" if isinstance(value, float) else str(value).lower() for _, value in ticks]
        crowded = axis is place.xaxis and sum(len(word) + 1 for word in words) > 38
        axis.set_ticks([at for at, _ in ticks], words, size=8, rotation=90 * crowded)
        axis.set_label_text(name)
    place.set_title(printable(panel.title), size=9.5)
    rows, columns = np.nonzero(panel.unproved)
    place.scatter(columns, rows, s=14, color="white", edgecolors="black", linewidths=0.5)
