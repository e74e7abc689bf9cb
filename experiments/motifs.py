"""Count motifs in a log of sender, receiver and whole seconds, beside Mackey's algorithm, FAST and DuckDB."""

import re
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import permutations, product
from pathlib import Path

import click
import duckdb
import pandas as pd
from timing import Race, program_output, require_agreement, show_races, timed

import cpsolve

SHORT_LIMIT = 600
MOTIFS = {"ab ba ab": 600, "ab bc ca": 86400, "ab bc cd": 3600, "ab ba ab ba": 600, "ab bc cd da": 3600}
_EVENTS = ["".join(pair) for pair in permutations("abc", 2)]
TRIPLES = [f"ab {second} {third}" for second, third in product(_EVENTS, repeat=2)]


def races(path: Path) -> Iterator[Race]:
    log, frame = cpsolve.read(path, "events"), pd.read_csv(path, sep=r"\s+", header=None, names=["s", "r", "t"])
    if frame["t"].dtype.kind != "i":  # it has a header
        frame = frame[1:].astype(int)
    frame = frame.sort_values("t", kind="stable")
    database = duckdb.connect(config={"threads": 1})
    database.register("frame", frame.assign(place=range(len(frame))))
    database.execute("create table events as select * from frame")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_gdf(folder / "log.gdf", frame.to_numpy().tolist())
        for motif, limit in MOTIFS.items():
            job, (own_seconds, own) = f"{motif} in {limit} s", timed(partial(_count, log, motif, limit))
            seconds, ((other,),) = timed(lambda: database.execute(_chain_of_joins(motif, limit)).fetchall())  # noqa: B023
            require_agreement(job, own, other)
            yield Race(job, "DuckDB", own_seconds, seconds)
            runs = [_by_mackey(folder, motif, limit) for _ in range(3)]
            require_agreement(job, own, runs[0][1])
            yield Race(job, "Mackey", own_seconds, statistics.median(seconds for seconds, _ in runs))
        yield _beside_fast(folder, frame)


def _count(log: cpsolve.OrderedGraph, motif: str, limit: int) -> int:
    return cpsolve.count(log, "motif:" + " ".join(map(">".join, motif.split())), max_duration=limit, workers=1)


def _beside_fast(folder: Path, frame: pd.DataFrame) -> Race:
    """FAST does not time itself, so both sides read the file."""
    log, counts = folder / "log.txt", folder / "counts"
    log.write_text(frame.to_csv(sep=" ", header=False, index=False).strip())  # it reads a last line end as a line

    def ours() -> int:
        events = cpsolve.read(log, "events")
        return sum(_count(events, motif, SHORT_LIMIT) for motif in TRIPLES)

    own_seconds, own = timed(ours)
    seconds, _ = timed(
        partial(program_output, "FAST_temporal_motif", "-input", log, "-output", counts, "-w", SHORT_LIMIT)
    )
    # It orders events at the same time in its own way, so a few occurrences may differ.
    require_agreement("all 36, as a share", 1, round(sum(map(int, counts.read_text().split())) / own, 4))
    return Race(f"all 36 in {SHORT_LIMIT} s, with reading", "FAST", own_seconds, seconds)


def _write_gdf(path: Path, events: list[list[int]]) -> None:
    nodes = range(1 + max(max(event[:2]) for event in events))
    edges = (", ".join(map(str, event)) for event in events)
    path.write_text(
        "\n".join(["nodedef> name INT", *map(str, nodes), "edgedef> node1 INT, node2 INT, time INT", *edges])
    )


def _by_mackey(folder: Path, motif: str, limit: int) -> tuple[float, int]:
    """Its own time, which leaves out reading, and its count."""
    events = [[ord(letter) - ord("a") for letter in letters] + [time] for time, letters in enumerate(motif.split(), 1)]
    _write_gdf(folder / "motif.gdf", events)
    output = program_output(
        "graph_search", "-g", folder / "log.gdf", "-q", folder / "motif.gdf", "-delta", limit, "-algo", 0
    )
    return float(re.findall(r"runtime\(s\): (\S+)", output)[0]), int(re.findall(r"count for .* : (\d+)", output)[0])


def _chain_of_joins(motif: str, limit: int) -> str:
    """One materialized join for each event. Left to itself, DuckDB joins the events of a cycle in a poor order."""
    first, *later = motif.split()
    steps = [f'm0 as (select s "{first[0]}", r "{first[1]}", t + {limit} deadline, place from events where s <> r)']
    known = list(first)
    for number, letters in enumerate(later):
        conditions, columns = ["e.place > m.place", "e.t <= m.deadline"], [f'm."{letter}"' for letter in known]
        for letter, column in zip(letters, ("e.s", "e.r"), strict=True):
            if letter in known:
                conditions.append(f'{column} = m."{letter}"')
            else:
                conditions += [f'{column} <> m."{other}"' for other in known]
                columns.append(f'{column} "{letter}"')
                known.append(letter)
        join = f"select {', '.join(columns)}, m.deadline, e.place from m{number} m join events e on "
        join += " and ".join(conditions)
        steps.append(f"m{number + 1} as {'materialized ' * (number < len(later) - 1)}({join})")
    return f"with {', '.join(steps)} select count(*) from m{len(later)}"


@click.command(help=__doc__)
@click.argument("log", type=Path)
def main(log: Path) -> None:
    show_races(races(log))


if __name__ == "__main__":
    main()
