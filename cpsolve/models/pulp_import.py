"""PuLP, imported so that it can share a process with OR-Tools."""

import importlib
import importlib.metadata
import sys
from typing import Any


def import_pulp() -> Any:
    """`import pulp` loads highspy, whose 1.15 releases clash with OR-Tools, so those are hidden from it."""
    try:
        hide = importlib.metadata.version("highspy").startswith("1.15.") and "highspy" not in sys.modules
    except importlib.metadata.PackageNotFoundError:
        hide = False
    if not hide:
        return importlib.import_module("pulp")
    sys.modules["highspy"] = None  # type: ignore[assignment]
    try:
        return importlib.import_module("pulp")
    finally:
        del sys.modules["highspy"]
