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

import cpsolve
from cpsolve.cli.app import app
from cpsolve.experiment.config import Config, Group
from cpsolve.formats.options import OPTIONS
from cpsolve.formats.registry import FORMATS
from tests import SUBPROCESS_SECONDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(<!-- not run: .+ -->\n)?```(sh|python|toml)\n((?s:.*?))```\n(?:\n```text\n((?s:.*?))```)?")
RUNNABLE = [page for page in PAGES if any(not block[0] for block in BLOCK.findall(page.read_text()))]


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
        "api.md": cpsolve.__all__,
        "commands.md": [*app.commands, *(flag for flag in flags if flag[2:].replace("-", "_") not in OPTIONS)],
        "formats.md": [*FORMATS, *OPTIONS],
        "experiments.md": [*Config.model_fields, *Group.model_fields],
    }
    for page, names in wanted.items():
        text = (ROOT / "docs" / page).read_text()
        assert [name for name in names if not re.search(rf"(?<![\w-]){re.escape(name)}(?![\w-])", text)] == [], page
