"""The list of commands, and the one place where errors become messages and exit codes."""

import gc
import os
import sys
import threading
import warnings
from functools import cached_property
from typing import Any

import click

from cpsolve.cli.terminal import Exit, note, show_json
from cpsolve.errors import CheckFailed, CpsolveError
from cpsolve.result import Disagreement
from cpsolve.version import __version__


class _Commands(click.Group):
    """The commands, and numpy with them, are imported when one is asked for. `--version` asks for none."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        del self.commands

    @cached_property
    def commands(self) -> dict[str, click.Command]:  # type: ignore[override]
        from cpsolve.cli import compiling, experiments, finding, graphs, neighbours, solving

        listed = (
            solving.solve, neighbours.nearest, finding.find, solving.compare, graphs.classify, graphs.convert,
            graphs.generate, experiments.run, experiments.matrix, solving.model, solving.check, solving.replay,
            compiling.compile,
        )  # fmt: skip
        return {str(command.name): command for command in listed}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        wants_json = "--json" in ctx.args
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
                code = super().invoke(ctx)
            sys.stdout.flush()
        except CpsolveError as error:
            note(f"error: {error}")
            if isinstance(error, Disagreement) and wants_json:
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
        except OSError as error:  # such as a full disk under a solver's files
            note(f"error: {error}")
            code = Exit.BAD_INPUT
        ctx.exit(int(code))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, message="cpsolve %(version)s")
def app() -> None:
    """Exact subgraph problems on ordered graphs.

    Exit codes: 0 proved answer, 2 bad call or input, 3 limit reached, 4 a check failed, 130 interrupted.
    """


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(200_000)  # loading numba makes many objects and no garbage
    try:
        app(prog_name="cpsolve")
    except SystemExit as leaving:
        if any(thread.name == "cpsolve" for thread in threading.enumerate()):  # a solver or compiler still winds down
            sys.stdout.flush()
            os._exit(int(leaving.code or 0))
        gc.freeze()  # spares a last collection
        raise
