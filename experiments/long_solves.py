"""Measure what stopping, resuming and a cluster cost a solve of about a minute. It needs the extra `cluster`."""

import heapq
import json
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import click
import distributed

import cpsolve
from cpsolve.cli.terminal import show_table
from cpsolve.generate import generate_graph

# The sizes of the host and the pattern, and their density.
_CASES = {"oisi": (1000, 19, 0.5), "mcos": (41, 39, 0.3), "mcois": (61, 60, 0.5)}
_KILLS, _SIMULATED = 10, (16, 128)


class Measured(NamedTuple):
    answer: tuple[Any, ...] | None  # None if it was killed
    seconds: float
    cpu_seconds: float


@click.command(help=__doc__)
@click.argument("problems", nargs=-1, type=click.Choice(list(_CASES)))
def main(problems: tuple[str, ...]) -> None:
    titles = ["problem", "whole", "kills", "CPU ratio", "1 worker", "2 workers", "ratio", "one lost", "parts"]
    rows = []
    for problem in problems or _CASES:
        with tempfile.TemporaryDirectory() as folder:
            rows.append([problem, *_measured(problem, Path(folder))])
    show_table([[*titles, *(f"{workers} simulated" for workers in _SIMULATED)], *rows])


def _measured(problem: str, folder: Path) -> list[object]:
    *sizes, density = _CASES[problem]
    files = [folder / "host.txt", folder / "pattern.txt"]
    for seed, (size, file) in enumerate(zip(sizes, files, strict=True), 1):
        cpsolve.write(generate_graph("random", seed, n=size, p=density), file)
    words = [problem, *files, "--workers", 1]
    _solve(*words, "--time-limit", 3)  # compiles whatever is missing
    whole, legs = _solve(*words), list[Measured]()
    while not legs or legs[-1].answer is None:
        ending = (signal.SIGTERM, signal.SIGKILL)[len(legs) % 2] if len(legs) < _KILLS else None
        legs.append(_solve(*words, "--checkpoint", folder / "killed", ending=ending, after=whole.seconds / _KILLS))
    one, two = (_on_cluster(words, folder / f"{workers}", workers) for workers in (1, 2))
    lost = _on_cluster(words, folder / "lost", 2, lose_after=two.seconds / 2)
    if len(answers := {run.answer for run in (whole, legs[-1], one, two, lost)}) > 1:
        raise click.ClickException(f"{problem}: the answers differ: {answers}")
    records = map(json.loads, (folder / "2" / "parts.jsonl").read_text().splitlines())
    parts = {record["key"]: record["seconds"] for record in records if "seconds" in record}
    return [
        f"{whole.seconds:.0f} s", len(legs) - 1, f"{sum(leg.cpu_seconds for leg in legs) / whole.cpu_seconds:.2f}",
        f"{one.seconds:.0f} s", f"{two.seconds:.0f} s", f"{two.seconds / one.seconds:.2f}", f"{lost.seconds:.0f} s",
        len(parts), *(f"{_makespan(parts, 1) / _makespan(parts, workers):.1f}" for workers in _SIMULATED),
    ]  # fmt: skip


def _solve(*words: object, ending: int | None = None, after: float = 0.0) -> Measured:
    """Run the command, and send it the signal after these seconds. Its start counts."""
    started, before = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "cpsolve", "solve", *map(str, words), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        if ending:
            with suppress(subprocess.TimeoutExpired):
                process.wait(after)
            process.send_signal(ending)
        output = process.communicate()[0]
    if process.returncode not in (0, 3, 130, -signal.SIGKILL):
        raise click.ClickException(f"the solve ended with code {process.returncode}")
    answer = None if process.returncode else tuple(json.loads(output)[name] for name in ("status", "value"))
    return Measured(
        answer, time.perf_counter() - started, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    )


def _on_cluster(words: list[object], folder: Path, workers: int, lose_after: float | None = None) -> Measured:
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        start = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny"]
        processes = [subprocess.Popen([*start, "--no-dashboard"], stderr=subprocess.DEVNULL) for _ in range(workers)]
        try:
            with distributed.Client(address) as client:
                client.wait_for_workers(workers)
            if lose_after:
                threading.Timer(lose_after, processes[0].kill).start()
            return _solve(*words, "--checkpoint", folder, "--scheduler", address)
        finally:
            for process in processes:
                process.kill()
                process.wait()


def _makespan(parts: dict[str, float], workers: int) -> float:
    """Each part goes to the first free worker, once the late parts that it was cut from have ended."""
    free, ends = [0.0] * workers, dict[str, float]()
    for key, seconds in parts.items():
        ready = max((end for earlier, end in ends.items() if key.startswith(earlier)), default=0.0)
        ends[key] = max(heapq.heappop(free), ready) + seconds
        heapq.heappush(free, ends[key])
    return max(free)


if __name__ == "__main__":
    main()
