"""Count motifs in a log of sender, receiver and whole seconds, beside DuckDB and raphtory, on one thread each."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from itertools import permutations, product
from typing import Any

import click
import duckdb
import pandas as pd
import raphtory

import cpsolve
from cpsolve.cli.terminal import show_table
from cpsolve.output import seconds_text

SHORT_LIMIT = 600
OTHERS = {"ab bc ca": 86400, "ab bc cd": 3600, "ab ba ab ba": 600, "ab bc cd da": 3600}
WORTH_REPEATING = 3.0  # seconds


@click.command(help=__doc__)
@click.argument("path", metavar="LOG")
def main(path: str) -> None:
    log, frame = cpsolve.read(path, "events"), pd.read_csv(path, sep=r"\s+", header=0, names=["s", "r", "t"])
    database = duckdb.connect(config={"threads": 1})
    database.register("frame", frame.sort_values("t", kind="stable").assign(place=range(len(frame))))
    database.execute("create table events as select * from frame")

    def ours(motif: str, limit: int) -> int:
        return cpsolve.count(log, "motif:" + " ".join(map(">".join, motif.split())), max_duration=limit, workers=1)

    def beside_duckdb(motif: str, limit: int) -> tuple[float, float]:
        own_seconds, own = _timed(partial(ours, motif, limit))
        seconds, ((other,),) = _timed(lambda: database.execute(_self_join(motif, limit)).fetchall())
        if own != other:
            raise click.ClickException(f"{motif}: cpsolve counts {own}, and DuckDB {other}")
        return own_seconds, seconds

    events = ["".join(pair) for pair in permutations("abc", 2)]
    triples = [f"ab {second} {third}" for second, third in product(events, repeat=2)]
    closest = min((beside_duckdb(motif, SHORT_LIMIT) for motif in triples), key=lambda times: times[1] / times[0])
    rows = [("the closest of the 36", "DuckDB", *closest)]
    rows += [(f"{motif} in {limit} s", "DuckDB", *beside_duckdb(motif, limit)) for motif, limit in OTHERS.items()]
    graph = raphtory.Graph()
    for sender, receiver, moment in frame.itertuples(index=False):
        graph.add_edge(moment, sender, receiver)
    own_seconds, own = _timed(lambda: {ours(motif, SHORT_LIMIT) for motif in triples})
    seconds, other = _timed(lambda: raphtory.algorithms.global_temporal_three_node_motif(graph, SHORT_LIMIT, threads=1))
    if own != set(other):
        raise click.ClickException("raphtory's counts differ")
    rows.append(("all 36", "raphtory", own_seconds, seconds))
    table = [[name, peer, seconds_text(a), seconds_text(b), f"{b / a:,.1f}"] for name, peer, a, b in rows]
    show_table([["motif", "peer", "cpsolve", "peer's time", "ratio"], *table])


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    times: list[float] = []
    while len(times) < 5 and (len(times) < 2 or times[-1] < WORTH_REPEATING):
        started, outcome = time.perf_counter(), work()
        times.append(time.perf_counter() - started)
    return statistics.median(times[1:]), outcome  # the first warms up


def _self_join(motif: str, limit: int) -> str:
    columns: dict[str, str] = {}
    conditions = []
    for number, letters in enumerate(motif.split()):
        for letter, column in zip(letters, (f"e{number}.s", f"e{number}.r"), strict=True):
            if letter in columns:
                conditions.append(f"{column} = {columns[letter]}")
            else:
                conditions += [f"{column} <> {other}" for other in columns.values()]
                columns[letter] = column
        if number:
            conditions += [f"e{number}.place > e{number - 1}.place", f"e{number}.t <= e0.t + {limit}"]
    tables = ", ".join(f"events e{number}" for number in range(len(motif.split())))
    return f"select count(*) from {tables} where {' and '.join(conditions)}"


if __name__ == "__main__":
    main()
