"""RNA secondary structures: dot-bracket, BPSEQ and CT. Bases are numbered from 1."""

import re
import string
from dataclasses import dataclass, field

from cpsolve.errors import InputError
from cpsolve.formats.assemble import whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions

_OPENER_OF = dict(zip(")]}>" + string.ascii_lowercase, "([{<" + string.ascii_uppercase, strict=True))
_UNPAIRED = ".,:_-~"
_ENERGY = re.compile(r"\s[(\[{]?\s{0,8}[-+]?[0-9].*")


@dataclass
class _Record:
    title: str = ""
    sequence: str = ""
    structure: list[tuple[int, str]] = field(default_factory=list)  # (line, symbol); & breaks the strand


def read_dot_bracket(text: Text, options: ReadOptions) -> OrderedGraph:
    records = _records(text)
    # Records titled "strand..." are the strands of one structure, and pairs may run between them.
    if all(record.title.lower().startswith("strand") for record in records):
        joined = [symbol for record in records for symbol in (*record.structure, (0, "&"))]
        records = [_Record("", "".join(record.sequence for record in records), joined)]
    record = records[_choose(text, len(records), options)]
    symbols = [entry for entry in record.structure if entry[1] != "&"]
    if not symbols:
        raise InputError("there is no line of dots and brackets")
    if record.sequence and len(record.sequence) != len(symbols):
        cause = f"the sequence has {len(record.sequence)} bases but the structure {len(symbols)}"
        raise InputError(cause, line=symbols[-1][0])
    breaks = [place for place, (_, symbol) in enumerate(record.structure) if symbol == "&"]
    starts = {place - earlier for earlier, place in enumerate(breaks)}
    return _structure(len(symbols), _pair_up(symbols), record.sequence, starts, options)


def read_bpseq(text: Text, options: ReadOptions) -> OrderedGraph:
    return _read_pair_table(text, options, columns=3, partner_column=2)


def read_ct(text: Text, options: ReadOptions) -> OrderedGraph:
    return _read_pair_table(text, options, columns=6, partner_column=4)


def _records(text: Text) -> list[_Record]:
    records = [_Record()]
    for line, content in text.filled_lines(("#", ";")):
        record = records[-1]
        if content.startswith(">") and not (record.structure and re.fullmatch(r"[][(){}<>.]{2,}", content)):
            records.append(_Record(content[1:].strip()))
            continue
        content = _ENERGY.sub("", content).strip().replace("+", "&")
        if re.fullmatch(r"[A-Za-z?&\s-]+", content) and content.strip("-&"):
            if record.structure and not record.title:
                records.append(record := _Record())
            record.sequence += re.sub(r"[\s&]", "", content)
        elif record.sequence and sum(symbol != "&" for _, symbol in record.structure) >= len(record.sequence):
            text.warn(f"line {line} is a further structure for the same sequence, and is left out")
        else:
            record.structure += [(line, symbol) for symbol in content]
    return [record for record in records if record.sequence or record.structure] or records[:1]


def _pair_up(symbols: list[tuple[int, str]]) -> list[tuple[int, int]]:
    waiting: dict[str, list[int]] = {opener: [] for opener in _OPENER_OF.values()}
    pairs = []
    for place, (line, symbol) in enumerate(symbols):
        if symbol in waiting:
            waiting[symbol].append(place)
        elif symbol in _OPENER_OF and waiting[_OPENER_OF[symbol]]:
            pairs.append((waiting[_OPENER_OF[symbol]].pop(), place))
        elif symbol not in _UNPAIRED:
            fault = "closes nothing" if symbol in _OPENER_OF else "is not a dot or a bracket"
            raise InputError(f"{symbol!r} at base {place + 1} {fault}", line=line)
    if unclosed := sorted(place for places in waiting.values() for place in places):
        line, symbol = symbols[unclosed[0]]
        raise InputError(f"{symbol!r} at base {unclosed[0] + 1} is never closed", line=line)
    return pairs


def _read_pair_table(text: Text, options: ReadOptions, columns: int, partner_column: int) -> OrderedGraph:
    tables: list[list[tuple[int, list[str]]]] = []
    headings: list[tuple[int, str]] = []
    heading = None
    for line, content in text.filled_lines():
        words = re.split(r"[\s,;]+", content.replace('"', "").rstrip(",;"))
        if len(words) >= columns and not words[1].isdigit() and all(w.isdigit() for w in (words[0], *words[2:columns])):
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
    chosen = _choose(text, len(tables), options)
    rows, (heading_line, title) = tables[chosen], headings[chosen]
    promised = re.match("[0-9]{1,30}", title)
    if columns == 6 and promised and int(promised[0]) != len(rows):
        raise InputError(f"the heading promises {promised[0]} bases, but {len(rows)} follow", line=heading_line)
    starts = {place for place, (_, words) in enumerate(rows) if columns == 6 and words[2] == "0"}
    return _structure(len(rows), _mutual_pairs(rows, partner_column), [words[1] for _, words in rows], starts, options)


def _mutual_pairs(rows: list[tuple[int, list[str]]], column: int) -> list[tuple[int, int]]:
    for base, (line, words) in enumerate(rows, 1):
        if whole(words[0], "the base number", line) != base:
            raise InputError(f"expected base {base}, found {words[0]}", line=line)
    partners = [0, *(whole(words[column], "the partner", line, 0, len(rows)) for line, words in rows)]
    for base, (line, _) in enumerate(rows, 1):
        if partners[base] and (partners[partners[base]] != base or partners[base] == base):
            raise InputError(f"base {base} pairs with {partners[base]}, which does not pair back", line=line)
    return [(base - 1, partner - 1) for base, partner in enumerate(partners) if base < partner]


def _choose(text: Text, count: int, options: ReadOptions) -> int:
    if options.model is None:
        if count > 1:
            text.warn(f"reading the first of {count} structures; choose another with model (--model)")
        return 0
    if not 1 <= options.model <= count:
        raise InputError(f"there is no structure {options.model}; the file has {count}")
    return options.model - 1


def _structure(
    size: int, pairs: list[tuple[int, int]], bases: str | list[str], strand_starts: set[int], options: ReadOptions
) -> OrderedGraph:
    if options.backbone:
        pairs = pairs + [(place - 1, place) for place in range(1, size) if place not in strand_starts]
    return from_positions(range(1, size + 1), pairs, labels=[base.upper() for base in bases] or None)
