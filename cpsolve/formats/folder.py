"""The graph files of a folder."""

import os
import re
from fnmatch import fnmatchcase
from pathlib import Path

from cpsolve.errors import InputError
from cpsolve.graph.order_rule import natural_key

_NOT_DATA = re.compile(r"^\.|^readme|^licen[cs]e|\.(md|toml|html|png)$")


def files_in(folder: Path, glob: str = "*") -> list[Path]:
    """Without a glob, hidden files and notes are passed over."""
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    try:
        files = [path for path in folder.glob(glob) if os.path.isfile(path)]  # noqa: PTH113 (never raises)
    except (ValueError, NotImplementedError):
        raise InputError(f"glob must be a pattern within the folder, such as *.pdb, not {glob!r}") from None
    if glob == "*":
        files = [path for path in files if not _NOT_DATA.search(path.name.lower())]
    return sorted(files, key=natural_key)


def files_under(folder: Path, glob: str = "*") -> tuple[list[Path], dict[Path, str]]:
    """The files at any depth whose names fit, and the cause for each entry that cannot be searched.

    A glob with a slash is matched against the path from the folder. Links are followed, but no folder is read twice.
    """
    files_in(folder, glob)  # refuses a wrong folder or glob
    files, faults, seen = list[Path](), dict[Path, str](), {folder.resolve()}
    named = set(folder.glob(glob)) if "/" in glob else None

    def report(error: OSError) -> None:
        faults[Path(error.filename)] = f"the folder cannot be read: {str(error.strerror).lower()}"

    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        targets = {name: Path(parent, name).resolve() for name in sorted(folders) if not name.startswith(".")}
        folders[:] = [
            name for target, name in {path: name for name, path in targets.items()}.items() if target not in seen
        ]
        seen.update(targets.values())
        for path in (Path(parent, name) for name in names):
            if not (fnmatchcase(path.name, glob) if named is None else path in named):
                continue
            if not os.path.isfile(path):  # noqa: PTH113 (never raises)
                faults[path] = "it is a link that leads nowhere" if os.path.islink(path) else "it is no ordinary file"  # noqa: PTH114
            elif glob != "*" or not _NOT_DATA.search(path.name.lower()):
                files.append(path)
    return sorted(files, key=lambda path: (path.parent != folder, natural_key(path))), faults
