"""BPSEQ and CT: a row for each base, with its partner. The last column of CT may number the bases in any way."""

import re
from functools import partial

from cpsolve.errors import InputError
from cpsolve.formats.assemble import whole
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.molecules.rna import structure_graph
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_BEFORE_NAME = re.compile(r"(?i)^[0-9]+\s*((energy|dG)\s*=\s*\S+\s*)?")  # in the heading of CT


def read_bpseq(text: Text, options: ReadOptions) -> Collection:
    return _read_pair_table(text, options, columns=3, partner_column=2)


def read_ct(text: Text, options: ReadOptions) -> Collection:
    return _read_pair_table(text, options, columns=6, partner_column=4)


def _read_pair_table(text: Text, options: ReadOptions, columns: int, partner_column: int) -> Collection:
    tables: list[list[tuple[int, list[str]]]] = []
    headings: list[tuple[int, str]] = []
    heading = None
    for line, content in text.filled_lines():
        words = re.split(r"[\s,;]+", content.replace('"', "").rstrip(",;"))
        if (
            len(words) >= columns
            and not words[1].isdigit()
            and all(w.isdigit() for w in (words[0], *words[2 : partner_column + 1]))
        ):
            if not tables or (words[0] == "1" and (heading or columns == 3)):
                tables.append([])
                headings.append(heading or (line, ""))
            elif heading:
                break
            tables[-1].append((line, words))
            heading = None
        elif tables and (heading or columns == 3 or not words[0].isdigit()):
            heading = heading or (line, content)
            break
        else:
            heading = line, content
    if heading or not tables:
        line, content = heading or (1, "")
        raise InputError(f"expected a base with {columns} columns, found {content[:40]!r}", line=line)
    records = [
        Record(partial(_graph, rows, heading, columns, partner_column, options), _BEFORE_NAME.sub("", heading[1]))
        for rows, heading in zip(tables, headings, strict=True)
    ]
    return Collection("structures", records)


def _graph(
    rows: list[tuple[int, list[str]]],
    heading: tuple[int, str],
    columns: int,
    partner_column: int,
    options: ReadOptions,
    reading: Reading,
) -> OrderedGraph:
    heading_line, title = heading
    promised = re.match("[0-9]{1,30}", title)
    if columns == 6 and promised and int(promised[0]) != len(rows):
        raise InputError(f"the heading promises {promised[0]} bases, but {len(rows)} follow", line=heading_line)
    if any(len(words) > columns for _, words in rows):
        reading.note("not used: further columns")
    starts = {place for place, (_, words) in enumerate(rows) if columns == 6 and words[2] == "0"}
    return structure_graph(
        len(rows), _mutual_pairs(rows, partner_column), [words[1] for _, words in rows], starts, options
    )


def _mutual_pairs(rows: list[tuple[int, list[str]]], column: int) -> list[tuple[int, int]]:
    for base, (line, words) in enumerate(rows, 1):
        if whole(words[0], "the base number", line) != base:
            raise InputError(f"expected base {base}, found {words[0]}", line=line)
    partners = [0, *(whole(words[column], "the partner", line, 0, len(rows)) for line, words in rows)]
    for base, (line, _) in enumerate(rows, 1):
        if partners[base] and (partners[partners[base]] != base or partners[base] == base):
            raise InputError(f"base {base} pairs with {partners[base]}, which does not pair back", line=line)
    return [(base - 1, partner - 1) for base, partner in enumerate(partners) if base < partner]
