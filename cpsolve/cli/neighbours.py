"""The command that finds the files most like a given one."""

import math
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.calls.nearest import Neighbours, StageProgress
from cpsolve.calls.superpose import Superposition
from cpsolve.cli.answers import core_text, fit_fields, fit_of
from cpsolve.cli.help import command
from cpsolve.cli.inputs import as_json, reads_graphs, restrictions_in, restricts
from cpsolve.cli.parameters import PATH, fit_option, folder_options, time_limit_option, workers_option
from cpsolve.cli.terminal import Exit, note, progress_bar, show_json, show_reading, show_table
from cpsolve.graph.restrictions import KINDS, general_kinds, loaded
from cpsolve.output import printable
from cpsolve.problem import Problem
from cpsolve.result import Interrupted
from specialized.kernels.clock import clock

_MOST_OPEN = 20
_LONG_SECONDS = 5.0


@reads_graphs
@restricts(general_kinds(Problem.MCOS))
@command(
    "examples/proteins/bundle-a.pdb examples/proteins --preset protein --top 2",
    "examples/rna/knotted.dbn examples/rna --problem mcois --time-limit 10 --json",
    epilog="FOLDER may also be one file with several records. QUERY itself is left out. "
    "A file that cannot be read is reported and skipped.",
)
@click.argument("query")
@click.argument("folder", type=PATH)
@click.option("--top", type=int, default=1, show_default=True, metavar="N", help="How many to find.")
@click.option("--min-similarity", type=float, help="Less is no hit [default: 0.55 with --preset protein, else 0].")
@click.option(
    "--by", type=click.Choice(["both", "query"]), default="both", help="Whose size the similarity divides by."
)
@click.option("--query-chain", help="The chain of the query; --chain applies to every file.")
@fit_option
@time_limit_option
@folder_options
@workers_option
@as_json
def nearest(query: str, folder: Path, as_json: bool, fit: str | None, **options: Any) -> Exit:
    """Find the files of a folder and its subfolders that are most like the query, with proof."""
    options = {name: value for name, value in options.items() if name not in KINDS} | loaded(restrictions_in(options))
    try:
        with progress_bar() as bar:
            if bar:
                watcher = _Watcher(bar, has_floor=bool(options["min_similarity"] or options["preset"]))
                options |= {"progress": watcher.show, "best_so_far": watcher.note_best}
            found = cpsolve.nearest(query, folder, **options)
        code = Exit.PROVED if found.complete else Exit.LIMIT
    except Interrupted as interruption:
        found, code = interruption.result, Exit.INTERRUPTED
    show_reading(found.query)
    fits = [fit_of(hit.result, hit.graph, found.query, fit) for hit in found]
    if as_json:
        hits = [hit.to_dict() | fit_fields(fit, hit.graph, found.query) for hit, fit in zip(found, fits, strict=True)]
        show_json(found.to_dict() | {"hits": hits, "reading": found.query.reading})
    else:
        _show(found, fits)
    return code


class _Watcher:
    """Puts the best hit so far on the progress bar, and says once how to end a long search."""

    def __init__(self, bar: StageProgress, has_floor: bool) -> None:
        self._bar, self._best = bar, ""
        floor = "a higher --min-similarity" if has_floor else "--min-similarity, --preset protein for structures,"
        self._advice = f"this is taking long; {floor} or --time-limit would end it, and Ctrl-C shows the best so far"
        self._advise_at = math.inf

    def note_best(self, name: Hashable, similarity: float) -> None:
        self._best = f"; best so far {printable(name)}, {similarity:.3f}"

    def show(self, stage: str, done: int, total: int) -> None:
        self._bar(stage + self._best, done, total)
        if stage == "comparing" and self._advice:
            self._advise_at = min(self._advise_at, clock.now() + _LONG_SECONDS)
            if clock.now() >= self._advise_at:
                note(self._advice)
                self._advice = ""


def _show(found: Neighbours, fits: list[Superposition | None]) -> None:
    rows = [
        {
            "name": hit.name,
            "chain": hit.chain or None,
            "similarity": f"{hit.similarity:.3f}",
            "value": hit.value if hit.value == hit.bound else f"{hit.value} to {hit.bound}",
            "TM-score": fit and f"{fit.tm_score:.3f}",
            "RMSD": fit and f"{fit.rmsd:.2f}",
            "core": core_text(fit),
        }
        for hit, fit in zip(found, fits, strict=True)
    ]
    if rows:
        titles = [title for title in rows[0] if any(row[title] is not None for row in rows)]
        show_table([titles, *([row[title] for title in titles] for row in rows)])
    else:
        print(f"nothing {'reaches' if found.complete else 'has yet reached'} the similarity {found.min_similarity:g}")
    if found.complete:
        return
    print(f"\nnot proved; {len(found.open):,} still open:")
    for hit in found.open[:_MOST_OPEN]:
        name = f"{hit.name}, chain {hit.chain}" if hit.chain else hit.name
        print(f"  {printable(name)}: {hit.similarity:.3f} to {hit.similarity_bound:.3f}")
    if len(found.open) > _MOST_OPEN:
        print(f"  and {len(found.open) - _MOST_OPEN:,} more (see --json)")
