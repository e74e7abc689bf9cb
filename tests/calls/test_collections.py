"""A file with several records is a collection for `nearest` and `matrix`."""

import csv
from pathlib import Path

import pytest

import cpsolve
from cpsolve import InputError, InputWarning, nearest

RNAS = ">one first\nGGGAAACCC\n(((...)))\n>two\nGCAAAGCAGCAAAGC\n((...)).((...))\n>three\nGAAAC\n(...)\n"
GRAPHS = "t # 7\nv 0 a\nv 1 a\ne 0 1\nt # 9\nv 0 a\nv 1 a\nv 2 a\ne 0 1\ne 1 2\n"
ALIGNMENT = "# STOCKHOLM 1.0\nshort G-AAA-C\nlong  GGAAACC\n#=GC SS_cons <<...>>\n//\n"
# name: content, a query, and the record that equals it
FILES = {
    "a.dbn": (RNAS, "((...)).((...))", "two"),
    "a.g6": ("A_\nBg\nBw\n", "0-1 1-2", "2"),
    "a.txt": (GRAPHS, "0-1 1-2", "9"),
    "a.sto": (ALIGNMENT, "((...))", "long"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_record_is_compared(file, name):
    content, query, record = FILES[name]
    path = file(f"folder/{name}", content)
    for graphs, expected in ((path, record), (path.parent, f"{name}:{record}")):
        (hit,) = nearest(query, graphs)
        assert (hit.name, hit.similarity) == (expected, 1)


def test_a_record_as_the_query_is_left_out(file):
    path = file("a.dbn", RNAS)
    assert [hit.name for hit in nearest(path, path, top=3, model=2)] == ["one", "three"]


def test_a_faulty_record_spoils_no_other(file):
    path = file("a.dbn", RNAS.replace("(((...)))", "(((...))."))
    with pytest.warns(InputWarning, match="skipped .*line 3"):
        found = nearest("(...)", path)
    assert ([hit.name for hit in found], list(found.skipped)) == (["three"], ["one"])
    with pytest.raises(InputError, match="no other record"):
        nearest(*[file("b.dbn", "(...)\n")] * 2)


def test_the_matrix_of_one_file(cli, file):
    assert cli("matrix", file("a.dbn", RNAS), "--out", "out").exit_code == 0
    (path,) = Path("out").glob("*similarit*.csv")
    (_, *names), *rows = csv.reader(path.read_text().splitlines())
    assert sorted(names) == ["one", "three", "two"]
    value = {(row[0], name): float(cell) for row in rows for name, cell in zip(names, row[1:], strict=True)}
    assert value["one", "three"] == cpsolve.solve("mcos", "(((...)))", "(...)").similarity


@pytest.mark.parametrize(("common", "size"), [(5, 7), (1, 3), (2, 3), (7, 10)])
def test_a_hit_at_the_least_similarity_is_kept(common, size):
    query, other = (cpsolve.OrderedGraph(n + 1, [(at, at + 1) for at in range(n)]) for n in (size, common))
    assert len(nearest(query, {"other": other}, by="query", min_similarity=common / size)) == 1
    assert len(nearest(query, {"other": other}, by="query", min_similarity=common / size + 1e-12)) == 0
