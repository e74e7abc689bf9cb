"""The program of bitset_search.cpp as a peer for OSI and OISI, with its own reported time."""

import subprocess
from pathlib import Path
from typing import Any

import cpsolve

MOST_HOST_VERTICES = 1024


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int, binaries: str
) -> dict[str, Any]:
    if not binaries:
        raise cpsolve.NotApplicable("set PEER_PROGRAMS to the folder with the program bitset_search")
    matrices = [graph.to_numpy().astype(int) for graph in (host, pattern) if len(graph) <= MOST_HOST_VERTICES]
    if problem not in ("osi", "oisi") or host.directed or len(matrices) < 2 or any(one.trace() for one in matrices):
        raise cpsolve.NotApplicable(f"it solves osi and oisi on simple graphs of up to {MOST_HOST_VERTICES} vertices")
    numbers = [int(problem == "oisi"), *(entry for one in matrices for entry in (len(one), *one.ravel().tolist()))]
    try:
        output = subprocess.check_output(
            Path(binaries, "bitset_search"), input=" ".join(map(str, numbers)), text=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return {"status": "unknown", "seconds": seconds}
    taken, nodes, status, *image = output.split()
    answer = {"status": status, "seconds": float(taken), "nodes": int(nodes)}
    return answer | ({"image": list(map(int, image))} if status == "yes" else {})
