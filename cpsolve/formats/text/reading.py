"""The account of one read: what was chosen, what was left out, and what was assumed."""

import json
import shlex
from collections.abc import Iterable, Mapping
from copy import copy
from fractions import Fraction
from pathlib import PurePath

from cpsolve.errors import InputError, warn
from cpsolve.output import printable

_MOST_LISTED, _MOST_READINGS = 8, 5
_LONGEST_NAME = 60
_SINGULAR = {"vertices": "vertex", "entries": "entry"}
Options = Mapping[str, object]  # those that select one reading


class Reading:
    """Readers add to it as they go. Warnings wait until the read has succeeded."""

    def __init__(self, name: str, for_motif: bool = False) -> None:
        self.name = name
        self.for_motif = for_motif  # whether it is read as a log only because the pattern is a motif
        self.ticks_per_second = Fraction(1)  # of the graph's times
        self.time_doubt: str | None = None  # the warning for a duration with a unit, if that of the times is assumed
        self.could_be_events = False
        self.role = ""  # "query" where the chain has an option of its own for this graph
        self._choices: list[str] = []
        self._remarks: dict[str, tuple[bool, str]] = {}
        self.warnings: dict[str, str] = {}

    def copy(self) -> "Reading":
        """The start of the account of one of the file's several graphs."""
        other = copy(self)
        other._choices, other._remarks, other.warnings = list(self._choices), dict(self._remarks), dict(self.warnings)
        return other

    def choose(self, choice: str) -> None:
        """Say what the graph is made of: the format, the columns, the chain."""
        self._choices.append(choice)

    def note(self, remark: str, last: bool = False) -> None:
        """Say what was left out or assumed, where that is beyond reasonable doubt."""
        self._remarks[remark] = last, remark

    def warn(self, remark: str, advice: str = "", line: int | None = None, key: str = "", wins: bool = False) -> None:
        """Say what was left out or assumed, where that could change the answer.

        Of the warnings with one `key`, only the first is given, or one that `wins`.
        """
        if (key := key or remark) not in self.warnings or wins:
            self._remarks[key] = False, f"line {line}: {remark}" if line else remark
            place = f"{self.name}, line {line}" if line else self.name
            self.warnings[key] = f"{place}: {remark}; {advice}" if advice else f"{place}: {remark}"

    def doubt(
        self, remark: str, *readings: Options, line: int | None = None, key: str = "", wins: bool = False
    ) -> None:
        """Warn of a guess that has rivals. The reading that was taken comes first."""
        self.warn(remark, choices(*readings), line, key, wins)

    def finish(self, counts: str, quiet: bool = False) -> str:
        """Give the warnings, and return the account as one line."""
        for message in () if quiet else self.warnings.values():
            warn(message)
        remarks = [remark for _, remark in sorted(self._remarks.values(), key=lambda entry: entry[0])]
        name = PurePath(self.name).name or self.name
        short_name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}..."
        return printable(f"{short_name}: {'; '.join([*self._choices, counts, *remarks])}")


def choices(*readings: Options) -> str:
    """The options for each reading, ready to paste into Python or a shell.

    >>> print(choices({"time": "sent at"}, {"header": False}))
    set time="sent at" (--time 'sent at') or header=False (--no-header)
    """

    def spelled(options: Options) -> str:
        keywords, flags = [], []
        for name, value in options.items():
            flag = name.replace("_", "-")
            is_flag = isinstance(value, bool)
            keywords.append(f"{name}={value if is_flag else json.dumps(value, ensure_ascii=False)}")
            flags.append(f"--{'no-' * (not value)}{flag}" if is_flag else f"--{flag} {shlex.quote(str(value))}")
        return f"{', '.join(keywords)} ({' '.join(flags)})"

    return printable(f"set {' or '.join(map(spelled, readings[:_MOST_READINGS]))}")


def undecided(cause: str, *readings: Options, line: int | None = None) -> InputError:
    """The refusal of a file for which no reading is the likelier one."""
    return InputError(f"{cause}; {choices(*readings)}", line=line)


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
