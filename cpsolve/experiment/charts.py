"""The plots of an experiment report."""

import statistics
from collections.abc import Iterator
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cpsolve.experiment.config import Reference
from cpsolve.experiment.findings import PROVED, Findings, charged_seconds, split
from cpsolve.experiment.similarities import Similarities
from cpsolve.experiment.store import Record
from cpsolve.output import printable
from specialized.types import Array

_COLOURS = ("#2a7ab9", "#e08214", "#1a9870", "#b2457e", "#6b5bb5", "#8c6d31", "#555555", "#c93a2f")
_MARKERS = "os^Dv<>P"
_MOST_NAMED = 90


def _chart(title: str, x_label: str, y_label: str, height: float = 3.8) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(6.4, height), layout="constrained")
    axes = figure.subplots()
    axes.set(title=printable(title), xlabel=x_label, ylabel=y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e8ea", linewidth=0.6)
    axes.set_axisbelow(True)
    return figure, axes


def _logarithmic(axes: Axes, which: str) -> None:
    """With plain numbers on the ticks, since math text is switched off."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 1 else f"{value:.10f}".rstrip("0"))
    axis.set_minor_formatter(lambda *_: "")


def cactus(findings: Findings) -> Figure:
    figure, axes = _chart("Instances proved within a time", "instances", "seconds")
    methods = split((row for row in findings.rows if row["status"] in PROVED), lambda row: row["method"])
    for (method, rows), colour in zip(methods.items(), cycle(_COLOURS)):
        times = sorted(map(charged_seconds, rows))
        marker = "." if len(times) < 200 else ""
        axes.plot(range(1, len(times) + 1), times, marker=marker, color=colour, label=printable(method))
    if methods:
        _logarithmic(axes, "y")
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        figure.legend(loc="outside right upper", frameon=False)
    return figure


def speed_ups(findings: Findings) -> Figure | None:
    rows = [s for s in findings.summaries() if s.speed_up and s.method != findings.baseline][:_MOST_NAMED]
    if not rows:
        return None
    figure, axes = _chart(f"Speed-up over {findings.baseline}", "geometric mean", "", 1.2 + 0.22 * len(rows))
    colours = dict(zip(dict.fromkeys(row.method for row in rows), cycle(_COLOURS)))
    ratios = np.array([row.speed_up for row in rows], float)
    axes.barh(range(len(rows)), ratios - 1, left=1, color=[colours[row.method] for row in rows])
    axes.set_yticks(range(len(rows)), [printable(f"{row.group} {row.problem}: {row.method}") for row in rows])
    axes.invert_yaxis()
    axes.axvline(1, color="#333333", linewidth=0.8)
    _logarithmic(axes, "x")
    return figure


def scaling_curves(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """For each group, time against the numeric parameter that takes most values."""
    tried = (row for row in findings.rows if row["status"] != "not-applicable")
    for group, rows in split(tried, lambda row: row["group"]).items():
        values = {name: {row["parameters"][name] for row in rows} for name in rows[0]["parameters"] if name != "seed"}
        varied = [name for name, taken in values.items() if len(taken) > 1]
        numeric = [name for name in varied if all(type(value) in (int, float) for value in values[name])]
        if numeric:
            axis = max(numeric, key=lambda name: len(values[name]))
            others = [name for name in varied if name != axis]
            yield group, _scaling(group, rows, axis, others, findings.groups[group].reference)


def _scaling(group: str, rows: list[Record], axis: str, others: list[str], references: list[Reference]) -> Figure:
    figure, axes = _chart(group, axis, "seconds (median; hollow at the limit)")
    several = len({row["problem"] for row in rows}) > 1

    def series(row: Record) -> str:
        settings = [f"{name}={str(row['parameters'][name]).lower()}" for name in others]
        return printable(" ".join([row["problem"]] * several + [row["method"], *settings]))

    curves = []
    for (label, members), colour, marker in zip(split(rows, series).items(), cycle(_COLOURS), cycle(_MARKERS)):
        points = sorted(split(members, lambda row: row["parameters"][axis]).items())
        x = np.array([value for value, _ in points], float)
        y = np.array([statistics.median(map(charged_seconds, runs)) for _, runs in points])
        axes.plot(x, y, color=colour, marker=marker, markersize=5, label=label)
        cut = y >= members[0]["time_limit"]
        axes.plot(x[cut], y[cut], linestyle="", marker=marker, markersize=5, color=colour, markerfacecolor="white")
        curves.append((x, y))
    _logarithmic(axes, "y")
    x, y = curves[0]
    if x[0] > 0 and x[-1] >= 16 * x[0]:
        _logarithmic(axes, "x")
    axes.set_xticks(x[:: 1 + len(x) // 10])
    axes.set_ylim(axes.get_ylim())
    for reference, dashes in zip(references, cycle(("--", ":", "-."))):
        growth = (
            x**reference.power * np.log(reference.base) if reference.base else reference.power * np.log(x.clip(1e-9))
        )
        axes.plot(x, y[0] * np.exp((growth - growth[0]).clip(-99, 99)), dashes, color="#777777", label=reference.label)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def heat_map(similarities: Similarities) -> Figure:
    order = cluster_order(similarities.matrix)
    side = float(np.clip(0.17 * len(order) + 2.5, 4.5, 14))
    figure = Figure(figsize=(side + 0.8, side), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(similarities.matrix[np.ix_(order, order)], cmap="viridis", vmax=1, interpolation="none")
    names = [printable(similarities.items[index]) for index in order] if len(order) <= _MOST_NAMED else []
    axes.set_xticks(range(len(names)), names, rotation=90, size=7.5)
    axes.set_yticks(range(len(names)), names, size=7.5)
    rows, columns = np.nonzero(similarities.unproved[np.ix_(order, order)])
    axes.scatter(columns, rows, s=min(30, (20 * side / len(order)) ** 2), color="white", linewidths=0)
    axes.set_title(printable(similarities.name) + " (a dot: at least this, not proved)" * bool(len(rows)))
    figure.colorbar(image, label="similarity", shrink=0.7)
    return figure


def cluster_order(similarity: Array) -> list[int]:
    """The leaves of an average-linkage tree. Not from scipy, whose mere presence slows numba's start-up."""
    clusters, linkage = {index: [index] for index in range(len(similarity))}, np.nan_to_num(similarity)
    np.fill_diagonal(linkage, -np.inf)
    while len(clusters) > 1:
        a, b = map(int, np.unravel_index(linkage.argmax(), linkage.shape))
        weights = len(clusters[a]), len(clusters[b])
        linkage[a] = linkage[:, a] = np.average(linkage[[a, b]], axis=0, weights=weights)
        linkage[b] = linkage[:, b] = -np.inf
        clusters[a] += clusters.pop(b)
    return next(iter(clusters.values()))
