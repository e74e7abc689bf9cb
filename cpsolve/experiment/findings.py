"""What the outcomes of an experiment add up to: disagreements, summaries and similarities."""

import statistics
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cpsolve.dispatch.crosscheck import claimed_range, contradict
from cpsolve.experiment.config import ConfigFile
from cpsolve.experiment.job import CONTRADICTED, Job
from cpsolve.experiment.plan import group_names
from cpsolve.experiment.similarities import Similarities, from_pairs, from_queries
from cpsolve.jobs.store import Record
from cpsolve.output import seconds_text
from cpsolve.result import HELPED_MARK

PROVED = ("yes", "no", "optimal")
ANSWERED = (*PROVED, "feasible", "unknown")
_Row = TypeVar("_Row")


class Summary(NamedTuple):
    group: str
    problem: str
    method: str
    runs: int
    proved: int
    median_seconds: float | None
    speed_up: float | None
    peak_mb: float | None
    others: str  # the runs without an answer, by status
    confirmed: int | None = None  # None without a cross-check
    variables: int | None = None  # the median that a model's solver got
    label: str = ""  # the method, marked if it was helped


def split(rows: Iterable[_Row], key: Callable[[_Row], Hashable]) -> dict[Any, list[_Row]]:
    parts: dict[Any, list[_Row]] = {}
    for row in rows:
        parts.setdefault(key(row), []).append(row)
    return parts


def question_of(row: Record) -> Hashable:
    """What the runs of different methods share if their times can be compared."""
    return row["group"], row["instance"], row["problem"], row.get("k")


def label_of(rows: Sequence[Record]) -> str:
    """The method of these runs, marked if the search has helped its model in any of them."""
    return rows[0]["method"] + HELPED_MARK * any(row.get("helped_by") for row in rows)


def charged_seconds(row: Record) -> float:
    """A run without a proof counts as its time limit."""
    return max(row["seconds"], 1e-6) if row["status"] in PROVED else row["time_limit"]


class Findings:
    """`rows` has one record for each planned run, in the config's order."""

    def __init__(
        self, config: ConfigFile, folder: Path, jobs: list[Job], records: Mapping[str, Record], reused: int
    ) -> None:
        self.config, self.folder, self.reused = config, folder, reused
        self.groups = dict(zip(group_names(jobs), config.settings.instances, strict=True))
        self.rows: list[Record] = [records[job.key] | job.heading() | {"disagrees": False} for job in jobs]
        self.disagreements: list[str] = []
        for rows in split(self.rows, lambda row: (row["group"], row["instance"], row["problem"])).values():
            self._cross_check(rows)

    def __repr__(self) -> str:
        return f"Findings({len(self.rows):,} runs, {len(self.disagreements)} disagreements, in {str(self.folder)!r})"

    @property
    def baseline(self) -> str | None:
        """The method that speed-ups are measured against: as configured, else CP-SAT, else the last with a rival."""
        groups = split(self.rows, lambda row: row["group"]).values()
        rivals = (list(split(rows, lambda row: row["method"])) for rows in groups)
        methods = [method for names in rivals if len(names) > 1 for method in names]
        defaults = (name for name in ("cpsat:alone", "cpsat", *methods[-1:]) if name in methods)
        return self.config.settings.baseline or next(defaults, None)

    @property
    def baseline_label(self) -> str | None:
        rows = [row for row in self.rows if row["method"] == self.baseline]
        return label_of(rows) if rows else self.baseline

    def summaries(self) -> list[Summary]:
        tried = [row for row in self.rows if row["status"] != "not-applicable"]
        baseline = self.baseline
        base = {question_of(row): charged_seconds(row) for row in tried if row["method"] == baseline}
        summaries = []
        for (group, problem, method), rows in split(
            self.rows, lambda r: (r["group"], r["problem"], r["method"])
        ).items():
            times = {question_of(row): charged_seconds(row) for row in rows if row["status"] != "not-applicable"}
            ratios = [base[key] / time for key, time in times.items() if key in base]
            sizes = [row["variables"] for row in rows if row.get("variables") is not None]
            others = Counter(row["status"] for row in rows if row["status"] not in ANSWERED)
            summary = Summary(
                group, problem, method, len(rows), sum(row["status"] in PROVED for row in rows),
                statistics.median(times.values()) if times else None,
                statistics.geometric_mean(ratios) if ratios else None,
                max(row.get("peak_mb") or 0 for row in rows) if times else None,
                ", ".join(f"{count} {status}" for status, count in others.items()),
                sum(bool(row.get("checked_by")) for row in rows) if any("check" in row for row in rows) else None,
                statistics.median_low(sizes) if sizes else None, label_of(rows),
            )  # fmt: skip
            summaries.append(summary)
        return summaries

    def similarities(self) -> list[Similarities]:
        """One matrix for each folder and common-subgraph problem."""
        scored = [row for row in self.rows if self.groups[row["group"]].folder and row["problem"] in ("mcos", "mcois")]
        matrices = []
        for (group, problem), rows in split(scored, lambda row: (row["group"], row["problem"])).items():
            collect = from_queries if self.groups[group].nearest else from_pairs
            matrices.append(collect(f"{group} {problem}", rows))
        return matrices

    def _cross_check(self, rows: list[Record]) -> None:
        where = f"{rows[0]['group']}, {rows[0]['instance']}, {rows[0]['problem']}"
        expect = self.groups[rows[0]["group"]].expect
        for row in rows:
            if row["status"] == "check-failed":
                self._report(f"{where}: {row['method']}: {row['reason']}", row)
            elif str(row.get("check")).startswith(CONTRADICTED):
                self._report(f"{where}: {row['check'].removeprefix(CONTRADICTED)}", row)
            elif expect is not None and row["status"] in ANSWERED and _unexpected(row, expect):
                self._report(f"{where}: {_claim(row)}, but {expect} is expected", row)
        for first, second in combinations([row for row in rows if row["status"] in ANSWERED], 2):
            if contradict(_range(first), _range(second)):
                self._report(f"{where}: {_claim(first)} but {_claim(second)}", first, second)

    def _report(self, message: str, *rows: Record) -> None:
        self.disagreements.append(message)
        for row in rows:
            row["disagrees"] = True


def summary_table(findings: Findings) -> list[list[object]]:
    """The columns for the cross-check and for the models are left out if no run has them."""
    against = f"against {findings.baseline_label}" if findings.baseline else "speed-up"
    header = [
        "group",
        "problem",
        "method",
        "proved",
        "confirmed",
        "median time",
        against,
        "variables",
        "peak memory",
        "other",
    ]
    rows: list[list[object]] = []
    for entry in findings.summaries():
        speed_up = entry.speed_up and f"{entry.speed_up:,.{1 if entry.speed_up >= 1 else 3}f}x"
        memory = f"{entry.peak_mb:,.0f} MB" if entry.peak_mb else None
        proved, time = f"{entry.proved}/{entry.runs}", seconds_text(entry.median_seconds)
        confirmed = None if entry.confirmed is None else f"{entry.confirmed}/{entry.proved}"
        variables = None if entry.variables is None else f"{entry.variables:,}"
        rows.append(
            [
                entry.group,
                entry.problem,
                entry.label,
                proved,
                confirmed,
                time,
                speed_up,
                variables,
                memory,
                entry.others,
            ]
        )
    shown = [
        at for at, title in enumerate(header) if title not in ("confirmed", "variables") or any(row[at] for row in rows)
    ]
    return [[header[at] for at in shown], *([row[at] for at in shown] for row in rows)]


def help_notes(findings: Findings) -> list[str]:
    """A sentence for each method whose model the search has helped."""
    notes = []
    for method, rows in split(findings.rows, lambda row: row["method"]).items():
        if helped := [row for row in rows if row.get("helped_by")]:
            helpers = dict.fromkeys(name for row in helped for name in row["helped_by"].split(", "))
            seconds = seconds_text(statistics.median(row.get("help_seconds") or 0 for row in helped))
            alone = f"{findings.config.settings.variant(method).method}:alone"
            notes.append(
                f"{method}{HELPED_MARK}: helped by {', '.join(helpers)} in {len(helped):,} of {len(rows):,} runs, "
                f"for a median of {seconds}; {alone} times the solver on the whole model"
            )
    return notes


def confirmed_share(findings: Findings) -> str | None:
    """In a sentence; None if no run was cross-checked."""
    checked = [row for row in findings.rows if "check" in row]
    proved = sum(row["status"] in PROVED for row in checked)
    kinds = Counter(row["checked_by"] for row in checked if row.get("checked_by"))
    each = ", ".join(f"{count:,} by {name}" for name, count in kinds.most_common())
    share = f"{kinds.total():,} of {proved:,} proved answers ({kinds.total() / max(proved, 1):.0%})"
    return f"The cross-check confirmed {share}{': ' if each else ''}{each}." if checked else None


def _range(row: Record) -> tuple[float, float]:
    return claimed_range(row["status"], row.get("value"), row.get("bound"))


def _unexpected(row: Record, expect: str | float) -> bool:
    if isinstance(expect, str):
        return row["status"] in ("yes", "no") and row["status"] != expect
    return contradict(_range(row), (expect, expect))


def _claim(row: Record) -> str:
    figures = "" if row.get("value") is None else f" (value {row['value']}, bound {row.get('bound')})"
    asked = "" if row.get("k") is None else f" for k={row['k']}"
    return f"{row['method']} says {row['status']}{asked}{figures}"
