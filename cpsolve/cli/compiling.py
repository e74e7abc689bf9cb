"""The command that compiles every engine ahead of use."""

import io
import logging
import math
import multiprocessing
import signal
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any

import click

import cpsolve
from cpsolve.calls.patterns import patterns_of
from cpsolve.cli.filtering import kept_lines
from cpsolve.cli.help import command
from cpsolve.cli.terminal import Exit
from cpsolve.dispatch.references import REFERENCES, run_reference
from cpsolve.dispatch.stages import STAGES
from cpsolve.errors import InputError, InputWarning, NotApplicable
from cpsolve.graph import OrderedGraph
from cpsolve.graph.instance import make_instance
from cpsolve.output import seconds_text
from cpsolve.runtime.run import Run, available_cores


@command("", "--quiet")
@click.option("--quiet", is_flag=True, help="Do not print where the code is.")
def compile(quiet: bool) -> Exit:
    """Compile every engine now, on all cores, for images and clusters."""
    from specialized.kernels.cache import cache_root

    started, tasks = time.perf_counter(), list(TASKS)
    # numba compiles under one lock, so it takes processes. They share their results through the cache.
    with multiprocessing.get_context("spawn").Pool(min(available_cores(), len(tasks)), _start_quietly) as pool:
        pool.map(_perform, tasks, chunksize=1)
    if not any(cache_root().glob("*/*.nbc")):
        raise InputError("the compiled code cannot be stored here; set NUMBA_CACHE_DIR", str(cache_root()))
    if not quiet:
        print(f"compiled in {seconds_text(time.perf_counter() - started)}; the code is in {cache_root()}")
    return Exit.PROVED


def _start_quietly() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command itself ends its workers
    warnings.simplefilter("ignore", InputWarning)
    logging.getLogger("cpsolve").setLevel(logging.ERROR)


def _perform(task: str) -> None:
    TASKS[task]()


def _using(name: str, labelled: bool = False) -> Callable[[], None]:
    """Kernels are compiled for the types that they are called with, so the surest way is to call them."""

    def use() -> None:
        for problem, (host, pattern) in product(STAGES[name].problems, _samples(labelled)):
            with suppress(NotApplicable):
                cpsolve.solve(problem, host, pattern, name, time_limit=0.3, workers=1, match_edge_labels=labelled)

    return use


def _samples(labelled: bool) -> list[tuple[OrderedGraph, OrderedGraph]]:
    make = cpsolve.generate.generate_graph
    pairs = [(make("random", n=n, directed=directed), make("random", 1, n=m, directed=directed)) for n, m, directed in
             ((12, 5, False), (14, 13, True))]  # fmt: skip
    pairs += [(make("random", n=60, p=0.025), make("random", 1, n=58, p=0.025)), (make("rna", n=60), make("rna", n=50))]
    if labelled:
        return [(_with_labels(host), _with_labels(pattern)) for host, pattern in pairs]
    return pairs + [(make(kind, n=30), make(kind, 1, n=5)) for kind in ("threshold", "chain", "2dor", "permutation")]


def _with_labels(graph: OrderedGraph) -> OrderedGraph:
    return OrderedGraph(graph, edge_labels=graph.edge_positions[:, 0] % 2)


def _use_other_calls() -> None:
    for host, _ in _samples(labelled=False):
        cpsolve.classify(host)


def _use_certificates() -> None:
    host, pattern = _samples(labelled=False)[1]
    questions: list[tuple[str, Any]] = [("mcos", None), ("mcois", None), ("oisi", None), ("oisi", (0, 3))]
    for problem, spacing in questions:
        proof = cpsolve.solve(problem, host, pattern, certificate=True, spacing=spacing).certificate
        cpsolve.check(host, pattern, proof, spacing=spacing)


def _use_scores() -> None:
    scoring = cpsolve.Scoring(vertex=1, edge=2, gap_open=1)
    for name, problem in (("pathwidth", "mcos"), ("search:annealing", "mcos"), ("search:dolls", "mcois")):
        cpsolve.solve(problem, *_samples(labelled=False)[0], name, workers=1, scoring=scoring)
    for host, pattern in _samples(labelled=False)[:2]:
        proof = cpsolve.solve("mcos", host, pattern, certificate=True, scoring=scoring).certificate
        cpsolve.check(host, pattern, proof, scoring=scoring)


def _use_counting() -> None:
    make = cpsolve.generate.generate_graph
    log = cpsolve.read(io.StringIO("from,to,time\n1,2,0\n2,1,1\n3,1,2\n4,1,3\n"), "events")
    for motif, per in (("a>b b>a", None), ("a>b b>a", "a"), ("a>m b>m c>m", None)):
        cpsolve.count(log, motif, per=per)
    cpsolve.count(make("permutation", n=400), cpsolve.permutation_graph("2413"), induced=True)


def _use_orderings() -> None:
    for graph, name in product(("0-1-2-3-0 3-4", "0-1-2-3 1-3-4"), ("interval", "comparability", "cocomparability")):
        cpsolve.find_ordering(graph, name)


def _use_non_edges() -> None:
    host, pattern = _with_labels(cpsolve.read("0-2 1-2")), _with_labels(cpsolve.read("0-2 1/2"))
    for labelled in (False, True):
        cpsolve.solve("osi", host, pattern, "search:lists", match_edge_labels=labelled)


def _use_spacing() -> None:
    for name, (host, pattern) in product(STAGES, _samples(labelled=False)):
        with suppress(NotApplicable):
            if STAGES[name].family != "model":
                cpsolve.solve("oisi" if name == "search:values" else "osi", host, pattern, name, spacing=(0, 3))


def _use_batches() -> None:
    for hosts in ([(1, 2)], [OrderedGraph(2)]):
        cpsolve.contains(hosts, "0-1")
    kept_lines(patterns_of("0-1", None), [True], {}, 1, math.inf, b"A_\n")


def _use_references() -> None:
    long = cpsolve.permutation_graph(range(400)), cpsolve.permutation_graph("12")
    for reference, (host, pattern) in product(REFERENCES, [*_samples(labelled=False), long]):
        with suppress(NotApplicable):
            instance = make_instance(reference.problems[-1], host, pattern)
            run_reference(reference, reference.assess(instance), Run(instance, 0.05))


# The longest come first, and stages that share kernels lie apart, so that two processes seldom compile the same one.
_SLOWEST = ("search:lagrangian", "search:bitsets", "search:lists", "search:band")
_ENGINES = [*_SLOWEST, *(name for name, stage in STAGES.items() if stage.family != "model" and name not in _SLOWEST)]
TASKS: dict[str, Callable[[], None]] = {
    **{name: _using(name) for name in _ENGINES},
    **{f"{name} with edge labels": _using(name, labelled=True) for name in _ENGINES},
    "reference solvers": _use_references,
    "orderings": _use_orderings,
    "non-edges": _use_non_edges,
    "spacing": _use_spacing,
    "certificates": _use_certificates,
    "scores": _use_scores,
    "batches": _use_batches,
    "counting": _use_counting,
    "other calls": _use_other_calls,
}
