"""The matplotlib settings that all pictures share."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from cpsolve.output import replacing


@contextmanager
def house_style() -> Iterator[None]:
    """Names stay plain text: no math, no TeX, and real text in SVG and PDF."""
    settings: dict[Any, Any] = {
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "pdf.fonttype": 42,
    }
    with mpl.rc_context({**settings, "font.size": 9, "svg.hashsalt": "cpsolve"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def save(figure: Figure, path: str | os.PathLike[str], dpi: int = 220) -> None:
    with replacing(path) as temporary, house_style():
        figure.savefig(temporary, format=Path(path).suffix[1:].lower(), dpi=dpi, facecolor="white")
