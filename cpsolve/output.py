"""Writing files whole or not at all, and showing names and times to people."""

import gzip
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from cpsolve.errors import InputError, warn
from cpsolve.inputs import is_input

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """A temporary file, with the same suffix, that takes the place of `path` if the block succeeds.

    All output goes through here, so this is where an input is saved from being replaced.
    """
    target = Path(path)
    try:
        if _is_special(target):  # a device or a pipe must not be replaced
            yield target
            return
        target = resolved(target)
        temporary = target.with_name(f".cpsolve-{secrets.token_hex(6)}{target.suffix.lower()}")
        temporary.touch()
        try:
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            if is_input(target):
                set_aside(target, "it is one of the inputs")
            if table := next(filter(is_input, target.parents), None):
                warn(f"{path}: it lies in {table}, which is read as one table; move it before that is read again")
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write: {error.strerror or error}", str(path)) from None


def set_aside(path: Path, cause: str) -> None:
    """Rename a file that is in the way, with a warning. It keeps its suffixes, so that it is still read alike."""
    suffix = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
    names = (path.with_name(f"{path.name.removesuffix(suffix)}.kept-{number}{suffix}") for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    warn(f"{path}: {cause}, so it is kept as {kept.name}")  # first, since a program may turn this into an error
    path.rename(kept)


def _is_special(path: Path) -> bool:
    """Whether something other than a regular file is there, such as a device or a pipe."""
    return os.path.exists(path) and not os.path.isfile(path)  # noqa: PTH110, PTH113 (never raise)


def resolved(path: Path) -> Path:
    """The real path of an output. A loop of links raises InputError.

    `Path.resolve` raises RuntimeError on such a loop before Python 3.13, and nothing since.
    """
    if (target := Path(os.path.realpath(path))).is_symlink():
        raise InputError("cannot write: it is a loop of symbolic links", str(path))
    return target


def check_folder_of(path: Path) -> None:
    if not resolved(path).parent.is_dir():
        raise InputError("cannot write: its folder does not exist", str(path))


def same_file(path: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    try:
        return os.path.samefile(path, other)  # noqa: PTH121
    except (OSError, ValueError):
        return False


def refuse_overwriting(outputs: Iterable[str | Path | None], inputs: Sequence[str | Path] = ()) -> None:
    """Refuse, before any work, an output that is another output or one of these inputs, where that is surely a slip.

    Several outputs may go to one device, such as /dev/null.
    """
    earlier: set[Path] = set()
    for path in (Path(output) for output in outputs if output and output != "-"):
        if any(same_file(path, source) for source in inputs):
            raise InputError("cannot write: it is one of the inputs, which would be lost", str(path))
        if (target := resolved(path)) in earlier and not _is_special(path):
            raise InputError("cannot write: it is given for two outputs, so one would be lost", str(path))
        earlier.add(target)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    """As UTF-8, compressed if the name ends in .gz; "-" is standard output."""
    data = text.encode(errors="backslashreplace")
    if path == "-":
        if not hasattr(sys.stdout, "buffer"):  # as in a notebook
            sys.stdout.write(text)
            return
        sys.stdout.flush()
        sys.stdout.buffer.write(data)  # whatever the terminal's code page, since this is a file
        sys.stdout.buffer.flush()
        return
    with replacing(path) as temporary:
        temporary.write_bytes(gzip.compress(data, 6, mtime=0) if str(path).lower().endswith(".gz") else data)


def printable(name: object) -> str:
    """A name with its control characters spelt out, for terminals and pictures."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(name))


def seconds_text(seconds: float | None) -> str | None:
    return None if seconds is None else f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"
