"""DataFrames, workbooks and Parquet files."""

import sys

import openpyxl
import pandas as pd
import polars as pl
import pytest

import cpsolve

TIMES = pd.to_datetime(["2026-03-13 09:00", "2026-03-13 09:04", "2026-03-14 09:00"])
LOG = pd.DataFrame({"sender": [1, 2, 2], "receiver": [2, None, 1], "time": TIMES})


def test_every_kind_of_table_gives_the_same_log(tmp_path):
    LOG.to_excel(tmp_path / "log.xlsx")
    LOG.set_index("time").to_parquet(tmp_path / "log.parquet")
    for source in (LOG, LOG.set_index("time"), pl.from_pandas(LOG), pl.from_pandas(LOG).lazy(), *tmp_path.iterdir()):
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


@pytest.mark.parametrize(
    ("writer", "library", "extra"), [("to_excel", "openpyxl", "excel"), ("to_parquet", "pyarrow", "parquet")]
)
def test_a_missing_extra_is_named_and_a_cut_file_refused(tmp_path, monkeypatch, writer, library, extra):
    getattr(LOG, writer)(path := tmp_path / "log.xlsx")
    (cut := tmp_path / "cut").write_bytes(path.read_bytes()[:-40])
    with pytest.raises(cpsolve.InputError, match="cannot be read as"):
        cpsolve.read(cut)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(cpsolve.InputError, match=f"extra '{extra}'"):
        cpsolve.read(path)
