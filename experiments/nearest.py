"""Find each structure's nearest neighbour in a folder, beside TM-align over the same folder, on one thread each.

A structure's family is taken from the SCOP-sccs remark that ASTRAL's files have.
"""

import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import click
import tmtools

import cpsolve
from cpsolve.cli.terminal import show_table
from cpsolve.formats.folder import files_in
from cpsolve.formats.text.source import load_text
from cpsolve.graph.ordered_graph import origin_of
from cpsolve.output import seconds_text

Graphs = dict[Path, cpsolve.OrderedGraph]
Search = Callable[[cpsolve.OrderedGraph, Graphs], Path]


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.option("--every", default=1, show_default=True, help="Run TM-align only for every Nth query.")
def main(folder: Path, every: int) -> None:
    graphs = {path: cpsolve.read(path) for path in files_in(folder)}
    families = {path: re.findall(r"SCOP-sccs: (\S+)", load_text(path).content) or [path] for path in graphs}
    seconds: dict[str, list[float]] = {"cpsolve": [], "cpsolve, where TM-align ran": [], "TM-align": []}
    in_family = dict.fromkeys(seconds, 0)
    cpsolve.nearest(next(iter(graphs.values())), graphs, top=2)  # warms up
    for number, (path, query) in enumerate(graphs.items()):
        others = {other: graph for other, graph in graphs.items() if other != path}
        own = _timed(_by_contacts, query, others)
        outcomes = [own, own, _timed(_by_tm_align, query, others)] if number % every == 0 else [own]
        for method, (taken, neighbour) in zip(seconds, outcomes, strict=False):
            seconds[method].append(taken)
            in_family[method] += families[neighbour] == families[path]
    table: list[list[object]] = [["method", "median", "slowest", "in the family"]]
    for method, times in seconds.items():
        figures = map(seconds_text, (statistics.median(times), max(times)))
        table.append([method, *figures, f"{in_family[method]} of {len(times)}"])
    show_table(table)


def _timed(search: Search, query: cpsolve.OrderedGraph, others: Graphs) -> tuple[float, Path]:
    started, neighbour = time.perf_counter(), search(query, others)
    return time.perf_counter() - started, neighbour


def _by_contacts(query: cpsolve.OrderedGraph, others: Graphs) -> Path:
    found = cpsolve.nearest(query, others, workers=1)
    if not found.complete:
        raise click.ClickException("a neighbour was not proved")
    return Path(str(found[0].name))


def _by_tm_align(query: cpsolve.OrderedGraph, others: Graphs) -> Path:
    def score(path: Path) -> float:
        pair = query, others[path]
        found = tmtools.tm_align(*(origin_of(one).points for one in pair), *("".join(one.labels or ()) for one in pair))
        return found.tm_norm_chain1 + found.tm_norm_chain2

    return max(others, key=score)


if __name__ == "__main__":
    main()
