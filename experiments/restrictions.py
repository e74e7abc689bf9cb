"""Time `spacing` beside a numpy sliding window, and `cyclic` beside a plain loop over the rotations, on one thread.

CPSOLVE_SHARED names the folder with the public data.
"""

import os
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import click
import numpy as np
from timing import Race, show_races, timed

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch.solving import dispatch
from cpsolve.graph.instance import make_instance
from cpsolve.runtime.run import Run
from specialized.types import Array

PAIRS = "d1aw0a_ d1cpza_, d1b00a_ d1mb3a_, d1b0ba_ d1irda_, d1ctqa_ d1r2qa_, d1amfa_ d1atga_"


def by_sliding_window(text: Array, pattern: list[int]) -> int:
    columns = np.lib.stride_tricks.sliding_window_view(text, len(pattern)).T[np.argsort(pattern)]
    return int(np.logical_and.reduce([lower < higher for lower, higher in pairwise(columns)]).sum())


def rotated(graph: OrderedGraph, start: int) -> OrderedGraph:
    return OrderedGraph(len(graph), (graph.edge_positions - start) % len(graph))


def by_plain_loop(host: OrderedGraph, pattern: OrderedGraph) -> int:
    """Each rotation is asked only to beat the best so far."""
    best = 0
    for start in range(len(pattern)):
        run = Run(make_instance("mcos", host, rotated(pattern, start)), workers=1)
        run.raise_floor(best)
        best = max(best, dispatch(run).value or 0)
    return best


def races(proteins: Path) -> Iterator[Race]:
    text, pattern = np.random.default_rng(0).permutation(100_000), [1, 3, 0, 4, 2]
    long, short = cpsolve.permutation_graph(text), cpsolve.permutation_graph(pattern)
    own, counted = timed(partial(cpsolve.count, long, short, induced=True, spacing=0, workers=1))
    other, expected = timed(partial(by_sliding_window, text, pattern))
    assert counted == expected
    yield Race("a consecutive pattern of 5 in 100,000", "numpy", own, other)
    for pair in PAIRS.split(", "):
        host, relative = (cpsolve.read(proteins / f"{name}.ent.gz") for name in pair.split())
        relative = rotated(relative, -len(relative) // 3)  # the loop meets the best rotation after a third
        own, result = timed(partial(cpsolve.solve, "mcos", host, relative, cyclic=True, workers=1))
        other, best = timed(partial(by_plain_loop, host, relative))
        assert result.value == best
        yield Race(f"{pair} on circles, {best}", "plain loop", own, other)


@click.command(help=__doc__)
def main() -> None:
    show_races(list(races(Path(os.environ.get("CPSOLVE_SHARED", ""), "data/proteins"))))


if __name__ == "__main__":
    main()
