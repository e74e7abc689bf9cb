"""The table of file formats. To add one, write its functions, name them in codecs.py and add a row here."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from cpsolve.errors import InputError, unknown


@dataclass(frozen=True)
class Format:
    name: str
    suffixes: str  # those that settle the format; any other file is told by its content
    options: tuple[str, ...]  # besides `encoding`
    holds: tuple[
        str, ...
    ] = ()  # which of arcs, names, labels, edge labels, edge weights and non-edges the writer keeps
    nouns: tuple[str, str] = ("vertices", "edges")

    @property
    def title(self) -> str | None:
        """How a reading opens. That of a structure opens with its chain."""
        return None if "chain" in self.options else self.name


_GRAPH = ("order", "directed")
_CELLS = ("header", "delimiter", "comments", "quoting", "missing")
_LISTS = (*_GRAPH, *_CELLS, "columns", "decimal", "threshold")
_EDGES = (*_LISTS, "edge_label", "sender", "receiver", "score", "bipartite")
_MARKUP = (*_GRAPH, "label", "edge_label", "model")
_TIME = (*_CELLS, "columns", "label", "kind", "id", "decimal", "date_order", "time_unit", "time_format", "skip_untimed")
_EVENTS = ("sender", "receiver", "participants", "time", "window", "list_separator", "bipartite", "newest_first")
_INTERVALS = (*_TIME, "order", "start", "end", "group", "half_open")
_PROTEIN = ("chain", "model", "cutoff", "atom", "min_separation", "residues", "min_plddt", "preset")
_SCORES = ("threshold", "min_separation")
_RNA = ("backbone", "model")
_NAMED = ("arcs", "names", "edge labels", "edge weights")
_EVERYTHING = (*_NAMED, "labels")
_CONTACTS, _PAIRS = ("residues", "contacts"), ("bases", "edges")
FORMATS = {
    entry.name: entry
    for entry in (
        Format("edges", ".edges .edgelist .el", _EDGES, _NAMED),
        Format("csv", "", _EDGES, _NAMED),
        Format("tsv", "", _EDGES, _NAMED),
        Format("adjlist", ".adjlist", _LISTS),
        Format("dimacs", ".dimacs .col .clq", _GRAPH),
        Format("lad", ".lad", _GRAPH),
        Format("vertex-labelled-lad", "", _GRAPH),
        Format("labelled-lad", "", _GRAPH),
        Format("metis", ".metis", _GRAPH),
        Format("tve", ".tve", (*_GRAPH, "model")),
        Format("glasgow", "", (*_GRAPH, "delimiter", "comments", "quoting")),
        Format("graphml", ".graphml", _MARKUP, _EVERYTHING),
        Format("gml", ".gml", _MARKUP, _EVERYTHING),
        Format("json", ".json", _MARKUP, _EVERYTHING),
        Format("graph6", ".g6 .graph6", ("order", "model")),
        Format("sparse6", ".s6 .sparse6", ("order", "model")),
        Format("digraph6", ".d6 .digraph6", ("order", "model")),
        Format("pajek", ".pajek .paj", (*_GRAPH, "model")),
        Format("matrix-market", "", (*_GRAPH, "threshold")),
        Format("matrix", ".matrix .adj .mat", (*_GRAPH, *_CELLS, *_SCORES), ("arcs",)),
        Format("pdb", ".pdb .ent .pdb1", _PROTEIN, nouns=_CONTACTS),
        Format("pqr", ".pqr", _PROTEIN, nouns=_CONTACTS),
        Format("mmcif", ".cif .mmcif", _PROTEIN, nouns=_CONTACTS),
        Format("rr", ".rr .casp", (*_SCORES, "model"), nouns=_CONTACTS),
        Format("map-align", "", _SCORES, nouns=_CONTACTS),
        Format("dot-bracket", ".dbn .db .vienna", _RNA, nouns=_PAIRS),
        Format("stockholm", ".sto .stk", _RNA, nouns=_PAIRS),
        Format("bpseq", ".bpseq", _RNA, nouns=_PAIRS),
        Format("ct", ".ct", _RNA, nouns=_PAIRS),
        Format("intervals", ".intervals", _INTERVALS, nouns=("intervals", "edges")),
        Format(
            "bed", ".bed .bedgraph .bdg .narrowpeak .broadpeak .gappedpeak", _INTERVALS, nouns=("intervals", "edges")
        ),
        Format("events", ".events", (*_TIME, *_EVENTS), nouns=("events", "edges")),
        Format("permutation", ".perm", (), nouns=("values", "inversions")),
        Format("motif", ".motif", ()),
        Format("typed", ".typed", ("directed",), ("arcs", "non-edges")),
    )
}
TABLES = {entry.name for entry in FORMATS.values() if "delimiter" in entry.options}
# The comment with which we mark our own files. It holds what a bare edge list cannot.
EDGE_LIST_MARK = re.compile(r'"?# cpsolve edges ([0-9]{1,6}) (directed|undirected) (listed|numeric)\b')
BED_TRACK = re.compile(
    r"(?m)^(track[ \t]+\w+=|browser[ \t]+(position|hide|pack|dense|full)\b)"
)  # the browser's settings
# First lines that only their own format has, whatever the file is called.
_BANNERS = {
    "edges": EDGE_LIST_MARK,
    "matrix-market": re.compile(r"(?i)\s*%+\s*MatrixMarket\s"),
    "motif": re.compile(r"\s*motif:"),
    "stockholm": re.compile(r"\s*# STOCKHOLM 1"),
    "tve": re.compile(r"\s*([#%].*\n\s*)*t[ \t].*\n\s*v[ \t]+[0-9]+[ \t]+\S"),
}
# A JSON array of objects, or an object on each line. A node-link graph is one object, with a list of nodes.
RECORDS = re.compile(r'\s*(\[\s*\{|\{(?!.*"nodes"\s*:\s*\[).*\}[ \t,]*(\n\s*\{|\s*\Z))')
_ALIASES = {
    **{suffix[1:]: entry.name for entry in FORMATS.values() for suffix in entry.suffixes.split()},
    "mtx": "matrix-market",
    "vertexlabelledlad": "vertex-labelled-lad",  # as Glasgow spells them
    "labelledlad": "labelled-lad",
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


def declared_format(file_name: str, content: str) -> Format | None:
    """The format that the first line announces, or else the one that the suffix settles."""
    announced = (FORMATS[name] for name, banner in _BANNERS.items() if banner.match(content))
    if RECORDS.match(content) and suffix_of(file_name) == ".json":
        return None
    return next(announced, None) or format_by_suffix(file_name)
