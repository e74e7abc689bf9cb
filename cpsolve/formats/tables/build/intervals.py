"""Tables of name, start and end. Intervals of one group are joined if they share a point."""

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.build.names import ids_in, labels_in, warn_of_twins
from cpsolve.formats.tables.build.numbers import Times
from cpsolve.formats.tables.build.times import load_timed
from cpsolve.formats.tables.describe.intervals import IntervalSchema, describe_intervals
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.formats.text.reading import counted, listing
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import runs
from cpsolve.graph.order_rule import natural_key
from specialized.types import Array


def read_intervals(grid: Grid, options: ReadOptions, is_bed: bool = False) -> OrderedGraph:
    """By start the graph is min-closed, and by end it has an interval ordering. Shifting takes both.

    Groups follow each other, which keeps that. Their times start anew, so with several the graph has none.
    """
    if options.order not in (None, "start", "end"):
        raise InputError("intervals are ordered by start or by end")
    schema = table, starts, ends, kind, name, group, _, genomic = describe_intervals(grid, options, is_bed)
    named = [] if name is None else [table.title(name)]
    table.reading.choose(listing([*named, table.title(*starts), table.title(*ends)]))
    columns, lines, numbers, times = load_timed(table, {"start": starts, "end": ends}, [name, kind, group], genomic)
    bounds = times.ticks.reshape(2, -1)
    if (backwards := bounds[1] < bounds[0]).any():
        raise InputError("the interval ends before it starts", line=int(lines[backwards.argmax()]))
    groups, by_end = None if group is None else _groups(schema, columns[group], lines), options.order == "end"
    apart = bounds if groups is None else _laid_apart(bounds, groups)
    order = np.argsort(apart[int(by_end)], kind="stable")
    pairs = _overlaps(schema, apart[0, order], apart[1, order], by_end)
    names = None if name is None else ids_in(columns[name])
    if names is not None and str(names[-1]).lower() in ("total", "sum"):
        raise InputError("this looks like a row of totals; remove it or rename it", line=int(lines[-1]))
    if names is None and name is not None:
        remark = "names repeat or are missing, so vertices are row numbers"
        (table.reading.note if is_bed else table.reading.warn)(remark + " and the names are labels" * (kind is None))
        kind = name if kind is None else kind
    labels = None if kind is None else labels_in(columns[kind], order, table, kind)
    vertices = numbers[order] if names is None else np.array(names.tolist(), object)[order]
    own_times = Times(bounds[int(by_end), order], times.scale).values() if groups is None else None
    return from_positions(vertices, pairs, False, labels, own_times)


def _groups(schema: IntervalSchema, column: Column, lines: Array) -> Array | None:
    """The rank of each row's group in natural order, or None if all are in one."""
    table, title = schema.table, schema.table.title(schema.group or 0)
    codes, texts = arrays.distinct_cells(column)
    if (blank := np.array([not text for text in texts])[codes]).any():
        raise InputError(f"{title} is empty, so the row is in no group", line=int(lines[blank.argmax()]))
    names = sorted(set(texts) - {""}, key=lambda text: (natural_key(text), text))
    warn_of_twins(names, table, "groups")
    table.reading.note(f"{counted(len(names), 'groups')} by {title}")
    ranks = {name: rank for rank, name in enumerate(names)}
    return np.array([ranks.get(text, 0) for text in texts])[codes] if len(names) > 1 else None


def _laid_apart(bounds: Array, groups: Array) -> Array:
    """Bounds that compare as these do within a group, and by which each group lies wholly after the one before."""
    distinct, ranks = np.unique(bounds.ravel(), return_inverse=True)
    return ranks.reshape(bounds.shape) + groups * len(distinct)


def _overlaps(schema: IntervalSchema, start: Array, end: Array, by_end: bool) -> Array:
    reading, places = schema.table.reading, np.arange(len(start))
    if schema.half_open:
        reading.note("half-open")
        places = places[start < end]
        if empty := len(start) - len(places):
            reading.note(f"{counted(empty, 'empty intervals')}, without an edge")
    elif schema.half_open is None and schema.genomic and np.isin(start[start < end], end).any():
        reading.doubt("intervals that only touch are joined", {"half_open": False}, {"half_open": True})
    start, end, ranks = start[places], end[places], np.arange(len(places))
    if by_end:
        return places[runs(end.searchsorted(start, "right" if schema.half_open else "left"), ranks)]
    return places[runs(ranks + 1, start.searchsorted(end, "left" if schema.half_open else "right"))]
