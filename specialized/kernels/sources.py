"""Digests of the source files that kernels are compiled from.

A folder is hashed when it is first imported, because that is the code which the process runs. A digest taken later
could be that of a newer release, installed in the meantime.
"""

import hashlib
from pathlib import Path

SPECIALIZED = Path(__file__).parents[1]
_at_import: dict[Path, bytes] = {}


def note_import(folder: Path) -> None:
    """Record the folder's digest, unless it has one."""
    if folder not in _at_import:
        _at_import[folder] = _digest(folder)


def digest_at_import(folders: list[Path]) -> str:
    return hashlib.sha256(b"".join(_at_import[folder] for folder in folders)).hexdigest()[:16]


def unchanged(folders: list[Path]) -> bool:
    """Whether the files on disk are still the ones that were imported."""
    return all(_digest(folder) == _at_import[folder] for folder in folders)


def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(source.read_bytes() for source in sorted(folder.rglob("*.py")))).digest()
