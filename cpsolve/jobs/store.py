"""A folder with a file of JSON lines. Each outcome is appended as soon as it is known, and none is ever removed."""

import hashlib
import json
import os
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

from cpsolve.errors import InputError, warn
from cpsolve.loading import loading
from cpsolve.output import resolved

Record = dict[str, Any]
_SYNC_SECONDS = 1.0  # a killed process loses nothing; this bounds what a power cut can take


class Layout(NamedTuple):
    """One format of store. Every record has a version, a key and a status."""

    file: str
    version: int
    holds: str  # in words, for errors
    statuses: Collection[str]
    first_fields: tuple[str, ...]  # those that follow the version in the records of any release

    def is_own(self, content: bytes) -> bool:
        """Whether cpsolve wrote this file: it has one of our records, or is the first one, which a kill cut short."""
        objects = filter(None, map(_object_in, content.split(b"\n")))
        return (b"\n" not in content and self.is_cut_record(content)) or any(
            type(one.get("version")) is int
            and isinstance(one.get("key"), str)
            and isinstance(one.get("status"), str)
            and one["status"] in self.statuses
            for one in objects
        )

    def is_cut_record(self, line: bytes) -> bool:
        openings = (f'{{"version": {self.version}, "{field}": '.encode() for field in self.first_fields)
        return bool(line) and _object_in(line) is None and any(line[: len(own)] == own[: len(line)] for own in openings)


def digest(data: Any) -> str:
    content = data if isinstance(data, bytes) else json.dumps(data, sort_keys=True, default=str).encode()
    return hashlib.sha256(content).hexdigest()[:24]


def read_records(folder: str | os.PathLike[str], layout: Layout) -> Iterator[tuple[int, Record]]:
    """Each record with the number of its line, oldest first."""
    path = Path(folder, layout.file)
    try:
        *lines, _unfinished = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(str(error.strerror).lower(), str(path)) from None
    for number, line in enumerate(lines, 1):
        try:
            record = json.loads(line)
            newer, _, _ = record["version"] > layout.version, record["key"], record["status"]
        except (ValueError, KeyError, TypeError, RecursionError):
            if line.strip():
                warn_of_damage(path, number)
            continue
        if newer:
            raise InputError("it was written by a newer cpsolve", str(path), number)
        yield number, record


def warn_of_damage(path: Path, line: int) -> None:
    warn(f"{path}, line {line}: damaged, so it is passed over")


class Store:
    def __init__(self, folder: Path, layout: Layout, stream: IO[bytes]) -> None:
        self.folder, self._layout, self._stream = folder, layout, stream
        self._synced = time.monotonic()

    def add(self, record: Record) -> Record:
        """Returns the record as it is stored."""
        record = {"version": self._layout.version, **record}
        with storing(self.folder):
            self._stream.write(json.dumps(record).encode() + b"\n")
            self._stream.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._stream.fileno())
                self._synced = time.monotonic()
        return record


@contextmanager
def open_store(folder: Path, layout: Layout) -> Iterator[Store]:
    """Hold the folder against other runs. The lock dies with the process."""
    with loading():
        from filelock import FileLock, Timeout
    with ExitStack() as held:
        with storing(folder):
            if folder.is_file():
                raise InputError("it is a file, but a folder is needed", str(folder))
            resolved(folder).mkdir(parents=True, exist_ok=True)
            if (lock := folder / ".lock").is_file() and lock.stat().st_size:  # ours is empty, and locking empties it
                raise InputError("it belongs to another program; choose another folder", str(lock))
            try:
                held.enter_context(FileLock(lock, timeout=0))
            except Timeout:
                raise InputError("another run is using this folder", str(folder)) from None
            stream = (folder / layout.file).open("ab+")
            held.callback(storing(folder)(stream.close))
            stream.seek(0)
            content = stream.read()
            if content and not layout.is_own(content):
                cause = f"it holds no {layout.holds} of cpsolve; choose another folder"
                raise InputError(cause, str(folder / layout.file))
            if layout.is_cut_record(last := content[content.rfind(b"\n") + 1 :]):
                stream.truncate(len(content) - len(last))
            elif last:
                stream.write(b"\n")
                stream.flush()
        yield Store(folder, layout, stream)


@contextmanager
def storing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot store results: {error.strerror or error}", str(folder)) from None


def _object_in(line: bytes) -> dict[str, Any] | None:
    try:
        return found if isinstance(found := json.loads(line), dict) else None
    except (ValueError, RecursionError):
        return None
