"""The table of file formats. To add one, write its functions and a row here."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from cpsolve.errors import InputError, unknown
from cpsolve.loading import load


@dataclass(frozen=True)
class Format:
    name: str
    reader: str  # module and function
    suffixes: str  # those that settle the format; any other file is told by its content
    options: tuple[str, ...]  # besides `encoding`
    writer: str | None = None
    holds: tuple[str, ...] = ()  # which of arcs, names, labels and edge labels the writer keeps
    nouns: tuple[str, str] = ("vertices", "edges")
    atoms: str | None = None  # for a structure, the function that lists every atom

    @property
    def title(self) -> str | None:
        """How a reading opens. That of a structure opens with its chain."""
        return None if "chain" in self.options else self.name

    def function(self, path: str) -> Any:
        module, _, name = path.rpartition(".")
        return getattr(load(f"cpsolve.formats.{module}"), name)


_GRAPH = ("order", "directed")
_CELLS = ("header", "delimiter", "comments", "missing")
_LISTS = (*_GRAPH, *_CELLS, "columns", "decimal", "threshold")
_EDGES = (*_LISTS, "edge_label")
_MARKUP = (*_GRAPH, "label", "edge_label", "model")
_TIME = (*_CELLS, "columns", "label", "decimal", "date_order", "time_unit")
_PROTEIN = ("chain", "model", "cutoff", "atom", "min_separation")
_SCORES = ("threshold", "min_separation")
_RNA = ("backbone", "model")
_NAMED, _EVERYTHING = ("arcs", "names", "edge labels"), ("arcs", "names", "labels", "edge labels")
_CONTACTS, _PAIRS = ("residues", "contacts"), ("bases", "edges")
_EDGE_READER = "tables.edge_list.read_edge_list"
FORMATS = {
    entry.name: entry
    for entry in (
        Format("edges", _EDGE_READER, ".edges .edgelist .el", _EDGES, "tables.edge_writer.write_edge_list", _NAMED),
        Format("csv", _EDGE_READER, "", _EDGES, "tables.edge_writer.write_csv", _NAMED),
        Format("tsv", _EDGE_READER, "", _EDGES, "tables.edge_writer.write_tsv", _NAMED),
        Format("adjlist", "tables.adjacency_list.read_adjacency_list", ".adjlist", _LISTS),
        Format("dimacs", "graphs.dimacs.read_dimacs", ".dimacs .col .clq", _GRAPH, "graphs.dimacs.write_dimacs"),
        Format("lad", "graphs.lad.read_lad", ".lad", _GRAPH, "graphs.lad.write_lad"),
        Format(
            "graphml", "graphs.graphml.read_graphml", ".graphml", _MARKUP, "graphs.writers.write_graphml", _EVERYTHING
        ),
        Format("gml", "graphs.gml.read_gml", ".gml", _MARKUP, "graphs.writers.write_gml", _EVERYTHING),
        Format(
            "json", "graphs.node_link.read_node_link", ".json", _MARKUP, "graphs.writers.write_node_link", _EVERYTHING
        ),
        Format("graph6", "graphs.graph6.read_graph6", ".g6 .graph6", ("order", "model"), "graphs.writers.write_graph6"),
        Format("sparse6", "graphs.graph6.read_graph6", ".s6 .sparse6", ("order", "model")),
        Format("digraph6", "graphs.graph6.read_graph6", ".d6 .digraph6", ("order", "model")),
        Format("pajek", "graphs.pajek.read_pajek", ".pajek .paj", (*_GRAPH, "model")),
        Format("matrix-market", "graphs.matrix_market.read_matrix_market", "", (*_GRAPH, "threshold")),
        Format(
            "matrix",
            "tables.matrix.read_matrix",
            ".matrix .adj .mat",
            (*_GRAPH, *_CELLS, *_SCORES),
            "tables.matrix.write_matrix",
            ("arcs",),
        ),
        Format(
            "pdb",
            "molecules.pdb.read_pdb",
            ".pdb .ent .pdb1",
            _PROTEIN,
            nouns=_CONTACTS,
            atoms="molecules.pdb.all_pdb_atoms",
        ),
        Format("pqr", "molecules.pdb.read_pqr", ".pqr", _PROTEIN, nouns=_CONTACTS, atoms="molecules.pdb.all_pqr_atoms"),
        Format(
            "mmcif",
            "molecules.mmcif.read_mmcif",
            ".cif .mmcif",
            _PROTEIN,
            nouns=_CONTACTS,
            atoms="molecules.mmcif.all_atoms",
        ),
        Format("rr", "molecules.contacts.read_contact_list", ".rr .casp", (*_SCORES, "model"), nouns=_CONTACTS),
        Format("map-align", "molecules.contacts.read_map_align", "", _SCORES, nouns=_CONTACTS),
        Format("dot-bracket", "molecules.dot_bracket.read_dot_bracket", ".dbn .db .vienna", _RNA, nouns=_PAIRS),
        Format("stockholm", "molecules.stockholm.read_stockholm", ".sto .stk", _RNA, nouns=_PAIRS),
        Format("bpseq", "molecules.pair_tables.read_bpseq", ".bpseq", _RNA, nouns=_PAIRS),
        Format("ct", "molecules.pair_tables.read_ct", ".ct", _RNA, nouns=_PAIRS),
        Format(
            "intervals",
            "tables.intervals.read_intervals",
            ".intervals",
            (*_TIME, "order"),
            nouns=("intervals", "edges"),
        ),
        Format(
            "events",
            "tables.events.read_events",
            ".events",
            (*_TIME, "window", "list_separator"),
            nouns=("events", "edges"),
        ),
        Format("permutation", "graphs.typed.read_permutation", ".perm", (), nouns=("values", "inversions")),
        Format("motif", "graphs.motif.read_motif", ".motif", ()),
        Format("typed", "graphs.typed.read_typed", "", ("directed",)),
    )
}
_ALIASES = {
    **{suffix[1:]: entry.name for entry in FORMATS.values() for suffix in entry.suffixes.split()},
    "mtx": "matrix-market",
    "net": "pajek",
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
    return next((entry for entry in FORMATS.values() if suffix_of(file_name) in entry.suffixes.split()), None)
