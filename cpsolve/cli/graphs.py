"""The commands that take or make single graphs."""

from typing import Any

import click

import cpsolve
from cpsolve.cli.help import command
from cpsolve.cli.inputs import as_json, load_graph, reads_graphs
from cpsolve.cli.parameters import named_value, to_option
from cpsolve.cli.terminal import Exit, show_json, show_table
from cpsolve.errors import InputError
from cpsolve.generate import generate_graph, generate_pair
from cpsolve.generate.catalogue import FAMILIES, PAIRS, checked, describe
from cpsolve.output import refuse_overwriting


@reads_graphs
@command("examples/events/bookings.csv", '"0-2 1-2 1-3" --json')
@click.argument("graph")
@as_json
def classify(graph: str, as_json: bool, **options: Any) -> Exit:
    """Say which of the paper's orderings a graph has, and which methods apply."""
    loaded = load_graph(graph, options)
    report = cpsolve.classify(loaded)
    if as_json:
        show_json(report.to_dict() | {"reading": loaded.reading})
        return Exit.PROVED
    low, high = report.vertex_cover_bounds
    print(f"{report.vertices} vertices, {report.edges} {'arcs' if report.directed else 'edges'}")
    print(f"ordering pathwidth {report.pathwidth} ({report.reversed_pathwidth} reversed)")
    print(f"vertex cover number {low if low == high else f'from {low} to {high}'}\n")
    tests = report.orderings.items()
    show_table([name, "yes" if test else "no", test.reason.removeprefix("holds")] for name, test in tests)
    print()
    show_table([name, advice.method, advice.complexity, advice.reason] for name, advice in report.problems.items())
    return Exit.PROVED


@reads_graphs
@command("examples/proteins/bundle-a.pdb contacts.graphml --cutoff 8", '"0-2 1-3" - --to dimacs')
@click.argument("graph")
@click.argument("out")
@to_option
def convert(graph: str, out: str, to: str | None, **options: Any) -> Exit:
    """Write a graph in another format, keeping its order, isolated vertices and direction."""
    cpsolve.write(load_graph(graph, options), out, to)
    return Exit.PROVED


@command(
    "random n=20 p=0.2 --seed 1",
    "threshold n=16 --out host.graphml",
    epilog="Without a family, it lists the families and their parameters.",
)
@click.argument("family", required=False)
@click.argument("parameters", nargs=-1, metavar="[NAME=VALUE]...")
@click.option("--seed", default=0, help="The same seed gives the same graph.")
@click.option("--shuffle", is_flag=True, help="Put the vertices in random order.")
@click.option("--out", "-o", default="-", help="The file for the graph, or for the host.")
@click.option("--pattern-out", help="The file for the pattern of a pair.")
@to_option
def generate(
    family: str | None,
    parameters: tuple[str, ...],
    seed: int,
    shuffle: bool,
    out: str,
    pattern_out: str | None,
    to: str | None,
) -> Exit:
    """Make a random graph, or a host and pattern from one of the paper's reductions."""
    if family is None:
        show_table(describe())
        return Exit.PROVED
    values = dict(named_value(word, "n=50") for word in parameters)
    checked(
        PAIRS if family in PAIRS else FAMILIES,
        family,
        {name: values[name] for name in values.keys() - {"seed", "shuffle"}},
    )
    if family not in PAIRS:
        if pattern_out is not None:
            raise InputError(f"{family} makes one graph, so there is nothing for --pattern-out")
        cpsolve.write(generate_graph(family, **{"seed": seed, "shuffle": shuffle, **values}), out, to)
        return Exit.PROVED
    if pattern_out is None:
        raise InputError(f"{family} makes a host and a pattern; give --out and --pattern-out")
    refuse_overwriting((out, pattern_out))
    pair = generate_pair(family, **{"seed": seed, "shuffle": shuffle, **values})
    for graph, path in zip(pair, (out, pattern_out), strict=True):
        cpsolve.write(graph, path, to)
    return Exit.PROVED
