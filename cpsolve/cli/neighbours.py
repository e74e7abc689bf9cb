"""The command that finds the files most like a given one."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.calls.nearest import Neighbours
from cpsolve.calls.superpose import Superposition
from cpsolve.cli.answers import fit_fields, fit_of
from cpsolve.cli.help import command
from cpsolve.cli.inputs import as_json, reads_graphs
from cpsolve.cli.parameters import PATH, folder_options, time_limit_option, workers_option
from cpsolve.cli.terminal import Exit, progress_bar, show_json, show_reading, show_table
from cpsolve.output import printable
from cpsolve.result import Interrupted

_MOST_OPEN = 20


@reads_graphs
@command(
    "examples/proteins/bundle-a.pdb examples/proteins --top 2",
    "examples/rna/knotted.dbn examples/rna --problem mcois --time-limit 10 --json",
    epilog="If QUERY is one of the folder's files, it is left out. A file that cannot be read is reported and skipped.",
)
@click.argument("query")
@click.argument("folder", type=PATH)
@click.option("--top", type=int, default=1, show_default=True, metavar="N", help="How many to find.")
@time_limit_option
@folder_options
@workers_option
@as_json
def nearest(query: str, folder: Path, as_json: bool, **options: Any) -> Exit:
    """Find the files of a folder that are most like the query, with proof."""
    try:
        with progress_bar() as progress:
            found = cpsolve.nearest(query, folder, progress=progress, **options)
        code = Exit.PROVED if found.complete else Exit.LIMIT
    except Interrupted as interruption:
        found, code = interruption.result, Exit.INTERRUPTED
    show_reading(found.query)
    fits = [fit_of(hit.result, hit.graph, found.query) for hit in found]
    if as_json:
        hits = [hit.to_dict() | fit_fields(fit, hit.graph, found.query) for hit, fit in zip(found, fits, strict=True)]
        show_json(found.to_dict() | {"hits": hits, "reading": found.query.reading})
    else:
        _show(found, fits)
    return code


def _show(found: Neighbours, fits: list[Superposition | None]) -> None:
    rows: list[list[object]] = [["name", "similarity", "value", *["TM-score", "RMSD"] * any(fits)]]
    for hit, fit in zip(found, fits, strict=True):
        value = hit.value if hit.value == hit.bound else f"{hit.value} to {hit.bound}"
        in_space = [fit and f"{fit.tm_score:.3f}", fit and f"{fit.rmsd:.2f}"]
        rows.append([hit.name, f"{hit.similarity:.3f}", value, *in_space * any(fits)])
    show_table(rows)
    if found.complete:
        return
    print(f"\nnot proved; {len(found.open):,} still open:")
    for hit in found.open[:_MOST_OPEN]:
        print(f"  {printable(hit.name)}: {hit.similarity:.3f} to {hit.similarity_bound:.3f}")
    if len(found.open) > _MOST_OPEN:
        print(f"  and {len(found.open) - _MOST_OPEN:,} more (see --json)")
