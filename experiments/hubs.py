"""Time motifs at hubs on one thread: fans in a log of messages, and three-cycles beside DuckDB."""

from functools import partial

import click
import duckdb
import numpy as np
import pandas as pd
from timing import timed

import cpsolve

_DAY = 86400
_FANS = ((4, "1d"), (5, "1d"), (6, "7d"))
# The hub is participant 0. Each query starts from the cycle's event that does not touch it, or has no hub at all.
_CYCLE = """
    select count(*) from {0} x, {1} y, {2} z
    where y.s = x.r and z.s = y.r and z.r = x.s and x.place < y.place and y.place < z.place and z.t <= x.t + 86400
    and y.t <= x.t + 86400 and z.t <= y.t + 86400 and x.s != x.r and y.s != y.r and z.s != z.r
"""
_BY_HAND = (
    _CYCLE.format("quiet", "quiet", "quiet"),
    """with p as materialized (select x.s a, y.r c, x.t t, y.place place from quiet x join inward y on y.s = x.r
       and y.place > x.place and y.t <= x.t + 86400)
       select count(*) from p join outward z on z.r = p.a and z.place > p.place and z.t <= p.t + 86400""",
    """with p as materialized (select y.r c, x.t t, y.place place from outward x join quiet y on y.s = x.r
       and y.place > x.place and y.t <= x.t + 86400)
       select count(*) from p join inward z on z.s = p.c and z.place > p.place and z.t <= p.t + 86400""",
    """with p as materialized (select z.s c, x.place first, z.place last from inward x join quiet z on z.r = x.s
       and z.place > x.place and z.t <= x.t + 86400)
       select count(*) from p join outward y on y.r = p.c and y.place > p.first and y.place < p.last""",
)


def hub_log(size: int = 1_000_000, people: int = 50_000) -> pd.DataFrame:
    """Thirty days, in which one participant sends 15% of the events and receives 15%."""
    rng = np.random.default_rng(0)
    s, r = np.where(rng.random((2, size)) < 0.15, 0, rng.integers(1, people, (2, size)))
    return pd.DataFrame({"s": s, "r": r, "t": np.sort(rng.integers(30 * _DAY, size=size)), "place": np.arange(size)})


@click.command(help=__doc__)
@click.argument("path", metavar="LOG")
def main(path: str) -> None:
    messages = cpsolve.read(path, "events")
    for step in ("{}>m", "m>{}"):
        for size, duration in _FANS:
            motif = " ".join(map(step.format, "abcdef"[:size]))
            seconds, count = timed(partial(cpsolve.count, messages, motif, max_duration=duration, workers=1))
            print(f"{motif} in {duration}: {count:,} in {seconds:.3f} s")
    frame, database = hub_log(), duckdb.connect(config={"threads": 1})
    database.register("frame", frame)
    for name, rows in (("quiet", "s != 0 and r != 0"), ("inward", "r = 0"), ("outward", "s = 0")):
        database.execute(f"create table {name} as select * from frame where s != r and {rows}")
    log = cpsolve.read(frame, "events", columns="s,r,t")
    own, count = timed(partial(cpsolve.count, log, "a>b b>c c>a", max_duration=_DAY, workers=1))
    theirs, other = timed(lambda: sum(database.execute(query).fetchall()[0][0] for query in _BY_HAND))
    print(f"three-cycles: {count:,} in {own:.2f} s, DuckDB {other:,} in {theirs:.2f} s")


if __name__ == "__main__":
    main()
