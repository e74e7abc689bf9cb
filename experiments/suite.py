"""Run named cases of the benchmark suite beside the peers, and print the ratios.

The suite is a folder with bench/suite.py, bench/answers.tsv and bench/textbook.py, named by CPSOLVE_SHARED.
This script writes the cases as files with a config, and leaves the rest to the experiment runner.
"""

import json
import os
import runpy
import statistics
from fnmatch import fnmatch
from pathlib import Path

import click

from cpsolve.cli.terminal import show_table
from cpsolve.experiment import run_experiment
from cpsolve.experiment.findings import ANSWERED, PROVED, charged_seconds, split
from cpsolve.jobs.store import Record
from cpsolve.output import seconds_text

PEERS = Path(__file__).resolve().with_name("peers")


@click.command(help=__doc__)
@click.argument("patterns", nargs=-1, metavar="[CASE]...")
@click.option(
    "--methods", default="auto,glasgow,textbook", show_default=True, help="The first is compared with the rest."
)
@click.option("--time-limit", default=60.0, show_default=True)
@click.option("--workers", default=2, show_default=True)
@click.option("--out", default="results/suite", show_default=True)
def main(patterns: tuple[str, ...], methods: str, time_limit: float, workers: int, out: str) -> None:
    bench, folder = Path(os.environ.get("CPSOLVE_SHARED", ""), "bench").resolve(), Path(out)
    if not (bench / "suite.py").exists():
        raise click.UsageError("set CPSOLVE_SHARED to the folder that holds bench/suite.py")
    settings = {
        "methods": methods.split(","),
        "time_limit": time_limit,
        "workers": workers,
        "repeats": 5,
        "isolate": True,
    }
    lines = _toml({"version": 1, "title": "Benchmark suite", "memory_limit_mb": 8000, **settings})
    lines += ["[peers.glasgow]", *_toml({"file": PEERS / "glasgow.py", "settings.binaries": "${PEER_PROGRAMS:-}"})]
    lines += ["[peers.textbook]", *_toml({"file": PEERS / "baseline.py", "settings.model": bench / "textbook.py"})]
    (folder / "cases").mkdir(parents=True, exist_ok=True)
    (folder / "suite.toml").write_text("\n".join(lines + _cases(bench, folder, patterns or ("*",))) + "\n")
    findings = run_experiment(folder / "suite.toml", folder, jobs=1)
    _report(findings.rows, methods.split(","))
    for message in findings.disagreements:
        print("DISAGREEMENT", message)
    raise SystemExit(4 if findings.disagreements else 0)


def _toml(entries: dict[str, object]) -> list[str]:
    return [f"{key} = {json.dumps(value, default=str)}" for key, value in entries.items()]


def _cases(bench: Path, folder: Path, patterns: tuple[str, ...]) -> list[str]:
    suite = runpy.run_path(str(bench / "suite.py"))
    answers = dict(line.split("\t")[:2] for line in (bench / "answers.tsv").read_text().splitlines() if "\t" in line)
    lines = []
    for name in (name for name in suite["CASES"] if any(fnmatch(name, pattern) for pattern in patterns)):
        problem, *graphs = suite["CASES"][name]()
        group: dict[str, object] = {"name": name, "problems": [problem]}
        for role, graph in zip(("host", "pattern"), graphs, strict=True):
            group[role] = f"cases/{name}.{role}.dimacs"
            suite["write_dimacs"](graph, folder / str(group[role]))
        if ".." not in answers[name]:
            group["expect"] = int(answers[name]) if answers[name].isdigit() else answers[name]
        lines += ["[[instances]]", *_toml(group)]
    return lines


def _report(rows: list[Record], methods: list[str]) -> None:
    table: list[list[object]] = [["case", "answer", *methods]]
    ratios: dict[str, list[float]] = {}
    for case, (first, *others) in split(rows, lambda row: row["group"]).items():
        answer = first["status"] if first.get("value") is None else f"{first['value']}..{first['bound']}"
        table.append([case, f"{answer} by {first.get('answered_by')}", *map(_cell, (first, *others))])
        for other in (other for other in others if other["status"] in ANSWERED):
            ratios.setdefault(other["method"], []).append(charged_seconds(other) / charged_seconds(first))
    show_table(table)
    for method, values in ratios.items():
        print(
            f"{methods[0]} is {statistics.geometric_mean(values):,.1f} times as fast as {method} ({len(values)} cases)"
        )


def _cell(row: Record) -> str | None:
    if row["status"] not in ANSWERED:
        return None if row["status"] == "not-applicable" else row["status"]
    return f"{seconds_text(row['seconds']) if row['status'] in PROVED else 'limit'}, {row['peak_mb']:.0f} MB"


if __name__ == "__main__":
    main()
