"""The commands that run many instances. Their libraries load only when they are called."""

import os
from functools import partial
from pathlib import Path
from typing import Any

import click

from cpsolve.cli.help import command
from cpsolve.cli.inputs import reads_graphs, restrictions_in, restricts
from cpsolve.cli.parameters import folder_options
from cpsolve.cli.terminal import Exit, note, progress_bar, show_table
from cpsolve.formats.text.reading import counted
from cpsolve.graph.restrictions import KINDS, general_kinds
from cpsolve.output import printable
from cpsolve.problem import Problem

_path = click.Path(path_type=Path)
_out = click.option("--out", type=_path, help="The results folder [default: results/NAME].")
_jobs = click.option("--jobs", type=int, help="Runs at a time [default: as many as the cores allow].")
_scheduler = click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")


@command("experiments/quick.toml --dry-run", "experiments/quick.toml --out results/quick --jobs 2")
@click.argument("config", type=_path, metavar="CONFIG.toml")
@_out
@_jobs
@_scheduler
@click.option("--dry-run", is_flag=True, help="Check the config and list the runs.")
def run(config: Path, out: Path | None, jobs: int | None, scheduler: str | None, dry_run: bool) -> Exit:
    """Run an experiment, or resume it."""
    from cpsolve.experiment.config import ConfigFile
    from cpsolve.experiment.job import question_text
    from cpsolve.experiment.plan import plan

    loaded = ConfigFile.load(config)
    if not dry_run:
        return _run(loaded, out, jobs, scheduler)
    planned = plan(loaded)
    if scheduler is None:
        loaded.try_solvers()
    show_table([job.group, job.instance, question_text(job.question), job.method] for job in planned)
    seconds = sum(job.limits.seconds for job in planned)
    print(f"{counted(len(planned), 'runs')}, whose time limits add up to {seconds:,.0f} s")
    return Exit.PROVED


@reads_graphs
@restricts(general_kinds(Problem.MCOS))
@command("examples/proteins --nearest 2", 'examples/rna --glob "*.dbn" --match-labels --time-limit 5')
@click.argument("folder", type=_path)
@click.option(
    "--nearest", type=click.IntRange(1), metavar="N", help="Find only the N nearest of each graph; far faster."
)
@click.option(
    "--time-limit",
    default=1.0,
    show_default=True,
    help="Seconds for each pair. With --nearest, a graph may spend those of all its pairs together.",
)
@folder_options
@_out
@_jobs
@_scheduler
def matrix(
    folder: Path,
    nearest: int | None,
    problem: str,
    time_limit: float,
    glob: str,
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
    **options: Any,
) -> Exit:
    """Compare all pairs of files in a folder: a similarity matrix and a clustered heat map."""
    from cpsolve.experiment.config import ConfigFile

    name = Path(os.path.realpath(folder)).name  # `resolve` raises on a loop of links
    group = {"name": name, "folder": str(folder), "glob": glob} | restrictions_in(options)
    options = {option: value for option, value in options.items() if option not in KINDS}
    group |= {"nearest": nearest} if nearest else {}
    settings = {"problems": [problem], "time_limit": time_limit, "instances": [group | {"read": options}]}
    return _run(ConfigFile.of(settings, f"{name}.toml", "flags"), out, jobs, scheduler)


def _run(config: Any, out: Path | None, jobs: int | None, scheduler: str | None) -> Exit:
    from cpsolve.experiment import run_experiment
    from cpsolve.experiment.findings import confirmed_share, help_notes, summary_table
    from cpsolve.experiment.similarities import neighbour_table

    try:
        with progress_bar() as bar:
            findings = run_experiment(config, out, jobs, scheduler, bar and partial(bar, "running"))
    except KeyboardInterrupt:
        note("interrupted; the same command resumes")
        return Exit.INTERRUPTED
    for message in findings.disagreements:
        print(f"DISAGREEMENT {printable(message)}")
    show_table(summary_table(findings))
    for text in help_notes(findings):
        print(printable(text))
    if share := confirmed_share(findings):
        print(f"\n{share}")
    for table in findings.similarities():
        print()
        show_table(neighbour_table(table))
    reused = f" ({findings.reused:,} already stored)" * bool(findings.reused)
    print(f"\n{counted(len(findings.rows), 'runs')}{reused}; see {printable(findings.folder / 'report.html')}")
    return Exit.DISAGREEMENT if findings.disagreements else Exit.PROVED
