"""Li and Jiang's maximum clique solver MoMC as a peer, for MCOIS and for OSI of a complete pattern.

MCOIS is a maximum clique in the ordered product graph. Building that is not timed, but MoMC's time includes reading.
"""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import cpsolve

MOST_VERTICES = 10_000


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int, binaries: str
) -> dict[str, Any]:
    if not binaries:
        raise cpsolve.NotApplicable("set PEER_PROGRAMS to the folder with the program MoMC")
    n, m = len(host), len(pattern)
    is_clique = problem == "osi" and len(pattern.edges) == m * (m - 1) // 2
    simple = not host.directed and not any(a == b for graph in (host, pattern) for a, b in graph.edges)
    if not simple or not (is_clique or problem == "mcois") or (n if is_clique else n * m) > MOST_VERTICES:
        raise cpsolve.NotApplicable("it is set up for mcois and for cliques, on small simple graphs")
    with tempfile.TemporaryDirectory() as folder:
        cpsolve.write(host if is_clique else _product(host, pattern), file := Path(folder, "graph.clq"))
        # Told that a clique of m - 1 is known, it looks only for a larger one.
        command = [str(Path(binaries, "MoMC")), str(file), *(["-i", str(m - 1)] * is_clique)]
        try:
            output = subprocess.run(command, capture_output=True, text=True, timeout=seconds).stdout  # it exits with 1
        except subprocess.TimeoutExpired:
            return {"status": "unknown", "seconds": seconds}
    size, nodes, taken = re.findall(r"Max_CLQ (\d+) Branching (\d+) Time ([\d.]+)", output)[-1]
    answer = {"seconds": max(float(taken), 0.005), "nodes": int(nodes)}  # it prints hundredths
    if is_clique:
        return answer | {"status": "yes" if int(size) >= m else "no"}
    return answer | {"status": "optimal", "value": int(size), "bound": int(size)}


def _product(host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph) -> cpsolve.OrderedGraph:
    agree = np.equal.outer(pattern.to_numpy(), host.to_numpy())  # by two pattern vertices, then two host vertices
    first, second, place, later = np.nonzero(agree)
    in_order = (first < second) & (place < later)
    cells = np.column_stack([first * len(host) + place, second * len(host) + later])
    return cpsolve.OrderedGraph(len(host) * len(pattern), cells[in_order])
