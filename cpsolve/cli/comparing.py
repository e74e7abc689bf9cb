"""The commands that run several methods on one instance."""

from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.calls.compare import Comparison
from cpsolve.cli.answers import help_text
from cpsolve.cli.help import command
from cpsolve.cli.inputs import as_json, load_pair, readings
from cpsolve.cli.parameters import (
    PATH,
    k_option,
    problem_command,
    seed_option,
    solver_option,
    solver_parameters_option,
    time_each_option,
    workers_option,
)
from cpsolve.cli.terminal import Exit, live_status, note, show_json, show_table
from cpsolve.dispatch.replay import load_disagreement
from cpsolve.dispatch.stages import NAMES, REFERENCE
from cpsolve.output import printable, seconds_text
from cpsolve.result import HELPED_MARK, Interrupted, model_record


@problem_command(
    'osi "0-1 1-4 2-3 2-4 3-4" "0-1 1-3"',
    "mcos examples/rna/knotted.dbn examples/rna/hairpins.dbn --methods search,cpsat --time-limit 5",
)
@time_each_option
@click.option("--methods", help="Only these methods or stages, separated by commas.")
@k_option
@as_json
@workers_option
@seed_option
@solver_option
@solver_parameters_option
def compare(host: str, pattern: str, methods: str | None, as_json: bool, **options: Any) -> Exit:
    """Run the specialized algorithms, the search and the models side by side."""
    settings = {
        name: options[name] for name in ("problem", "time_limit", "k", "workers", "seed", "solver", "solver_parameters")
    }
    settings["methods"] = methods.split(",") if methods else None
    return _compare(settings | load_pair(host, pattern, options), as_json)


@command("FOLDER", "FOLDER --time-limit 60 --json")
@click.argument("folder", type=PATH)
@time_each_option
@as_json
def replay(folder: Path, time_limit: float, as_json: bool) -> Exit:
    """Run the two methods of a saved disagreement again."""
    question = load_disagreement(folder)
    for name in (name for name in question["methods"] if name not in (*NAMES, REFERENCE)):
        note(f"warning: {name} is not a method of cpsolve; to replay it, pass it to cpsolve.compare with these graphs")
    methods = [name for name in question["methods"] if name in (*NAMES, REFERENCE)]
    return _compare(question | {"methods": methods, "time_limit": time_limit}, as_json)


def _compare(arguments: dict[str, Any], as_json: bool) -> Exit:
    try:
        with live_status() as progress:
            comparison = cpsolve.compare(**arguments, progress=progress)
        code = Exit.PROVED if any(result.proved for result in comparison) else Exit.LIMIT
    except Interrupted as interruption:
        comparison, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        results = [
            r.to_dict() | {"speed_up": ratio} for r, ratio in zip(comparison, _speed_ups(comparison), strict=True)
        ]
        show_json({"results": results, "skipped": comparison.skipped} | readings(arguments))
    else:
        _show_comparison(comparison)
    return code if comparison else Exit.BAD_INPUT


def _speed_ups(comparison: Comparison) -> list[float | None]:
    """How many times faster than the slowest method each one proved its answer."""
    slowest = max((result.seconds for result in comparison), default=0.0)
    return [slowest / max(result.seconds, 1e-6) if result.proved else None for result in comparison]


def _show_comparison(comparison: Comparison) -> None:
    rows: list[list[object]] = [["method", "status", "value", "bound", "time", "speed-up", "variables"]]
    models, notes = [model_record(result.stages) for result in comparison], []
    for result, ratio, model in zip(comparison, _speed_ups(comparison), models, strict=True):
        name, faster = result.method, None if ratio is None else f"{ratio:,.1f}x"
        if model and model.helped_by:
            name += HELPED_MARK
            notes.append(f"{name}: {help_text(model)}; {model.name}:alone times the solver on the whole model")
        variables = model and f"{model.variables:,}"
        rows.append([name, result.status, result.value, result.bound, seconds_text(result.seconds), faster, variables])
    show_table(rows if any(models) else [row[:-1] for row in rows])
    for text in notes:
        print(text)
    for method, cause in comparison.skipped.items():
        print(f"skipped {method}: {printable(cause)}")
