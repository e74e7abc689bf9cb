"""The list of commands, and the one place where errors become messages and exit codes."""

import os
import sys
import threading
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from cpsolve.cli import experiments, graphs, solving
from cpsolve.cli.terminal import Exit, note, show_json
from cpsolve.errors import CheckFailed, CpsolveError
from cpsolve.result import Disagreement
from cpsolve.version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"cpsolve {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact subgraph problems on ordered graphs.

    Exit codes: 0 proved answer, 2 bad call or input, 3 limit reached, 4 methods disagree, 130 interrupted.
    """


def _guarded(command: Callable[..., Exit]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
                code = command(**arguments)
            sys.stdout.flush()
        except CpsolveError as error:
            note(f"error: {error}")
            if isinstance(error, Disagreement) and arguments.get("as_json"):
                results = [result.to_dict() for result in error.results]
                show_json({"error": "disagreement", "results": results, "saved": error.saved})
            code = Exit.DISAGREEMENT if isinstance(error, Disagreement | CheckFailed) else Exit.BAD_INPUT
        except MemoryError:
            note("error: out of memory")
            code = Exit.LIMIT
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except BrokenPipeError:  # as after `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = Exit.PROVED
        raise typer.Exit(code)

    return run


for _command in (
    solving.solve, solving.compare, solving.find, graphs.classify, graphs.convert, graphs.generate,
    experiments.run, experiments.matrix, solving.model, solving.replay,
):  # fmt: skip
    app.command()(_guarded(_command))


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="cpsolve")
    except SystemExit as leaving:
        # A solver or compiler that was abandoned in mid-flight could crash the interpreter's clean-up.
        if any(thread.name == "cpsolve" for thread in threading.enumerate()):
            sys.stdout.flush()
            os._exit(int(leaving.code or 0))
        raise
