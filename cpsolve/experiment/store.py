"""The results folder. Each outcome is appended to results.jsonl as soon as it is known, and none is ever removed."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from filelock import FileLock, Timeout

from cpsolve.errors import InputError, warn
from cpsolve.experiment.job import digest
from cpsolve.keywords import checks_keywords
from cpsolve.output import resolved, write_text
from cpsolve.result import Status

FORMAT_VERSION = 1
RESULTS = "results.jsonl"
Record = dict[str, Any]
_STATUSES = (*Status, "not-applicable", "error", "check-failed", "crashed", "hung", "out-of-memory")
# How the records of every release open.
_OPENINGS = [b'{"version": 1, "%s": ' % field for field in (b"peak_mb", b"status", b"key")]
_SYNC_SECONDS = 1.0  # a killed process loses nothing; this bounds what a power cut can take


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
    path = Path(folder, RESULTS)
    try:
        *lines, _unfinished = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(str(error.strerror).lower(), str(path)) from None
    records = []
    for number, line in enumerate(lines, 1):
        try:
            record = json.loads(line)
            newer, _, _ = record["version"] > FORMAT_VERSION, record["key"], record["status"]
        except (ValueError, KeyError, TypeError):
            if line.strip():
                warn(f"{path}, line {number}: damaged, so it is passed over")
            continue
        if newer:
            raise InputError("it was written by a newer cpsolve", str(path), number)
        records.append(record)
    return records


class Store:
    def __init__(self, folder: Path, stream: IO[bytes], config_text: str) -> None:
        self._folder, self._stream = folder, stream
        self.records = {record["key"]: record for record in load_results(folder)}
        self._config = self._keep("configs", ".toml", config_text)
        self._machines: dict[str, str] = {}
        self._synced = time.monotonic()

    def add(self, record: Record) -> None:
        with _storing(self._folder):
            self._add(record)

    def _add(self, record: Record) -> None:
        """The machine and the config are kept once, and records name their files."""
        machine = record.get("machine")
        if machine is not None and machine not in self._machines:
            self._machines[machine] = self._keep("machines", ".json", machine)
        record = {
            "version": FORMAT_VERSION,
            **record,
            "config": self._config,
            "machine": self._machines.get(machine or ""),
        }
        self._stream.write(json.dumps(record).encode() + b"\n")
        self._stream.flush()
        if time.monotonic() - self._synced > _SYNC_SECONDS:
            os.fsync(self._stream.fileno())
            self._synced = time.monotonic()
        self.records[record["key"]] = record

    def _keep(self, subfolder: str, suffix: str, text: str) -> str:
        name = f"{subfolder}/{digest(text)[:12]}{suffix}"
        (self._folder / subfolder).mkdir(exist_ok=True)
        if not (self._folder / name).exists():
            write_text(self._folder / name, text)
        return name


@contextmanager
def open_store(folder: Path, config_text: str) -> Iterator[Store]:
    """Hold the folder against other runs. The lock dies with the process."""
    with ExitStack() as held:
        with _storing(folder):
            resolved(folder).mkdir(parents=True, exist_ok=True)
            if (lock := folder / ".lock").is_file() and lock.stat().st_size:  # ours is empty, and locking empties it
                raise InputError("it belongs to another program; choose another folder", str(lock))
            held.enter_context(FileLock(lock, timeout=0))
            stream = (folder / RESULTS).open("ab+")
            held.callback(_storing(folder)(stream.close))
            stream.seek(0)
            content = stream.read()
            if content and not _is_store(content):
                raise InputError("it holds no results of cpsolve; choose another folder", str(folder / RESULTS))
            if _is_cut_record(last := content[content.rfind(b"\n") + 1 :]):
                stream.truncate(len(content) - len(last))
            elif last:
                stream.write(b"\n")
                stream.flush()
            store = Store(folder, stream, config_text)
        yield store


@contextmanager
def _storing(folder: Path) -> Iterator[None]:
    try:
        yield
    except Timeout:
        raise InputError("another run is using this folder", str(folder)) from None
    except OSError as error:
        raise InputError(f"cannot store results: {error.strerror or error}", str(folder)) from None


def _is_store(content: bytes) -> bool:
    """Whether cpsolve wrote this file: it has one of our records, or is the first one, which a kill cut short."""
    objects = filter(None, map(_object_in, content.split(b"\n")))
    return (b"\n" not in content and _is_cut_record(content)) or any(
        type(one.get("version")) is int and isinstance(one.get("key"), str) and one.get("status") in _STATUSES
        for one in objects
    )


def _is_cut_record(line: bytes) -> bool:
    return bool(line) and _object_in(line) is None and any(line[: len(own)] == own[: len(line)] for own in _OPENINGS)


def _object_in(line: bytes) -> dict[str, Any] | None:
    try:
        return found if isinstance(found := json.loads(line), dict) else None
    except (ValueError, RecursionError):
        return None
