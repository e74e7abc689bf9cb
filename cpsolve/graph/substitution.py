"""Scores by a pair of labels: substitution matrices from files and from other libraries."""

import math
import os
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from cpsolve.errors import InputError
from cpsolve.inputs import note_input

Lookup = Callable[[Hashable, Hashable], Any]  # gives None for a pair that the matrix lacks
_MOST_BYTES = 16 << 20


def read_substitution_matrix(source: str | os.PathLike[str]) -> dict[str, dict[str, float]]:
    """A file in NCBI's format: comments, a line of the columns' letters, then rows that each start with their own."""
    name, path = os.fspath(source), Path(source)
    try:
        with path.open("rb") as stream:
            note_input(stream)
            text = stream.read(_MOST_BYTES + 1).decode("utf-8-sig")
    except OSError as error:
        advice = "; vertex takes the file of a matrix, such as NCBI's BLOSUM62, or one that Biopython has loaded"
        raise InputError(str(error.strerror).lower() + advice, name) from None
    except UnicodeDecodeError:
        raise InputError("a substitution matrix is plain text, which this is not", name) from None
    if len(text) > _MOST_BYTES:
        raise InputError(f"it is larger than {_MOST_BYTES >> 20} MB, which no substitution matrix is", name)
    lines = [(line, row.split()) for line, row in enumerate(text.splitlines(), 1) if row.strip()[:1] not in ("", "#")]
    if len(lines) < 2:
        raise InputError("expected a line of letters, and then a row of scores for each", name)
    (top, letters), matrix = lines[0], dict[str, dict[str, float]]()
    if len(set(letters)) < len(letters):
        raise InputError("a letter stands twice above the columns", name, top)
    for line, (letter, *words) in lines[1:]:
        if len(words) != len(letters) or letter in matrix:
            raise InputError(f"expected a new letter and {len(letters)} scores", name, line)
        matrix[letter] = {other: _score(word, name, line) for other, word in zip(letters, words, strict=True)}
    if lacking := [letter for letter in letters if letter not in matrix]:
        raise InputError(f"there is no row for {lacking[0]!r}", name, lines[-1][0])
    return matrix


def _score(word: str, name: str, line: int) -> float:
    with suppress(ValueError):
        if math.isfinite(score := float(word)):
            return score
    raise InputError(f"the score {word[:40]!r} is not a number", name, line)


def lookup_in(matrix: Any) -> Lookup:
    """The pattern's label goes first. A matrix that holds only one triangle gives the other too."""
    by_pair = getattr(matrix, "loc", matrix)  # a DataFrame
    nested = isinstance(matrix, Mapping) and all(isinstance(row, Mapping) for row in matrix.values())

    def lookup(own: Hashable, other: Hashable) -> Any:
        # Biopython takes a number for a place, and files and configs can hold a label only as text.
        pairs = [(str(own), str(other))] if hasattr(matrix, "alphabet") else [(own, other), (str(own), str(other))]
        for a, b in (*pairs, *(pair[::-1] for pair in pairs)):
            with suppress(LookupError, TypeError):
                return matrix[a][b] if nested else by_pair[a, b]
        return None

    return lookup
