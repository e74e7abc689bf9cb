"""The results folder: a store of runs, with the configs and the machines that they name."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cpsolve.jobs.store import Layout, Record, Store, digest, open_store, read_records, storing
from cpsolve.keywords import checks_keywords
from cpsolve.output import write_text
from cpsolve.result import Status

_STATUSES = (*Status, "not-applicable", "error", "check-failed", "crashed", "hung", "out-of-memory")
_LAYOUT = Layout("results.jsonl", 1, "results", _STATUSES, ("peak_mb", "status", "key"))


@checks_keywords
def load_results(folder: str | os.PathLike[str]) -> list[Record]:
    """Load the stored results of an experiment.

    Args:
        folder: The folder of the results.

    Returns:
        A dict for each run, oldest first, including those of earlier configs.

    Raises:
        InputError: There are none, or a newer release wrote them.

    Examples:
        >>> import tempfile
        >>> from cpsolve.experiment import load_results, run_experiment
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = run_experiment("examples/experiment.toml", folder, jobs=1)
        ...     [(run["method"], run["status"]) for run in load_results(folder)]
        [('nested', 'optimal'), ('search', 'optimal')]
    """
    return [record for _, record in read_records(folder, _LAYOUT)]


class Results:
    def __init__(self, store: Store, config_text: str) -> None:
        self._store = store
        self.records = {record["key"]: record for record in load_results(store.folder)}
        self._config = self._keep("configs", ".toml", config_text)
        self._machines: dict[str, str] = {}

    def add(self, record: Record) -> None:
        """The machine and the config are kept once, and records name their files."""
        machine = record.get("machine")
        if machine is not None and machine not in self._machines:
            self._machines[machine] = self._keep("machines", ".json", machine)
        files = {"config": self._config, "machine": self._machines.get(machine or "")}
        self.records[record["key"]] = self._store.add(record | files)

    def _keep(self, subfolder: str, suffix: str, text: str) -> str:
        name, folder = f"{subfolder}/{digest(text)[:12]}{suffix}", self._store.folder
        with storing(folder):
            (folder / subfolder).mkdir(exist_ok=True)
            if not (folder / name).exists():
                write_text(folder / name, text)
        return name


@contextmanager
def open_results(folder: Path, config_text: str) -> Iterator[Results]:
    with open_store(folder, _LAYOUT) as store:
        yield Results(store, config_text)
