"""Sources whose columns have types: DataFrames, Arrow, Parquet, JSON records and workbooks."""

import re
import sys
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import cpsolve

TIMES = pd.to_datetime(["2026-03-13 09:00", "2026-03-13 09:04", "2026-03-14 09:00"])
LOG = pd.DataFrame({"sender": [1, 2, 2], "receiver": [2, None, 1], "time": TIMES})


def test_every_kind_of_table_gives_the_same_log(tmp_path):
    LOG.to_excel(tmp_path / "log.xlsx")
    LOG.set_index("time").to_parquet(tmp_path / "log.parquet")
    LOG.to_parquet(tmp_path / "folder", partition_cols=["sender"])
    LOG.to_feather(tmp_path / "log.feather")
    LOG.to_json(tmp_path / "log.json", orient="records", date_format="iso")
    LOG.to_json(tmp_path / "log.jsonl", orient="records", lines=True, date_format="iso")
    frames = LOG, LOG.set_index("time"), pl.from_pandas(LOG), pl.from_pandas(LOG).lazy()
    for source in (*frames, pa.table(LOG), pa.table(LOG).to_reader(1), *tmp_path.iterdir()):
        assert list(cpsolve.read(source, window="5m").edges) == [(1, 2)]


def test_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    for title, row in (("old", [1, 2]), ("new", [3, 4])):
        book.create_sheet(title).append(row)
    book.create_sheet("sums").append([1, "=A1+1"])
    book.save(path := tmp_path / "book.xlsx")
    with pytest.warns(cpsolve.InputWarning, match="sheet old of"):
        assert list(cpsolve.read(path).edges) == [(1, 2)]
    assert list(cpsolve.read(path, sheet="new").edges) == [(3, 4)]
    with pytest.raises(cpsolve.InputError, match="line 1: 1 formula without a stored result"):
        cpsolve.read(path, sheet="sums")


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet", "to_feather"])
def test_a_cut_file_is_refused(tmp_path, writer):
    getattr(LOG, writer)(path := tmp_path / "log.xlsx")
    (cut := tmp_path / "cut").write_bytes(path.read_bytes()[:-40])
    with pytest.raises(cpsolve.InputError, match="cannot be read as"):
        cpsolve.read(cut)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    LOG.to_excel(path := tmp_path / "log.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(cpsolve.InputError, match="extra 'excel'"):
        cpsolve.read(path)


def sources(table, folder):
    pq.write_table(table, path := folder / "table.parquet")
    return table, path, table.to_pandas(), pl.from_arrow(table)


def test_a_narrow_float_reaches_the_threshold_that_it_was_written_as(tmp_path):
    table = pa.table({"source": [1, 2, 3], "target": [2, 3, 4], "score": pa.array([0.7, 0.9, 0.6], pa.float32())})
    for source in sources(table, tmp_path):
        assert list(cpsolve.read(source, threshold=0.7).edges) == [(1, 2), (2, 3)]


def test_a_typed_duration_is_not_scaled_by_its_title(tmp_path):
    table = pa.table({"user": ["a"] * 3, "time_ms": pa.array([0, 1500, 60_000], pa.duration("ms"))})
    for source in sources(table, tmp_path):
        assert list(cpsolve.read(source, window="2s").edges) == [(1, 2)]


def test_the_names_in_a_list_stay_whole(tmp_path):
    table = pa.table({"participants": [["Lee, Ann"], ["Lee, Bob"], ["x;y", "Lee, Ann"], ["y"]], "time": [1, 2, 3, 4]})
    pl.from_arrow(table).write_ndjson(records := tmp_path / "log.jsonl")
    for source in (*sources(table, tmp_path), records):
        assert list(cpsolve.read(source, window=5).edges) == [(1, 3)]


def test_an_unused_column_may_hold_anything(tmp_path):
    odd = {"blob": [b"\xff\0", b"\x80"], "nested": [{"a": [1]}, {"a": []}], "nothing": [None, None]}
    for source in sources(pa.table({"user": ["a", "a"], "time": [1, 2], **odd}), tmp_path):
        assert list(cpsolve.read(source, window=5, participants="user").edges) == [(1, 2)]


def test_a_workbook_s_errors_and_uncalculated_formulas_are_no_data(tmp_path):
    book = openpyxl.Workbook()
    for row in (["sender", "receiver", "time"], ["ann", "#REF!", 1], ["bob", "#REF!", 2]):
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    with pytest.warns(cpsolve.InputWarning, match="'#REF!' taken as missing"):
        assert not cpsolve.read(path, window=5).edges
    book.active["C2"], book.active["C3"] = "=1+1", "=1+99"
    book.save(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(zeros := tmp_path / "zeros.xlsx", "w") as new:
        for name in old.namelist():  # as XlsxWriter stores formulas
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    for source in (path, zeros):
        with pytest.raises(cpsolve.InputError, match="line 2: 2 formulas without a stored result"):
            cpsolve.read(source, window=5)


def test_reading_in_threads_leaves_the_warning_filters_alone(tmp_path):
    LOG.to_excel(path := tmp_path / "log.xlsx")
    cpsolve.read(path, window="5m")
    before = list(warnings.filters)
    with ThreadPoolExecutor(8) as pool:
        assert {len(graph.edges) for graph in pool.map(lambda _: cpsolve.read(path, window="5m"), range(64))} == {1}
    assert warnings.filters == before


def test_the_parts_of_a_folder_are_read_by_their_numbers(tmp_path):
    for part in range(12):
        pq.write_table(pa.table({"id": [part], "user": ["a"], "time": [1]}), tmp_path / f"part-{part}.parquet")
    assert list(cpsolve.read(tmp_path, "events").vertices) == list(range(12))
