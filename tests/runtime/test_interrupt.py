"""Ctrl-C ends every method with its best result, and Python's handler survives."""

import json
import signal
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

SCRIPT = """
import os, signal, sys, cpsolve
from cpsolve.generate import generate_graph
signal.signal(signal.SIGINT, signal.default_int_handler)
problem, method, family, n, parameters = eval(sys.argv[1])
host, pattern = (generate_graph(family, seed, n=n, **parameters) for seed in (1, 2))
cpsolve.solve("mcois", host.subgraph(range(12)), pattern.subgraph(range(12)), "cpsat")
cpsolve.solve(problem, host, pattern, method, time_limit=0.3)
ticks = []
def press_once(*_):
    ticks.append(1)
    if len(ticks) == 5:
        os.kill(os.getpid(), signal.SIGINT)
try:
    cpsolve.solve(problem, host, pattern, method, progress=press_once)
except KeyboardInterrupt as stop:
    print(stop.result.status, len(ticks), signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""


@pytest.mark.parametrize(
    "case",
    [
        ("mcois", "cpsat", "random", 30, {}),
        ("mcois", "ilp", "random", 25, {}),
        ("mcois", "search", "random", 90, {}),
        ("mcos", "search", "random", 60, {}),
        ("mcos", "pathwidth", "pathwidth", 1500, {"width": 6}),
        ("mcos", "vertex-cover", "vertex-cover", 250, {"size": 11, "shuffle": True}),
    ],
    ids=lambda case: f"{case[0]}-{case[1]}",
)
def test_ctrl_c_keeps_the_best_result(spawn, case):
    process = spawn("-c", SCRIPT, case)
    output, errors = process.communicate()
    assert (output, process.returncode) == ("feasible 5 True\n", 0), errors


def test_the_command_prints_the_best_result_and_exits_with_130(spawn):
    script = """
import os, signal, sys, contextlib, cpsolve
from cpsolve.cli import main, solving
from cpsolve.generate import generate_graph
signal.signal(signal.SIGINT, signal.default_int_handler)
for seed in (1, 2):
    cpsolve.write(generate_graph("random", seed, n=90), f"{seed}.dimacs")
press = lambda method, value, bound: value and os.kill(os.getpid(), signal.SIGINT)
solving.live_status = lambda: contextlib.nullcontext(press)
sys.argv = "cpsolve solve mcois 1.dimacs 2.dimacs --json".split()
main()
"""
    process = spawn("-c", script)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"]) == (128 + signal.SIGINT, "feasible")
    assert len(result["mapping"]) == result["value"] > 0
