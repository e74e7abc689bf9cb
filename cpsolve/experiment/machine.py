"""What is recorded about the machine and about a process's time and memory."""

import importlib.metadata
import json
import platform
import re
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from cpsolve.keywords import checks_keywords
from cpsolve.runtime.run import available_cores
from cpsolve.version import __version__
from specialized.kernels.clock import clock

_PACKAGES = ("numpy", "numba", "ortools", "pulp", "networkx", "gemmi", "highspy", "pyscipopt", "gurobipy")


def describe_machine() -> str:
    """Hardware and package versions, as JSON."""
    processor = platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = None
    with suppress(psutil.Error, OSError):
        memory = round(psutil.virtual_memory().total / (1 << 30))
    packages = {"cpsolve": __version__}
    for name in _PACKAGES:
        with suppress(importlib.metadata.PackageNotFoundError):
            packages[name] = importlib.metadata.version(name)
    facts = {
        "processor": processor,
        "cores": available_cores(),
        "memory_gb": memory,
        "system": platform.system(),
        "python": platform.python_version(),
        "packages": packages,
    }
    return json.dumps(facts, indent=1)


class Stopwatch:
    """The wall time and the processor time since it was made, without the loading and compiling of code."""

    def __init__(self) -> None:
        self._started, self._lost, self._processor = clock.now(), clock.lost(), _processor_seconds()

    def read(self) -> dict[str, float]:
        seconds, processor = clock.now() - self._started, _processor_seconds() - self._processor
        # Loading runs on one thread, so its processor time is about its wall time.
        return {"seconds": seconds, "cpu_seconds": max(0.0, processor - (clock.lost() - self._lost))}


def _processor_seconds() -> float:
    """Of all threads, and except on Windows of the child processes that have ended, such as an ILP solver's."""
    if sys.platform == "win32":
        return time.process_time()
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def reset_peak_memory() -> None:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")


@checks_keywords
def peak_memory_mb(pid: int | str = "self") -> float:
    """Measure a process, for the script of a peer.

    Args:
        pid: A running process. The default is this one.

    Returns:
        The most megabytes that it has held, on Linux; elsewhere 0.

    Examples:
        >>> from cpsolve.experiment import peak_memory_mb
        >>> peak_memory_mb() >= 0
        True
    """
    with suppress(OSError, IndexError):
        return int(re.findall(r"VmHWM:\s*([0-9]+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
    return 0.0
