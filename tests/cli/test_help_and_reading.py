"""What the commands say about themselves and about their input."""

import json
import os
import pty
import shlex
import shutil
from pathlib import Path

import pytest

from cpsolve.cli.app import app

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", app.commands)
def test_help_explains_every_option_and_its_examples_parse_and_run(cli, tmp_path, name):
    command = app.commands[name]
    assert [option.name for option in command.params if option.param_type_name == "option" and not option.help] == []
    assert len(command.examples) == 2
    for folder in ("examples", "experiments"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for example in command.examples:
        assert f"cpsolve {name} {example}".strip() in cli(name, "--help").stdout
        command.make_context(name, shlex.split(example))
    if name not in ("replay", "check", "compile"):  # which have tests of their own
        assert cli(name, *shlex.split(command.examples[0])).exit_code == 0


@pytest.mark.parametrize(
    "words", [["solve", "osi"], ["compare", "osi", "--methods", "search"], ["find"], ["find", "--count"]]
)
def test_json_carries_the_readings(cli, words):
    done = cli(*words, "0-1-2", "0-1", "--json")
    expected = {"host": "0-1-2: typed; 3 vertices, 2 edges", "pattern": "0-1: typed; 2 vertices, 1 edge"}
    assert (json.loads(done.stdout)["reading"], done.stderr) == (expected, "")


def test_a_terminal_is_shown_the_reading(spawn):
    screen, terminal = pty.openpty()
    assert spawn("-m", "cpsolve", "convert", "0-2", "-", stderr=terminal).wait() == 0
    assert os.read(screen, 1000).startswith(b"0-2: typed; 3 vertices, 1 edge")


def test_permutations_without_induced_are_warned_of(cli):
    done = cli("find", "perm:321", "perm:12", "--count")
    assert (done.stdout, "--induced" in done.stderr) == ("3\n", True)
    assert cli("find", "perm:321", "perm:12", "--count", "--induced").stderr == ""


def test_strands_can_be_typed(cli):
    assert cli("find", "((..&..))", "0-1", "--count").stdout == "2\n"
