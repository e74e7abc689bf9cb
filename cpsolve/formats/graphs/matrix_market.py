"""Matrix Market: a banner, the size, then one entry on each line. Vertices count from 1."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from cpsolve.errors import InputError
from cpsolve.formats.assemble import assemble, whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.scores import kept_entries, noting_weights
from cpsolve.formats.text.reading import counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph
from cpsolve.graph.exchange import is_symmetric
from cpsolve.graph.size_limits import check_size

_BANNER = re.compile(
    r"(?i)\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|complex|pattern)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)\s"
)
_NUMBERS_PER_VALUE = {"pattern": 0, "complex": 2}
Entry = tuple[int, int, int, list[str]]  # line, row, column, value


def read_matrix_market(text: Text, options: ReadOptions) -> OrderedGraph:
    if not (banner := _BANNER.match(text.opening)):
        raise InputError("expected a line such as '%%MatrixMarket matrix coordinate real symmetric'", line=1)
    storage, field, symmetry = (word.lower() for word in banner.groups())
    lines, sparse = text.filled_lines(("%",)), storage == "coordinate"
    size_line, content = next(lines, (1, ""))
    counts = [whole(word, "the size", size_line) for word in content.split()]
    if len(counts) != 2 + sparse:
        raise InputError(
            f"expected the rows and columns{' and entries' * sparse}, found {content[:40]!r}", line=size_line
        )
    if (size := counts[0]) != counts[1]:
        raise InputError(f"the matrix is not square: it has {size} rows and {counts[1]} columns", line=size_line)
    stored = {"general": size * size, "skew-symmetric": size * (size - 1) // 2}.get(symmetry, size * (size + 1) // 2)
    promised = counts[2] if sparse else stored
    check_size(size, promised, line=size_line)
    entries = _listed(lines, size) if sparse else _by_columns(lines, size, symmetry)
    ends, values, seen, graded = array("i"), array("d"), 0, False
    for line, row, column, words in entries:
        value, seen = _value(words, _NUMBERS_PER_VALUE.get(field, 1), line), seen + 1
        graded |= value not in (0, 1)
        if value != 0 if options.threshold is None else value >= options.threshold:
            ends.extend((row, column))
            values.append(value)
    if seen != promised:
        raise InputError(f"the size line promises {promised} entries, but the file has {seen}", line=size_line)
    if sparse and options.threshold is None and (zeros := seen - len(ends) // 2):
        text.reading.note(f"no edge for {counted(zeros, 'stored zeros')}")
    pairs, weights = np.frombuffer(ends, np.int32).reshape(-1, 2), np.frombuffer(values)
    if symmetry != "general":
        apart, sign = pairs[:, 0] != pairs[:, 1], -1 if symmetry == "skew-symmetric" else 1
        pairs, weights = np.concatenate([pairs, pairs[apart, ::-1]]), np.append(weights, sign * weights[apart])
    pairs, kept = kept_entries(pairs, weights if graded else None, size, options, text.reading)
    directed = symmetry == "general" and not is_symmetric(pairs) if options.directed is None else options.directed
    graph = assemble(range(1, size + 1), pairs, directed, options.order, edge_weights=kept)
    return noting_weights(graph, kept, text.reading)


def _listed(lines: Iterator[tuple[int, str]], size: int) -> Iterator[Entry]:
    for line, content in lines:
        words = content.split()
        if len(words) < 2:
            raise InputError(f"expected a row and a column, found {content[:40]!r}", line=line)
        row, column = whole(words[0], "a row", line, 1, size), whole(words[1], "a column", line, 1, size)
        yield line, row - 1, column - 1, words[2:]


def _by_columns(lines: Iterator[tuple[int, str]], size: int, symmetry: str) -> Iterator[Entry]:
    """Unless it is general, only the lower triangle is stored."""
    below = symmetry == "skew-symmetric"
    places = (
        (row, column) for column in range(size) for row in range(0 if symmetry == "general" else column + below, size)
    )
    for line, content in lines:
        if (place := next(places, None)) is None:
            raise InputError("there are more entries than the matrix has", line=line)
        yield line, *place, content.split()


def _value(words: list[str], expected: int, line: int) -> float:
    try:
        numbers = list(map(float, words))
    except ValueError:
        numbers = [float("nan")]
    if len(numbers) != expected or any(number != number for number in numbers):
        raise InputError(
            f"the banner asks for {counted(expected, 'numbers')} as a value, not {' '.join(words)[:40]!r}", line=line
        )
    return numbers[0] if expected == 1 else abs(complex(*numbers)) if expected else 1.0
