"""Stockholm alignments. A graph is one sequence, without its gaps, under its own structure or the consensus."""

from dataclasses import dataclass, field
from functools import partial

from cpsolve.errors import InputError
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.molecules.rna import Symbol, pair_up, structure_graph
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph

_GAPS = ".-_~"
_CONSENSUS = " "  # no sequence has this name


@dataclass
class _Alignment:
    sequences: dict[str, str] = field(default_factory=dict)
    structures: dict[str, list[Symbol]] = field(default_factory=dict)


def read_stockholm(text: Text, options: ReadOptions) -> Collection:
    entries = [(alignment, name) for alignment in _alignments(text) for name in alignment.sequences]
    if not entries:
        raise InputError("there is no sequence")
    return Collection("sequences", [Record(partial(_graph, own, name, options), name) for own, name in entries])


def _graph(alignment: _Alignment, name: str, options: ReadOptions, reading: Reading) -> OrderedGraph:
    row, symbols = alignment.sequences[name], alignment.structures.get(name) or alignment.structures.get(_CONSENSUS)
    if not symbols:
        raise InputError(f"there is no structure for {name}: neither '#=GC SS_cons' nor '#=GR {name} SS'")
    if len(symbols) != len(row):
        raise InputError(f"{name} has {len(row)} columns but its structure {len(symbols)}", line=symbols[-1][0])
    reading.choose(f"{name} with {'its own structure' if name in alignment.structures else 'SS_cons'}")
    place = {column: index for index, column in enumerate(at for at, base in enumerate(row) if base not in _GAPS)}
    aligned_pairs = pair_up(symbols)
    pairs = [(place[a], place[b]) for a, b in aligned_pairs if a in place and b in place]
    if len(place) < len(row):
        lost = counted(len(aligned_pairs) - len(pairs), "pairs")
        reading.note(f"{counted(len(row) - len(place), 'gaps')} left out, and with them {lost}")
    return structure_graph(len(place), pairs, [row[column] for column in place], set(), options)


def _alignments(text: Text) -> list[_Alignment]:
    """A long alignment comes in blocks, each of which goes on with every row."""
    alignments = [_Alignment()]
    for line, content in text.filled_lines(()):
        words, current = content.split(), alignments[-1]
        if content == "//":
            alignments.append(_Alignment())
        elif (words[:2] == ["#=GC", "SS_cons"] and len(words) == 3) or (
            words[::2] == ["#=GR", "SS"] and len(words) == 4
        ):
            owner = words[1] if words[0] == "#=GR" else _CONSENSUS
            current.structures.setdefault(owner, []).extend((line, symbol) for symbol in words[-1])
        elif len(words) == 2 and not content.startswith("#"):
            current.sequences[words[0]] = current.sequences.get(words[0], "") + words[1]
        elif not content.startswith("#"):
            raise InputError(f"expected a name and its aligned sequence, found {content[:40]!r}", line=line)
    return alignments
