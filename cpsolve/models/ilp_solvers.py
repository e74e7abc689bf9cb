"""Running ILP solvers in a process of their own, and believing only what they prove.

Their time limits are soft and they ignore Python's signals, so only a process can be stopped on time.
"""

import json
import math
import re
import signal
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cpsolve.errors import CpsolveError, InputError
from cpsolve.models.ilp_mps import write_mps
from cpsolve.models.ilp_rows import MODERATE, Rows
from cpsolve.models.ilp_table import SOLVERS, Trust
from cpsolve.models.ilp_values import fault_of, rounded_values
from cpsolve.models.ilp_worker import UNKNOWN_SOLVER, WRONG_PARAMETER
from cpsolve.models.pulp_import import import_pulp
from cpsolve.models.solver_parameters import cbc_options, is_cbc
from cpsolve.runtime.janitor import Workplace, workplace
from cpsolve.runtime.processes import kill_family
from cpsolve.runtime.run import Run
from specialized.kernels.clock import clock

pulp = import_pulp()
_MOST_NODES = 200_000  # for a tree that may be infinite
_WIND_DOWN = 0.4  # seconds between asking a solver to stop and killing it
_MOST_LOADING = 10.0  # seconds; a solver that waits for its licence must not suspend the time limit for good
# CBC's options, each tried if the one before fails. Its preprocessing spoils about one in fifty programs with general
# integers, so a user's additions start without it. CBC then crashes on some that bounds alone show to be infeasible.
_NO_PREPROCESSING = "-preprocess off"
_UNSCALED = f"{_NO_PREPROCESSING} -scaling off -cuts off"
_STRICT = f"{_UNSCALED} -presolve off -heuristics off -integerT 1e-12 -primalT 1e-10"
_CBC_NODES = r"(?:Enumerated nodes: +|Cbc0010I After )([0-9]+)"  # at its end, and while it works


class Outcome(NamedTuple):
    values: dict[str, float] | None = None
    bound: int | None = None
    infeasible: bool = False
    fault: str | None = None  # how the solver failed
    optimal: bool = False


def uses_cbc(run: Run) -> bool:
    return is_cbc(run.solver)


def solve_program(program: Any, run: Run, added: Rows | None) -> Outcome:
    """`added` has the rows of a user, if there are any."""
    if not uses_cbc(run):
        with workplace() as place:
            return _with_named_solver(program, run, place)
    if added is None:
        return _first_success(program, run, ["", _NO_PREPROCESSING, _STRICT])
    nodes = f" -maxNodes {_MOST_NODES}" if added.may_not_end and run.deadline == math.inf else ""
    outcome = _first_success(program, run, [options + nodes for options in (_NO_PREPROCESSING, "", _STRICT)])
    if added.largest <= MODERATE or (outcome.values is not None and not any(program.objective.values())):
        return outcome
    # With large numbers CBC can still miss a solution, but seldom under two settings. So take the weaker claim.
    second = outcome if run.stopped else _first_success(program, run, [_UNSCALED + nodes, nodes])
    if run.stopped:
        return Outcome(outcome.values)
    return max(outcome, second, key=lambda one: (not one.fault, one.values is not None, one.bound or 0))


def _first_success(program: Any, run: Run, settings: list[str]) -> Outcome:
    for options in settings:
        with workplace() as place:
            outcome = _with_cbc(program, run, place, options.split())
            if counts := re.findall(_CBC_NODES, (place.folder / "log").read_text(errors="replace")):
                run.count_nodes(int(counts[-1]))
        if not outcome.fault or run.stopped:
            break
    return outcome


def read_cbc(status_line: str, values: dict[str, float], log: str, cut_short: bool) -> Outcome:
    """What CBC proved about a maximisation that it was given with the sign turned.

    When cut short it may call a feasible model infeasible, and without an incumbent its values are those of
    the relaxation. Its bound appears in the log only.
    """
    if status_line.startswith(("Infeasible", "Integer infeasible")):
        return Outcome(infeasible=not cut_short)
    if status_line.startswith("Optimal") and not cut_short:
        return Outcome(values, round(-float(status_line.split()[-1])), optimal=True)
    integral = status_line.startswith(("Optimal", "Stopped")) and "no integer solution" not in status_line
    bounds = re.findall(r"(?:best possible|Continuous objective value is) (-?[0-9.]+(?:e[+-]?[0-9]+)?)", log)
    # The log rounds to six digits.
    bound = min((math.floor(-float(text) * (1 + 1e-5) + 1e-3) for text in bounds), default=None)
    return Outcome(values if integral else None, bound if bound is None or bound >= 0 else None)


def _with_cbc(program: Any, run: Run, place: Workplace, options: list[str]) -> Outcome:
    model, status, solution, log = (place.folder / name for name in ("model.mps", "status", "solution", "log"))
    variables = write_mps(program, model, run.checkpoint)
    # No warm start: CBC mishandles one when maximising. No time limit: it can meet one early, and then call the model
    # infeasible.
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, model, "-randomCbcSeed", run.seed + 1]
    command += [*cbc_options(run.solver_parameters), *options]  # ours come last, since they keep CBC right
    cut_short, code = _execute([*command, "-solve", "-solution", status, "-saveSolution", solution], run, place)
    if code != 0 or not (status.exists() and solution.exists()):
        if cut_short:
            return read_cbc("", {}, log.read_text(errors="replace"), cut_short)
        return Outcome(fault=f"it ended with exit code {code}: {_last_line(log)}")
    values = dict(zip((x.name for x in variables), _saved_columns(solution.read_bytes()), strict=True))
    status_line = status.read_text().partition("\n")[0]
    if status_line.startswith("Stopped") and "-maxNodes" in options and not cut_short:
        raise InputError(
            f"CBC did not end within {_MOST_NODES:,} nodes; bound your integer variables, or set a time limit"
        )
    return _checked(program, read_cbc(status_line, values, log.read_text(errors="replace"), cut_short))


def _saved_columns(data: bytes) -> tuple[float, ...]:
    """The column values in CBC's binary solution file, since its text file has only 8 digits.

    They follow two integer counts, the objective, and two doubles for each row.
    """
    rows, columns = struct.unpack_from("ii", data)
    return struct.unpack_from(f"{columns}d", data, 16 + 16 * rows)


def _checked(program: Any, outcome: Outcome) -> Outcome:
    """The outcome with its values checked. If they are wrong, the solver's bound is discarded too."""
    if outcome.values is None:
        return outcome
    values = rounded_values(program, outcome.values)
    if fault := fault_of(program, values):
        return Outcome(fault=f"its solution breaks {fault}; scale the coefficients, or try another solver")
    return outcome._replace(values=values)


def _with_named_solver(program: Any, run: Run, place: Workplace) -> Outcome:
    (place.folder / "model.json").write_text(json.dumps(program.toDict()))
    limit = run.seconds_left - min(0.3, run.seconds_left / 10) if math.isfinite(run.seconds_left) else None
    settings = {"solver": run.solver, "seconds": limit, "threads": run.workers, "seed": run.seed}
    (place.folder / "settings.json").write_text(json.dumps(settings | {"parameters": run.solver_parameters}))
    log, started = place.folder / "log", clock.now()
    cut_short, code = _execute([sys.executable, "-P", Path(__file__).with_name("ilp_worker.py")], run, place, "ready")
    near_limit = cut_short or (limit is not None and clock.now() - started > limit / 2)
    if code != 0 and cut_short:  # PuLP takes an interrupted import for a missing solver
        return Outcome()
    if code == UNKNOWN_SOLVER:
        advice = "; install cpsolve[highs] for it" * (str(run.solver).lower() == "highs")
        raise InputError(f"PuLP does not find the solver {run.solver!r}; it finds {_last_line(log)}{advice}")
    if code == WRONG_PARAMETER:
        raise InputError(_last_line(log))
    if code != 0:
        raise CpsolveError(f"{run.solver} failed: {_last_line(log)}")
    report = json.loads((place.folder / "answer.json").read_text())
    if report["nodes"] is not None:
        run.count_nodes(report["nodes"])
    trust = SOLVERS.get(report["interface"], Trust())
    infeasible = trust.infeasible and report["infeasible"] and not near_limit
    outcome = _checked(program, Outcome(report["values"] if report["found"] else None, report["bound"], infeasible))
    if outcome.values is not None and trust.optimal and report["optimal"] and not cut_short:
        value = sum(weight * outcome.values[x.name] for x, weight in program.objective.items())
        return outcome._replace(bound=round(value), optimal=True)
    # Near its limit, a solver may hand in the values of a relaxation.
    return Outcome(bound=report["bound"]) if outcome.fault and near_limit else outcome


def _execute(command: list[Any], run: Run, place: Workplace, ready: str | None = None) -> tuple[bool, int | None]:
    """Run a solver until it ends or the run stops. Returns whether the run stopped, and the exit code.

    `ready` names a file that the solver creates once it has loaded its code. The clock waits for that.
    """
    log = place.folder / "log"
    if run.stopped:
        log.touch()
        return True, None
    started = time.monotonic()
    with log.open("w") as output:
        process = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=log.parent
        )

    def wait_until(condition: Callable[[], bool]) -> None:
        since = time.monotonic()
        while process.poll() is None and not run.stopped and not condition():
            time.sleep(min(0.02, 0.001 + (time.monotonic() - since) / 50))

    try:
        place.adopt(process.pid)
        if ready:
            with clock.paused():
                wait_until(lambda: (place.folder / ready).exists() or time.monotonic() - started > _MOST_LOADING)
        wait_until(lambda: False)
        if process.poll() is None and sys.platform != "win32":
            process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(_WIND_DOWN)
    finally:
        if process.poll() is None:
            kill_family(process.pid)
    code = process.wait()
    if code in (-signal.SIGINT, -signal.SIGTERM):  # a signal to the whole job reached the solver before it reached us
        time.sleep(0.1)
    return run.stopped, code


def _last_line(log: Path) -> str:
    return ["no output", *log.read_text(errors="replace").strip().splitlines()][-1]
