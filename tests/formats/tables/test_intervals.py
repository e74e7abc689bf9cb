"""Groups and half-open intervals, against the definition, and BED in the forms that programs write."""

import io
import random
import warnings
from itertools import combinations

import pytest

import cpsolve
from cpsolve import InputError, InputWarning


def joined(graph):
    return sorted(tuple(sorted(edge)) for edge in graph.edges)


@pytest.mark.parametrize("order", ["start", "end"])
@pytest.mark.parametrize("half_open", [False, True])
def test_against_the_definition(order, half_open):
    rng = random.Random(order)
    for _ in range(40):
        rows = [(rng.choice("ab"), *sorted(rng.choices(range(8), k=2))) for _ in range(rng.randint(1, 9))]
        text = "name,room,start,end\n" + "".join(f"n{at},{room},{a},{b}\n" for at, (room, a, b) in enumerate(rows))
        points = [{(room, at) for at in range(start, end + (not half_open))} for room, start, end in rows]
        graph = cpsolve.read(io.StringIO(text), group="room", half_open=half_open, order=order)
        assert joined(graph) == [
            (f"n{a}", f"n{b}") for a, b in combinations(range(len(rows)), 2) if points[a] & points[b]
        ]
        assert cpsolve.classify(graph).problems["osi"].method == "shift"


ROWS = "chr2\t0\t100\tc\nchr10\t50\t60\td\nchr2\t100\t200\ta\nchr2\t150\t160\tb\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.bed", ROWS),
        ("a.txt", ROWS),
        ("a.bed", ROWS.replace("chr", "")),
        ("a.bed", ROWS.replace("\t", " ")),
        ("a.bed", "#chrom\tchromStart\tchromEnd\tname\n" + ROWS),
        ("a.txt", 'browser position chr2:1-200\ntrack name="my peaks" useScore=1\n' + ROWS),
        ("a.narrowPeak", ROWS.replace("\n", "\t0\t.\t1.5\t-1\t-1\t5\n")),
        ("a.csv", "chrom,chromStart,chromEnd,name\n" + ROWS.replace("\t", ",")),
    ],
)
def test_bed_is_half_open_and_keeps_chromosomes_apart(file, name, content):
    with warnings.catch_warnings(action="error"):
        graph = cpsolve.read(file(name, content))
    assert (list(graph.vertices), joined(graph)) == (["c", "a", "b", "d"], [("a", "b")])


@pytest.mark.parametrize("title", ["chrom", "Chromosome", "seqnames", "chr"])
def test_a_chromosome_is_a_group_and_touching_intervals_are_in_doubt(file, title):
    path = file("a.csv", f"{title},start,end,name\n" + ROWS.replace("\t", ","))
    with pytest.warns(InputWarning, match="only touch are joined.*--half-open"):
        assert joined(cpsolve.read(path)) == [("a", "b"), ("a", "c")]
    assert joined(cpsolve.read(path, half_open=True)) == [("a", "b")]
    assert joined(cpsolve.read(path, half_open=True, group="")) == [("a", "b"), ("c", "d")]


def test_positions_are_never_taken_for_dates(file):
    graph = cpsolve.read(file("a.bed", "chr1\t20240131\t20240201\nchr1\t20240150\t20240160\n"))
    assert (list(graph.times), len(graph.edges)) == ([20240131, 20240150], 1)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("chr1\t5\n", {"format": "bed"}, "needs a chromosome, a start and an end"),
        ("chr1\t1\t2\nchr1\t9\t5\n", {"format": "bed"}, "line 2: the interval ends before it starts"),
        ("room,start,end\na,1,2\n,1,2\n", {"group": "room"}, "line 3: room is empty"),
        ("room,start,end\na,1,2\n", {"group": "start"}, "both the group and a bound"),
    ],
)
def test_refusals(content, options, cause):
    with pytest.raises(InputError, match=cause):
        cpsolve.read(io.StringIO(content), **options)
