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

    def __init__(self, name: str) -> None:
        self.induced = name in ("oisi", "mcois")
        self.embedding = name in ("osi", "oisi")  # whether the whole pattern must be matched


EMBEDDING_PROBLEMS, COMMON_PROBLEMS = (Problem.OSI, Problem.OISI), (Problem.MCOS, Problem.MCOIS)
_PROBLEMS = {str(problem): problem for problem in Problem}
_INDUCED_BY_WORD = dict.fromkeys(("osi", "false", "no", "0", ""), False)
_INDUCED_BY_WORD |= dict.fromkeys(("oisi", "induced", "true", "yes", "1"), True)


def parse_problem(name: object) -> Problem:
    if (problem := _PROBLEMS.get(str(name).lower())) is None:
        raise InputError(unknown("problem", name, _PROBLEMS))
    return problem


def embedding_problem(induced: object) -> Problem:
    """The problem that the argument `induced` selects. Text goes by its meaning, since "osi" would count as true."""
    if isinstance(induced, str):
        if induced.lower() not in _INDUCED_BY_WORD:
            raise InputError(f"induced must be False or 'osi', or True or 'oisi', not {induced!r}")
        induced = _INDUCED_BY_WORD[induced.lower()]
    return Problem.OISI if induced else Problem.OSI


def whole_number(name: str, value: Any, least: int = 0) -> int:
    if type(value) is int and value >= least:  # the test for any other integer is slow
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)
