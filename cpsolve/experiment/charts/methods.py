"""The plots that compare the methods: for each problem a cactus plot, a performance profile and a scatter plot."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from cpsolve.experiment.charts.style import (
    GUIDE,
    MOST_NAMED,
    add_legend,
    chart,
    logarithmic,
    series_style,
    with_footnote,
)
from cpsolve.experiment.findings import PROVED, Findings, charged_seconds, label_of, question_of, split
from cpsolve.jobs.store import Record
from cpsolve.output import printable

_MOST_MARKERS = 12  # on one curve


class _Series(NamedTuple):
    """The runs of one method on one problem."""

    label: str
    rows: list[Record]
    style: dict[str, Any]

    @property
    def proofs(self) -> list[Record]:
        return [row for row in self.rows if row["status"] in PROVED]

    @property
    def with_count(self) -> str:
        """Groups may have different methods, so each curve says how many instances it had."""
        return f"{self.label} ({len(self.proofs):,}/{len(self.rows):,})"


def charts(findings: Findings) -> Iterator[tuple[str, Figure]]:
    """A method has the same style in every plot. The problem is in a plot's name only if there are several."""
    methods = dict.fromkeys(row["method"] for row in findings.rows)
    styles = {method: series_style(number) for number, method in enumerate(methods)}
    problems = split(findings.rows, lambda row: row["problem"])
    for problem, rows in problems.items():
        by_method = split(rows, lambda row: row["method"])
        series = {method: _Series(label_of(own), own, styles[method]) for method, own in by_method.items()}
        ending = f" {problem}" * (len(problems) > 1)
        yield f"cactus{ending}", with_footnote(cactus(problem, list(series.values())), rows)
        if len(series) > 1:
            yield f"profile{ending}", with_footnote(profile(problem, list(series.values())), rows)
        if (baseline := series.pop(findings.baseline, None)) and series:
            yield f"scatter{ending}", with_footnote(scatter(problem, baseline, list(series.values())), rows)
    if figure := speed_ups(findings, styles):
        yield "speed-ups", with_footnote(figure, findings.rows)


def cactus(problem: str, series: list[_Series]) -> Figure:
    figure, axes = chart(f"{problem.upper()}: instances proved within a time", "instances", "seconds")
    for one in series:
        times = sorted(map(charged_seconds, one.proofs))
        axes.plot(range(1, len(times) + 1), times, gid=one.with_count, markevery=_stride(times), **one.style)
    if any(one.proofs for one in series):
        logarithmic(axes, "y")
    axes.set_xlim(0, 1.03 * max(len(one.rows) for one in series))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    add_legend(figure, axes)
    return figure


def profile(problem: str, series: list[_Series]) -> Figure:
    """After Dolan and Moré: the share of its instances that a method proves within a factor of the fastest proof."""
    title = f"{problem.upper()}: performance profile"
    figure, axes = chart(title, "time over that of the fastest method", "share of instances proved")
    proofs = split((row for one in series for row in one.proofs), question_of)
    fastest = {question: min(map(charged_seconds, rows)) for question, rows in proofs.items()}
    ratios = [sorted(charged_seconds(row) / fastest[question_of(row)] for row in one.proofs) for one in series]
    end = 1.5 * max([2, *(own[-1] for own in ratios if own)])
    for one, own in zip(series, ratios, strict=True):
        steps = np.unique([1, *own, end])
        shares = np.searchsorted(own, steps, "right") / len(one.rows)
        axes.plot(steps, shares, drawstyle="steps-post", gid=one.with_count, markevery=_stride(own), **one.style)
    axes.set(xlim=(1, end), ylim=(-0.02, 1.02))
    logarithmic(axes, "x")
    add_legend(figure, axes)
    return figure


def scatter(problem: str, baseline: _Series, others: list[_Series]) -> Figure:
    """A point for each instance that both methods took. Below the diagonal the baseline is the slower."""
    title = f"{problem.upper()}: against {baseline.label} (hollow: one has no proof)"
    figure, axes = chart(title, f"seconds of {baseline.label}", "seconds of the other method", 4.6)
    base = {question_of(row): row for row in baseline.rows if row["status"] != "not-applicable"}
    times = []
    for one in others:
        taken = (row for row in one.rows if row["status"] != "not-applicable" and question_of(row) in base)
        pairs = split(((base[question_of(row)], row) for row in taken), _both_proved)
        for proved, look in ((True, {"gid": one.label}), (False, {"markerfacecolor": "none"})):
            points = np.array([list(map(charged_seconds, pair)) for pair in pairs.get(proved, [])]).reshape(-1, 2)
            style: dict[str, Any] = one.style | {"linestyle": "", "alpha": 0.8} | look
            axes.plot(*points.T, **style)
            times += points.ravel().tolist()
    ends = min(times, default=1) / 1.5, max(times, default=1) * 1.5
    axes.plot(ends, ends, color=GUIDE, linewidth=0.8, zorder=1)
    axes.set(xlim=ends, ylim=ends)
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    add_legend(figure, axes)
    return figure


def speed_ups(findings: Findings, styles: dict[str, dict[str, Any]]) -> Figure | None:
    rows = [entry for entry in findings.summaries() if entry.speed_up and entry.method != findings.baseline][
        :MOST_NAMED
    ]
    if not rows:
        return None
    names = [printable(f"{entry.group} {entry.problem}: {entry.label}") for entry in rows]
    figure, axes = chart(f"Speed-up over {findings.baseline_label}", "geometric mean", "", 1.3 + 0.22 * len(rows))
    figure.set_figwidth(4 + 0.07 * max(map(len, names)))
    ratios = np.array([entry.speed_up for entry in rows], float)
    axes.barh(range(len(rows)), ratios - 1, left=1, color=[styles[entry.method]["color"] for entry in rows])
    axes.set_yticks(range(len(rows)), names)
    axes.invert_yaxis()
    axes.axvline(1, color="#333333", linewidth=0.8)
    logarithmic(axes, "x")
    return figure


def _both_proved(pair: tuple[Record, Record]) -> bool:
    return all(row["status"] in PROVED for row in pair)


def _stride(points: list[float]) -> int:
    return math.ceil(len(points) / _MOST_MARKERS) or 1
