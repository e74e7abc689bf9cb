"""Time the reading of a random log beside DuckDB, in CPU seconds with one thread on each side.

DuckDB loads the sender, the receiver and the time into a table, and is told the format of dates.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import cpsolve

_SPELLINGS = ("%Y-%m-%d %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d.%m.%Y %H:%M", "%b %d, %Y @ %H:%M:%S")
_SELF_JOIN = """
    select count(*) from log a
    join log b on b.sender = a.receiver and b.time between a.time and a.time + 3600 and b.rowid > a.rowid
    join log c on c.sender = b.receiver and c.receiver = a.sender and c.time <= a.time + 3600 and c.rowid > b.rowid
    where a.sender != a.receiver and b.sender != b.receiver and c.sender != c.receiver
"""
_ALONE = """
import sys, time, cpsolve, cpsolve.formats.tables.readers
started = time.process_time()
cpsolve.read(sys.argv[1], "events")
print(time.process_time() - started, int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) >> 10)
"""


def random_log(size: int, accounts: int = 40_000) -> pl.DataFrame:
    """In the order of time."""
    rng = np.random.default_rng(0)
    names = pl.Series([f"acct{number}" for number in range(accounts)])
    sender, receiver = (names.gather(rng.integers(len(names), size=size)) for _ in range(2))
    times = 1_773_360_000 + np.sort(rng.integers(2 * size, size=size))
    return pl.DataFrame({"sender": sender, "receiver": receiver, "time": times})


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of three runs."""
    seconds = []
    for _ in range(3):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return min(seconds)


def load_in_duckdb(source: Any, spelling: str | None = None) -> Any:
    database = duckdb.connect(config={"threads": 1})
    if not isinstance(source, Path):
        database.register("source", source)
    table = f"'{source}'" if isinstance(source, Path) else "source"
    table = f"read_csv({table}, timestampformat='{spelling}', types={{'time': 'timestamp'}})" if spelling else table
    return database.execute(f"create table log as select sender, receiver, time from {table}")


def report(name: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    own, other = cpu_seconds(ours), cpu_seconds(theirs)
    print(f"{name}: {own:.3f} s, DuckDB {other:.3f} s, {own / other:.2f} times its time", flush=True)


def compare_sources(log: pl.DataFrame, folder: Path) -> None:
    filler = pl.int_range(len(log)) * 7919 % 100_003
    wide = log.with_columns((filler.cast(pl.String) + "x" if n % 2 else filler).alias(f"x{n}y") for n in range(27))
    for frame, note in ((log, ""), (wide, ", 30 columns")):
        frame.write_csv(csv := folder / "log.csv")
        frame.write_parquet(parquet := folder / "log.parquet")
        for name, source in {"CSV": csv, "Parquet": parquet, "pandas": pd.read_csv(csv), "polars": frame}.items():
            report(name + note, partial(cpsolve.read, source, "events"), partial(load_in_duckdb, source))
    for spelling in _SPELLINGS:
        log.with_columns(pl.from_epoch("time").dt.strftime(spelling)).write_csv(csv)
        report(f"CSV, {spelling}", partial(cpsolve.read, csv, "events"), partial(load_in_duckdb, csv, spelling))


def compare_cycles(log: pl.DataFrame, path: Path) -> None:
    log.write_csv(path)
    ours = partial(cpsolve.count, path, "motif:a>b b>c c>a", max_duration=3600, workers=1)

    def theirs() -> int:
        return int(load_in_duckdb(path).execute(_SELF_JOIN).fetchone()[0])

    if ours() != theirs():
        raise click.ClickException("the counts differ")
    report("CSV, and three-cycles within an hour", ours, theirs)


@click.command(help=__doc__)
@click.option("--events", default=1_000_000, show_default=True)
def main(events: int) -> None:
    pa.set_cpu_count(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        compare_sources(random_log(events), path.parent)
        compare_cycles(random_log(events), path)
        for size, accounts in ((events, 40_000), (10 * events, 40_000), (10 * events, 400_000)):
            random_log(size, accounts).write_csv(path)
            runs = (subprocess.check_output([sys.executable, "-c", _ALONE, path]).split() for _ in range(3))
            seconds, megabytes = min(tuple(map(float, words)) for words in runs)
            print(f"{size:,} events among {accounts:,} accounts, in a new process: {seconds:.2f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
