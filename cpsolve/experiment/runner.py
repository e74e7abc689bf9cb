"""Running an experiment: plan, do what is not stored yet, and write the reports."""

import os
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from cpsolve.experiment.config import ConfigFile, expand
from cpsolve.experiment.findings import Findings
from cpsolve.experiment.job import Job
from cpsolve.experiment.plan import plan
from cpsolve.experiment.report_files import refuse_inputs_as_outputs, slug
from cpsolve.experiment.results import open_results
from cpsolve.experiment.sandbox import Sandbox, perform_remotely
from cpsolve.inputs import guarding_inputs
from cpsolve.jobs.executors import Outcomes, connected, run_locally, run_on_cluster
from cpsolve.keywords import checks_keywords
from cpsolve.loading import loading
from cpsolve.problem import whole_number
from cpsolve.runtime.run import available_cores


def default_folder(config: ConfigFile) -> Path:
    return Path("results", Path(config.name).stem)


@checks_keywords
@guarding_inputs()
def run_experiment(
    config: str | os.PathLike[str] | Mapping[str, Any] | ConfigFile,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Findings:
    """Run an experiment, resuming from the results that are there, and write its reports.

    Args:
        config: A TOML file, or a dict with the same keys, whose paths are relative to the current folder.
        out: The folder of the results. The default is under results/, and
            named after the file, or after the title of a dict.
        jobs: The runs that happen at a time. By default they fill the cores.
        scheduler: The address of a Dask cluster that does the runs, in place of the config's.
        progress: A function that is called after each run with the runs done and their total.

    Returns:
        The findings. Their `rows` has a dict for each run, in the config's order, and `disagreements` a sentence for
        each contradiction.

    Raises:
        CpsolveError: The cluster fails, or one of its workers has another release of cpsolve.
        InputError: The config or one of its files is wrong, or the results cannot be written.

    Examples:
        >>> import tempfile
        >>> from cpsolve.experiment import run_experiment
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     findings = run_experiment("examples/experiment.toml", folder)
        >>> [(row["method"], row["value"]) for row in findings.rows], findings.disagreements
        ([('nested', 9), ('search', 9)], [])
    """
    if isinstance(config, Mapping):
        config = ConfigFile.of(config, f"{slug(str(config.get('title') or '')) or 'experiment'}.toml")
    elif not isinstance(config, ConfigFile):
        config = ConfigFile.load(config)
    if scheduler is None and config.settings.scheduler is not None:
        scheduler = expand(config.settings.scheduler) or None
    doubts: list[str] = []
    planned, folder = plan(config, doubts.append), default_folder(config) if out is None else Path(out)
    most_workers = max(job.limits.workers for job in planned)
    processes = max(1, available_cores() // most_workers) if jobs is None else whole_number("jobs", jobs, 1)
    if scheduler is None:  # a cluster may have solvers that this machine lacks
        config.try_solvers()
    refuse_inputs_as_outputs(folder, (file.path for job in planned for file in job.files))
    with open_results(folder, config.text) as store:
        distinct = {job.key: job for job in planned}
        waiting = [job for key, job in distinct.items() if key not in store.records]
        done = len(distinct) - len(waiting)
        if progress:
            progress(done, len(distinct))
        with closing(_outcomes(waiting, scheduler, processes)) as outcomes:
            for job, outcome in outcomes:
                store.add(outcome | job.heading())
                done += 1
                if progress:
                    progress(done, len(distinct))
        findings = Findings(config, folder, planned, store.records, len(distinct) - len(waiting))
        with loading():
            from cpsolve.experiment.report import write_reports
        write_reports(findings, doubts)
    return findings


def _outcomes(waiting: list[Job], scheduler: str | None, processes: int) -> Outcomes[Job]:
    if scheduler is None or not waiting:
        yield from run_locally(iter(waiting), [Sandbox() for _ in range(processes)])
        return
    with connected(str(scheduler)) as cluster:
        yield from run_on_cluster(iter(waiting), cluster, perform_remotely, lambda threads: 16 + 4 * threads)
