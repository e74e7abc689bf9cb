"""An experiment never loses a file of the user's."""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_run_removes_its_own_outdated_files_and_no_others(cli, file, tmp_path):
    own = [file(f"out/{name}", "mine") for name in ("nearest.csv", "proved.csv", "similarity-old.csv")]
    for name in ("first", "second"):
        group = f'[[instances]]\nname = "{name}"\nfamily = "random"\nparameters = {{ n = [4, 5] }}\n'
        cli("run", file("run.toml", f'problems = ["osi"]\n{group}'), "--out", "out", "--jobs", "1")
    assert [path.read_text() for path in own] == ["mine"] * 3
    assert {path.name for path in tmp_path.glob("out/plots/scaling*")} == {"scaling-second.png", "scaling-second.pdf"}


def test_own_and_edited_files_are_kept(cli, file, tmp_path):
    out = tmp_path / "out"
    for name in ("nearest.csv", "nearest.kept-1.csv", "report.html", "plots/cactus.png"):
        file(f"out/{name}", name)
    done = cli("matrix", EXAMPLES / "rna", "--out", out)
    assert (done.exit_code, done.stderr.count("it is kept as")) == (0, 3)
    kept = {"nearest.kept-1.csv": "nearest.kept-1.csv", "nearest.kept-2.csv": "nearest.csv"}
    kept |= {"report.kept-1.html": "report.html", "cactus.kept-1.png": "plots/cactus.png"}
    assert {path.name: path.read_text() for path in out.rglob("*.kept-*")} == kept
    assert (out / "nearest.csv").read_text().count("knotted") == 2

    file("out/proved.csv", "edited")
    done = cli("run", EXAMPLES / "experiment.toml", "--out", out, "--jobs", 1)
    assert (done.exit_code, "it is kept as" in done.stderr) == (0, False)
    assert ((out / "proved.csv").read_text(), (out / "similarity.csv").exists()) == ("edited", False)


@pytest.mark.parametrize("name", ["results.csv", "nearest.csv"])
def test_an_input_is_never_an_output(cli, file, name):
    graphs = [file(f"graphs/{own}", "0,1\n1,2\n") for own in (name, "other.csv")]
    done = cli("matrix", "graphs", "--out", "graphs")
    assert (done.exit_code, "one of the inputs" in done.stderr) == (2, True)
    assert {path: path.read_text() for path in graphs[0].parent.iterdir()} == dict.fromkeys(graphs, "0,1\n1,2\n")


def test_the_results_of_another_program_are_left_alone(cli, file):
    theirs = file("out/results.jsonl", '{"loss": 0.5}\nand a note')
    done = cli("run", EXAMPLES / "experiment.toml", "--out", "out")
    assert (done.exit_code, "holds no results of cpsolve" in done.stderr) == (2, True)
    assert theirs.read_text() == '{"loss": 0.5}\nand a note'


@pytest.mark.parametrize(
    ("loop", "words", "cause"),
    [
        ("loop", ("matrix", "loop"), "no such folder"),
        ("loop", ("matrix", EXAMPLES / "rna", "--out", "loop"), "loop of symbolic links"),
        ("plots", ("matrix", EXAMPLES / "rna", "--out", "."), "it is no folder"),
    ],
)
def test_a_folder_that_is_a_loop_of_links(cli, tmp_path, loop, words, cause):
    (tmp_path / loop).symlink_to(loop)
    done = cli(*words)
    assert (done.exit_code, cause in done.stderr) == (2, True)
