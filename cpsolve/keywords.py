"""One error for a wrong keyword, whichever public call gets it."""

import difflib
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, get_args

from cpsolve.errors import InputError

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")
_LIKELY_A_TYPO = 0.72
_SYNONYMS = {"timeout": "time_limit", "circular": "cyclic", "threads": "workers", "n_jobs": "workers"}


class UnknownKeyword(InputError, TypeError):
    """Earlier releases raised either of its two bases, depending on the call."""


def checks_keywords(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """The known keywords are the function's parameters, and the keys of the TypedDict that annotates its `**`."""
    known, call = set[str](), function.__qualname__.removesuffix(".__init__")
    for name, parameter in inspect.signature(function).parameters.items():
        is_rest = parameter.kind is parameter.VAR_KEYWORD
        known |= get_args(parameter.annotation)[0].__annotations__.keys() if is_rest else {name} - {"self", "cls"}

    @wraps(function)
    def checked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Returned:
        if keywords and not known.issuperset(keywords):
            wrong = next(name for name in keywords if name not in known)
            raise UnknownKeyword(f"{call}() got an unexpected keyword argument {wrong!r}; {_advice(wrong, known)}")
        return function(*arguments, **keywords)

    return checked


def _advice(wrong: str, known: set[str]) -> str:
    meant = _SYNONYMS.get(wrong.lower(), wrong.lower())
    (nearest,) = difflib.get_close_matches(meant, known, n=1, cutoff=0)
    if difflib.SequenceMatcher(None, meant, nearest).ratio() >= _LIKELY_A_TYPO:
        return f"did you mean {nearest!r}?"
    return f"it has no such option, and the nearest in spelling is {nearest!r}"


def showing(keywords: type) -> Callable[[Callable[Parameters, Returned]], Callable[Parameters, Returned]]:
    """Have `help` and `inspect.signature` show the keys of this TypedDict, which the function takes through `**`."""

    def extend(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
        signature: Any = inspect.signature(function)
        *named, rest = signature.parameters.values()
        added = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=False if kind is bool else None, annotation=kind
            )
            for name, kind in keywords.__annotations__.items()
            if name not in signature.parameters
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*named, *added, rest])
        return function

    return extend
