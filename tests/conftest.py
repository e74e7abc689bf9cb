import compileall
import gc
import importlib.util
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from cpsolve import OrderedGraph
from tests import SUBPROCESS_SECONDS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # the default spends much of the run on walking the objects of numba and pytest


def pytest_sessionstart(session):
    """Where Python writes no bytecode by itself, each of hundreds of subprocesses would compile the source again."""
    if not hasattr(session.config, "workerinput"):
        for package in ("cpsolve", "specialized"):
            compileall.compile_dir(Path(__file__).parents[1] / package, quiet=2)


class _Process(subprocess.Popen):
    """Waiting always has a limit, so that a hang names the command."""

    def communicate(self, input=None, timeout=SUBPROCESS_SECONDS):
        return super().communicate(input, timeout)

    def wait(self, timeout=SUBPROCESS_SECONDS):
        return super().wait(timeout)


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("CPSOLVE_SHARED")
    if not folder or not Path(folder, "data").is_dir():
        pytest.skip("set CPSOLVE_SHARED to the folder with the public data and the benchmark suite")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def suite_case(shared):
    """A function from a case's name to its problem, host, pattern and known answer."""
    spec = importlib.util.spec_from_file_location("suite", shared / "bench" / "suite.py")
    suite = importlib.util.module_from_spec(spec)
    exec(compile(Path(spec.origin).read_text(), spec.origin, "exec"), suite.__dict__)
    answers = dict(
        line.split("\t")[:2] for line in (shared / "bench" / "answers.tsv").read_text().splitlines() if "\t" in line
    )

    def case(name):
        problem, host, pattern = suite.CASES[name]()
        return problem, OrderedGraph(*host), OrderedGraph(*pattern), answers[name]

    return case


@pytest.fixture
def file(tmp_path):
    """A function that writes text or bytes under a name and returns the path."""

    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """A function that runs the command in this process, in an empty folder."""
    from click.testing import CliRunner

    from cpsolve.cli.app import app

    monkeypatch.chdir(tmp_path)
    return lambda *words, stdin=None: CliRunner().invoke(app, list(map(str, words)), stdin, catch_exceptions=False)


@pytest.fixture
def spawn(tmp_path):
    """A function that starts Python with these arguments. Whatever still runs after the test is killed."""
    started = []

    def start(*words, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": tmp_path}
        started.append(_Process([sys.executable, *map(str, words)], **pipes | options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def large_engines(monkeypatch):
    """Graphs small enough for brute force go to the stages for large ones."""
    from cpsolve.dispatch import solving
    from cpsolve.search import small

    monkeypatch.setattr(small, "MOST_CELLS", 0)
    monkeypatch.setattr(solving, "_BRIEF_CELLS", 0)


@pytest.fixture
def plant(monkeypatch):
    """A function that replaces what a stage does, and optionally the terms on which it joins."""
    from cpsolve.dispatch.stages import STAGES
    from cpsolve.runtime.fit import Fit

    def replace_stage(name, work, terms=None):
        stage = replace(STAGES[name], import_assess=lambda: lambda instance: Fit("planted", work))
        monkeypatch.setitem(STAGES, name, replace(stage, terms=lambda _: terms) if terms else stage)

    return replace_stage


@pytest.fixture
def exact_opinion(monkeypatch):
    """A function that leaves the cross-check only the named exact opinion, since their order depends on timings."""
    from cpsolve.dispatch.opinions import Opinions

    def keep(name, exact=Opinions.exact):
        monkeypatch.setattr(Opinions, "exact", lambda self: [one for one in exact(self) if one.name == name])

    return keep
