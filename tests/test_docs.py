"""The commands and programs in the manual run as written.

A block under a line `<!-- not run: CAUSE -->` is left out: set-up, downloads, clusters and long benchmarks.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from cpsolve.cli.app import app
from cpsolve.experiment.config import Config, Group, Variant
from cpsolve.formats.options import OPTIONS
from cpsolve.formats.registry import FORMATS
from tests import SUBPROCESS_SECONDS
from tests.test_docstrings import CALLABLES, example_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .+ -->\n)?```(sh|python|toml)\n((?s:.*?))```\n(?:\n```text\n((?s:.*?))```)?")
RUNNABLE = [page for page in PAGES if any(not block[0] for block in BLOCK.findall(page.read_text()))]


@pytest.mark.slow
@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_blocks_run_and_print_what_is_shown(page, tmp_path):
    for folder in ("examples", "experiments"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for skipped, language, code, shown in BLOCK.findall(page.read_text()):
        if skipped:
            continue
        (tmp_path / "block").write_text(code)
        command = {"sh": "bash -e -o pipefail block", "python": "python block", "toml": "cpsolve run block --dry-run"}
        done = subprocess.run(
            command[language],
            shell=True,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            timeout=SUBPROCESS_SECONDS,
        )
        assert done.returncode == 0, (code, done.stderr)
        for line in shown.splitlines():
            assert line.startswith(("time ", "...")) or line in done.stdout.splitlines(), (line, done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_leaves_nothing_out():
    flags = [
        p.opts[0] for command in app.commands.values() for p in command.params if p.opts[0][0] == "-" and not p.hidden
    ]
    wanted = {
        "commands.md": [*app.commands, *(flag for flag in flags if flag[2:].replace("-", "_") not in OPTIONS)],
        "formats.md": [*FORMATS, *OPTIONS],
        "experiments.md": [*Config.model_fields, *Group.model_fields, *Variant.model_fields],
    }
    for page, names in wanted.items():
        prose = re.sub(r"(?s)```.*?```", "", (ROOT / "docs" / page).read_text())
        text = " ".join(re.findall("`([^`]+)`", prose))  # neither a word in passing nor an example documents a name
        assert [name for name in names if not re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text)] == [], page


@pytest.mark.slow
def test_the_programs_of_the_manual_pass_strict_type_checks(tmp_path):
    """That also shows that each example in a docstring imports what it uses, which doctest does not ask for."""
    blocks = [
        code for page in PAGES for _, language, code, _ in BLOCK.findall(page.read_text()) if language == "python"
    ]
    programs = {f"block{number}": code for number, code in enumerate(blocks)}
    programs |= {f"example_{name.replace('.', '_')}": example_of(thing) for name, thing in CALLABLES.items()}
    for name, code in programs.items():
        (tmp_path / f"{name}.py").write_text(code)
    (tmp_path / "RNA.pyi").write_text(
        "from typing import Any\ndef __getattr__(name: str) -> Any: ...\n"
    )  # it is not installed
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "--config-file=", "."]
    command += ["--untyped-calls-exclude=Bio"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"MYPYPATH": str(ROOT)}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
