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
    files = [path for path in _matching(folder, glob) if os.path.isfile(path)]  # noqa: PTH113 (never raises)
    return sorted((path for path in files if _is_wanted(path, glob)), key=natural_key)


def files_under(folder: Path, glob: str = "*") -> tuple[list[Path], dict[Path, str]]:
    """The files at any depth whose names fit, and the cause for each entry that cannot be searched.

    A glob with a slash is matched against the path from the folder. Links are followed, but no folder is read twice.
    """
    matching = set(_matching(folder, glob))
    files, faults, seen = list[Path](), dict[Path, str](), {folder.resolve()}

    def report(error: OSError) -> None:
        faults[Path(error.filename)] = f"the folder cannot be read: {str(error.strerror).lower()}"

    for parent, folders, names in os.walk(folder, onerror=report, followlinks=True):
        name_of = {Path(parent, name).resolve(): name for name in sorted(folders) if not name.startswith(".")}
        folders[:] = [name for target, name in name_of.items() if target not in seen]
        seen.update(name_of)
        for path in (Path(parent, name) for name in names):
            if not (path in matching if "/" in glob else fnmatchcase(path.name, glob)):
                continue
            if not os.path.isfile(path):  # noqa: PTH113 (never raises)
                faults[path] = "it is a link that leads nowhere" if os.path.islink(path) else "it is no ordinary file"  # noqa: PTH114
            elif _is_wanted(path, glob):
                files.append(path)
    return sorted(files, key=lambda path: (path.parent != folder, natural_key(path))), faults


def _matching(folder: Path, glob: str) -> list[Path]:
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    try:
        return list(folder.glob(glob))
    except (ValueError, NotImplementedError):
        raise InputError(f"glob must be a pattern within the folder, such as *.pdb, not {glob!r}") from None


def _is_wanted(path: Path, glob: str) -> bool:
    return glob != "*" or not _NOT_DATA.search(path.name.lower())
