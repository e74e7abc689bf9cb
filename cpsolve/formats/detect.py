"""Telling a format from the content, for a file whose first line and name do not settle it."""

import re
from itertools import islice

from cpsolve.formats.graphs import lad, metis, typed
from cpsolve.formats.molecules.contacts import looks_like_contacts
from cpsolve.formats.not_read import refusal, refuse_by_content, refuse_by_name
from cpsolve.formats.options import ROLE_OPTIONS, ReadOptions
from cpsolve.formats.registry import BED_TRACK, RECORDS, suffix_of
from cpsolve.formats.tables.cells import HEAD_ROWS
from cpsolve.formats.text.source import Text

_SIGNATURES = {
    "graphml": r"\A\s*<(\?xml|graphml|!--|!DOCTYPE graphml)",
    "json": r"\A\s*\{\s*\"",
    "gml": r"^\s*graph\s*\[",
    "pajek": r"(?i)^\*vertices\s+[0-9]",
    "mmcif": r"\Adata_\S*\n+\s*(_|loop_)",
    "rr": r"^PFRMAT\s+RR|\A(>.*\n)?([A-Z]+\n)+[0-9]+\s+[0-9]+\s+0\s+8(\.0)?\s",
    "map-align": r"\ALEN\s+[0-9]+\n(CON|PRF)\s",
    "pqr": r"^(ATOM|HETATM)\s*[0-9]+ +\S.*[0-9] +(-?[0-9]+\.[0-9]+ *){3} -?[0-9]\.[0-9]{3,} +[0-9]\.[0-9]{3,}$",
    "pdb": r"^(HEADER {4}|CRYST1 |REMARK [ 0-9]{3} |(ATOM  |HETATM)[ 0-9]{5} .{40})",
    "dimacs": r"^p\s+[a-z]+\s+[0-9]+\s+[0-9]+\s*$",
    "tve": r"\A(v\s+[0-9]+\s+\S.*\n){2,}(e(\s+[0-9]+){2}|v\s+[0-9]+\s+\S.*\Z)",
    "bed": BED_TRACK.pattern,
    "ct": r"^1\s+[A-Za-z]\s+0\s+[02]\s+[0-9]+\s+-?[0-9]+$",
    "bpseq": r"^1\s+[A-Za-z]\s+[0-9]+\n2\s+[A-Za-z]\s+[0-9]+$",
    "dot-bracket": r"^(?!\+*$)[][(){}<>.&+]{3}[][(){}<>.&+~A-Za-z]*(\s+(\(.*\)|-?[0-9]+\.[0-9]+))?$",
    "graph6": r"\A>>graph6<<",
    "sparse6": r"\A(>>sparse6<<|:[?-~]+(\n|\Z))",
    "digraph6": r"\A(>>digraph6<<|&[?-~]+(\n|\Z))",
}
_LONGEST_TYPED = 400_000  # bytes; a longer file need not be decoded to rule that out
_DATE_OR_CLOCK = re.compile(r"[0-9]{4}-[01][0-9]-[0-3][0-9]|[0-9]-[01][0-9]-[0-9]{4}|[0-9]:[0-5][0-9]\b")


def detect(text: Text, options: ReadOptions) -> str | None:
    """None for a table."""
    if RECORDS.match(text.opening):
        return None
    refuse_by_content(text.opening)
    lines = [line[:2000] for line in islice(text.row_starts(), HEAD_ROWS)]
    head = "\n".join(lines)
    for name, signature in _SIGNATURES.items():
        if re.search(signature, head, re.MULTILINE):
            return name
    if problem := re.search(r"(?m)^p\s+([a-z]+)(\s+[0-9]+){3,}\s*$", head):
        raise refusal(f"an instance of the DIMACS or PACE problem {problem[1]!r}", "write its graph as an edge list")
    refuse_by_name(text.reading.name, text.opening)
    if _looks_like_graph6(text):
        return "graph6"
    if len(text.data) < _LONGEST_TYPED and typed.looks_typed(text.content) and not _DATE_OR_CLOCK.search(head):
        return None if _is_table_of_arcs(lines, text.reading.name) else "typed"
    if all(getattr(options, name) is None for name in ("window", "columns", *ROLE_OPTIONS)):
        if dialect := lad.dialect_of(text, by_name=False):
            return dialect
        plain = all(getattr(options, name) is None for name in ("header", "delimiter", "edge_label", "threshold"))
        if plain and metis.looks_like_metis(text, by_name=suffix_of(text.reading.name) in metis.SUFFIXES):
            return "metis"
        if looks_like_contacts(lines, options):
            return "rr"
    return None


def _is_table_of_arcs(lines: list[str], file_name: str) -> bool:
    """Typed text may have commas between its edges, but a file with one edge on each line is Glasgow's CSV."""
    has_cells = suffix_of(file_name) == ".csv" or any("," in line for line in lines)
    return has_cells and all(re.fullmatch(r"[0-9]+[>,][0-9]*(,[^,>/-]*)?,?", line.strip()) for line in lines if line)


def _looks_like_graph6(text: Text) -> bool:
    """Several lines of letters alone are more likely names."""
    lines = [line for _, line in islice(text.filled_lines(), HEAD_ROWS)]
    return all(map(_is_graph6, lines)) and (len(lines) == 1 or not all(map(str.isalpha, lines)))


def _is_graph6(word: str) -> bool:
    size = ord(word[0]) - 63
    return (
        bool(re.fullmatch("[?-~]+", word))
        and size > 1
        and (size == 63 or len(word) == 1 + (size * (size - 1) + 11) // 12)
    )
