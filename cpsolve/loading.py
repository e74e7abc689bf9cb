"""Importing heavy modules on first use.

Such imports are ordinary statements inside a function, so that mypy and import-linter see them.
"""

import sys
from contextlib import AbstractContextManager

from specialized.kernels.clock import clock


def loading() -> AbstractContextManager[None]:
    """A block of imports. If they load anything new, their time counts against no time limit."""
    before = len(sys.modules)
    return clock.paused(only_if=lambda: len(sys.modules) != before)
