"""The account of one read: what was chosen, what was left out, and what was assumed."""

import warnings
from collections.abc import Iterable
from decimal import Decimal
from pathlib import PurePath

from cpsolve.errors import InputWarning
from cpsolve.output import printable

_MOST_LISTED = 8
_LONGEST_NAME = 60
_SINGULAR = {"vertices": "vertex", "entries": "entry"}


class Reading:
    """Readers add to it as they go. Warnings wait until the read has succeeded."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.ticks_per_second = Decimal(1)  # of the graph's times
        self.time_doubt: str | None = None  # what to ask before a duration with a unit is compared with them
        self.of_events = self.could_be_events = False
        self._choices: list[str] = []
        self._remarks: dict[str, None] = {}
        self._warnings: dict[str, None] = {}

    def choose(self, choice: str) -> None:
        """Say what the graph is made of: the format, the columns, the chain."""
        self._choices.append(choice)

    def note(self, remark: str) -> None:
        """Say what was left out or assumed, where that is beyond reasonable doubt."""
        self._remarks[remark] = None

    def warn(self, remark: str, advice: str = "", line: int | None = None) -> None:
        """Say what was left out or assumed, where that could change the answer."""
        self.note(f"line {line}: {remark}" if line else remark)
        place = f"{self.name}, line {line}" if line else self.name
        self._warnings[f"{place}: {remark}; {advice}" if advice else f"{place}: {remark}"] = None

    def finish(self, counts: str) -> str:
        """Give the warnings, and return the account as one line."""
        for message in self._warnings:
            warnings.warn(message, InputWarning, stacklevel=5)
        name = PurePath(self.name).name or self.name
        short_name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
        return printable(f"{short_name}: {'; '.join([*self._choices, counts, *self._remarks])}")


def counted(number: int, plural: str) -> str:
    """
    >>> counted(1204, "events"), counted(1, "vertices")
    ('1,204 events', '1 vertex')
    """
    return f"{number:,} {_SINGULAR.get(plural, plural.removesuffix('s')) if number == 1 else plural}"


def listing(things: Iterable[object], last_joint: str = " and ") -> str:
    """
    >>> listing("abc"), listing(range(20))
    ('a, b and c', '0, 1, 2, 3, 4, 5, 6, 7 and 12 more')
    """
    words = [str(thing)[:_LONGEST_NAME] for thing in things]
    if len(words) > _MOST_LISTED + 1:
        return f"{', '.join(words[:_MOST_LISTED])} and {len(words) - _MOST_LISTED:,} more"
    return last_joint.join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
