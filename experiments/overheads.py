"""Measure the fixed costs: building and loading graphs, tiny solves, start-up, first compilation and the runner."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import cpsolve
from cpsolve.experiment import run_experiment
from cpsolve.generate import generate_graph

LOAD = """
import sys, time, cpsolve
from cpsolve.experiment import peak_memory_mb
start = time.perf_counter()
graph = cpsolve.read(sys.argv[1], order=sys.argv[2] or None)
print(f"load {len(graph.edges):,} edges, {sys.argv[3]}: {time.perf_counter() - start:.2f} s, {peak_memory_mb():.0f} MB")
"""
TINY_RUNS = """
problems = ["osi"]
[[instances]]
family = "random"
parameters.n = 6
pattern_parameters.n = 3
seeds = 10000
"""


def timed(label: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    print(f"{label}: {time.perf_counter() - start:.2f} s", flush=True)


def loading(folder: Path) -> None:
    edges = np.random.default_rng(0).integers(0, 10**6, (4 * 10**6, 2))
    timed("build 1,000,000 vertices and 4,000,000 edges", lambda: cpsolve.OrderedGraph(10**6, edges))
    for size in (10**6, 10**7):
        pairs = np.random.default_rng(0).integers(1, size // 4 + 1, (size, 2)).tolist()
        for kind, head, row, order in (
            ("edge list", "", "{} {}\n", ""),
            ("named CSV", "source,target\n", "v{},v{}\n", "appearance"),
            ("DIMACS", f"p edge {size // 4} {size}\n", "e {} {}\n", ""),
        ):
            (folder / "graph").write_text(head + "".join(row.format(a, b) for a, b in pairs))
            subprocess.run([sys.executable, "-c", LOAD, folder / "graph", order, kind], check=True)


def tiny_solves(problem: str) -> None:
    graphs = [generate_graph("random", seed, n=10) for seed in range(20_400)]
    pairs = list(zip(graphs[::2], graphs[1::2], strict=True))
    for pair in pairs[:200]:
        cpsolve.solve(problem, *pair)
    timed(f"10,000 {problem} solves on 10 vertices", lambda: [cpsolve.solve(problem, *pair) for pair in pairs[200:]])


def start_up(problem: str, folder: Path) -> None:
    for seed, size in enumerate((24, 8 if problem.startswith("o") else 24)):
        cpsolve.write(
            generate_graph("random", seed, n=size, p=0.08 if problem == "mcos" else 0.3), folder / f"{seed}.txt"
        )
    command = [sys.executable, "-m", "cpsolve", "solve", problem, str(folder / "0.txt"), str(folder / "1.txt")]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / problem)}
    for label in ("first ever", "later"):
        timed(
            f"{label} {problem} command",
            lambda: subprocess.run(command, env=environment, capture_output=True, check=True),
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for problem in ("osi", "oisi", "mcos", "mcois"):
            tiny_solves(problem)
            start_up(problem, folder)
        (folder / "tiny.toml").write_text(TINY_RUNS)
        timed(
            "10,000 tiny runs, one at a time, with reports",
            lambda: run_experiment(folder / "tiny.toml", folder / "out", 1),
        )
        loading(folder)


if __name__ == "__main__":
    main()
