import io
import random
from itertools import combinations

import pytest

import cpsolve
from cpsolve import InputError


def read(content, format=None, **options):
    return cpsolve.read(io.StringIO(content), format, **options)


@pytest.mark.parametrize("order", ["start", "end"])
def test_intervals_against_the_definition(order):
    rng = random.Random(1)
    for _ in range(30):
        rows = [(f"r{i}", start := rng.randint(0, 20), start + rng.randint(0, 6)) for i in range(12)]
        graph = read("".join(f"{n},{a},{b}\n" for n, a, b in rows), "intervals", order=order)
        rows.sort(key=lambda row: row[1 if order == "start" else 2])
        edges = [(x[0], y[0]) for x, y in combinations(rows, 2) if x[1] <= y[2] and y[1] <= x[2]]
        assert (list(graph.vertices), list(graph.edges)) == ([row[0] for row in rows], edges)
        assert cpsolve.solve("osi", graph, cpsolve.read("0-2 1-2")).method == "shift"


def test_events_against_the_definition():
    rng = random.Random(1)
    for window in range(8):
        rows = [(row, rng.randrange(6), rng.randrange(6), rng.randrange(25)) for row in range(1, 31)]
        graph = read("".join(f"{a} {b} {t}\n" for _, a, b, t in rows), "events", window=window)
        rows.sort(key=lambda row: row[3])
        edges = [(x[0], y[0]) for x, y in combinations(rows, 2) if set(x[1:3]) & set(y[1:3]) and y[3] - x[3] <= window]
        assert (list(graph.vertices), list(graph.edges)) == ([row[0] for row in rows], edges)


@pytest.mark.parametrize(
    ("times", "options"),
    [
        (("0.7", "0.8", "0.95"), {"window": 0.1}),
        (("0,7", "0,8", "0,95"), {"window": "0.1"}),
        (("1,000", "1,100", "1,201"), {"window": 100, "decimal": "."}),
        (("1.000,5", "1.100,5", "1.201"), {"window": 100}),
        (("1700000000000000001", "1700000000000000002", "1700000000000000004"), {"window": 1}),
        (("2024-03-01 10:00", "2024-03-01T10:10:00", "2024-03-01 10:20:01"), {"window": "10m"}),
        (("2024-03-01T10:00Z", "2024-03-01T12:10+02:00", "2024-03-01T10:21Z"), {"window": 600}),
        (("11/03/2024", "12/03/2024", "14/03/2024"), {"window": "1d"}),
        (("03/11/2024", "03/12/2024", "03/14/2024"), {"window": "1d"}),
        (("03.04.2024", "04.04.2024", "06.04.2024"), {"window": "1d", "date_order": "dmy"}),
        (("1 Mar 2024", "March 2, 2024", "4 March 2024 1:00 PM"), {"window": "24h"}),
        (("9:50", "10:00", "10:10:01"), {"window": "10m"}),
    ],
)
def test_times_in_many_spellings(times, options):
    content = "Log export\nTime;Sender;Receiver;Kind;Size\n" + "".join(
        f"{time};a;b;mail;1\n" for time in reversed(times)
    )
    graph = read(content, **options)
    assert (graph.vertices, list(graph.edges), graph.labels) == ((3, 2, 1), [(3, 2)], ("mail",) * 3)


def test_columns():
    expected = [("e1", "e3")]
    assert list(read("id,participants,when\ne1,a;b,1\ne2,c,2\ne3,d;b,3\n", window=5).edges) == expected
    assert list(read("id,p,q,at,x\ne1,a,b,1,z\ne2,c,,2,z\ne3,d,b,3,z\n", window=5, columns="p,q,at").edges) == expected
    split_dates = "id,user,date,time\ne1,a,2024-01-01,23:59\ne2,a,2024-01-03,00:00\ne3,a,2024-01-02,00:01\n"
    assert list(read(split_dates, window="5m").edges) == expected
    assert list(read("Room,End,Task,Start\n1,5,a,1\n1,9,b,5\n").edges) == [("a", "b")]
    assert list(read("start,end,name\n1,5,a\n5,9,b\n").edges) == [("a", "b")]
    assert list(read("user,time\nZo\u00eb,1\nZoe\u0308,2\n", window=1).edges) == [(1, 2)]
    with pytest.warns(cpsolve.InputWarning, match=r"come from user; .*--sender user --receiver shop"):
        assert not read("user,shop,time\na,x,1\nb,x,1\n", window=1).edges
    for twin in ("Bob", "bob.", "\uff42\uff4f\uff42"):
        with pytest.warns(cpsolve.InputWarning, match=f"'{twin}' and 'bob' count as different"):
            assert not read(f"user,time\n{twin},1\nbob,1\n", window=1).edges
    assert list(read("who,x,y\na,1,5\nb,5,9\n", "intervals").edges) == [("a", "b")]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (
            "a,b,03/04/2024\n",
            {"window": 1},
            "line 1: '03/04/2024' could have the day or the month first; set date_order",
        ),
        ("a;b;1,234\n", {"window": 1}, "decimals or thousands; set decimal"),
        ("a,b,1\na,b,soon\na,b,2\n", {"window": 1}, "line 2: 'soon' is not a number like"),
        ("a,b,2024-02-28\na,b,2024-02-30\n", {"window": 1}, "line 2: '2024-02-30' is not a number or a whole date"),
        ("a,b,2024-01-01T00:00Z\na,b,2024-01-01T00:00\n", {"window": 1}, "time zone"),
        ("a b 2024-01-01 10:00\n", {"window": 1}, "cannot tell the time column"),
        ("from to time\na b 2024-01-01 10:00\n", {"window": 1}, "line 2: the row has 4 cells"),
        ("user,time\n,1\n", {"window": 1}, "no event has a participant"),
        ("start,end\n1,2\n", {}, "intervals or edges; set format"),
        ("name,start,end\na,1,2\nTotal,1,2\n", {}, "line 3: this looks like a row of totals"),
        ("buyer,item,shop,time\na,b,c,1\n", {"window": 1}, "cannot tell the participant columns"),
        ("participants,time\nAnn Lee,1\n", {"window": 1}, "set list_separator"),
        ("a,b,1\n", {"window": "soon"}, "length of time"),
        ("name,start,end\na,5,1\n", {}, "line 2: the interval ends before it starts"),
        ("name,start,end\na,5\n", {}, "line 2: column 3 .end. has no end"),
        ("a b 1\n" * 50_000, {"window": 1}, "edges are more than the limit .* use a smaller window"),
        ("1 2\n" * 50_000, {"format": "intervals"}, "edges are more than the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_tables(content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_college_messages(shared):
    graph = cpsolve.read(shared / "data/events/CollegeMsg.txt.gz", "events", window=600)
    assert (len(graph), len(graph.edges)) == (59_835, 173_975)
    assert cpsolve.count(graph, cpsolve.read("0-1 0-2 1-2")) == 809_023
    assert cpsolve.count(graph, cpsolve.read("0-1-2")) == 1_378_482
