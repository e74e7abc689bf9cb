"""Dots and brackets, with all that the ViennaRNA programs print around them."""

import re
from dataclasses import dataclass, field
from functools import partial

from cpsolve.errors import InputError
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.molecules.rna import Symbol, pair_up, structure_graph
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_ENERGY = re.compile(r"\s+([(\[{]?)\s{0,8}[-+]?[0-9].*")
_REPORT = re.compile(
    r"(?i)frequency of |(minimum |ensemble )?free energ|length\s*=|[0-9]+ sequences|delta G|ensemble diversity|warning"
    r"|(AB|AA)\s+(AA|BB)|-?[0-9]+\.[0-9]+(\s+-?[0-9]+\.[0-9]+)+$|clustal|mean pairwise|\[sci"
)
_SEQUENCE = re.compile(r"[A-Za-z?&+\s_-]+")
_ENSEMBLE = {"[": "pairing probabilities", "{": "centroid or MEA structure"}


@dataclass
class _Entry:
    title: str = ""
    sequence: str = ""
    structures: list[list[Symbol]] = field(default_factory=list)
    closed: bool = False  # whether an energy ended the last structure
    annotated: bool = False  # whether other lines follow its one structure, as in bpRNA's files


def read_dot_bracket(text: Text, options: ReadOptions) -> Collection:
    """The records are the sequences, or else the structures of the only one."""
    records = _entries(text)
    # Records titled "strand..." are the strands of one structure, and pairs may run between them.
    if all(record.title.lower().startswith("strand") and record.structures for record in records):
        joined = [symbol for record in records for symbol in (*record.structures[0], (0, "&"))]
        records = [_Entry("", "".join(record.sequence for record in records), [joined])]
    if len(records) > 1:
        return Collection("structures", [Record(partial(_first_structure, one, options), one.title) for one in records])
    choices = range(max(len(records[0].structures), 1))
    return Collection("structures", [Record(partial(_graph, records[0], chosen, options)) for chosen in choices])


def _first_structure(record: _Entry, options: ReadOptions, reading: Reading) -> OrderedGraph:
    if len(record.structures) > 1:
        reading.warn("a further structure for the same sequence is left out", line=record.structures[1][0][0])
    return _graph(record, 0, options, reading)


def _graph(record: _Entry, chosen: int, options: ReadOptions, reading: Reading) -> OrderedGraph:
    structure = _with_breaks(record.structures[chosen], record.sequence) if record.structures else []
    symbols = [entry for entry in structure if entry[1] != "&"]
    if not symbols:
        raise InputError("there is no line of dots and brackets")
    if record.sequence and len(record.sequence) != len(symbols):
        cause = f"the sequence has {len(record.sequence)} bases but the structure {len(symbols)}"
        raise InputError(cause, line=symbols[-1][0])
    if stacked := sum(symbol == "+" for _, symbol in symbols):
        reading.note(f"{counted(stacked, 'bases')} in quadruplexes, without an edge")
    if gaps := sum(base in "-_" for base in record.sequence):
        reading.note(f"{counted(gaps, 'gaps')} kept as vertices")
    breaks = [place for place, (_, symbol) in enumerate(structure) if symbol == "&"]
    starts = {place - earlier for earlier, place in enumerate(breaks)}
    return structure_graph(len(symbols), pair_up(symbols), record.sequence, starts, options)


def _with_breaks(structure: list[Symbol], sequence: str) -> list[Symbol]:
    """ViennaRNA marks a quadruplex with runs of +, and NUPACK the end of a strand with one."""
    spelled = "".join(symbol for _, symbol in structure).replace("&", "")
    quadruplex = len(spelled) == len(sequence) if sequence else "++" in spelled
    return structure if quadruplex else [(line, symbol.replace("+", "&")) for line, symbol in structure]


def _entries(text: Text) -> list[_Entry]:
    records = [_Entry()]
    for line, content in text.filled_lines((";",)):
        record = records[-1]
        if content.startswith("#"):
            if named := re.match(r"#Name:(.*)", content):
                records.append(_Entry(named[1].strip()))
            elif re.match(r"#(Length|PageNumber):", content):
                record.annotated = True
            continue
        if record.annotated and record.structures and _is_complete(record):
            continue
        if content.startswith(">") and not (record.structures and re.fullmatch(r"[][(){}<>.]{2,}", content)):
            records.append(_Entry(content[1:].strip()))
            continue
        if _REPORT.match(content):
            continue
        energy = _ENERGY.search(content)
        content = content[: energy.start()] if energy else content
        if _SEQUENCE.fullmatch(content) and re.search("[A-Za-z?]", content):
            if record.structures and not record.title:
                records.append(record := _Entry())
            record.sequence += re.sub(r"[\s&+]", "", content)
        elif energy and _describes_ensemble(content, energy[1], record):
            text.reading.note(f"not used: {_ENSEMBLE[energy[1]]}")
        else:
            if not record.structures or _is_complete(record):
                record.structures.append([])
            record.structures[-1] += [(line, symbol) for symbol in content]
            record.closed = energy is not None
    return [record for record in records if record.sequence or record.structures] or records[:1]


def _describes_ensemble(content: str, bracket: str, record: _Entry) -> bool:
    """The bracket around the energy tells what a line is. A centroid may stand alone, and then it is the structure."""
    has_probabilities = bracket == "[" and bool(re.search("[,|]", content))
    return has_probabilities or (bracket in _ENSEMBLE and bool(record.structures))


def _is_complete(record: _Entry) -> bool:
    """Whether the next line starts another structure, and does not go on with this one."""
    spelled = "".join(symbol for _, symbol in record.structures[-1])
    if record.closed or record.sequence:
        return record.closed or len(spelled.replace("&", "")) >= len(record.sequence)
    return bool(spelled.strip(".")) and all(spelled.count(a) == spelled.count(b) for a, b in ("()", "[]", "{}", "<>"))
