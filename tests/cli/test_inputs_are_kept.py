"""No command loses a file that it reads, whichever of its outputs is given that file's name."""

import shutil
import warnings
from itertools import product
from pathlib import Path

import click
import pandas as pd
import pytest

import cpsolve
from cpsolve.cli.app import app

EXAMPLES = Path(__file__).parents[2] / "examples"
EDGES, ORDER, LOG = "a,b,0.5\nb,c,2\na,c,3\n", "c\nb\na\n", "from,to,time\nx,y,1\ny,x,2\n"
PAIR = "{host} {pattern} --order {order} --format edges"
STRUCTURES = "{structure} {other_structure} --format pdb"
# For each command that writes: its words, with its inputs in braces, and its outputs with the suffix that each needs.
CALLS = {
    "solve": [
        (f"mcos {PAIR}", {"--certificate": ".cert", "--plot": ".svg"}),
        (f"mcos {STRUCTURES}", {"--fasta": ".fasta", "--superpose": ".cif"}),
        ("mcos {rna} {other_rna} --format dot-bracket", {"--fasta": ".fasta"}),
    ],
    "find": [("{log} {motif} --host-format events", {"--out": ".csv"})],
    "order": [("{host} --order {order} --format edges --avoid {avoided}", {"--out": ".edges"})],
    "convert": [("{host} --order {order} --format edges", {"out": ".csv"}), ("{log} --window 1h", {"out": ".csv"})],
    "model": [(f"mcos {PAIR}", {"out": ".lp"})],
}
CONTENTS = {
    "host": EDGES, "pattern": EDGES, "order": ORDER, "log": LOG, "motif": "motif:a>b b>a", "avoided": "0 3\n1 2\n",
    "structure": (EXAMPLES / "proteins/bundle-a.pdb").read_text(), "rna": "GGAACC\n((..))\n",
    "other_structure": (EXAMPLES / "proteins/bundle-b.pdb").read_text(), "other_rna": "GAAC\n(..)\n",
}  # fmt: skip
CASES = [
    (command, words, output, suffix, role)
    for command, calls in CALLS.items()
    for words, outputs in calls
    for (output, suffix), role in product(outputs.items(), CONTENTS)
    if f"{{{role}}}" in words
]
INPUT_PATHS = {"folder", "config", "certificate", "file"}  # arguments of the type Path that are only read


def holders(folder, content):
    return sorted(path.name for path in folder.rglob("*") if path.is_file() and path.read_bytes() == content)


def test_the_cases_cover_every_output_of_every_command():
    found = {
        (name, parameter.opts[0])
        for name, command in app.commands.items()
        for parameter in command.params
        if "out" in parameter.name.split("_")
        or (
            isinstance(parameter.type, click.Path)
            and (parameter.opts[0][0] == "-" or parameter.name not in INPUT_PATHS)
        )
    }
    elsewhere = {("generate", "--out"), ("generate", "--pattern-out"), ("run", "--out"), ("matrix", "--out")}
    elsewhere |= {("solve", "--checkpoint"), ("find", "--checkpoint")}  # a store only appends to a file of its own
    assert found == {(command, output) for command, _, output, _, _ in CASES} | elsewhere  # generate reads nothing


@pytest.mark.parametrize(("command", "words", "output", "suffix", "role"), CASES)
@pytest.mark.parametrize("alias", ["name", "link"])
def test_every_input_as_every_output(cli, file, tmp_path, command, words, output, suffix, role, alias):
    names = {name: f"{name}{suffix if name == role else '.txt'}" for name in CONTENTS}
    for name, content in CONTENTS.items():
        file(names[name], content + "\n" * (name == role))
    (tmp_path / f"link{suffix}").symlink_to(names[role])
    target = names[role] if alias == "name" else f"link{suffix}"
    done = cli(command, *words.format(**names).split(), *[output] * output.startswith("-"), target)
    kept = holders(tmp_path, CONTENTS[role].encode() + b"\n")
    if command in ("solve", "find") and role != "order":
        assert (done.exit_code, "one of the inputs" in done.stderr, names[role] in kept) == (2, True, True)
    else:
        assert (done.exit_code, kept) == (0, [f"{role}.kept-1{suffix}"]), done.stderr
        assert f"it is one of the inputs, so it is kept as {kept[0]}" in done.stderr


@pytest.mark.parametrize(
    "words", ["convert - in.csv", "solve mcos - 0-1 --certificate in.csv", "convert /dev/stdin in.csv"]
)
def test_a_redirected_standard_input(spawn, file, tmp_path, words):
    with file("in.csv", "1,2,0.5\n").open() as stdin:
        process = spawn("-m", "cpsolve", *words.split(), stdin=stdin)
        assert "kept as in.kept-1.csv" in process.communicate()[1]
    assert (process.returncode, holders(tmp_path, b"1,2,0.5\n")) == (0, ["in.kept-1.csv"])


def test_a_part_of_a_folder_of_parquet_files(cli, file, tmp_path):
    pd.read_csv(file("log/_all.csv", LOG)).to_parquet(part := tmp_path / "log/a.parquet")
    original, done = part.read_bytes(), cli("find", "log", "a>b b>a", "--out", part)
    assert (done.exit_code, holders(tmp_path, original)) == (0, ["a.kept-1.parquet"])
    assert "which is read as one table" in done.stderr


@pytest.mark.parametrize(
    "name", ["results.csv", "summary.tex", "plots/cactus.pdf", "results.jsonl", ".written", ".lock"]
)
@pytest.mark.parametrize("role", ["config", "order", "host"])
def test_every_input_of_an_experiment_as_each_of_its_files(cli, file, tmp_path, monkeypatch, name, role):
    monkeypatch.setattr(
        "cpsolve.experiment.runner.run_locally",
        lambda jobs, _: ((job, {"status": "error", "reason": ""}) for job in jobs),
    )
    paths = {"config": "c.toml", "order": "order.txt", "host": "host.txt"} | {role: f"out/{name}"}
    group = (
        f'host = "{tmp_path / paths["host"]}"\npattern = "{file("pattern.txt", EDGES)}"\nread.order = '
        f'"{tmp_path / paths["order"]}"'
    )
    contents = {"config": f'problems = ["osi"]\n[[instances]]\n{group}', "order": ORDER, "host": EDGES + "\n"}
    (tmp_path / "out/plots").mkdir(parents=True)
    for own, path in paths.items():
        file(path, contents[own])
    assert cli("run", paths["config"], "--out", "out").exit_code in (0, 2)
    shutil.rmtree("out/configs", ignore_errors=True)
    assert len(holders(tmp_path, contents[role].encode())) == 1


@pytest.mark.parametrize("theirs", ['{"loss": 0.5}\nand a note', '{"version": 1, "key": "a", "status": "ok"}', "note"])
def test_the_results_of_another_program_beside_a_folder_of_configs(cli, file, theirs):
    results = file("out/results.jsonl", theirs)
    file("out/configs/model.yaml", "")
    done = cli("run", EXAMPLES / "experiment.toml", "--out", "out")
    assert (done.exit_code, "holds no results of cpsolve" in done.stderr, results.read_text()) == (2, True, theirs)


def test_a_program_may_update_its_own_file(file):
    path = file("a.edges", "1 2\n")
    with warnings.catch_warnings(action="error"):
        cpsolve.write(cpsolve.read(path), path)
    assert [other.name for other in path.parent.iterdir()] == ["a.edges"]


def test_a_filter_does_not_read_its_own_output(file, spawn):
    with file("graphs.g6", "Bg\n").open("a") as appended:
        process = spawn("-m", "cpsolve", "filter", "graphs.g6", "--contain", "0-1", stdout=appended)
        assert "it is the output too" in process.communicate()[1]
