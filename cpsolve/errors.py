"""The exceptions and warnings that cpsolve raises."""

import difflib
from collections.abc import Iterable


class CpsolveError(Exception):
    """Base of all cpsolve errors."""


class InputError(CpsolveError, ValueError):
    """A file, graph or argument is wrong.

    Attributes:
        cause: What is wrong.
        file: The file, or None.
        line: Its line, or None.
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        place += [f"line {self.line}"] if self.line else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class NotApplicable(CpsolveError):
    """A method does not fit the instance; the message says why."""


class TooLarge(NotApplicable):
    """A method would need more memory than it is allowed."""


class LimitReached(CpsolveError):
    """The time limit ended a listing of embeddings; there may be more."""


class CheckFailed(CpsolveError):
    """The independent checker rejects a certificate, or a method's answer. The latter is a bug in cpsolve."""


class InputWarning(UserWarning):
    """A file was read or written, but with an assumption or a loss that is worth knowing."""


def unknown(what: str, given: object, choices: Iterable[str]) -> str:
    """The message for a name that is not among the choices, with a suggestion if one is close."""
    choices = list(choices)
    close = difflib.get_close_matches(str(given).lower(), choices, n=1)
    advice = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
    return f"unknown {what} {given!r}; {advice}"
