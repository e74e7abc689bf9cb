"""How a date or clock time is spelled: where its fields lie, found from its shape or from a stated format.

The shape of a text has 9 for each digit, as in "Mar 9, 9999 99:99". A column of a million dates has few shapes, so
each is parsed once here, and the digits are then taken from all cells together.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from cpsolve.errors import InputError

DIGITS_TO_NINES = bytes.maketrans(b"012345678", b"9" * 9)
DAY = 86400
FIELDS = ("year", "month", "day", "hour", "minute", "second", "fraction", "zone_hour", "zone_minute")
# What may stand for day, month and year: only these, or also month first, or also year first; or else an ISO week.
FIXED, TWO_ORDERS, THREE_ORDERS, WEEK = range(4)

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
_ZONE_HOURS = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONE_HOURS |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_MONTH = rf"(?P<month_name>{'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])\.?"
_WEEKDAY = rf"(?P<weekday>{'|'.join(_WEEKDAYS)})(?:day|s|sday|nesday|rs?|rsday|urday)?(?![a-z])"
_DAY, _YEAR = "(?P<day>99?)(?:st|nd|rd|th)?", r"'?(?P<year>9999|99(?![:.]9))(?!9)"
_HALF = r"(?P<half>[ap])\.?(?:m\.?)?(?![a-z])"
_OFFSET = r"(?P<sign>[+-]) *(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?(?!9)"
_DATES = [
    (FIXED, rf"(?<![9+])(?P<year>9999)[-/. ]*{_MONTH}[-/ ]*{_DAY}(?![9:])"),
    (FIXED, rf"(?<![9:]){_DAY}(?: of)?[-/. ]*{_MONTH}[-/, ]*{_YEAR}"),
    (FIXED, rf"{_MONTH}[-/ ]*{_DAY}[-/, ]+{_YEAR}"),
    (FIXED, rf"{_MONTH} +{_DAY}(?![9:])(?=.*:99.* (?P<year>9999)(?!9)|)"),  # as ctime and syslog write them
    (FIXED, r"(?<!9)(?P<year>9999)([-/. ])(?P<month>99?)\2(?P<day>99?)(?!9)"),
    (TWO_ORDERS, r"(?<![9:])(?P<day>99?)([-/.]) ?(?P<month>99?)\2 ?(?P<year>9999)(?!9)"),
    (THREE_ORDERS, r"(?<![9:])(?P<day>99?)([-/.])(?P<month>99?)\2(?P<year>99)(?![9:]|\.9)"),
    (FIXED, r"^\s*(?P<year>9999)(?P<month>99)(?P<day>99)(?=(99){2,3}(?!9)|(?!9))"),
    (WEEK, r"^\s*(?P<year>9999)-?W(?P<month>99)-?(?P<day>9)"),
]
_CLOCKS = [
    r"(?<!9)(?P<hour>9{1,4})(?::|[.h](?=99))(?P<minute>99?)(?:[:.m](?P<second>99?)(?:[.,:](?P<fraction>9+))?s?)?m?(?!9)",
    r"(?<=[ T_-])(?P<hour>99)(-?)(?P<minute>99)(?:\2(?P<second>99)(?:[.,](?P<fraction>9+))?)(?!9)",
    r"(?<=[ T_])(?P<hour>99)(?P<minute>99)(?!9)",
    r"(?<![9.:+-])(?P<hour>99?)h?(?![9.,:])",
]
_ZONE = rf"\(?(?:UTC|GMT)? *(?<![a-z]{{2}}(?<!UTC)(?<!GMT)(?<![ap]m)){_OFFSET}\)?( ?\([^()9]*\)| [A-Z]+\b|\[[\w/]+\])?"
_ZONE_NAME = r"(?<![a-z])(?P<zone>Z|UTC?|(?-i:[A-Z]{2,3}T))(?![a-z])(\[[\w/]+\])?"
_FILLER = re.compile(r"(?i)(?:[][()\s,@T_:./]|\b(at|on)\b|-(?!\s*$))*")
_DIRECTIVES = {
    **{
        letter: f"(?P<{name}>99?)"
        for letter, name in zip("mdHIMS", ("month", "day", "hour", *FIELDS[3:6]), strict=True)
    },
    **{"Y": "(?P<year>9999)", "y": "(?P<year>99)", "e": " ?(?P<day>99?)", "f": "(?P<fraction>9+)", "%": "%"},
    **{"b": _MONTH, "B": _MONTH, "a": _WEEKDAY, "A": _WEEKDAY, "p": _HALF},
    **{"z": f"(?:(?P<utc>Z)|{_OFFSET})", "Z": "(?P<zone>[A-Z]+)"},
}


class Spelling(NamedTuple):
    origin: str  # what the time counts from: "1970", "New Year", "Monday" or "midnight"
    spans: tuple[tuple[int, int], ...]  # of FIELDS, in bytes; empty where there is none
    orders: int
    month: int  # by its name, or 0
    afternoon: int  # 1 for PM, 0 for AM, and -1 for a clock of 24 hours
    sign: int  # of the zone's digits
    shift: int  # seconds to add for a weekday or a named zone
    zone: str | None  # "UTC" if the offset is known, else the zone's name if there is one


def shape_of(text: str) -> bytes:
    return text[:100].encode(errors="replace").translate(DIGITS_TO_NINES)


@lru_cache(maxsize=1 << 14)
def spelling_of(shape: bytes, time_format: str | None = None) -> Spelling | None:
    """None if it is no date or clock time, or not of that format.

    >>> spelling_of(shape_of("2 Mar 2026 9:05 PM")).spans[:5]
    ((6, 10), (0, 0), (0, 1), (11, 12), (13, 15))
    """
    text = _by_bytes(shape)
    if time_format is not None:
        found = format_pattern(time_format).fullmatch(text)
        return found and _spelling(text, _spans(found), FIXED)
    if "9" not in text or len(text) >= 100:
        return None
    spans: dict[str, tuple[int, int]] = {}
    rest = text

    def take(pattern: str) -> bool:
        """Note the fields of the first match, and blank it out."""
        nonlocal rest
        if found := re.search(pattern, rest, re.IGNORECASE):
            spans.update(_spans(found))
            for start, stop in (found.span(), *_spans(found).values()):
                rest = rest[:start] + " " * (stop - start) + rest[stop:]
        return bool(found)

    orders = next((orders for orders, pattern in _DATES if take(pattern)), None)
    take(_WEEKDAY)
    if any(map(take, _CLOCKS)):
        take(rf"(?<![a-z]){_HALF}")
        _ = take(_ZONE) or take(_ZONE_NAME)
    if "minute" in spans:
        is_clock = "half" in spans or "weekday" in spans or text[spans["hour"][1]] in ":h"
    else:  # 9am is a time, but p1 and 2a are names
        is_clock = bool(re.search(r"(?i)9 ?[ap]\.?m", text))
    if not _FILLER.fullmatch(rest) or (orders is None and (not is_clock or "-" in rest or "hour" not in spans)):
        return None
    return _spelling(text, spans, orders or FIXED)


@lru_cache
def format_pattern(time_format: str) -> re.Pattern[str]:
    """A format of `strptime` as a pattern for shapes."""

    def translated(part: re.Match[str]) -> str:
        if part[1] is None:
            return r"\s+" if part[0].isspace() else re.escape(part[0])
        if part[1] not in _DIRECTIVES:
            raise InputError(f"time_format has {part[0]}, which is not among %{', %'.join(_DIRECTIVES)}, %F and %T")
        return _DIRECTIVES[part[1]]

    spelled_out = _by_bytes(shape_of(time_format)).replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S")
    try:
        return re.compile(r"\s*" + re.sub(r"%-?(.?)|\s+|.", translated, spelled_out) + r"\s*", re.IGNORECASE)
    except re.error:
        raise InputError(f"time_format {time_format!r} has a field twice") from None


def _by_bytes(shape: bytes) -> str:
    """One character for each byte, with the minus sign and the narrow spaces of typeset dates made plain."""
    for typeset, plain in (("\u2212", b"  -"), ("\u202f", b"   "), ("\u00a0", b"  ")):
        shape = shape.replace(typeset.encode(), plain)
    return shape.decode("latin-1")


def _spans(found: re.Match[str]) -> dict[str, tuple[int, int]]:
    return {name: found.span(name) for name, value in found.groupdict().items() if value}


def _spelling(text: str, spans: dict[str, tuple[int, int]], orders: int) -> Spelling:
    words = {name: text[start:stop].lower() for name, (start, stop) in spans.items()}
    dated = not words.keys().isdisjoint(["day", "month", "month_name"])
    origin = "1970" if "year" in words else "New Year" if dated else "Monday" if "weekday" in words else "midnight"
    zone = "UTC" if "sign" in words or "utc" in words else words.get("zone", "").upper() or None
    shift = DAY * _WEEKDAYS.index(words["weekday"]) if origin == "Monday" else 0
    return Spelling(
        origin,
        tuple(spans.get(name, (0, 0)) for name in FIELDS),
        orders,
        _MONTHS.index(words["month_name"]) + 1 if "month_name" in words else 0,
        "ap".index(words["half"]) if "half" in words else -1,
        -1 if words.get("sign") == "-" else 1,
        shift - 3600 * _ZONE_HOURS.get(zone or "", 0),
        "UTC" if zone in _ZONE_HOURS else zone,
    )
