"""The Glasgow Subgraph Solver as a peer, on one thread and with its own reported time.

OSI and OISI pass the order as a chain of less-than constraints. The files are LAD, because its CSV reader
renumbers vertices. MCOIS is a maximum clique in the ordered product graph, whose construction is not timed.
"""

import math
import re
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import cpsolve
from cpsolve.experiment import peak_memory_mb

MOST_PRODUCT_VERTICES = 5000
MOST_HOST_VERTICES = 20_000


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int, binaries: str
) -> dict[str, Any]:
    if not binaries:
        raise cpsolve.NotApplicable("set PEER_PROGRAMS to the folder with Glasgow's programs")
    if problem == "mcos" or host.directed or any(a == b for graph in (host, pattern) for a, b in graph.edges):
        raise cpsolve.NotApplicable("Glasgow is set up for osi, oisi and mcois on simple graphs")
    if len(host) > MOST_HOST_VERTICES or (problem == "mcois" and len(host) * len(pattern) > MOST_PRODUCT_VERTICES):
        raise cpsolve.NotApplicable("too large for Glasgow's dense tables")
    with tempfile.TemporaryDirectory() as folder:
        if problem == "mcois":
            program, graphs, flags = "glasgow_clique_solver", [_product(host, pattern)], []
        else:
            program, graphs, flags = "glasgow_subgraph_solver", [pattern, host], ["--induced"] * (problem == "oisi")
            flags += [f"--pattern-less-than={u}<{u + 1}" for u in range(len(pattern) - 1)]
        files = [Path(folder, f"{index}.lad") for index in range(len(graphs))]
        for graph, file in zip(graphs, files, strict=True):
            cpsolve.write(graph, file)
        command = [Path(binaries, program), "--format=lad", f"--timeout={math.ceil(seconds)}", *flags, *files]
        report, peak = _call(command, Path(folder, "output"))
    answer = {"seconds": max(int(report["runtime"]), 1) / 1000, "own_peak_mb": peak}
    finished = report["status"] != "aborted"
    if problem != "mcois":
        image = [
            int(v) for _, v in sorted((int(u), v) for u, v in re.findall(r"(\d+) -> (\d+)", report.get("mapping", "")))
        ]
        return answer | ({"status": "yes", "image": image} if image else {"status": "no" if finished else "unknown"})
    pairs = dict(divmod(int(cell), len(host)) for cell in report.get("clique", "").split())
    return answer | {
        "status": "optimal" if finished else "feasible",
        "value": len(pairs),
        "bound": len(pairs) if finished else None,
        "image": [pairs.get(u, -1) for u in range(len(pattern))],
    }


def _product(host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph) -> cpsolve.OrderedGraph:
    u, v = np.divmod(np.arange(len(host) * len(pattern)), len(host))
    alike = pattern.to_numpy()[np.ix_(u, u)] == host.to_numpy()[np.ix_(v, v)]
    return cpsolve.OrderedGraph(len(u), np.argwhere(alike & (u[:, None] < u) & (v[:, None] < v)))


def _call(command: list[Any], output: Path) -> tuple[dict[str, str], float]:
    peak, started = 0.0, time.monotonic()
    with output.open("w") as stream, subprocess.Popen(command, stdout=stream) as process:
        while process.poll() is None:
            peak = max(peak, peak_memory_mb(process.pid))
            time.sleep(min(0.1, 0.005 + (time.monotonic() - started) / 10))
    return dict(re.findall(r"^(\w+) = (.*)$", output.read_text(), re.MULTILINE)), peak
