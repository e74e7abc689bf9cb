"""The Glasgow Subgraph Solver's CSV: `a,b` is an edge, `a>b` an arc, `a,b,red` has a label, and `a,,red` labels a."""

from collections.abc import Iterable
from typing import NamedTuple

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Row
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.graph.order_rule import numeric_value


class Entry(NamedTuple):
    line: int
    is_arc: bool
    name: str
    other: str  # empty for a vertex
    label: str


def entries(rows: Iterable[Row]) -> list[Entry]:
    found = []
    for line, (first, *rest) in rows:
        name, arrow, other = first.partition(">")
        cells = [name.strip(), *[other.strip()] * bool(arrow), *rest]
        if not name or name.endswith("-") or any(cells[3:]):
            raise InputError("expected 'a,b', 'a>b' or 'a,,label', with at most one label", line=line)
        found.append(Entry(line, bool(arrow), *[*cells, "", ""][:3]))
    return found


def looks_like_glasgow(grid: Grid) -> bool:
    """Whether it has what no other edge list has: labelled vertices, or arcs beside labels or edges."""
    has_arcs = any(">" in cells[0] for _, cells in grid.head) and any(len(cells) > 1 for _, cells in grid.head)
    if grid.typed or any(any(cells[3:]) for _, cells in grid.head) or not (has_arcs or grid.may_have_gaps()):
        return False
    try:
        rows = entries(grid.rows())
    except InputError:
        return False
    labelled = {row.name for row in rows if row.label and not row.other}
    names = {name for row in rows for name in (row.name, row.other) if name}
    if labelled == names or any(row.is_arc for row in rows):
        return not any(" " in name for name in names)
    # Otherwise the first row could be a header, and `a,,5` a weighted edge that lacks an end.
    has_values = any(row.other and row.label for row in rows)
    return bool(labelled) and not has_values and (numeric_value(rows[0].name) is not None or rows[0].name in labelled)
