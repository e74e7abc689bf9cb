"""Adjacency lists as networkx writes them: on each row a vertex, then its neighbours."""

from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.tables.load.grid import Grid
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size


def read_adjacency_list(grid: Grid, options: ReadOptions) -> OrderedGraph:
    """The first column is the file's own list of vertices, if it leaves none out."""
    rows = [cells for _, cells in grid.rows(grid.head[0].line + bool(options.header))]
    places: dict[str, int] = {}
    tails = [places.setdefault(cells[0].removesuffix(":"), len(places)) for cells in rows]
    declared = len(places)
    check_size(declared, sum(map(len, rows)) - len(rows))
    pairs = [
        (tail, places.setdefault(cell, len(places)))
        for tail, cells in zip(tails, rows, strict=True)
        for cell in filter(None, cells[1:])
    ]
    grid.report_comments(None)
    return assemble(typed_names(list(places)), pairs, bool(options.directed), options.order, declared == len(places))
