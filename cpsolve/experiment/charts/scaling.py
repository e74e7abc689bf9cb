"""For each group, the time against the numeric parameter that takes most values."""

import statistics
from collections.abc import Iterator
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from cpsolve.experiment.charts.style import GUIDE, add_legend, chart, logarithmic, series_style, with_footnote
from cpsolve.experiment.charts.sweeps import Sweep, sweeps
from cpsolve.experiment.config import Reference
from cpsolve.experiment.findings import Findings, charged_seconds, label_of, split


def charts(findings: Findings) -> Iterator[tuple[str, Figure]]:
    for sweep in sweeps(findings):
        if numeric := [name for name, values in sweep.values.items() if not isinstance(values[0], bool)]:
            axis = max(numeric, key=lambda name: len(sweep.values[name]))
            yield f"scaling {sweep.group}", _curves(sweep, axis, findings.groups[sweep.group].reference)


def _curves(sweep: Sweep, axis: str, references: list[Reference]) -> Figure:
    figure, axes = chart(sweep.group, axis, "seconds (median; hollow at the limit)")
    several = len({row["problem"] for row in sweep.rows}) > 1
    series = split(sweep.rows, lambda row: (row["problem"], row["method"], *sweep.settings(row, axis)))
    curves = []
    methods = list(dict.fromkeys(key[:2] for key in series))
    for number, ((problem, method, *settings), rows) in enumerate(series.items()):
        points = sorted(split(rows, lambda row: row["point"][axis]).items())
        x = np.array([value for value, _ in points], float)
        y = np.array([statistics.median(map(charged_seconds, runs)) for _, runs in points])
        style, cut = series_style(number), y >= rows[0]["time_limit"]
        if len(methods) > 1:  # the colour then stands for the method, and the marker for the setting
            style["color"] = series_style(methods.index((problem, method)))["color"]
        axes.plot(x, y, gid=" ".join([problem] * several + [label_of(rows), *settings]), **style)
        style.update(linestyle="", markerfacecolor="white")
        axes.plot(x[cut], y[cut], **style)
        curves.append((x, y))
    logarithmic(axes, "y")
    values = sweep.values[axis]
    evenly_spaced = len(values) > 2 and np.allclose(np.diff(values), values[1] - values[0])
    if values[0] > 0 and values[-1] >= 16 * values[0] and not evenly_spaced:
        logarithmic(axes, "x")
    axes.set_xticks(values[:: 1 + len(values) // 12])
    axes.set_ylim(axes.get_ylim())
    x, y = curves[0]
    for reference, dashes in zip(references, cycle(("--", ":", "-."))):
        growth = (
            x**reference.power * np.log(reference.base) if reference.base else reference.power * np.log(x.clip(1e-9))
        )
        axes.plot(x, y[0] * np.exp((growth - growth[0]).clip(-99, 99)), dashes, color=GUIDE, gid=reference.label)
    add_legend(figure, axes)
    return with_footnote(figure, sweep.rows)
