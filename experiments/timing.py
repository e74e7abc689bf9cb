"""What the benchmarks share: timing a call, running a peer's program, and a row that compares the two."""

import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import click

from cpsolve.cli.terminal import show_table
from cpsolve.output import seconds_text

_WORTH_REPEATING = 3.0  # seconds


class Race(NamedTuple):
    job: str
    peer: str
    own_seconds: float
    peer_seconds: float


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The median time of up to three runs after one that warms up, and the last outcome."""
    times: list[float] = []
    while len(times) < 4 and (len(times) < 2 or times[-1] < _WORTH_REPEATING):
        started, outcome = time.perf_counter(), work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:]), outcome


def program_output(name: str, *arguments: object) -> str:
    """Run a program in the folder that PEER_PROGRAMS names. SAT solvers answer by exit code, so any is accepted."""
    if not (program := Path(os.environ.get("PEER_PROGRAMS", ""), name)).is_file():
        raise click.UsageError(f"set PEER_PROGRAMS to a folder with the program {name}")
    return subprocess.run([program.resolve(), *map(str, arguments)], capture_output=True, text=True).stdout


def require_agreement(job: str, own: object, other: object) -> None:
    if own != other:
        raise click.ClickException(f"{job}: cpsolve has {own}, and the peer {other}")


def show_races(races: Iterable[Race]) -> None:
    rows = [[*race[:2], *map(seconds_text, race[2:]), f"{race.peer_seconds / race.own_seconds:.3g}"] for race in races]
    show_table([["job", "peer", "cpsolve", "peer's time", "ratio"], *rows])
