"""The files that a command has read. Every reader notes its file here, and every write is checked against them."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO, Any

# Files are known by device and inode, since one file can have many names, and standard input has none.
_read: ContextVar[set[tuple[int, int]] | None] = ContextVar("read", default=None)


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """The span of one command or experiment. Outside it nothing is noted, so a program may update its own files."""
    token = _read.set(set() if (outer := _read.get()) is None else outer)
    try:
        yield
    finally:
        _read.reset(token)


def note_input(source: str | os.PathLike[str] | IO[Any]) -> None:
    """`source` is a file, an open file, or a folder that is read as one table."""
    if (known := _read.get()) is not None and (identity := _identity(source)):
        known.add(identity)


def is_input(path: str | os.PathLike[str]) -> bool:
    return bool(known := _read.get()) and _identity(path) in (known or ())


def _identity(source: str | os.PathLike[str] | IO[Any]) -> tuple[int, int] | None:
    with suppress(OSError, ValueError, AttributeError):  # a stream need not be a file
        status = os.stat(source if isinstance(source, str | os.PathLike) else source.fileno())  # noqa: PTH116
        if stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode):
            return status.st_dev, status.st_ino
    return None


def is_standard_output(source: IO[Any]) -> bool:
    """Whether this open file is where standard output goes, as after `command FILE >> FILE`."""
    return (identity := _identity(source)) is not None and identity == _identity(sys.stdout)
