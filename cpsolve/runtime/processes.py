"""A process together with those that it started."""

from contextlib import suppress

import psutil


def family_of(process: psutil.Process) -> list[psutil.Process]:
    """A process's descendants, then itself."""
    with suppress(psutil.Error):
        return [*process.children(recursive=True), process]
    return []


def kill_family(process: psutil.Process) -> None:
    for member in family_of(process):
        with suppress(psutil.Error):
            member.kill()
