"""Pictures of a match or of a lone graph. matplotlib is imported by the modules here, and not by this file."""

import os
from pathlib import Path

from cpsolve.errors import InputError

STYLES = ("auto", "arcs", "map")


def check_picture_name(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a picture's name must end in .png, .svg or .pdf", os.fspath(path))
