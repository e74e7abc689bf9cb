"""How a column's times are to be read: what its numbers count, its decimal mark, and the order of day and month."""

import re
from collections.abc import Sequence

from cpsolve.formats.options import TIME_UNITS, ReadOptions
from cpsolve.formats.tables.describe.titles import UNITS, title_words
from cpsolve.formats.text.numbers import decimal_mark
from cpsolve.formats.text.reading import Reading, choices, undecided
from cpsolve.graph.times import has_unit

DOTTED_CLOCK = re.compile(r"([01]?[0-9]|2[0-4])\.([0-5][0-9])(?:\.([0-5][0-9]))?")
COMPACT_DATE = re.compile(
    r"(19|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])(([01][0-9]|2[0-3])([0-5][0-9]){1,2})?"
)
_RECENT = (3e8, 42e8)  # seconds since 1970: the years 1979 to 2103
_SPREADSHEET_DAYS = (30_000, 50_000)  # the years 1982 to 2036


def unit_in(title: str) -> str | None:
    return next((unit for unit, words in UNITS.items() if "".join(title_words(title)[-1:]) in words), None)


def choose_unit(
    sample: Sequence[str], extent: Sequence[float], title: str, options: ReadOptions, reading: Reading
) -> str:
    """A key of TIME_UNITS, or "date". `extent` has the least, the median and the greatest number."""
    least, median, greatest = extent
    unit, plain_window = unit_in(title), options.window is not None and not has_unit(options.window)
    if unit not in ("ns", "us", "ms", "s") and all(
        map(COMPACT_DATE.fullmatch, [*sample, f"{least:.0f}", f"{greatest:.0f}"])
    ):
        if not plain_window:
            reading.note(f"{sample[0]} is a date")
            return "date"
        reading.doubt(f"{sample[0]!r} is taken as a number, not a date", {"time_unit": "s"}, {"time_unit": "date"})
        return "s"
    epochs = [name for name in ("s", "ms", "us", "ns") if _RECENT[0] <= median * float(TIME_UNITS[name]) < _RECENT[1]]
    if unit and not (epochs and TIME_UNITS[unit] > 1):
        reading.note(f"times in {UNITS[unit][-1]}")
        return unit
    unit, rivals = epochs[0] if epochs else "s", ["ms", "m", "h", "d"]
    remark = f"times in {UNITS[unit][-1]}" + " since 1970" * bool(epochs)
    if unit != "s" and plain_window:
        reading.warn(f"{remark}, and so is the window", "give it a unit, as in 10m, or set time_unit (--time-unit)")
    if epochs:
        if unit != "s" or has_unit(options.window):
            reading.note(remark)
        return unit
    if _SPREADSHEET_DAYS[0] <= least <= greatest < _SPREADSHEET_DAYS[1] and not all(map(str.isdigit, sample)):
        remark, rivals = f"{remark}, though they look like a spreadsheet's day numbers", ["d"]
    elif greatest < 25 and all(DOTTED_CLOCK.fullmatch(cell) or DOTTED_CLOCK.fullmatch(f"{cell}0") for cell in sample):
        remark, rivals = f"{remark}, though {sample[0]!r} could be a clock time", ["clock", *rivals]
    readings = [{"time_unit": name} for name in (unit, *rivals)]
    if has_unit(options.window):
        reading.doubt(f"assumed: {remark}", *readings)
    else:  # it matters only once a duration has a unit
        reading.time_doubt = f"{reading.name}: assumed: {remark}; {choices(*readings)}"
    return unit


def choose_mark(examples: Sequence[tuple[int, str]], reading: Reading) -> str:
    """The decimal mark, from a number of each shape with its line."""
    marked = [(line, text) for line, text in examples if "," in text or "." in text]
    if (mark := decimal_mark(text for _, text in examples)) or not marked:
        return mark or "."
    line, text = max(marked, key=lambda example: "," in example[1])  # every mark has three digits after it
    if "," in text:
        raise undecided(
            f"the comma in {text!r} could mark decimals or thousands", {"decimal": ","}, {"decimal": "."}, line=line
        )
    remark = f"the point in {text!r} is taken to mark decimals, not thousands"
    reading.doubt(remark, {"decimal": "."}, {"decimal": ","}, line=line)
    return "."


def choose_order(days: dict[str, list[int]], example: str, line: int, reading: Reading) -> str:
    """`days` has, for each order in which every date exists, the days that the distinct dates then are."""
    if days.get("dmy") == days.get("mdy"):
        days.pop("mdy", None)
    steps = {order: [day - found[0] for day in found] for order, found in days.items()}
    first = next(iter(days))
    if "dmy" in days and "mdy" in days and not re.search(r"[0-9]\. ?[0-9]{1,2}\.", example):  # dots go with day first
        readings = ({"date_order": order} for order in days)
        raise undecided(f"{example!r} could have the day or the month first", *readings, line=line)
    # Swapping year and day spreads the days of a month over decades.
    span = {order: max(found) - min(found) for order, found in days.items()}
    best = "ymd" if span.get("ymd", span[first]) < span[first] else first
    if rivals := [order for order in days if steps[order] != steps[best]]:
        readings = ({"date_order": order} for order in (best, *rivals))
        reading.doubt(f"{example!r} is taken to be in the order {best}", *readings, line=line)
    return best
