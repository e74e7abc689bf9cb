"""Whether a table holds events, intervals, a matrix or edges."""

from cpsolve.errors import InputError
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables import event_columns, intervals
from cpsolve.formats.tables.cells import Kind, Row, column_of, usual_kind
from cpsolve.formats.tables.columns import find_column, is_index_title
from cpsolve.formats.tables.edge_ends import known_ends, role_titles
from cpsolve.formats.tables.headers import MOST_TITLE_ROWS, commented_header, rows_below
from cpsolve.formats.tables.matrix_layout import looks_like_matrix
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.source import Text
from cpsolve.graph.order_rule import numeric_value

_SETTLE = "set format (--format)"


def kind_of_table(text: Text, options: ReadOptions) -> str:
    if options.window is not None:
        return "events"
    table = Table(text, options)
    if options.columns is not None:
        return "edges"
    commented = commented_header(table, intervals.is_header)
    for row in [*table.head[:MOST_TITLE_ROWS], *filter(None, [commented])] if table.has_header is not False else []:
        if intervals.is_header(row.cells) and _holds_intervals(table, row):
            return "intervals"
    if _is_process_log(table) or _is_log_of_names(table, options):
        return "events"
    if len(table.head) == 1 and len(cells := table.head[0].cells) > 3 and all(map(str.isdigit, cells)):
        raise InputError(f"one row of numbers could be a permutation or an edge; {_SETTLE}", line=table.head[0].line)
    return "matrix" if looks_like_matrix(table) else "edges"


def _is_process_log(table: Table) -> bool:
    top, *body = table.head
    if table.has_header is False or not event_columns.is_process_log(top.cells):
        return False
    return any(usual_kind(column_of(body, place)) is Kind.TIME for place in range(len(top.cells)))


def _is_log_of_names(table: Table, options: ReadOptions) -> bool:
    """As an edge list it would have no order."""
    top, *body = table.head
    for_edges = options.order, options.directed, options.threshold, options.edge_label
    if table.has_header is False or any(option is not None for option in for_edges):
        return False
    ends = event_columns.is_header(top.cells) and role_titles(top.cells)
    named = ends and usual_kind(column_of(body, ends[0])) is Kind.TEXT
    return bool(named) and all(len(row.cells) > 1 for row in body)


def _holds_intervals(table: Table, header: Row) -> bool:
    """`start` and `end`, or `from` and `to`, can also title the ends of an edge."""
    titles, body = header.cells, rows_below(table, header)
    ends = known_ends(titles)
    if ends is None:
        return True
    if usual_kind(column_of(body, ends[0])) is Kind.TIME:
        return True
    if find_column(titles, ["start"]) == ends[0]:
        if find_column(titles, intervals.NAMES) is None and all(map(is_index_title, titles[: min(ends)])):
            raise InputError(f"start and end could bound intervals or edges; {_SETTLE}", line=header.line)
        return True
    before = [place for place in range(min(ends)) if usual_kind(column_of(body, place)) is Kind.TEXT]
    named = find_column(titles, [name for name in intervals.NAMES if name != "id"]) is not None or before
    bounds = [[numeric_value(row.cells[end]) for end in ends] for row in body if len(row.cells) > max(ends)]
    if (
        named
        and find_column(titles, ["from"]) == ends[0]
        and all(None not in pair and pair[0] <= pair[1] for pair in bounds)
    ):
        raise InputError(f"from and to could bound intervals or edges; {_SETTLE}", line=header.line)
    return False
