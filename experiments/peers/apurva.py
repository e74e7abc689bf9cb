"""A_purva's branch and bound as a peer for MCOS, through the library ppalign_solver.so that carries it.

That library aligns Potts models. With one state, couplings of 1 and no fields or gap costs, it counts common edges.
"""

import csv
import ctypes
import math
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import cpsolve

_GAP = 0.999  # it may stop once no further edge is possible
_MOST_NODES, _ROUNDS, _MOST_IDLE_ROUNDS = 10**9, 4000, 500  # the rounds and the steps are its own defaults
_STEP, _STEP_FACTOR, _LEAST_STEP = 1.0, 0.9, 5e-9


def solve(
    problem: str, host: cpsolve.OrderedGraph, pattern: cpsolve.OrderedGraph, seconds: float, workers: int, binaries: str
) -> dict[str, Any]:
    if not binaries:
        raise cpsolve.NotApplicable("set PEER_PROGRAMS to the folder with the library ppalign_solver.so")
    graphs = host, pattern
    if problem != "mcos" or host.directed or any(a == b for graph in graphs for a, b in graph.edges):
        raise cpsolve.NotApplicable("it solves mcos on simple graphs")
    library = ctypes.CDLL(str(Path(binaries, "ppalign_solver.so")))
    ctypes.c_int.in_dll(library, "q").value = 1
    zeros = np.zeros(max(map(len, graphs)) + 1, np.float32).ctypes
    couplings, edges = ([graph.to_numpy().astype(kind).ctypes for graph in graphs] for kind in (np.float32, np.int32))
    real = ctypes.c_double
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("pairs", "figures", "gaps")]
        started = time.perf_counter()
        library.call_from_python(
            zeros, zeros, *couplings, *map(len, graphs), *edges, *(real(len(graph.edges)) for graph in graphs),
            zeros, zeros, zeros, zeros, *map(bytes, files), _MOST_NODES, _ROUNDS, real(seconds), 0, real(_GAP),
            real(_STEP), real(_STEP_FACTOR), real(_LEAST_STEP), _MOST_IDLE_ROUNDS, real(-1e9), real(1), real(0),
        )  # fmt: skip
        taken = time.perf_counter() - started
        (figures,) = csv.DictReader(files[1].read_text().splitlines())
    value, bound = round(float(figures["LB"])), math.floor(float(figures["UB"]) + 1e-3)
    return {"status": "optimal" if value == bound else "feasible", "value": value, "bound": bound, "seconds": taken}
