"""Measure `preset="protein"` and `by="query"` on ASTRAL domains, beside `TMalign -fast` on one thread each."""

import random
import statistics
import time
from pathlib import Path

import click
import numpy as np
from nearest import by_tm_align, unpacked

import cpsolve
from cpsolve import OrderedGraph

Graphs = dict[Path, OrderedGraph]


def joined(domains: list[OrderedGraph]) -> OrderedGraph:
    """One chain, without contacts between the domains."""
    starts = np.cumsum([0, *map(len, domains)])
    return OrderedGraph(
        int(starts[-1]), np.concatenate([one.edge_positions + at for one, at in zip(domains, starts, strict=False)])
    )


def report_floor(graphs: Graphs, family: dict[Path, str], fold: dict[Path, str], every: int) -> None:
    seconds, ratios, strangers, relatives = [], [], [], 0
    for number, (name, query) in enumerate(graphs.items()):
        found = cpsolve.nearest(query, {other: graphs[other] for other in graphs if other != name}, preset="protein")
        relatives += bool(found) and family[Path(str(found[0].name))] == family[name]
        others, started = {other: graphs[other] for other in graphs if fold[other] != fold[name]}, time.perf_counter()
        found = cpsolve.nearest(query, others, preset="protein", workers=1)
        seconds.append(time.perf_counter() - started)
        if not found.complete:
            raise click.ClickException(f"{name} was not settled")
        strangers += [hit.similarity for hit in found]
        ratios += [by_tm_align(name, others)[0] / seconds[-1]] if number % every == 0 else []
    print(f"with the family: {relatives} of {len(graphs)} find a relative")
    print(f"without the fold: {len(strangers)} have a hit, of up to {max(strangers, default=0):.2f}")
    print(f"median {statistics.median(seconds):.2f} s, slowest {max(seconds):.1f} s")
    print(f"median speed-up over TM-align: {statistics.median(ratios):.1f}")


def report_domains(graphs: Graphs, family: dict[Path, str], fold: dict[Path, str]) -> None:
    found_it, seconds = 0, []
    for rng in map(random.Random, range(20)):
        parts = rng.sample(list(graphs), 3)
        while len({fold[name] for name in parts}) < 3:
            parts = rng.sample(list(graphs), 3)
        query = rng.choice([name for name in graphs if family[name] == family[parts[1]] and name != parts[1]])
        others = {name: graph for name, graph in graphs.items() if fold[name] != fold[query]}
        others[Path("chain")], started = joined([graphs[name] for name in parts]), time.perf_counter()
        found = cpsolve.nearest(graphs[query], others, by="query", preset="protein", time_limit=10)
        seconds.append(time.perf_counter() - started)
        found_it += found.complete and [hit.name for hit in found] == [Path("chain")]
    print(f"a chain of three domains is found and proved in {found_it} of 20; slowest {max(seconds):.1f} s")


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.option("--every", default=6, show_default=True, help="Run TM-align only for every Nth query.")
def main(folder: Path, every: int) -> None:
    with unpacked(folder) as family:
        graphs = {path: cpsolve.read(path, preset="protein") for path in family}
        fold = {path: name.rsplit(".", 2)[0] for path, name in family.items()}
        report_domains(graphs, family, fold)
        report_floor(graphs, family, fold, every)


if __name__ == "__main__":
    main()
