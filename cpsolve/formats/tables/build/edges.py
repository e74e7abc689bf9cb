"""Edge lists and CSV. A lone name declares a vertex."""

import re
from functools import partial
from typing import Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.build.edge_comments import check_comments
from cpsolve.formats.tables.build.names import EMPTY, MISSING, Names, dense_integers_in, names_in
from cpsolve.formats.tables.cells import HEAD_ROWS, Content, Row, content_of
from cpsolve.formats.tables.describe.edges import EdgeSchema, describe_edges
from cpsolve.formats.tables.describe.events import is_log_header
from cpsolve.formats.tables.describe.header import HEADER, NO_HEADER
from cpsolve.formats.tables.load.grid import Grid, Loaded
from cpsolve.formats.text.reading import counted, undecided
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.edges import LabelClash
from cpsolve.graph.order_rule import KEYWORDS, arrange, no_order_message, numeric_value
from cpsolve.graph.size_limits import check_size
from specialized.types import Array

_ARCS, _NO_ARCS = {"directed": True}, {"directed": False}
_LEAST_TELLING = 4  # vertices; smaller graphs are often complete


def read_edges(grid: Grid, options: ReadOptions) -> OrderedGraph:
    schema = describe_edges(grid, options)
    table, reading = schema.table, grid.reading
    timed = is_log_header(table.titles) if table.header else table.width == 3
    reading.could_be_events = timed and options.columns is None
    reading.choose(" and ".join(map(table.title, schema.ends)))
    if options.threshold is not None and schema.score is None:
        reading.warn("threshold is not applied, since there is no column of scores", "set score (--score)")
    graph = build_edges(schema, options)
    if schema.score is not None and options.threshold is None:  # the graph may lie in the scores
        size, score, advice = (
            len(graph),
            table.title(schema.score),
            "to keep only the higher ones, set threshold (--threshold)",
        )
        if size >= _LEAST_TELLING and len(graph.edges) >= size * (size - 1) // (1 if graph.directed else 2):
            reading.warn(f"every pair is joined, whatever its {score}", advice)
        elif table.header and 0 in map(numeric_value, table.sample(schema.score)):
            reading.warn(f"rows whose {score} is 0 are edges too", advice)
    return graph


def build_edges(schema: EdgeSchema, options: ReadOptions, own: bool = False) -> OrderedGraph:
    """In our `own` files a name stands as it is, without the apostrophe that keeps a spreadsheet from running it."""
    table, reading = schema.table, schema.table.reading
    score = schema.score
    stated = own or options.columns is not None or options.sender is not None
    loaded = table.load([*schema.ends, schema.label, score, schema.direction], None if stated else _too_long(schema))
    comments = [] if own else table.grid.opening_comments()
    if not reading.could_be_events:  # a motif would have the text read again, as a log
        table.grid.release()
    (tails, heads), names = _take_names(loaded, schema, own)
    if (tails == EMPTY).any():
        raise InputError(
            f"column {schema.ends[0] + 1} has no vertex", line=int(loaded.lines[(tails == EMPTY).argmax()])
        )
    if own and isinstance(names, list):
        names = typed_names([name.removeprefix("'") for name in names])
    if options.bipartite:
        reading.note("each column has its own vertices")
        (tails, heads), names = _kept_apart(schema, Names([tails, heads], names))
    kept = (tails >= 0) & (heads >= 0)
    if (lone := int((heads == EMPTY).sum())) and not own:
        remark = f"{counted(lone, 'rows')} with a lone vertex"
        reading.note(remark) if kept.any() else reading.warn(remark, "is the delimiter (--delimiter) right?")
    if broken := int(((heads == MISSING) | ((tails == MISSING) & (heads != EMPTY))).sum()):
        reading.warn(f"{counted(broken, 'rows')} without two ends, so without an edge")
    rows = np.flatnonzero(kept)
    scores = None if score is None else _scores(loaded, score)
    if score is not None and scores is not None and options.threshold is not None and len(rows):
        for row in rows[np.isnan(scores[rows])][:1].tolist():
            cell = str(loaded.columns[score][row])[:40]
            raise InputError(f"the score {cell!r} is not a number", line=int(loaded.lines[row]))
        rows = rows[scores[rows] >= options.threshold]
        reading.note(
            f"{counted(int(kept.sum()) - len(rows), 'rows')} with {table.title(score)} below {options.threshold:g}"
        )
    directed, both_ways = _direction(schema, loaded, options.directed)
    turned = rows[both_ways[rows]] if directed and both_ways is not None else rows[:0]
    pairs = np.column_stack([np.append(tails[rows], heads[turned]), np.append(heads[rows], tails[turned])])
    labels = None
    if schema.label is not None:
        codes, texts = arrays.distinct_cells(loaded.columns[schema.label])
        values = np.array([(text.removeprefix("'") if own else text) or None for text in texts], object)
        labels = values[codes[np.append(rows, turned)]].tolist() if any(values) else None
    weights = None if scores is None else scores[np.append(rows, turned)]
    build = partial(_graph, schema, names, (tails, heads), pairs, directed, loaded.lines)
    try:
        graph = build({"edge_labels": labels, "edge_weights": weights})
    except LabelClash:
        if options.edge_label or own:
            raise
        reading.note(f"not used: {table.title(schema.label or 0)}, since repeated edges differ in it")
        graph, labels = build({"edge_weights": weights}), None
    if labels and not own:
        reading.note(f"edge labels from {table.title(schema.label or 0)}")
    if score is not None and scores is not None and graph.edge_weights is None:
        (reading.warn if own or (options.score and options.threshold is None) else reading.note)(
            f"no edge weights, since {_why_no_weights(loaded, scores, table.title(score), rows)}"
        )
    elif score is not None and not own:
        reading.note(f"edge weights from {table.title(score)}")
    if repeated := len(pairs) - len(graph.edges):
        reading.note(counted(repeated, "repeated edges"))
    check_comments(comments, schema, len(graph), len(tails))
    return graph


def _take_names(loaded: Loaded, schema: EdgeSchema, own: bool) -> Names:
    """The vertices at both ends. Their text is dropped from `loaded`, unless its column has another role too."""
    ends = [loaded.columns[end] for end in schema.ends]
    for end in set(schema.ends) - {schema.label, schema.score, schema.direction}:
        del loaded.columns[end]
    return dense_integers_in(ends, schema.table) or names_in(ends, schema.table, None if own else "vertices")


def _kept_apart(schema: EdgeSchema, found: Names) -> Names:
    """Each column gets vertices of its own, named as in card:1. They come out in order, the first column's first."""
    order = schema.table.options.order
    order = "natural" if order is not None and not (isinstance(order, str) and order in KEYWORDS) else order
    values, codes, names = np.array(found.values, object), [], list[str]()
    for end, own in zip(schema.ends, found.codes, strict=True):
        used = {values[code]: code for code in dict.fromkeys(own[own >= 0].tolist())}
        ordered = arrange(list(used), order, listed=False)
        places = np.array([*range(len(values)), MISSING, EMPTY], np.int32)
        places[[used[name] for name in ordered]] = len(names) + np.arange(len(ordered))
        codes.append(places[own])
        names += [f"{schema.table.name(end)}:{name}" for name in ordered]
    return Names(codes, names)


def _too_long(schema: EdgeSchema) -> Any:
    def report(row: Row) -> None:
        table, extra = schema.table, row.cells[schema.table.width]
        if max(schema.ends) < table.width - 1 or extra.startswith(("#", "{")) or content_of(extra) is not Content.TEXT:
            table.reading.note("rows with further cells")
        else:
            cause = f"the row has {len(row.cells)} cells, not {table.width}"
            table.reading.warn(cause, "quote cells that contain the delimiter", row.line, key="long rows")

    return report


def _scores(loaded: Loaded, place: int) -> Array:
    """NaN stands for a cell that is no number."""
    column = loaded.columns[place]
    if arrays.is_number(column.type):
        return arrays.to_numpy(arrays.as_doubles(column), null=np.nan)
    codes, texts = arrays.distinct_cells(column)
    return np.array([np.nan if (value := numeric_value(text)) is None else float(value) for text in texts])[codes]


def _why_no_weights(loaded: Loaded, scores: Array, title: str, rows: Array) -> str:
    not_finite = rows[~np.isfinite(scores[rows])]
    if len(not_finite):
        return f"{title} is not a finite number on line {loaded.lines[not_finite[0]]}"
    return f"repeated edges differ in {title}"


def _direction(schema: EdgeSchema, loaded: Loaded, directed: bool | None) -> tuple[bool, Array | None]:
    """Whether the graph is directed, and if its rows differ in that, which of them go both ways."""
    if schema.direction is None:
        return bool(directed), None
    codes, texts = arrays.distinct_cells(loaded.columns[schema.direction])
    words = {"": -1} | {word: int(is_arc) for word, is_arc in schema.direction_words.items()}
    says = np.array([words.get(text.lower(), 2) for text in texts], np.int8)[codes]
    if says.max() == 2:
        raise InputError(
            "this row does not say whether it is directed as those above do", line=int(loaded.lines[says.argmax()])
        )
    mixed = (says == 0).any() and (says == 1).any()
    if directed is None and mixed:
        line = int(loaded.lines[max((says == 0).argmax(), says.argmax())])
        raise undecided("directed and undirected edges are mixed", _ARCS, _NO_ARCS, line=line)
    return bool(says.max() == 1) if directed is None else directed, says == 0 if mixed else None


def _graph(
    schema: EdgeSchema,
    names: Any,
    ends: tuple[Array, Array],
    pairs: Array,
    directed: bool,
    lines: Array,
    on_edges: dict[str, Any],
) -> OrderedGraph:
    table, order = schema.table, schema.table.options.order
    if table.options.bipartite:
        is_keyword = order is None or (isinstance(order, str) and order in KEYWORDS)
        return assemble(names, pairs, directed, "appearance" if is_keyword else order, **on_edges)
    if len(names) and isinstance(names, list) and type(names[0]) is int:
        names = np.array(names)
    if isinstance(names, np.ndarray) and (order is None or (isinstance(order, str) and order == "natural")):
        return _numbered_graph(schema, names, pairs, directed, on_edges)
    appearances, first = np.column_stack(ends).ravel(), np.empty(len(names) + 2, np.int64)
    first[appearances[::-1]] = np.arange(len(appearances))[::-1]
    by_appearance = first[:-2].argsort()
    names = np.array(names, object)[by_appearance].tolist()
    if (
        table.header
        and all(table.title(end) in names for end in schema.ends)
        and table.options.header is None
        and not table.grid.typed
    ):
        table.reading.doubt("the titles of the header also name vertices", HEADER, NO_HEADER, line=table.line)
    lists = [name for name in names[:HEAD_ROWS] if isinstance(name, str) and re.fullmatch(r"[0-9]+( [0-9]+)+", name)]
    if len(lists) > 1 and table.grid.delimiter == "\t" and table.options.delimiter is None and not table.header:
        raise InputError(
            f"{lists[0][:40]!r} is a list of numbers, not a vertex; part all numbers alike, "
            "and if each row is a vertex and its neighbours, set format (--format) to adjlist"
        )
    word = next((at for at, name in enumerate(names) if numeric_value(name) is None), None) if order is None else None
    # Lone names ahead of the edges are a list of the vertices, if they leave none out.
    declared = (ends[1][: len(names)] == EMPTY).all() and len(np.unique(ends[0][: len(names)])) == len(names)
    if word is not None and len(names) > 1 and not declared:
        # Further columns may belong to another format, which an order would turn into a wrong graph.
        condition = f"if {' and '.join(map(table.title, schema.ends))} are the ends of edges, " * (table.width > 2)
        advice = "; for events or intervals, set format (--format)" * (table.width > 2)
        cause = no_order_message(names[word], condition) + advice
        raise InputError(cause, line=int(lines[first[by_appearance[word]] // 2]))
    if schema.size is not None and schema.size > len(names):
        table.reading.warn(f"{schema.size - len(names):,} vertices without an edge have no place in the order")
    return assemble(names, by_appearance.argsort()[pairs], directed, order, **on_edges)


def _numbered_graph(
    schema: EdgeSchema, names: Array, pairs: Array, directed: bool, on_edges: dict[str, Any]
) -> OrderedGraph:
    """A size above the edges adds the vertices that are counted but have no edge."""
    size, least, greatest = schema.size or len(names), int(names.min()), int(names.max())
    if size != len(names):
        check_size(size)
        if least < 0 or greatest - min(least, 1) >= size:
            raise undecided(f"the vertices do not fit the size {size}", NO_HEADER, line=schema.table.grid.head[0].line)
        if (least := min(least, 1)) and greatest < size:
            schema.table.reading.warn("vertices are taken to count from 1, though they could count from 0")
    vertices: range | Array
    if size > greatest - least:
        vertices, places = range(least, least + size), names - least
    else:
        vertices, places = np.sort(names), names.argsort().argsort()
    return from_positions(vertices, places.astype(np.int32)[pairs], directed, **on_edges)
