"""Help pages with options in sections, and examples."""

from collections.abc import Callable
from typing import Any

import click

QUESTION = "The question"  # this section comes first


class Option(click.Option):
    def __init__(self, *arguments: Any, section: str = "Options", for_reading: bool = False, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section, self.for_reading = section, for_reading


class Command(click.Command):
    """The many options for reading files have a help page of their own."""

    examples: tuple[str, ...] = ()

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        parameters = super().get_params(ctx)
        return [*parameters, _HELP_READING] if any(map(_is_for_reading, self.params)) else parameters

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.examples:
            with formatter.section("Examples"):
                for example in self.examples:  # not wrapped, so that they can be copied
                    formatter.write(f"{' ' * formatter.current_indent}cpsolve {self.name} {example}".rstrip() + "\n")
        _write_sections(ctx, formatter, for_reading=False)


def _is_for_reading(parameter: click.Parameter) -> bool:
    return isinstance(parameter, Option) and parameter.for_reading


def _write_sections(ctx: click.Context, formatter: click.HelpFormatter, for_reading: bool) -> None:
    sections: dict[str, list[tuple[str, str]]] = {QUESTION: [], "Options": []}
    for parameter in ctx.command.get_params(ctx):
        shown = isinstance(parameter, click.Option) and _is_for_reading(parameter) == for_reading
        if shown and (record := parameter.get_help_record(ctx)):
            sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
    for title, records in sections.items():
        if records:
            with formatter.section(title):
                formatter.write_dl(records)


def _show_reading_help(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        _write_sections(ctx, formatter := ctx.make_formatter(), for_reading=True)
        click.echo(formatter.getvalue().strip("\n"))
        ctx.exit()


_HELP_READING = click.Option(
    ["--help-reading"], is_flag=True, is_eager=True, expose_value=False, callback=_show_reading_help,
    help="Show the options for reading files, such as --format, --order and --chain.",
)  # fmt: skip


def command(*examples: str, epilog: str | None = None) -> Callable[[Callable[..., Any]], Command]:
    """Each example is what follows the command's name."""

    def build(function: Callable[..., Any]) -> Command:
        built = click.command(cls=Command, epilog=epilog)(function)
        built.examples = examples
        return built

    return build


def option(section: str, *names: str, **settings: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(*names, cls=Option, section=section, **settings)
