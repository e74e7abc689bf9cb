"""The command that finds an order of a graph's vertices."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.help import command, option
from cpsolve.cli.inputs import READING, as_json, reads_graphs
from cpsolve.cli.parameters import seed_option, time_limit_option, to_option, workers_option
from cpsolve.cli.terminal import Exit, live_log, live_status, note, show_json, show_reading
from cpsolve.errors import InputError
from cpsolve.formats.unordered import read_unordered
from cpsolve.formats.write_graph import format_to_write
from cpsolve.graph.ordering_question import ORDERINGS
from cpsolve.output import check_folder_of, printable, seconds_text
from cpsolve.result import Interrupted

_MOST_SHOWN = 200


@reads_graphs
@command(
    '"0-3 0-4 1-3 2-4" interval --out ordered.edges',
    '"0-1-2-3-0 0-2" --avoid "0-2 1-3"',
    epilog=f"ORDERING is one of {', '.join(ORDERINGS)}. The graph in its new order is a new instance.",
)
@click.argument("graph")
@click.argument("ordering", required=False)
@click.option("--avoid", multiple=True, metavar="PATTERN", help="In place of ORDERING, such as '0-2 1/2'. Repeatable.")
@click.option("--out", "-o", metavar="FILE", help="Write the graph in its new order, or - for standard output.")
@to_option
@click.option("--method", default="auto", show_default=True, help="Or one stage, such as cpsat.")
@time_limit_option
@option("Checking", "--cross-check", is_flag=True, help="Have a second method confirm the answer.")
@option("Checking", "--check-time-limit", type=float, metavar="SECONDS", help="The time limit of the cross-check.")
@workers_option
@seed_option
@click.option("--verbose", is_flag=True, help="Show each stage as it runs.")
@as_json
def order(graph: str, out: str | None, to: str | None, verbose: bool, as_json: bool, **options: Any) -> Exit:
    """Find an order of the vertices that has a property or avoids patterns, or prove that there is none."""
    if out == "-" and as_json:
        raise InputError("--json and --out - cannot both have standard output")
    if out:
        check_folder_of(Path(out))
        format_to_write(out, to)
    loaded = read_unordered(graph, {name: options.pop(name) for name in READING})
    show_reading(loaded)
    try:
        with live_log() if verbose else live_status() as progress:
            found = cpsolve.find_ordering(loaded, progress=progress, **options)
        code = Exit.PROVED if found.proved else Exit.LIMIT
    except Interrupted as interruption:
        found, code = interruption.result, Exit.INTERRUPTED
    if out and found.graph is not None:
        cpsolve.write(found.graph, out, to)
    elif out:
        note(f"warning: no order was found, so {out} is not written")
    if as_json:
        show_json(found.to_dict() | {"reading": loaded.reading})
    else:
        for line in _lines(found):
            note(line) if out == "-" else print(printable(line))
    return code


def _lines(found: "cpsolve.Ordering") -> list[str]:
    def shortened(vertices: Any) -> str | None:
        more = f" and {len(vertices) - _MOST_SHOWN:,} more (see --json)" if len(vertices or ()) > _MOST_SHOWN else ""
        return " ".join(map(str, vertices[:_MOST_SHOWN])) + more if vertices else None

    fields = {
        "status": found.status,
        "pathwidth": found.value,
        "bound": found.bound,
        "method": f"{found.method} ({found.reason})",
        "check": found.check,
        "time": seconds_text(found.seconds - found.compile_seconds),
        "order": shortened(found.order),
        "witness": shortened(found.witness),
    }
    return [f"{name:<11}{value}" for name, value in fields.items() if value is not None]
