"""The exceptions and warnings that cpsolve raises."""

import difflib
import sys
import warnings
from collections.abc import Iterable
from typing import Any


class CpsolveError(Exception):
    """Base of all cpsolve errors.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     cpsolve.solve("mcs", "0-1", "0-1")
        ... except cpsolve.CpsolveError as error:
        ...     print(error)
        unknown problem 'mcs'; did you mean 'mcos'?
    """


class InputError(CpsolveError, ValueError):
    """A file, graph or argument is wrong.

    Attributes:
        cause: What is wrong.
        file: The file, or None.
        line: Its line, or None.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     cpsolve.read("absent.gml")
        ... except cpsolve.InputError as error:
        ...     print(error.file)
        absent.gml
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        place += [f"line {self.line}"] if self.line else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class NotApplicable(CpsolveError):
    """A method does not fit the instance; the message says why.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     cpsolve.solve("mcos", "0-1 1-2", "0-1", method="shift")
        ... except cpsolve.NotApplicable as refusal:
        ...     print(refusal)
        shift does not apply: it solves only osi
    """


class TooLarge(NotApplicable):
    """A method would need more memory than it is allowed.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     cpsolve.build_model("mcois", cpsolve.OrderedGraph(50_000), cpsolve.OrderedGraph(50_000))
        ... except cpsolve.TooLarge:
        ...     print("use solve, which needs no model")
        use solve, which needs no model
    """


class LimitReached(CpsolveError):
    """The time limit ended a call whose answer has no status to say so.

    Attributes:
        result: What `occurrences` or `contains` had found by then. It is None for `embeddings`, which has yielded it.

    Examples:
        >>> import cpsolve
        >>> try:
        ...     for mapping in cpsolve.embeddings(cpsolve.OrderedGraph(100), cpsolve.OrderedGraph(10), time_limit=0.01):
        ...         pass
        ... except cpsolve.LimitReached:
        ...     print("there may be more")
        there may be more
    """

    def __init__(self, *message: object, result: Any = None) -> None:
        super().__init__(*message)
        self.result = result


class CheckFailed(CpsolveError):
    """The independent checker rejects a certificate or an answer. If one of our methods gave it, that is a bug.

    Examples:
        >>> import cpsolve
        >>> proof = cpsolve.solve("mcos", "0-2 1-3", "0-3 1-2", certificate=True).certificate
        >>> try:
        ...     cpsolve.check("0-3 1-2", "0-3 1-2", proof)
        ... except cpsolve.CheckFailed as rejection:
        ...     print(rejection)
        the certificate does not hold: it was made for other graphs
    """


class InputWarning(UserWarning):
    """A file was read or written, but with an assumption or a loss that is worth knowing.

    Examples:
        >>> import warnings
        >>> import cpsolve
        >>> with warnings.catch_warnings(action="error", category=cpsolve.InputWarning):
        ...     try:
        ...         cpsolve.read("0-2 1/2").to_numpy()
        ...     except cpsolve.InputWarning as loss:
        ...         print(loss)
        an adjacency matrix keeps no non-edges
    """


def warn(message: str) -> None:
    """Give an InputWarning that points at the line from which the user called cpsolve."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("cpsolve", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def unknown(what: str, given: object, choices: Iterable[str], otherwise: str = "") -> str:
    """The message for a name that is not among the choices.

    It suggests one that is close. Failing that it lists them all, or gives the advice `otherwise`.
    """
    choices = list(choices)
    close = difflib.get_close_matches(str(given).lower(), choices, n=1)
    advice = f"did you mean {close[0]!r}?" if close else otherwise or f"choose from {', '.join(choices)}"
    return f"unknown {what} {given!r}; {advice}"
