import csv
from pathlib import Path

import pytest

import cpsolve
from cpsolve.experiment.similarities import from_pairs
from cpsolve.generate import generate_graph

PROTEINS = Path(__file__).parents[2] / "examples/proteins"


def table(path):
    return list(csv.reader(Path(path).read_text().splitlines()))


def test_the_nearest_only_agree_with_all_pairs_and_resume(cli):
    assert cli("matrix", PROTEINS, "--out", "all", "--time-limit", 60).exit_code == 0
    first = cli("matrix", PROTEINS, "--nearest", 2, "--out", "few", "--time-limit", 60)
    assert (first.exit_code, "not proved" in first.stdout) == (0, False)
    assert [row for row in table("few/nearest.csv") if row[1] != "2"] == table("all/nearest.csv")
    for few, full in zip(table("few/similarity.csv")[1:], table("all/similarity.csv")[1:], strict=True):
        assert sorted(filter(None, few[1:])) == sorted(full[1:])[-3:]
    assert (
        "6 runs (6 already stored)"
        in cli("matrix", PROTEINS, "--nearest", 2, "--out", "few", "--time-limit", 60).stdout
    )


@pytest.mark.parametrize("flags", [[], ["--nearest", 1]])
def test_unproved_entries_are_marked_in_every_output(cli, flags):
    Path("hard").mkdir()
    for seed in range(3):
        cpsolve.write(generate_graph("random", seed, n=70), f"hard/{seed}.edges")
    outcome = cli("matrix", "hard", "--time-limit", 0.1, *flags)
    assert outcome.stdout.count("not proved") == Path("results/hard/report.html").read_text().count("not proved") == 3
    assert [row[-1] for row in table("results/hard/nearest.csv")] == ["proved", "False", "False", "False"]
    similarities, marks = (table(f"results/hard/{name}.csv")[1:] for name in ("similarity", "proved"))
    for a in range(3):
        expected = ["" if not cell else str(a == b) for b, cell in enumerate(similarities[a][1:])]
        assert marks[a][1:] == expected


def test_a_proved_pair_is_no_proved_neighbour_while_another_may_beat_it():
    def row(host, pattern, value, bound):
        sizes = {"host_edges": 10, "pattern_edges": 10, "parameters": {"host": host, "pattern": pattern}}
        return {"problem": "mcos", "similarity": 2 * value / 20, "bound": bound, **sizes}

    found = from_pairs("", [row("a", "b", 7, 7), row("a", "c", 3, 8), row("b", "c", 2, 7)])
    assert [(entry.neighbour, entry.proved) for entry in found.neighbours] == [("b", False), ("a", True), ("a", False)]


@pytest.mark.parametrize("line", ['methods = ["cpsat"]', 'problems = ["osi"]', "k = 3"])
def test_nearest_refuses_what_it_would_ignore(cli, file, line):
    config = file("a.toml", f'problems = ["mcos"]\n[[instances]]\nfolder = "{PROTEINS}"\nnearest = 1\n{line}\n')
    assert "a.toml, line 4: nearest must go with mcos or mcois" in cli("run", config, "--dry-run").stderr
