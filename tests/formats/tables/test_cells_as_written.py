"""Quotes, colour codes and padded numbers in the cells of a table."""

import csv
import random
import warnings
from decimal import Decimal

import pyarrow as pa
import pytest

import cpsolve
from cpsolve import InputError, InputWarning
from cpsolve.formats.tables.load.quoting import split_cells

PATH = "motif:a>b b>c"


def test_rows_are_split_as_by_the_module_csv():
    rng = random.Random(0)
    for _ in range(3000):
        row = "".join(rng.choices('a,", ', k=rng.randint(1, 9)))
        first, *others = csv.reader([row + "\n", "next"], skipinitialspace=True)
        assert split_cells(row, ",") == (first if others else None)


@pytest.mark.parametrize("note", ["line\n" * 500 + "end", "x" * 200_000, 'a ""quote"", and\na comma'], ids=len)
def test_a_quoted_cell_has_any_length(file, note):
    log = file("a.csv", f'sender,receiver,time,note\na,b,1,"{note}"\nb,c,2,short\n')
    assert list(cpsolve.occurrences(log, PATH)["note"]) == [note.replace('""', '"'), "short"]


def test_a_quote_that_never_ends_is_named(file):
    with pytest.raises(InputError, match=r"line 2: .*quot.*--no-quoting"):
        cpsolve.read(file("a.csv", 'sender,receiver,time,note\na,b,1,"open\nb,c,2,x\n'), "events")


RAW = 'sender\treceiver\ttime\tagent\na\tb\t1\t"Mozilla\nb\tc\t2\twget\nc\td\t3\tbot"\nd\te\t4\tcurl\n'


def test_a_literal_quote_swallows_no_row_in_silence(file):
    with pytest.warns(InputWarning, match="quoting=False"):
        cpsolve.read(file("a.tsv", RAW), "events")
    with warnings.catch_warnings(action="error"):
        assert cpsolve.count(file("a.tsv", RAW), PATH, quoting=False) == 3
        assert cpsolve.count(file("a.tsv", RAW), PATH, quoting=True) == 0
        assert cpsolve.count(file("a.log", "#separator \\x09\n#fields\t" + RAW), PATH) == 3
    assert cpsolve.occurrences(file("a.tsv", RAW), PATH, quoting=False)["agent"][0] == '"Mozilla'


def test_written_rows_keep_their_colour_codes(cli, file):
    log = file("a.csv", "sender,receiver,time,note\na,b,1,\x1b[31mred\x1b[0m\nb,c,2,plain\n")
    assert cli("find", log, "a>b b>c", "--out", "found.csv").exit_code == 0
    assert "\x1b[31mred\x1b[0m" in log.with_name("found.csv").read_text()


def test_equal_numbers_of_different_types_are_one_participant():
    log = pa.table({"sender": [Decimal("2.00"), Decimal("1.00")], "receiver": [1, 3], "time": [1, 2]})
    assert cpsolve.count(log, PATH) == 1


@pytest.mark.parametrize("padded", ["00123", "+123"])
def test_a_padded_number_beside_the_plain_one_is_in_doubt(file, padded):
    with pytest.warns(InputWarning, match="'123' count as different participants"):
        assert cpsolve.count(file("a.csv", f"sender,receiver,time\n7,{padded},1\n123,8,2\n"), PATH) == 0


def test_a_field_of_a_struct_can_be_a_participant():
    ends = [{"ip": ip, "port": port} for port, ip in enumerate("xyyx")]
    log = pa.table({"source": ends[::2], "destination": ends[1::2], "time": [1, 2]})
    with pytest.warns(InputWarning, match="ip and port are taken together.*TITLE.ip"):
        assert cpsolve.count(log, "a>b b>a") == 0
    assert len(cpsolve.occurrences(log, "a>b b>a", sender="source.ip", receiver="destination.ip")) == 2
