"""The four problems, and the checks of a call's plainest arguments."""

from enum import StrEnum
from numbers import Integral
from typing import Any

from cpsolve.errors import InputError, unknown


class Problem(StrEnum):
    OSI = "osi"
    OISI = "oisi"
    MCOS = "mcos"
    MCOIS = "mcois"

    @property
    def induced(self) -> bool:
        return self in (Problem.OISI, Problem.MCOIS)

    @property
    def embedding(self) -> bool:
        """Whether the whole pattern must be matched."""
        return self in (Problem.OSI, Problem.OISI)


def parse_problem(name: object) -> Problem:
    try:
        return Problem(str(name).lower())
    except ValueError:
        raise InputError(unknown("problem", name, map(str, Problem))) from None


def whole_number(name: str, value: Any, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)
