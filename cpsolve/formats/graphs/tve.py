"""The t/v/e files of subgraph matching and mining: `t` opens a graph, `v ID LABEL` is a vertex and `e A B` an edge.

The line `t` has the numbers of vertices and edges, or an id and the number of vertices, or `#` and an id as in gSpan. A
vertex may have its degree after its label, and an edge a label after its ends.
"""

from dataclasses import dataclass, field
from functools import partial

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, typed_names
from cpsolve.formats.collection import Collection, Record
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.size_limits import check_size

_END_OF_FILE = ["#", "-1"]  # gSpan's


@dataclass
class _Block:
    line: int
    heading: list[str]
    places: dict[str, int] = field(default_factory=dict)
    labels: list[str | None] = field(default_factory=list)
    ends: list[int] = field(default_factory=list)
    edge_labels: list[str | None] = field(default_factory=list)
    has_degrees: bool = False
    has_more: bool = False  # whether an edge has words after its label


def read_tve(text: Text, options: ReadOptions) -> Collection:
    blocks: list[_Block] = []
    for line, content in text.filled_lines(("#", "%")):
        tag, *words = content.split()
        if tag == "t" or not blocks:
            blocks.append(_Block(line, words if tag == "t" else []))
        if tag == "v" and words:
            _add_vertex(blocks[-1], words, line)
        elif tag in ("e", "u") and len(words) > 1:  # gSpan's successors write u for an undirected edge
            _add_edge(blocks[-1], words, line)
        elif tag not in ("t", "x"):  # in gSpan's output, x lists the graphs that have the pattern
            raise InputError(f"expected 'v ID LABEL' or 'e VERTEX VERTEX', found {content[:40]!r}", line=line)
    records = [
        Record(partial(_graph, block, options), " ".join(block.heading[1:2]) * (block.heading[:1] == ["#"]), block.line)
        for block in blocks
        if block.heading != _END_OF_FILE
    ]
    if not records:
        raise InputError("there is no graph")
    return Collection("graphs", records)


def _add_vertex(block: _Block, words: list[str], line: int) -> None:
    if words[0] in block.places:
        raise InputError(f"the vertex {words[0][:40]} is declared twice", line=line)
    block.places[words[0]] = len(block.places)
    block.labels.append(words[1] if len(words) > 1 else None)
    block.has_degrees |= len(words) > 2


def _add_edge(block: _Block, words: list[str], line: int) -> None:
    try:
        block.ends += block.places[words[0]], block.places[words[1]]
    except KeyError as missing:
        raise InputError(f"the vertex {missing.args[0][:40]} has no line 'v' above this edge", line=line) from None
    block.edge_labels.append(words[2] if len(words) > 2 else None)
    block.has_more |= len(words) > 3


def _graph(block: _Block, options: ReadOptions, reading: Reading) -> OrderedGraph:
    size, listed = len(block.places), len(block.edge_labels)
    check_size(size, listed, line=block.line)
    labels, edge_labels = (own if any(own) else None for own in (block.labels, block.edge_labels))
    pairs = list(zip(block.ends[::2], block.ends[1::2], strict=True))
    graph = assemble(
        typed_names(list(block.places)), pairs, bool(options.directed), options.order, True, labels, edge_labels
    )
    if len(block.heading) == 2 and all(word.isascii() and word.isdigit() and len(word) < 19 for word in block.heading):
        first, second = map(int, block.heading)
        counts_both = first == size and second in (listed, len(graph.edges), 2 * len(graph.edges))
        if not counts_both and (second != size or (block.has_degrees and first == size)):
            cause = (
                f"the line 't {first} {second}' does not fit the {counted(size, 'vertices')} and "
                f"{counted(listed, 'edges')} below it"
            )
            raise InputError(f"{cause}; correct it if the file is whole", line=block.line)
    if block.has_degrees or block.has_more:
        reading.note("not used: the words after a label")
    if repeated := listed - len(graph.edges):
        reading.note(counted(repeated, "repeated edges"))
    return graph
