from importlib.util import find_spec
from pathlib import Path

import pytest

import cpsolve
from cpsolve import InputError
from cpsolve.experiment.config import ConfigFile
from cpsolve.experiment.plan import plan

GOOD = """version = 1
problems = ["mcos"]
methods = ["auto", "search"]
time_limit = 5

[[instances]]
family = "random"
parameters = { n = 5 }

[[instances]]
family = "pathwidth"
parameters = { n = [5, 6], width = 2 }
seeds = 3
"""


def test_a_grid_expands_to_distinct_runs(file):
    jobs = plan(ConfigFile.load(file("a.toml", GOOD.encode("utf-16"))))
    assert len({job.key for job in jobs}) == len(jobs) == 2 * (1 + 2 * 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time_limit", "time_limt", "line 4: unknown key 'time_limt'; did you mean 'time_limit'"),
        ("seeds", "seed", "line 13: unknown key 'seed'; did you mean 'seeds'"),
        ('"search"', '"serach"', "line 3: unknown method 'serach'; did you mean 'search'"),
        ('"mcos"', '"mcs"', "line 2: problems: unknown problem 'mcs'"),
        ("limit = 5", "limit = -5", "line 4: time_limit: Input should be greater than 0"),
        ("limit = 5", "limit = ", "line 4: Invalid value"),
        ("version = 1", "version = 2", "line 1: version 2 needs a newer cpsolve"),
        (" width", " widht", "line 12: unknown pathwidth parameter 'widht'"),
        ("[5, 6]", "[5, -6]", "line 12: n must be a whole number"),
        ('"pathwidth"', '"pathwith"', "line 10: unknown family 'pathwith'"),
        ("seeds = 3", 'folder = "x"', "line 10: .*give either family"),
        ("seeds = 3", 'glob = "x"', "glob does not go with family"),
        ('problems = ["mcos"]', "", "problems is missing"),
        (
            'family = "random"\nparameters = { n = 5 }',
            'host = "a.txt"\npattern = "b.txt"',
            "line 6: .*no such file",
        ),
        ('family = "random"\nparameters = { n = 5 }', 'folder = "${NOT_SET_ANYWHERE}"', "NOT_SET_ANYWHERE is not set"),
    ],
)
def test_faults_are_found_before_anything_runs(file, old, new, message):
    with pytest.raises(InputError, match=message):
        plan(ConfigFile.load(file("a.toml", GOOD.replace(old, new))))


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("experiments/*.toml")), ids=lambda path: path.stem
)
def test_shipped_configs_have_work_to_list(cli, path):
    if 'solver = "highs"' in path.read_text() and not find_spec("highspy"):
        pytest.skip("the config needs the extra highs")
    outcome = cli("run", path, "--dry-run")
    assert outcome.exit_code == 0
    assert outcome.stdout.splitlines()[-1].startswith(f"{len(outcome.stdout.splitlines()) - 1:,} runs")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('version = "1"', "line 1: version must be the number 1, not '1'"),
        ("version = 0", "version must be the number 1"),
        ("title = " + "[" * 5000, "nested too deeply"),
        ("[[instances]]\nparameters" + ".a" * 3000 + " = 1", "nested too deeply"),
        ("seed = " + "9" * 5000, "too long"),
        (
            'problems = ["osi", "oisi", "mcos"]\nmethods = ["auto", "cpsat"]\n'
            '[[instances]]\nfamily = "random"\nseeds = 1000000\nparameters.n = 5',
            "6,000,000 runs, more than the limit",
        ),
        (
            'problems = ["osi"]\n[[instances]]\nhost = "log.csv"\npattern = "log.csv"',
            "log.csv: events need a read.window",
        ),
    ],
    ids=range(7),
)
def test_faults_get_one_line_without_flags(cli, file, text, message):
    file("log.csv", "case,activity,time\n1,pay,2026-01-01 10:00\n")
    done = cli("run", file("c.toml", text), "--dry-run")
    assert (done.exit_code, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
    assert "--" not in done.stderr


def test_warnings_name_keys_too(cli, file):
    file("g.txt", "# directed\n1 2\n")
    config = file("c.toml", 'problems = ["osi"]\n[[instances]]\nhost = "g.txt"\npattern = "g.txt"')
    assert (
        cli("run", config, "--dry-run")
        .stderr.splitlines()[0]
        .endswith("set read.directed = false or read.directed = true")
    )


@pytest.mark.parametrize(
    ("group", "cause"),
    [
        ('family = "random"\nparameters.n = 4\nproblems = ["osi"]\nk = 2', "k must not be set"),
        ('family = "random"\nparameters.n = []', "n must have at least one value"),
        ('family = "random"\nparameters.n = 4\nexpect = "maybe"', "expect must be"),
        ('family = "planted"\nparameters = { n = 4, k = 2 }\npattern_parameters.n = 2', "makes its own pattern"),
        ('folder = "two"\nnearest = 1\ncross_check = true', "cross_check must not go with nearest"),
        ('folder = "two"\nnearest = 1\nhost_ordering = "interval"', "host_ordering must not go with nearest"),
        ('folder = "two"\nmatch_labels = true', "needs labels"),
        ('folder = "two"\nmatch_edge_labels = true', "needs edge labels"),
        ('folder = "two"\nglob = "a*"', "at least two files"),
        ('folder = "two"\n[peers.cpsat]\nfile = "x.py"', "has the name of a method"),
    ],
)
def test_groups_that_make_no_sense(file, group, cause):
    for name in "ab":
        file(f"two/{name}.txt", "1 2\n")
    with pytest.raises(InputError, match=cause):
        plan(ConfigFile.load(file("a.toml", f'problems = ["mcos"]\n[[instances]]\n{group}\n')))


def test_a_group_takes_every_restriction(file, tmp_path):
    file("host.typed", "0-1 1-2 2-3 3-4"), file("pattern.typed", "0-1")
    group = {"host": tmp_path / "host.typed", "pattern": tmp_path / "pattern.typed", "problems": ["osi"]}
    restrictions = [{"pins": {0: 2}}, {"candidates": {"1": ["2"]}}, {"max_span": 0}]
    config = {"instances": [group | one for one in restrictions], "cross_check": True}
    rows = cpsolve.experiment.run_experiment(config, tmp_path / "out", jobs=1).rows
    assert [row["mapping"] for row in rows] == [{"0": 2, "1": 3}, {"0": 1, "1": 2}, None]
    for wrong, cause in (
        ({"pins": {0: 9}}, "9 is not a vertex of the host"),
        ({"candidates": {0: 1}}, "must be a list"),
    ):
        with pytest.raises(cpsolve.InputError, match=cause):
            cpsolve.experiment.run_experiment({"instances": [group | wrong]}, tmp_path / "out")


def test_a_folder_is_searched_both_ways_and_an_unused_variant_is_named(file, tmp_path):
    file("graphs/a.typed", "0-1"), file("graphs/b.typed", "0-1-2")
    config = {"instances": [{"folder": tmp_path / "graphs", "problems": ["osi", "mcos"]}]}
    with pytest.warns(cpsolve.InputWarning, match="spare is named as a variant"):
        found = cpsolve.experiment.run_experiment(
            config | {"variants": {"spare": {"method": "shift"}}}, tmp_path / "out", 1
        )
    assert [(row["instance"], row["status"]) for row in found.rows] == [
        ("a ~ b", "no"),
        ("a ~ b", "optimal"),
        ("b ~ a", "yes"),
    ]
