"""Help pages with options in sections, and examples."""

from collections.abc import Callable
from typing import Any

import click


class Option(click.Option):
    def __init__(self, *arguments: Any, section: str = "Options", **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


class Command(click.Command):
    examples: tuple[str, ...] = ()

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.examples:
            with formatter.section("Examples"):
                for example in self.examples:  # not wrapped, so that they can be copied
                    formatter.write(f"{' ' * formatter.current_indent}cpsolve {self.name} {example}".rstrip() + "\n")
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)


def command(*examples: str, epilog: str | None = None) -> Callable[[Callable[..., Any]], Command]:
    """Each example is what follows the command's name."""

    def build(function: Callable[..., Any]) -> Command:
        built = click.command(cls=Command, epilog=epilog)(function)
        built.examples = examples
        return built

    return build


def option(section: str, *names: str, **settings: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(*names, cls=Option, section=section, **settings)
