"""A column of any Arrow type may stand in a log, with a role or without, and comes back with its values."""

import datetime as dt
import random
import uuid
import warnings
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

import cpsolve
from cpsolve.formats.tables.matched_rows import write_rows

ROWS, LARGE = 12, 2**60
NUMBERS = [pa.int8(), pa.int16(), pa.int32(), pa.uint8(), pa.uint16(), pa.uint32(), pa.float32(), pa.float64()]
TEXTS = [pa.string(), pa.large_string(), pa.string_view()]
LISTS = [pa.list_, pa.large_list, pa.list_view, pa.large_list_view]
START = dt.datetime(2026, 3, 1, 12)


def each(kind, value):
    """A function from numbers, or None, to an array in which equal numbers have equal values."""
    return lambda numbers: pa.array([None if number is None else value(number) for number in numbers], kind)


def encoded(inner, index=None):
    def make(numbers):
        distinct = sorted(set(numbers) - {None})
        places = [None if number is None else distinct.index(number) for number in numbers]
        return pa.DictionaryArray.from_arrays(pa.array(places, index or pa.int32()), inner(distinct))

    return make


def in_runs(inner):
    def make(numbers):
        ends = [at + 1 for at in range(len(numbers)) if numbers[at : at + 1] != numbers[at + 1 : at + 2]]
        return pa.RunEndEncodedArray.from_arrays(pa.array(ends, pa.int32()), inner([numbers[end - 1] for end in ends]))

    return make


def union(numbers, dense):
    kinds, parts = (
        pa.array([(n or 0) % 2 for n in numbers], pa.int8()),
        [each(pa.int64(), int)(numbers), WORDS(numbers)],
    )
    if dense:
        return pa.UnionArray.from_dense(kinds, pa.array(range(len(numbers)), pa.int32()), parts)
    return pa.UnionArray.from_sparse(kinds, parts)


def word(number):
    return f"name {number}, which is too long to be inlined"


def moment(number):
    return START + dt.timedelta(days=number)


WORDS = each(pa.string(), word)
ORDERED = {  # whose values rise with the number, so that they can be times
    **{str(kind): each(kind, int) for kind in NUMBERS},
    "int64": each(pa.int64(), LARGE.__add__),
    "uint64": each(pa.uint64(), LARGE.__add__),
    "halffloat": each(pa.float16(), np.float16),
    **{str(kind): each(kind, Decimal) for kind in (pa.decimal128(9, 2), pa.decimal256(50, 2))},
    **{str(kind): each(kind, lambda n: moment(n).date()) for kind in (pa.date32(), pa.date64())},
    **{str(kind): each(kind, dt.time) for kind in (pa.time32("s"), pa.time64("us"))},
    **{
        f"timestamp {unit} {zone}": each(pa.timestamp(unit, zone), moment)
        for unit, zone in (
            ("s", None),
            ("ns", None),
            ("ms", "UTC"),
            ("us", "+05:30"),
            ("s", "-03:00"),
            ("us", "Asia/Tokyo"),
        )
    },
    **{f"duration {unit}": each(pa.duration(unit), dt.timedelta) for unit in ("s", "ns")},
    **{f"dates as {kind}": each(kind, lambda n: str(moment(n))) for kind in TEXTS},
    "encoded numbers": encoded(each(pa.int64(), LARGE.__add__)),
    "encoded times": encoded(each(pa.timestamp("us", "+05:30"), moment)),
    "runs of numbers": in_runs(each(pa.int64(), int)),
}
NAMES = {
    **ORDERED,
    **{str(kind): each(kind, word) for kind in TEXTS},
    **{
        str(kind): each(kind, lambda n: word(n).encode()) for kind in (pa.binary(), pa.large_binary(), pa.binary_view())
    },
    "fixed binary": each(pa.binary(2), lambda n: b"x%c" % (65 + n)),
    "uuid": lambda numbers: pa.ExtensionArray.from_storage(
        pa.uuid(), each(pa.binary(16), lambda n: uuid.UUID(int=n).bytes)(numbers)
    ),
    "interval": each(pa.month_day_nano_interval(), lambda n: (n, 2, 3)),
    "encoded text": encoded(WORDS),
    "categorical of polars": encoded(each(pa.string_view(), word), pa.uint32()),
    "runs of text": in_runs(WORDS),
    "runs of views": in_runs(each(pa.string_view(), word)),
    **{str(outer(kind)): each(outer(kind), lambda n: [word(n)]) for outer in LISTS for kind in TEXTS[::2]},
    "fixed list": each(pa.list_(pa.string(), 1), lambda n: [word(n)]),
    **{
        f"struct of {kind}": each(pa.struct({"a": kind, "b": pa.int64()}), lambda n: {"a": word(n), "b": LARGE + n})
        for kind in TEXTS[::2]
    },
    "map": each(pa.map_(pa.string(), pa.string()), lambda n: [("key", word(n))]),
    "list of structs": each(pa.list_(pa.struct({"a": pa.string()})), lambda n: [{"a": word(n)}]),
    "dense union": lambda numbers: union(numbers, True),
    "sparse union": lambda numbers: union(numbers, False),
}
TYPES = {
    **NAMES,
    "list of ids": each(pa.list_(pa.int64()), lambda n: [LARGE + n, None]),
    "null": lambda numbers: pa.nulls(len(numbers)),
    "bool": each(pa.bool_(), lambda n: n % 2 == 0),
}


@cache
def log(seed):
    """Senders, receivers and times as numbers, and the rows of all replies by brute force."""
    rng = random.Random(seed)
    senders, receivers = map(list, zip(*(rng.sample(range(3), 2) for _ in range(ROWS)), strict=True))
    times = rng.sample(range(ROWS), ROWS)
    rows = sorted(range(ROWS), key=times.__getitem__)
    replies = [
        (a, b)
        for at, a in enumerate(rows)
        for b in rows[at:]
        if (senders[a], receivers[a]) == (receivers[b], senders[b])
    ]
    return {"sender": senders, "receiver": receivers, "time": times}, [row for pair in replies for row in pair]


def sources(columns, folder):
    """The table in memory, in Arrow's two formats and in Parquet, always in several pieces."""
    table = pa.Table.from_batches(pa.table(columns).to_batches(5))
    yield table
    for name, new in (("a.arrow", pa.ipc.new_file), ("a.arrows", pa.ipc.new_stream)):
        with new(folder / name, table.schema) as writer:
            writer.write_table(table)
        yield folder / name
    try:
        pq.write_table(table, folder / "a.parquet", row_group_size=5)
        pq.read_table(folder / "a.parquet")
    except pa.ArrowException:  # Parquet has no such type
        return
    yield folder / "a.parquet"


def replies_in(source, **options):
    with warnings.catch_warnings(action="ignore", category=cpsolve.InputWarning):
        assert len(cpsolve.read(source, "events", **options)) == ROWS
        return cpsolve.occurrences(source, "a>b b>a", **options)


def plain(value):
    if isinstance(value, pd.DateOffset):
        return value.months, value.days, value.nanoseconds
    return (
        None
        if not isinstance(value, list | dict) and pd.isna(value) is True
        else value.bytes
        if isinstance(value, uuid.UUID)
        else value
    )


@pytest.mark.parametrize("name", TYPES)
def test_an_unused_column_comes_back_with_its_values(name, tmp_path):
    columns, expected = log(name)
    extra = TYPES[name]([None if row == expected[0] else row % 5 for row in range(ROWS)])
    values = pc.cast(extra, pa.int64()).to_pylist() if name.startswith("timestamp") else extra.to_pylist()
    for source in sources(columns | {"extra": extra}, tmp_path):
        table = replies_in(source)
        found = [plain(value) for value in table["extra"]]
        assert table["row"].tolist() == expected
        if name.startswith("timestamp"):
            found = [
                value
                and pa.scalar(
                    value.tz_localize(None) - (value.utcoffset() or dt.timedelta()), pa.timestamp(extra.type.unit)
                ).value
                for value in found
            ]
        if name != "encoded times":
            assert found == [plain(values[row]) for row in expected]
    write_rows(table, str(tmp_path / "out.parquet")), write_rows(table, str(tmp_path / "out.csv"))
    assert (
        pq.read_metadata(tmp_path / "out.parquet").num_rows == len(pd.read_csv(tmp_path / "out.csv")) == len(expected)
    )


@pytest.mark.parametrize("name", NAMES)
def test_it_may_name_the_participants_and_the_events(name, tmp_path):
    columns, expected = log(name)
    named = {role: NAMES[name](columns[role]) for role in ("sender", "receiver")}
    named |= {"id": NAMES[name](list(range(ROWS))), "kind": NAMES[name](columns["sender"])}
    for source in sources(columns | named, tmp_path):
        assert replies_in(source)["row"].tolist() == expected


@pytest.mark.parametrize("name", TYPES)
def test_it_is_a_time_or_is_refused_as_one(name, tmp_path):
    columns, expected = log(name)
    for source in sources(columns | {"time": TYPES[name](columns["time"])}, tmp_path):
        try:
            assert replies_in(source, time="time", skip_untimed=True)["row"].tolist() == expected
        except cpsolve.InputError:
            assert name not in ORDERED


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("stored", ["csv", "parquet"])
def test_large_ids_beside_a_null_are_written_exactly(cli, file, tmp_path, stored, suffix):
    ids = [LARGE + 1, None]
    file("log.csv", f"from,to,time,ref\na,b,1,{ids[0]}\nb,a,2,\n")
    pq.write_table(
        pa.table({"from": ["a", "b"], "to": ["b", "a"], "time": [1, 2], "ref": ids}), tmp_path / "log.parquet"
    )
    cli("find", f"log.{stored}", "a>b b>a", "--out", f"out.{suffix}")
    written = (
        pq.read_table("out.parquet")["ref"].to_pylist() if suffix == "parquet" else (tmp_path / "out.csv").read_text()
    )
    assert str(ids[0]) in str(written)


def test_a_decimal_is_the_integer_or_float_of_the_same_value():
    for sender, receiver in ((["1.00", "2.00"], [2, 1]), (["1.50", "10.00"], [10.0, 1.5])):
        table = pa.table({"sender": list(map(Decimal, sender)), "receiver": receiver, "time": [1, 2]})
        with warnings.catch_warnings(action="error"):
            assert cpsolve.count(table, "a>b b>a") == 1


def test_padded_numbers_stay_apart_with_a_warning(file):
    table = pa.table({"sender": ["00123", "7"], "receiver": [7, 123], "time": [1, 2]})
    for source in (table, file("log.csv", "sender,receiver,time\n00123,ann,1\nann,123,2\n")):
        with pytest.warns(cpsolve.InputWarning, match="'00123' and '123' count as different participants"):
            assert cpsolve.count(source, "a>b b>a") == 0
