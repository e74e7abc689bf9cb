"""A graph from the Glasgow Subgraph Solver's CSV."""

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.describe.glasgow import entries
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size


def read_glasgow(grid: Grid, options: ReadOptions) -> OrderedGraph:
    """With an arc in the file, an edge stands for an arc each way. The file lists its vertices if it opens with all."""
    rows = entries(grid.rows())
    grid.report_comments(None)
    has_arcs = any(row.is_arc for row in rows)
    directed = has_arcs if options.directed is None else options.directed
    places: dict[str, int] = {}
    labels: dict[str, str] = {}
    pairs: list[tuple[int, int]] = []
    edge_labels: list[str | None] = []
    declared = 0
    for line, is_arc, name, other, label in rows:
        tail = places.setdefault(name, len(places))
        if other:
            head = places.setdefault(other, len(places))
            pairs += [(tail, head), (head, tail)][: 1 + (directed and has_arcs and not is_arc)]
            edge_labels += [label or None] * (len(pairs) - len(edge_labels))
        elif label and labels.setdefault(name, label) != label:
            raise InputError(f"the vertex {name[:40]} has the label {labels[name][:40]!r} already", line=line)
        declared = declared if pairs else len(places)
    check_size(len(places), len(pairs))
    vertex_labels = list(map(labels.get, places)) if labels else None
    return assemble(
        typed_names(list(places)), pairs, directed, options.order, declared == len(places), vertex_labels,
        edge_labels if any(edge_labels) else None,
    )  # fmt: skip
