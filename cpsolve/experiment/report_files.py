"""Which files of a results folder are ours to replace or remove.

A manifest has the digest of each file that the last report wrote. A file that is not listed there, or has changed
since, is the user's and is never lost.
"""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from cpsolve.errors import InputError
from cpsolve.inputs import is_input
from cpsolve.jobs.store import digest
from cpsolve.output import refuse_overwriting, set_aside, write_text

FORMAT_VERSION = 1
_MANIFEST = ".written"
_OUTPUT_NAME = re.compile(r"results\.(csv|jsonl)|summary\.tex|report\.html|(similarity|proved|nearest)(-[\w-]*)?\.csv")


def refuse_inputs_as_outputs(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse an input that the experiment could write over. Renaming it would break the config that names it."""
    outputs = [path for path in folder.glob("*") if _OUTPUT_NAME.fullmatch(path.name)]
    refuse_overwriting(outputs, list(set(inputs)))


def slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")[:100]


def file_names(titles: Iterable[str]) -> Iterator[str]:
    """A slug for each title. Those that would be equal get a number."""
    taken: set[str] = set()
    for title in titles:
        options = (slug(title) + (f"-{number}" if number > 1 else "") for number in count(1))
        taken.add(name := next(option for option in options if option not in taken))
        yield name


class ReportFiles:
    """The files of one report, named relative to its folder."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._earlier = folder, _read_manifest(folder / _MANIFEST)
        self._written: dict[str, str] = {}

    @contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """The path to write to. A user's file of that name is first renamed, with a warning."""
        path = self._folder / name
        try:
            path.parent.mkdir(exist_ok=True)
            if path.is_file() and not self._is_ours(name):
                set_aside(path, "the last report did not write it, or it was edited")
            yield path
            if path.is_file():  # and not a device
                self._written[name] = digest(path.read_bytes())
        except FileExistsError:
            raise InputError("cannot write in it: it is no folder", str(path.parent)) from None
        except OSError as error:
            raise InputError(f"cannot write: {error.strerror or error}", str(path)) from None
        self._write_manifest(self._earlier | self._written)  # after each file, since Ctrl-C can come at any time

    def remove_outdated(self) -> None:
        """Remove the tables and plots of the last report that this one has not written."""
        for path in (*self._folder.glob("*.csv"), *self._folder.glob("plots/*")):
            name = path.relative_to(self._folder).as_posix()
            with suppress(OSError):
                if name not in self._written and self._is_ours(name) and not is_input(path):
                    path.unlink()
        self._write_manifest(self._written)

    def _is_ours(self, name: str) -> bool:
        return name in self._earlier and self._earlier[name] == digest((self._folder / name).read_bytes())

    def _write_manifest(self, files: dict[str, str]) -> None:
        write_text(self._folder / _MANIFEST, json.dumps({"version": FORMAT_VERSION, "files": files}, indent=1))


def _read_manifest(path: Path) -> dict[str, str]:
    """Without a manifest that we can read, every file counts as the user's, and so does one of the manifest's name."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        manifest = json.loads(path.read_bytes())
        if manifest["version"] == FORMAT_VERSION:
            return dict(manifest["files"])
    if path.is_file():
        with suppress(OSError):  # if it cannot be renamed, it cannot be replaced either
            set_aside(path, "it is no manifest of this release")
    return {}
