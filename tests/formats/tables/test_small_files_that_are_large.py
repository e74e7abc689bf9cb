"""Files of a few kilobytes that would fill the memory if every cell were decoded."""

import sys

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def write_with_long_text(path):
    note = pa.DictionaryArray.from_arrays(np.zeros(20_000, np.int32), ["x" * 1_000_000])
    table = pa.table({"sender": ["a"] * 20_000, "receiver": ["b"] * 20_000, "time": [1] * 20_000, "note": note})
    pq.write_table(table, path, store_schema=False, compression="zstd", dictionary_pagesize_limit=1 << 22)


def write_many_rows(path):
    table = pa.table(dict.fromkeys(["sender", "receiver", "time"], np.ones(1_000_000, np.int8)))
    with pq.ParquetWriter(path, table.schema) as writer:
        for _ in range(90):
            writer.write_table(table)


def write_far_cells(path):
    book = openpyxl.Workbook()
    book.active.append(["sender", "receiver", "time"])
    for row in range(2, 20_002):
        book.active.append(["a", "b", row])
        book.active.cell(row, 16_384).number_format = "0.00"
    book.save(path)


@pytest.mark.parametrize(
    ("name", "write"),
    [("text.parquet", write_with_long_text), ("rows.parquet", write_many_rows), ("far.xlsx", write_far_cells)],
)
@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_small_file_does_not_exhaust_memory(tmp_path, spawn, name, write):
    write(tmp_path / name)
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
import cpsolve
try:
    print(len(cpsolve.read("{name}", "events")))
except cpsolve.InputError as error:
    print(error.cause)
"""
    out, errors = spawn("-c", script).communicate()
    assert (errors, out.startswith("it unpacks to more than the limit" if "rows" in name else "20000")) == ("", True)
