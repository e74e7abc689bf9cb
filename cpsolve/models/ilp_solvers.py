"""Running ILP solvers in a process of their own, and believing only what they prove.

Their time limits are soft and they ignore Python's signals, so only a process can be stopped on time.
"""

import json
import math
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cpsolve.errors import CpsolveError, InputError
from cpsolve.models.ilp_table import SOLVERS, Trust
from cpsolve.models.ilp_worker import UNKNOWN_SOLVER
from cpsolve.models.pulp_import import import_pulp
from cpsolve.runtime.processes import kill_family
from cpsolve.runtime.run import Run

pulp = import_pulp()
_WIND_DOWN = 0.4  # seconds between asking a solver to stop and killing it


class Outcome(NamedTuple):
    values: dict[str, float] | None = None
    bound: int | None = None
    infeasible: bool = False


def solve_program(program: Any, run: Run) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="cpsolve-", ignore_cleanup_errors=True) as folder:
        if (run.solver or "cbc").lower() in ("cbc", "pulp_cbc_cmd"):
            return _with_cbc(program, run, Path(folder))
        return _with_named_solver(program, run, Path(folder))


def read_cbc(status_line: str, values: dict[str, float], log: str, cut_short: bool) -> Outcome:
    """What CBC proved about a maximisation that it was given with the sign turned.

    When cut short it may call a feasible model infeasible, and without an incumbent its values are those of
    the relaxation. Its bound appears in the log only.
    """
    if status_line.startswith(("Infeasible", "Integer infeasible")):
        return Outcome(infeasible=not cut_short)
    if status_line.startswith("Optimal") and not cut_short:
        return Outcome(values, round(-float(status_line.split()[-1])))
    integral = status_line.startswith(("Optimal", "Stopped")) and "no integer solution" not in status_line
    bounds = re.findall(r"(?:best possible|Continuous objective value is) (-?[0-9.]+(?:e[+-]?[0-9]+)?)", log)
    # The log rounds to six digits.
    bound = min((math.floor(-float(text) * (1 + 1e-5) + 1e-3) for text in bounds), default=None)
    return Outcome(values if integral else None, bound if bound is None or bound >= 0 else None)


def _with_cbc(program: Any, run: Run, folder: Path) -> Outcome:
    model, solution, log = folder / "model.mps", folder / "solution", folder / "log"
    variables, renamed, _, _ = program.writeMPS(str(model), rename=True, mpsSense=pulp.LpMinimize)
    # No warm start: CBC mishandles one when maximising.
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, model, "-timeMode", "elapsed", "-randomCbcSeed", run.seed + 1]
    # CBC can meet its own limit early and then call the model infeasible. So we stop it ourselves, and its
    # limit, far beyond ours, only ends an orphan.
    command += ["-sec", 4 * run.seconds_left + 60] if math.isfinite(run.seconds_left) else []
    cut_short, code = _execute([*command, "-solve", "-solution", solution], run, log)
    lines = solution.read_text().splitlines() if solution.exists() and code == 0 else []
    if not lines and not cut_short:
        raise CpsolveError(f"CBC failed with exit code {code}: {_last_line(log)}")
    found = {fields[1]: float(fields[2]) for line in lines[1:] if (fields := line.replace("**", "").split())}
    values = {x.name: found.get(renamed[x.name], 0.0) for x in variables}
    outcome = read_cbc(lines[0] if lines else "", values, log.read_text(errors="replace"), cut_short)
    return outcome._replace(values=None) if outcome.values and not _satisfies(program, values) else outcome


def _with_named_solver(program: Any, run: Run, folder: Path) -> Outcome:
    model, answer, log = folder / "model.json", folder / "answer.json", folder / "log"
    model.write_text(json.dumps(program.toDict()))
    worker, started = Path(__file__).with_name("ilp_worker.py"), time.time()
    limit = run.seconds_left - min(0.3, run.seconds_left / 10) if math.isfinite(run.seconds_left) else None
    command = [sys.executable, "-P", worker, run.solver, started + limit if limit else 0, model, answer]
    cut_short, code = _execute(command, run, log)
    near_limit = cut_short or (limit is not None and time.time() - started > limit / 2)
    if code != 0 and cut_short:  # PuLP takes an interrupted import for a missing solver
        return Outcome()
    if code == UNKNOWN_SOLVER:
        raise InputError(f"PuLP does not find the solver {run.solver!r}; it finds {_last_line(log)}")
    if code != 0:
        raise CpsolveError(f"{run.solver} failed: {_last_line(log)}")
    report = json.loads(answer.read_text())
    trust = SOLVERS.get(report["interface"], Trust())
    values = report["values"] if report["found"] and _satisfies(program, report["values"]) else None
    if values is not None and trust.optimal and report["optimal"] and not cut_short:
        return Outcome(values, round(program.objective.value()))
    return Outcome(values, report["bound"], trust.infeasible and report["infeasible"] and not near_limit)


def _execute(command: list[Any], run: Run, log: Path) -> tuple[bool, int | None]:
    """Whether the run ended first, and its exit code."""
    if run.stopped:
        log.touch()
        return True, None
    started = time.monotonic()
    with log.open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=log.parent
        )
    try:
        while process.poll() is None and not run.stopped:
            time.sleep(min(0.02, 0.001 + (time.monotonic() - started) / 20))
        if process.poll() is None and sys.platform != "win32":
            process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_WIND_DOWN)
    finally:
        if process.poll() is None:
            kill_family(process.pid)
    code = process.wait()
    if code == -signal.SIGINT:  # a terminal's Ctrl-C reached the solver before it reached us
        time.sleep(0.1)
    return run.stopped, code


def _satisfies(program: Any, values: dict[str, float]) -> bool:
    program.assignVarsVals(values)
    return bool(program.valid(1e-4))


def _last_line(log: Path) -> str:
    return ["no output", *log.read_text(errors="replace").strip().splitlines()][-1]
