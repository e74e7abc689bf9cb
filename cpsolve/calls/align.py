"""A match between labelled graphs, read as an alignment of two sequences."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Unpack

from cpsolve.calls.operands import ReadingKeywords, solved_graphs
from cpsolve.errors import InputError
from cpsolve.graph import OrderedGraph
from cpsolve.graph.rotation import rotated_to_fit
from cpsolve.keywords import checks_keywords
from cpsolve.output import printable
from cpsolve.result import Result

_FASTA_WIDTH = 60


class Alignment(NamedTuple):
    """Two rows of equal length. Letters share a column exactly if their vertices are matched.

    Attributes:
        host: The host's letters, with - for a gap.
        pattern: The pattern's.

    Examples:
        >>> import cpsolve
        >>> print(cpsolve.Alignment("GAC", "G-U").to_fasta("first", "second"), end="")
        >first
        GAC
        >second
        G-U
    """

    host: str
    pattern: str

    def to_fasta(self, host_name: str = "host", pattern_name: str = "pattern") -> str:
        """The alignment as the text of a FASTA file.

        Args:
            host_name: The title of the first record.
            pattern_name: The title of the second.

        Returns:
            The text.
        """
        lines = []
        for name, row in zip((host_name, pattern_name), self, strict=True):
            lines += [f">{printable(name)}", *(row[at : at + _FASTA_WIDTH] for at in range(0, len(row), _FASTA_WIDTH))]
        return "\n".join(lines) + "\n"


class Rotated(Alignment):
    start: Any

    def to_fasta(self, host_name: str = "host", pattern_name: str = "pattern") -> str:
        return super().to_fasta(host_name, f"{pattern_name} rotated to start at {self.start}")

    def __repr__(self) -> str:
        return f"{Alignment(*self)!r} with the pattern rotated to start at {self.start!r}"


def is_sequence(labels: Sequence[Any] | None) -> bool:
    return labels is not None and all(
        isinstance(label, str) and len(label) == 1 and label.isalpha() for label in labels
    )


def require_sequences(host: OrderedGraph, pattern: OrderedGraph) -> None:
    if not (is_sequence(host.labels) and is_sequence(pattern.labels)):
        raise InputError("an alignment needs one-letter labels on both graphs, as proteins and RNA have")


@checks_keywords
def align(result: Result, host: Any, pattern: Any, **reading: Unpack[ReadingKeywords]) -> Alignment:
    """Read a match as an alignment of two sequences.

    Args:
        result: A result with a mapping.
        host: The graph that was solved. Its labels are single letters, as in a protein or an RNA.
        pattern: The pattern, likewise.
        **reading: Options of `read`, for graphs that are not read yet.

    Returns:
        The two aligned sequences. For a match that goes round the end, the pattern's is rotated, and the alignment's
        text and FASTA title say where it starts.

    Raises:
        InputError: A graph has no such labels, or there is no match.

    Examples:
        >>> import cpsolve
        >>> host, pattern = cpsolve.read("0-2 0:G 1:A 2:C"), cpsolve.read("0-1 0:G 1:U")
        >>> cpsolve.align(cpsolve.solve("osi", host, pattern), host, pattern)
        Alignment(host='GAC', pattern='G-U')
    """
    host, pattern = solved_graphs(result, host, pattern, reading)
    require_sequences(host, pattern)
    if result.mapping is None:
        raise InputError(f"the answer is {result.status}, so there is no match to align")
    rotated = rotated_to_fit(result.mapping, host, pattern)
    goes_round, pattern = rotated is not pattern, rotated
    upper, lower = "".join(host.labels or ()), "".join(pattern.labels or ())
    pairs = sorted((host.position(v), pattern.position(u)) for u, v in result.mapping.items())
    top, bottom, next_v, next_u = [], [], 0, 0
    for v, u in [*pairs, (len(upper), len(lower))]:
        top += [upper[next_v:v], "-" * (u - next_u), upper[v : v + 1]]
        bottom += ["-" * (v - next_v), lower[next_u:u], lower[u : u + 1]]
        next_v, next_u = v + 1, u + 1
    if not goes_round:
        return Alignment("".join(top), "".join(bottom))
    alignment = Rotated("".join(top), "".join(bottom))
    alignment.start = pattern.vertices[0]
    return alignment
