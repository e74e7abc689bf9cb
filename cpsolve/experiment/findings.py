"""What the outcomes of an experiment add up to: disagreements, summaries and similarities."""

import statistics
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from cpsolve.dispatch.crosscheck import claimed_range, contradict
from cpsolve.experiment.config import ConfigFile
from cpsolve.experiment.job import CONTRADICTED, Job
from cpsolve.experiment.plan import group_names
from cpsolve.experiment.similarities import Similarities, from_pairs, from_queries
from cpsolve.experiment.store import Record
from cpsolve.output import seconds_text

PROVED = ("yes", "no", "optimal")
ANSWERED = (*PROVED, "feasible", "unknown")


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


def split(rows: Iterable[Record], key: Callable[[Record], Hashable]) -> dict[Any, list[Record]]:
    parts: dict[Any, list[Record]] = {}
    for row in rows:
        parts.setdefault(key(row), []).append(row)
    return parts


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

    @property
    def baseline(self) -> str | None:
        """The method that speed-ups are measured against: as configured, else cpsat, else the last with a rival."""
        groups = split(self.rows, lambda row: row["group"]).values()
        rivals = (list(split(rows, lambda row: row["method"])) for rows in groups)
        methods = [method for names in rivals if len(names) > 1 for method in names]
        return self.config.settings.baseline or ("cpsat" if "cpsat" in methods else methods[-1] if methods else None)

    def summaries(self) -> list[Summary]:
        tried = [row for row in self.rows if row["status"] != "not-applicable"]
        baseline = self.baseline
        base = {(r["group"], r["instance"], r["problem"]): charged_seconds(r) for r in tried if r["method"] == baseline}
        summaries = []
        for (group, problem, method), rows in split(
            self.rows, lambda r: (r["group"], r["problem"], r["method"])
        ).items():
            times = {row["instance"]: charged_seconds(row) for row in rows if row["status"] != "not-applicable"}
            ratios = [base[key] / time for name, time in times.items() if (key := (group, name, problem)) in base]
            others = Counter(row["status"] for row in rows if row["status"] not in ANSWERED)
            summary = Summary(
                group, problem, method, len(rows), sum(row["status"] in PROVED for row in rows),
                statistics.median(times.values()) if times else None,
                statistics.geometric_mean(ratios) if ratios else None,
                max(row.get("peak_mb") or 0 for row in rows) if times else None,
                ", ".join(f"{count} {status}" for status, count in others.items()),
                sum(bool(row.get("checked_by")) for row in rows) if any("check" in row for row in rows) else None,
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
    against = f"against {findings.baseline}" if findings.baseline else "speed-up"
    table: list[list[object]] = [
        ["group", "problem", "method", "proved", "confirmed", "median time", against, "peak memory", "other"]
    ]
    for entry in findings.summaries():
        speed_up = entry.speed_up and f"{entry.speed_up:,.{1 if entry.speed_up >= 1 else 3}f}x"
        memory = f"{entry.peak_mb:,.0f} MB" if entry.peak_mb else None
        proved, time = f"{entry.proved}/{entry.runs}", seconds_text(entry.median_seconds)
        confirmed = None if entry.confirmed is None else f"{entry.confirmed}/{entry.proved}"
        table.append([*entry[:3], proved, confirmed, time, speed_up, memory, entry.others])
    return table if confirmed_share(findings) else [[*row[:4], *row[5:]] for row in table]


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


def _unexpected(row: Record, expect: str | int) -> bool:
    if isinstance(expect, str):
        return row["status"] in ("yes", "no") and row["status"] != expect
    return contradict(_range(row), (expect, expect))


def _claim(row: Record) -> str:
    figures = "" if row.get("value") is None else f" (value {row['value']}, bound {row.get('bound')})"
    return f"{row['method']} says {row['status']}{figures}"
