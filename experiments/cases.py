"""The cases of bench/suite.py, bench/jobs.py and bench/stalls.py in the folder that CPSOLVE_SHARED names."""

import os
import runpy
import sys
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import click

import cpsolve

Question = tuple[str, cpsolve.OrderedGraph, cpsolve.OrderedGraph, dict[str, Any]]  # the last part has the restrictions


def named_cases(patterns: tuple[str, ...]) -> Iterator[tuple[str, Question]]:
    bench = Path(os.environ.get("CPSOLVE_SHARED", ""), "bench").resolve()
    if not (bench / "stalls.py").exists():
        raise click.UsageError("set CPSOLVE_SHARED to the folder that holds bench/stalls.py")
    sys.path.insert(0, str(bench))
    sys.dont_write_bytecode = True
    for file, table in (("suite.py", "CASES"), ("jobs.py", "JOBS"), ("stalls.py", "STALLS")):
        for name, make in runpy.run_path(str(bench / file))[table].items():
            if not any(fnmatch(name, pattern) for pattern in patterns):
                continue
            if table == "STALLS":
                yield name, make(0)
            elif (made := make())[0] != "count":
                yield name, (made[0], cpsolve.OrderedGraph(*made[1]), cpsolve.OrderedGraph(*made[2]), {})
