"""Roles that the user states only in part, and columns whose numbers name different things."""

import pytest

import cpsolve
from cpsolve import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error::cpsolve.InputWarning")


@pytest.mark.parametrize("stated", [{"sender": "payer"}, {"receiver": "payee"}])
def test_one_stated_end_takes_the_other_from_its_title(file, stated):
    log = file("log.csv", "payee,payer,time\nbob,ann,1\ncy,ann,2\n")
    assert [cpsolve.count(log, motif, **stated) for motif in ("a>b a>c", "b>a c>a")] == [1, 0]


def test_one_stated_end_without_a_partner(file):
    with pytest.raises(InputError, match="set both sender"):
        cpsolve.count(file("log.csv", "foo,bar,baz,time\nann,bob,cy,1\n"), "a>b", sender="foo")


def test_numbers_of_two_kinds_are_kept_apart_on_request(file):
    log, ends = file("log.csv", "card_id,shop_id,time\n1,2,1\n2,1,2\n"), {"sender": "card_id", "receiver": "shop_id"}
    with pytest.warns(InputWarning, match="taken as one participant"):
        assert cpsolve.count(log, "a>b b>a", **ends) == 1
    assert [cpsolve.count(log, motif, bipartite=True, **ends) for motif in ("a>b b>a", "a>b c>d")] == [0, 1]


def test_intervals_by_listed_columns(file):
    path = file("rooms.csv", "b,who,a\n4,x,1\n6,y,3\n9,z,7\n")
    assert list(cpsolve.read(path, "intervals", columns="who,a,b").edges) == [("x", "y")]
    with pytest.raises(InputError, match="name,start,end or start,end"):
        cpsolve.read(path, "intervals", columns="a")
