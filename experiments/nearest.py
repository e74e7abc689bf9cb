"""Find each structure's nearest neighbour in a folder, beside `TMalign -fast`, on one thread each.

A structure's family is taken from the SCOP-sccs remark that ASTRAL's files have.
"""

import re
import statistics
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from timing import Race, program_output, show_races

import cpsolve
from cpsolve.formats.folder import files_in
from cpsolve.formats.text.source import load_text


@contextmanager
def unpacked(folder: Path) -> Iterator[dict[Path, str]]:
    """Plain copies of the files, each with its family. TM-align would start gunzip for each packed one."""
    with tempfile.TemporaryDirectory() as copies:
        families = {}
        for path in files_in(folder):
            (copy := Path(copies, path.name.removesuffix(".gz"))).write_text(text := load_text(path).content)
            families[copy] = next(iter(re.findall(r"SCOP-sccs: (\S+)", text)), path.name)
        yield families


def by_tm_align(query: Path, others: Iterable[Path]) -> tuple[float, Path]:
    """The seconds, with its reading, and the structure with the best sum of the two TM-scores."""
    with tempfile.NamedTemporaryFile("w") as names:
        print(*(path.name for path in others), sep="\n", file=names, flush=True)
        started = time.perf_counter()
        output = program_output("TMalign", query, "-dir2", f"{query.parent}/", names.name, "-fast", "-outfmt", 2)
        seconds = time.perf_counter() - started
    rows = (line.split("\t") for line in output.splitlines() if "\t" in line and not line.startswith("#"))
    best = max(rows, key=lambda row: float(row[2]) + float(row[3]))
    return seconds, query.with_name(best[1].partition(":")[0])


def races(folder: Path, every: int) -> Iterator[Race]:
    """The times are medians over the queries on which TM-align ran."""
    with unpacked(folder) as families:
        graphs = {path: cpsolve.read(path) for path in families}
        cpsolve.nearest(next(iter(graphs.values())), graphs, top=2)  # warms up
        loaded, from_files, theirs, in_family = [], [], [], {"cpsolve": 0, "TM-align": 0}
        for number, (path, query) in enumerate(graphs.items()):
            others = {other: graph for other, graph in graphs.items() if other != path}
            seconds, found = _by_contacts(query, others)
            loaded.append(seconds)
            in_family["cpsolve"] += families[Path(str(found[0].name))] == families[path]
            if number % every == 0:
                from_files.append(_by_contacts(path, path.parent)[0])
                seconds, neighbour = by_tm_align(path, others)
                theirs.append(seconds)
                in_family["TM-align"] += families[neighbour] == families[path]
    print(f"in the family: {in_family} of {len(loaded)} and {len(theirs)}; our slowest query took {max(loaded):.1f} s")
    for job, own in (("already read", loaded[::every]), ("with reading", from_files)):
        yield Race(
            f"nearest of {len(graphs) - 1}, {job}", "TMalign -fast", statistics.median(own), statistics.median(theirs)
        )


def _by_contacts(query: object, others: dict[Path, cpsolve.OrderedGraph] | Path) -> tuple[float, cpsolve.Neighbours]:
    started, found = time.perf_counter(), cpsolve.nearest(query, others, workers=1)
    if not found.complete:
        raise click.ClickException("a neighbour was not proved")
    return time.perf_counter() - started, found


@click.command(help=__doc__)
@click.argument("folder", type=Path)
@click.option("--every", default=6, show_default=True, help="Run TM-align only for every Nth query.")
def main(folder: Path, every: int) -> None:
    show_races(races(folder, every))


if __name__ == "__main__":
    main()
