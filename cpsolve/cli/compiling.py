"""The command that compiles every engine ahead of use."""

import io
import time
from itertools import product

import click

import cpsolve
from cpsolve.cli.help import command
from cpsolve.cli.terminal import Exit
from cpsolve.errors import InputError
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.loading import loading
from cpsolve.output import seconds_text
from cpsolve.problem import Problem


@command("", "--quiet")
@click.option("--quiet", is_flag=True, help="Do not print where the code is.")
def compile(quiet: bool) -> Exit:
    """Compile every engine now, for images and clusters."""
    started = time.perf_counter()
    _use_every_engine()
    with loading():
        from specialized.kernels.cache import cache_root
    folder = cache_root()
    if not any(folder.glob("*/*.nbc")):
        raise InputError("the compiled code cannot be stored here; set NUMBA_CACHE_DIR", str(folder))
    if not quiet:
        print(f"compiled in {seconds_text(time.perf_counter() - started)}; the code is in {folder}")
    return Exit.PROVED


def _use_every_engine() -> None:
    """Kernels are compiled for the types that they are called with, so the surest way is to call them."""
    for directed in (False, True):
        tiny, small, medium = (generate_graph("random", n, n=n, directed=directed) for n in (5, 14, 30))
        sparse = cpsolve.OrderedGraph(9000, [(v, v * v % 9000) for v in range(9000)], directed)
        for problem, host, pattern in product(Problem, (tiny, medium, sparse), (tiny,)):
            cpsolve.solve(problem, host, pattern, "search", time_limit=1)
        for problem in Problem:
            cpsolve.solve(problem, medium, small, "search", time_limit=1)
            for method in ("pathwidth", "vertex-cover"):
                cpsolve.solve(problem, tiny, tiny.subgraph(range(1, 4)), method)
        cpsolve.classify(medium)
        cpsolve.check(medium, small, cpsolve.solve("mcos", medium, small, certificate=True, time_limit=1).certificate)
    for family in ("threshold", "chain", "interval", "2dor"):
        host, pattern = (generate_graph(family, n, n=n) for n in (40, 12))
        cpsolve.classify(host)
        for problem in Problem:
            cpsolve.solve(problem, host, pattern, time_limit=1)
    host, pattern = (generate_graph("random", seed, n=60, p=0.025) for seed in (1, 2))
    cpsolve.solve("mcos", host, pattern, "search", time_limit=1)
    _use_engines_for_shapes()
    _use_engines_with_edge_labels()
    cpsolve.count(cpsolve.read(io.StringIO("from,to,time\n1,2,0\n2,1,1\n"), "events"), "motif:a>b b>a")


def _use_engines_with_edge_labels() -> None:
    def labelled(graph: cpsolve.OrderedGraph) -> cpsolve.OrderedGraph:
        return cpsolve.OrderedGraph(graph, edge_labels=graph.edge_positions[:, 0] % 2)

    tiny, large = generate_graph("random", n=5), cpsolve.OrderedGraph(9000, [(v, v * v % 9000) for v in range(9000)])
    sparse = [generate_graph("random", seed, n=60, p=0.025) for seed in (1, 2)]
    pairs = (tiny, tiny), (large, cpsolve.read("0-1")), sparse, generate_pair("versions", n=200)
    for problem, (host, pattern) in zip(("osi", "osi", "mcos", "mcois"), pairs, strict=True):
        cpsolve.solve(problem, labelled(host), labelled(pattern), time_limit=1, match_edge_labels=True)


def _use_engines_for_shapes() -> None:
    for knots in (0, 4):
        host, pattern = (generate_graph("rna", seed, n=200, knots=knots) for seed in (1, 2))
        cpsolve.solve("mcos", host, pattern, time_limit=1)
    cpsolve.count(generate_graph("rna", n=9000), cpsolve.read("0-5 1-2 3-4"))
    cpsolve.solve("osi", generate_graph("random", n=150, p=0.9), generate_graph("random", n=40, p=1), time_limit=1)
    cpsolve.solve("mcois", *generate_pair("versions", n=200), time_limit=1)
    long = generate_graph("permutation", n=3000)
    cpsolve.count(long, cpsolve.permutation_graph("2413"), induced=True)
    cpsolve.count(long, cpsolve.permutation_graph("25314"), induced=True, limit=1)
