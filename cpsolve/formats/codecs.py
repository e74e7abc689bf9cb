"""The functions that read and write each format. A format's module is imported when the format is first used."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from cpsolve.formats.collection import Collection
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.registry import TABLES
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.loading import loading

AtomReader = Callable[[Text, ReadOptions], list[Any]]


class Codec(NamedTuple):
    read: Callable[[Text, ReadOptions], OrderedGraph] | None = None
    write: Callable[[OrderedGraph], str] | None = None
    # In place of `read`, a structure has a function for the residues of each chain, and one that lists every atom.
    chains: Callable[[Text, ReadOptions], Mapping[str, list[Any]]] | None = None
    atoms: AtomReader | None = None
    # In place of `read`, a format that can hold several graphs has a function that lists them.
    records: Callable[[Text, ReadOptions], Collection] | None = None


@cache
def codec_of(name: str) -> Codec:
    with loading():
        codec = _table_codec(name) or _graph_codec(name) or _molecule_codec(name)
    assert codec, f"the format {name} has a row in FORMATS but no functions"
    return codec


def _table_codec(name: str) -> Codec | None:
    if name not in TABLES:
        return None
    from cpsolve.formats.tables import writers

    def read(source: Any, options: ReadOptions) -> OrderedGraph:
        with loading():  # writing needs no pyarrow
            from cpsolve.formats.tables.readers import read_table
        return read_table(name, source, options)

    edge_lists = {"edges": writers.write_edge_list, "csv": writers.write_csv, "tsv": writers.write_tsv}
    return Codec(read, writers.write_matrix if name == "matrix" else edge_lists.get(name))


def _graph_codec(name: str) -> Codec | None:
    match name:
        case "dimacs":
            from cpsolve.formats.graphs import dimacs

            return Codec(dimacs.read_dimacs, dimacs.write_dimacs)
        case "lad" | "vertex-labelled-lad" | "labelled-lad":
            from cpsolve.formats.graphs import lad

            return Codec(partial(lad.read_lad, name), lad.write_lad if name == "lad" else None)
        case "metis":
            from cpsolve.formats.graphs import metis

            return Codec(metis.read_metis)
        case "tve":
            from cpsolve.formats.graphs import tve

            return Codec(records=tve.read_tve)
        case "graphml":
            from cpsolve.formats.graphs import graphml, writers

            return Codec(records=graphml.read_graphml, write=writers.write_graphml)
        case "gml":
            from cpsolve.formats.graphs import gml, writers

            return Codec(records=gml.read_gml, write=writers.write_gml)
        case "json":
            from cpsolve.formats.graphs import node_link, writers

            return Codec(node_link.read_node_link, writers.write_node_link)
        case "graph6" | "sparse6" | "digraph6":
            from cpsolve.formats.graphs import graph6, writers

            return Codec(records=graph6.read_graph6, write=writers.write_graph6 if name == "graph6" else None)
        case "pajek":
            from cpsolve.formats.graphs import pajek

            return Codec(records=pajek.read_pajek)
        case "matrix-market":
            from cpsolve.formats.graphs import matrix_market

            return Codec(matrix_market.read_matrix_market)
        case "typed" | "permutation":
            from cpsolve.formats.graphs import typed

            return Codec(typed.read_typed, typed.write_typed) if name == "typed" else Codec(typed.read_permutation)
        case "motif":
            from cpsolve.formats.graphs import motif

            return Codec(motif.read_motif)
    return None


def _molecule_codec(name: str) -> Codec | None:
    match name:
        case "pdb":
            from cpsolve.formats.molecules import pdb

            return Codec(chains=pdb.read_pdb, atoms=pdb.all_pdb_atoms)
        case "pqr":
            from cpsolve.formats.molecules import pdb

            return Codec(chains=pdb.read_pqr, atoms=pdb.all_pqr_atoms)
        case "mmcif":
            from cpsolve.formats.molecules import mmcif

            return Codec(chains=mmcif.read_mmcif, atoms=mmcif.all_atoms)
        case "rr" | "map-align":
            from cpsolve.formats.molecules import contacts

            return Codec(contacts.read_contact_list if name == "rr" else contacts.read_map_align)
        case "dot-bracket":
            from cpsolve.formats.molecules import dot_bracket

            return Codec(records=dot_bracket.read_dot_bracket)
        case "stockholm":
            from cpsolve.formats.molecules import stockholm

            return Codec(records=stockholm.read_stockholm)
        case "bpseq" | "ct":
            from cpsolve.formats.molecules import pair_tables

            return Codec(records=pair_tables.read_bpseq if name == "bpseq" else pair_tables.read_ct)
    return None
