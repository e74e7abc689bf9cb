"""A guess that has a rival gives one warning, whose options can be pasted. What is stated is not guessed."""

import json
import warnings

import pytest

import cpsolve
from tests.formats.offers import offered_flags, offered_readings

HOUR = {"window": "1h"}


@pytest.mark.parametrize(
    ("content", "options", "taken", "rival"),
    [
        ("0,5,6\n1,6,9\n2,5,9\n", {}, "0-5 1-6 2-5", "5-6 5-9 6-9"),
        ("4 2\n0 1\n1 2\n", {}, "0-1 1-2 2-4", "0-1 1-2"),
        ("0,1\n1,2\n", {}, "0-1 1-2", "1-2"),
        ("0,1,2\n7,9,0.5\n", {}, "7-9", "0-1 7-9"),
        ("a binds b\nb binds c\n", {"order": "natural"}, "a-b b-c", "a-binds b-binds"),
        ("user,time\nann,11.50\nann,11.02\n", {"window": "5m"}, "2-1", ""),
        ("user,time\nann,45000.25\nann,45000.75\n", HOUR, "1-2", ""),
        ("user,time\nann,20260131\nann,20260201\n", {"window": 100}, "1-2", ""),
        ("user,time\nann,26-03-13 09:00\nann,26-03-14 09:00\n", {"window": "1d"}, "1-2", ""),
        ("user,created at,timestamp\nann,2026-01-01,2026-05-01\nann,2026-02-01,2026-05-01\n", HOUR, "1-2", ""),
        ("sender,receiver,src ip,dst ip,time\na,b,x,y,1\nb,c,z,w,2\n", {"window": 5}, "1-2", ""),
        ("time,user,username\n1,U1,ann\n2,U1,anna\n", {"window": 5}, "1-2", ""),
        ("user name,time,source ip,recipient account\nann,1,p,x\nbob,2,q,x\n", {"window": 5}, "1-2", ""),
        ("date,time,user\n2026-03-13,930,a\n2026-03-14,930,a\n", {"window": 5}, "1-2", ""),
        ("sender,receiver,time\nann,null,1\nbob,null,2\n", {"window": 5}, "", "1-2"),
    ],
)
def test_each_offered_reading_can_be_pasted(file, cli, content, options, taken, rival):
    path = file("table.txt", content)
    with pytest.warns(cpsolve.InputWarning) as caught:
        guessed = cpsolve.read(path, **options)
    (message,) = (warning.message for warning in caught)
    with warnings.catch_warnings(action="error"):
        first, second = (cpsolve.read(path, **options, **stated) for stated in offered_readings(message)[:2])
    assert [" ".join(f"{a}-{b}" for a, b in graph.edges) for graph in (guessed, first, second)] == [taken, taken, rival]
    given = [word for name, value in options.items() for word in (f"--{name}", value)]
    for flags, graph in zip(offered_flags(message), (first, second), strict=False):
        done = cli("convert", path, "out.json", *given, *flags)
        assert "warning" not in done.stderr
        assert len(json.loads((path.parent / "out.json").read_text())["edges"]) == len(graph.edges)


@pytest.mark.parametrize(
    "titles",
    [
        "sender,receiver,amount,timestamp",
        "payer,payee,amount,date",
        "srcip,dstip,dstport,ts",
        "From Account,To Account,Amount Paid,Timestamp",
        "caller_id,callee_id,duration,call_time",
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_standard_layouts_get_no_warning_in_either_order(file, titles, step):
    rows = [titles.split(","), *([a, b, "7", f"2026-03-13 09:0{n}"] for n, (a, b) in enumerate(["pq", "qr", "rp"]))]
    path = file("log.csv", "".join(",".join(row[::step]) + "\n" for row in rows))
    with warnings.catch_warnings(action="error"):
        assert cpsolve.solve("osi", path, "motif:a>b b>c c>a", max_duration="2m").participants["a"] == "p"


def test_what_is_stated_overrules_every_title(file):
    path = file("log.csv", "sender,receiver,time,kind,id\nx,13|03|26,p,q,e1\ny,14|03|26,q,p,e2\n")
    roles = {"sender": "kind", "receiver": 3, "time": "receiver", "kind": "id", "id": "sender"}
    with warnings.catch_warnings(action="error"):
        log = cpsolve.read(path, time_format="%d|%m|%y", **roles)
        (found,) = cpsolve.embeddings(log, "motif:a>b:e1 b>a:e2", max_duration="1d")
    assert (found, found.participants) == ({0: "x", 1: "y"}, {"a": "q", "b": "p"})


def test_a_duration_with_a_unit_asks_about_an_assumed_unit(file):
    log = cpsolve.read(file("log.csv", "user,time\nann,1\nann,3\n"), "events")
    with warnings.catch_warnings(action="error"):
        assert cpsolve.count(log, "motif:a a", max_duration=2) == 1
    with pytest.warns(cpsolve.InputWarning, match="assumed: times in seconds.*--time-unit d"):
        assert cpsolve.count(log, "motif:a a", max_duration="1h") == 1


def test_a_config_is_offered_its_own_keys(file, cli):
    file("log.csv", "user,shop,time\na,x,1\nb,x,1\n")
    file("edge.txt", "0 1\n")
    group = 'host = "log.csv"\npattern = "edge.txt"\nhost_read.window = 1\n'
    config = f'problems = ["osi"]\nmethods = ["auto"]\n[[instances]]\n{group}'
    assert 'or read.sender = "user", read.receiver = "shop"' in cli("run", file("run.toml", config)).stderr


W3C = "#Fields: date time s-ip c-ip cs(User-Agent)\n2026-03-13 09:00:00 p q Mozilla/4.0+(compatible;+Win32)\n"


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("person,person2,time\na,b,1\n", "person, person2 and time"),
        (W3C, "c-ip, s-ip and date + time"),
        ("Date,Time,user\n20081109,235959,a\n20081110,000001,a\n", "user and Date + Time"),
        ("timestamp,src_ip,dst_ip,expires\n2026-03-13 09:00,p,q,2027-01-01 08:00\n", "src_ip, dst_ip and timestamp"),
        ("timestamp,src,dst,zone\n2026-03-13 09:00Z,p,q,us-east1\n2026-03-13 09:01Z,p,q,eu-west2\n", "and timestamp"),
    ],
)
def test_logs_of_common_programs(file, content, columns):
    with warnings.catch_warnings(action="error"):
        assert f"{columns};" in cpsolve.read(file("log.txt", content), "events").reading


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ('src,dst,time,note\na,b,1,"oops\nb,c,2,x\nc,d,3,"y"\n', "line 2: a quoted cell runs over lines"),
        ("time,src,dst,port,size\n1,a,b,80,5\n2,a", "line 3: the last row is short"),
        ("src,dst,time\na,b,1\n" + "a,,2\n" * 5, "5 rows without a dst"),
        ("".join(f"{7 * n},{n},1\n" for n in range(9)), "hardly varies"),
    ],
)
def test_rows_that_may_be_lost_are_warned_of(file, content, remark):
    with pytest.warns(cpsolve.InputWarning, match=remark):
        cpsolve.read(file("log.txt", content), "events")


def test_a_log_whose_columns_change_is_refused(file):
    assert len(cpsolve.read(file("log.txt", W3C * 2), "events")) == 2
    with pytest.raises(cpsolve.InputError, match="line 3: the columns change"):
        cpsolve.read(file("log.txt", W3C + W3C.replace("s-ip c-ip", "c-ip s-ip")), "events")


@pytest.mark.parametrize("name", ["p{}", "a{}", "{}a", "mon{}", "12-03-2{}", "Mar {}", "1{}:30"])
@pytest.mark.parametrize("titles", ["sender,receiver", "user,customer"])
def test_names_that_look_like_times(file, name, titles):
    path = file("log.csv", f"{titles},time\n" + "".join(f"{name.format(n + 1)},hub,{n}\n" for n in range(5)))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert "and time; 5 events, 6 participants" in cpsolve.read(path, "events").reading
    assert len(caught) == (titles == "user,customer")
