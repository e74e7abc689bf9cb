"""The table of file formats. To add one, write its functions and a row here."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from cpsolve.errors import InputError, unknown
from cpsolve.loading import load


@dataclass(frozen=True)
class Format:
    name: str
    module: str
    reader: str
    suffixes: tuple[str, ...]
    options: tuple[str, ...]  # besides `encoding`
    writer: str | None = None
    holds: tuple[str, ...] = ()  # which of arcs, names and labels the writer keeps

    def function(self, name: str) -> Any:
        return getattr(load(f"cpsolve.formats.{self.module}"), name)


_TABLE = ("header", "delimiter", "columns")
_GRAPH = ("order", "directed")
_MARKUP = (*_GRAPH, "label")
_TIME = (*_TABLE, "label", "decimal", "date_order")
_PROTEIN = ("chain", "model", "cutoff", "atom", "min_separation")
_RNA = ("backbone", "model")
_EVERYTHING = ("arcs", "names", "labels")
FORMATS = {
    entry.name: entry
    for entry in (
        Format(
            "edges",
            "tables.edge_list",
            "read_edge_list",
            (".edges", ".edgelist", ".el"),
            _GRAPH + _TABLE,
            "write_edge_list",
            ("arcs", "names"),
        ),
        Format("csv", "tables.edge_list", "read_edge_list", (), _GRAPH + _TABLE, "write_csv", ("arcs", "names")),
        Format("tsv", "tables.edge_list", "read_edge_list", (), _GRAPH + _TABLE, "write_tsv", ("arcs", "names")),
        Format("dimacs", "graphs.dimacs", "read_dimacs", (".dimacs", ".col", ".clq"), _GRAPH, "write_dimacs"),
        Format("lad", "graphs.lad", "read_lad", (".lad",), _GRAPH, "write_lad"),
        Format("graphml", "graphs.interchange", "read_graphml", (".graphml",), _MARKUP, "write_graphml", _EVERYTHING),
        Format("gml", "graphs.interchange", "read_gml", (".gml",), _MARKUP, "write_gml", _EVERYTHING),
        Format("json", "graphs.interchange", "read_node_link", (".json",), _MARKUP, "write_node_link", _EVERYTHING),
        Format("graph6", "graphs.interchange", "read_graph6", (".g6", ".graph6"), ("order", "model"), "write_graph6"),
        Format(
            "matrix",
            "tables.matrix",
            "read_matrix",
            (".matrix", ".adj", ".mat"),
            (*_GRAPH, "header", "delimiter"),
            "write_matrix",
            ("arcs",),
        ),
        Format("pdb", "molecules.protein", "read_pdb", (".pdb", ".ent", ".pdb1"), _PROTEIN),
        Format("mmcif", "molecules.protein", "read_mmcif", (".cif", ".mmcif"), _PROTEIN),
        Format("rr", "molecules.casp", "read_casp", (".rr", ".casp"), ("threshold", "min_separation", "model")),
        Format("dot-bracket", "molecules.rna", "read_dot_bracket", (".dbn", ".db", ".vienna"), _RNA),
        Format("bpseq", "molecules.rna", "read_bpseq", (".bpseq",), _RNA),
        Format("ct", "molecules.rna", "read_ct", (".ct",), _RNA),
        Format("intervals", "tables.intervals", "read_intervals", (".intervals",), (*_TIME, "order")),
        Format("events", "tables.events", "read_events", (".events",), (*_TIME, "window", "list_separator")),
        Format("permutation", "graphs.typed", "read_permutation", (".perm",), ()),
        Format("typed", "graphs.typed", "read_typed", (), ("directed",)),
    )
}
_ALIASES = {
    **{suffix[1:]: entry.name for entry in FORMATS.values() for suffix in entry.suffixes},
    **{"edge-list": "edges", "node-link": "json", "adjacency": "matrix", "dotbracket": "dot-bracket", "txt": "edges"},
}


def format_named(name: object) -> Format:
    key = str(name).lower().replace("_", "-")
    if (found := FORMATS.get(_ALIASES.get(key, key))) is None:
        raise InputError(unknown("format", name, FORMATS))
    return found


def suffix_of(file_name: str) -> str:
    return PurePath(file_name.lower().removesuffix(".gz")).suffix


def format_by_suffix(file_name: str) -> Format | None:
    return next((entry for entry in FORMATS.values() if suffix_of(file_name) in entry.suffixes), None)
