"""Written programs suit other solvers, and no solver is believed beyond what its interface can tell."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import highspy
import psutil
import pytest

import cpsolve
from cpsolve.generate import generate_graph
from cpsolve.models.ilp_solvers import pulp
from tests import SUBPROCESS_SECONDS
from tests.models.test_models import HOST, PATTERN

# SCIP's program, as PuLP calls it. It says what SCIP says when it is stopped with the empty match.
STOPPED_SCIP = """#!{python}
import re, sys
solution = re.search(r'write solution "?([^"]+?\\.sol)', " ".join(sys.argv))[1]
open(solution, "w").write("solution status: time limit reached\\nobjective value: 0\\n")
"""


@pytest.mark.parametrize("problem", ["mcos", "mcois", "osi"])
@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_written_programs_have_the_same_optimum(tmp_path, problem, suffix):
    pattern = HOST.subgraph([0, 2, 3]) if problem == "osi" else PATTERN
    cpsolve.build_model(problem, HOST, pattern, "ilp").write(path := tmp_path / f"model.{suffix}")
    optimum = (cpsolve.solve(problem, HOST, pattern).value or 0) * (-1 if suffix == "mps" else 1)
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert (highs.getModelStatus().name, highs.getObjectiveValue()) == ("kOptimal", pytest.approx(optimum))
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, path, "-solve", "-solution", tmp_path / "solution"]
    subprocess.run(command, check=True, capture_output=True, timeout=SUBPROCESS_SECONDS)
    status, *_, value = (tmp_path / "solution").read_text().splitlines()[0].split()
    assert (status, float(value)) == ("Optimal", optimum)


def test_an_incumbent_that_pulp_calls_optimal_is_only_a_match(file, monkeypatch):
    (program := file("bin/scip", STOPPED_SCIP.format(python=sys.executable))).chmod(0o755)
    monkeypatch.setenv("PATH", f"{program.parent}{os.pathsep}{os.environ['PATH']}")
    result = cpsolve.build_model("mcos", HOST, PATTERN, "ilp").solve(solver="scip_cmd")
    assert (result.status, result.value) == ("feasible", 0)
    assert result.bound >= cpsolve.solve("mcos", HOST, PATTERN).value


@pytest.mark.parametrize("seconds", [0.1, 0.15, 0.2, 0.25, 0.3])
def test_a_solver_stopped_while_it_loads_is_not_missing(seconds):
    host, pattern = (generate_graph("random", seed, n=9) for seed in (1, 2))
    result = cpsolve.solve("mcos", host, pattern, "ilp", time_limit=seconds, solver="highs")
    assert result.value <= cpsolve.solve("mcos", host, pattern).value <= result.bound


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize(
    ("solver", "ending", "whole_job"),
    [("cbc", "SIGTERM", False), ("cbc", "SIGTERM", True), ("cbc", "SIGKILL", False), ("highs", "SIGTERM", False)],
)
def test_no_solver_or_folder_outlives_the_process(spawn, tmp_path, solver, ending, whole_job):
    script = f"""
import cpsolve
pair = [cpsolve.generate.generate_graph("random", seed, n=25) for seed in (1, 2)]
cpsolve.solve("mcois", *pair, "ilp", solver="{solver}")
"""
    (scratch := tmp_path / "scratch").mkdir()
    process = spawn("-c", script, env=os.environ | {"TMPDIR": str(scratch)})
    eventually(lambda: any(scratch.glob("*/log")))
    time.sleep(0.3)
    family = psutil.Process(process.pid).children(recursive=True)
    for member in [process, *(family if whole_job else [])]:
        with suppress(psutil.NoSuchProcess):
            member.send_signal(getattr(signal, ending))
    process.wait()
    assert family
    eventually(lambda: not any(scratch.iterdir()) and not any(map(is_running, family)))


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def eventually(holds):
    end = time.monotonic() + SUBPROCESS_SECONDS
    while not holds():
        assert time.monotonic() < end
        time.sleep(0.02)
