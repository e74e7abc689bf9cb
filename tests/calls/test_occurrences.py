"""The table of a motif's rows."""

import io
import pickle

import pandas as pd
import polars as pl
import pytest

import cpsolve
from cpsolve import InputError, occurrences

TEXT = '# payments\nsrc,dst,time,amount,step,code\n\nbob,ann,9,2.50,=1+1,007\ncy,dee,,1,x,1\n"ann",bob,5,10,"a\nb",2\n'
REPLY = "a>b b>a"


def test_a_filtered_and_shuffled_frame():
    rows = [(f"p{row % 5}", f"p{row * 3 % 7}", row // 2, row * 1.5) for row in range(60)]
    frame = pd.DataFrame(rows, columns=["sender", "receiver", "time", "amount"], index=range(100, 160))
    frame = frame[frame.amount % 6 != 0].sample(frac=1, random_state=1)
    table = occurrences(frame, REPLY, max_duration=9)
    assert list(table.columns) == ["occurrence", "step", "row", *frame.columns]
    assert table[frame.columns].equals(frame.loc[table.row].reset_index(drop=True))
    first, second = (table[table.step == step].set_index("occurrence") for step in (0, 1))
    assert len(first) == cpsolve.count(frame, REPLY, max_duration=9) > 0
    assert (first.sender == second.receiver).all()
    assert (second.time - first.time).between(0, 9).all()
    assert len(occurrences(frame, REPLY, limit=2)) == 4
    assert occurrences(frame, REPLY, pins={"a": "p6"}).shape == (0, 7)


def test_every_source_names_its_rows_in_its_own_way(file, tmp_path):
    frame = pd.read_csv(path := file("log.csv", TEXT), comment="#")
    frame.to_parquet(tmp_path / "log.parquet")
    frame.to_json(tmp_path / "log.jsonl", orient="records", lines=True)
    frame.assign(step=["x", "y", "z"]).to_excel(tmp_path / "log.xlsx", index=False)
    read = cpsolve.read(io.StringIO(TEXT), "events", skip_untimed=True)
    two_levels = frame.set_index(["amount", "code"], drop=False).rename_axis([None, None])
    for source, rows in [
        (path, [6, 4]),
        (tmp_path / "log.parquet", [2, 0]),
        (tmp_path / "log.jsonl", [3, 1]),
        (tmp_path / "log.xlsx", [4, 2]),
        (pl.from_pandas(frame), [2, 0]),
        (two_levels, [(10, 2), (2.5, 7)]),
    ]:
        table = occurrences(source, REPLY, skip_untimed=True)
        assert [list(table["row"]), list(table["amount"]), "step_log" in table] == [rows, [10, 2.5], True]
    assert list(occurrences(read, REPLY).code) == list(occurrences(read.subgraph([1, 3]), REPLY).code) == ["2", "007"]


def test_a_log_that_was_read_as_edges(file):
    assert list(occurrences(cpsolve.read(file("log.txt", "1 2 7\n3 4 8\n2 1 9\n")), REPLY).row) == [1, 3]


def test_rows_that_are_gone(file):
    log = cpsolve.read(file("log.csv", TEXT), "events", skip_untimed=True)
    with pytest.raises(InputError, match="pickled log keeps only its events"):
        occurrences(pickle.loads(pickle.dumps(log)), REPLY)
    file("log.csv", "\n" + TEXT)
    with pytest.raises(InputError, match="has changed since it was read"):
        occurrences(log, REPLY)


def test_the_command_writes_cells_as_they_were_and_no_formula(file, cli):
    words = "find", file("log.csv", TEXT), REPLY, "--skip-untimed", "--out"
    titles = "occurrence,step,row,src,dst,time,amount,step_log,code\n"
    assert cli(*words, "-").stdout == titles + '0,0,6,ann,bob,5,10,"a\nb",2\n0,1,4,bob,ann,9,2.50,\'=1+1,007\n'
    assert cli(*words, "rows.parquet", "--per", "a").stderr == "1 occurrence\n"
    assert list(pd.read_parquet("rows.parquet").amount) == [10, 2.5]
    assert "must end in .csv" in cli(*words, "rows.png").stderr


def test_the_log_is_not_overwritten(file, cli):
    log = file("log.csv", TEXT)
    assert "one of the inputs" in cli("find", log, REPLY, "--skip-untimed", "--out", log).stderr
    assert log.read_text() == TEXT


def test_an_index_with_duplicates():
    frame = pd.DataFrame({"src": [1, 2], "dst": [2, 1], "time": [5, 9]}, index=[0, 0])
    with pytest.warns(cpsolve.InputWarning, match="index has duplicates"):
        assert list(occurrences(frame, REPLY).time) == [5, 9]


@pytest.mark.parametrize("motif", ["a>b b>", "a>>b", "a => b", "a > b", "a>b>c"])
def test_a_mistyped_motif_is_named_as_one(file, cli, motif):
    log = file("log.csv", TEXT)
    with pytest.raises(InputError, match="expected an event"):
        occurrences(log, motif, skip_untimed=True)
    assert "expected an event" in cli("find", log, motif, "--skip-untimed").stderr
