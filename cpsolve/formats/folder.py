"""The graph files of a folder."""

import re
from pathlib import Path

from cpsolve.errors import InputError
from cpsolve.graph.order_rule import natural_key

_NOT_DATA = re.compile(r"^\.|^readme|^licen[cs]e|\.(md|toml|html|png)$")


def files_in(folder: Path, glob: str = "*") -> list[Path]:
    """Without a glob, hidden files and notes are passed over."""
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    try:
        files = [path for path in folder.glob(glob) if path.is_file()]
    except (ValueError, NotImplementedError):
        raise InputError(f"glob must be a pattern within the folder, such as *.pdb, not {glob!r}") from None
    if glob == "*":
        files = [path for path in files if not _NOT_DATA.search(path.name.lower())]
    return sorted(files, key=natural_key)
