"""Predicted contacts: CASP's `I J [LOW HIGH] SCORE` with or without its header, and map_align's lists."""

import re
from collections.abc import Iterator

from cpsolve.errors import InputError
from cpsolve.formats.assemble import whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.reading import Reading, counted
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.size_limits import check_size

DEFAULT_THRESHOLD = 0.5
_CONTACT_DISTANCE = 8  # angstroms
_KEYWORDS = {"PFRMAT", "TARGET", "AUTHOR", "METHOD", "REMARK", "RMODE", "PARENT", "END", "ENDMDL", "TER"}
_SCORE_COLUMN = {2: None, 3: 2, 5: 4, 13: 2}  # by the number of columns; 13 has distance bins after their total
_NUMBER = r"-?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?"
_PLACE = "[1-9][0-9]*"
_BOUNDED = re.compile(rf"{_PLACE}[\s,]+{_PLACE}[\s,]+({_NUMBER})[\s,]+({_NUMBER})[\s,]+({_NUMBER})")
_COUPLING = re.compile(rf"{_PLACE}\s+[A-Z-]\s+{_PLACE}\s+[A-Z-]\s+{_NUMBER}\s+{_NUMBER}")  # EVfold and FreeContact
_SCORED = re.compile(rf"({_PLACE})[\s,]+({_PLACE})[\s,]+{_NUMBER}")


class _Contacts:
    """Keeps the contacts that pass the options, and counts the others."""

    def __init__(self, options: ReadOptions, reading: Reading) -> None:
        self._options, self._reading = options, reading
        self._threshold = DEFAULT_THRESHOLD if options.threshold is None else options.threshold
        self._dropped: dict[str, int] = {}
        self._odd_score: int | None = None
        self.pairs: list[tuple[int, int]] = []
        self.weights: list[float | None] = []

    def add(self, a: int, b: int, score_text: str | None, line: int) -> None:
        score = self._threshold if score_text is None else float(_number(score_text, "the score", line))
        if not 0 <= score <= 1 and self._odd_score is None:
            self._odd_score = line
        if score < self._threshold:
            self.drop(f"with a score below {self._threshold:g}")
        elif abs(a - b) < self._options.least_apart:
            self.drop(f"less than {self._options.least_apart} apart")
        else:
            self.pairs.append((a, b))
            self.weights.append(None if score_text is None else score)

    def drop(self, why: str) -> None:
        self._dropped[why] = self._dropped.get(why, 0) + 1

    def report(self) -> None:
        for why, count in self._dropped.items():
            self._reading.note(f"{counted(count, 'pairs')} {why}")
        if self._options.threshold is None and (self._odd_score or (self._dropped and not self.pairs)):
            fault = "the scores are not probabilities" if self._odd_score else "no contact is left"
            self._reading.warn(f"{fault}, and the threshold is {self._threshold}", "set threshold (--threshold)")


def looks_like_contacts(lines: list[str], options: ReadOptions) -> bool:
    """Without a header: distance bounds, residue letters, or a threshold beside scored pairs."""
    rows = [line for line in lines if not line.startswith("END")]
    rows = rows[1:] if len(rows) > 1 and not re.search("[0-9]{2}|^[0-9]", rows[0]) else rows
    if rows and all(bounded := [_BOUNDED.fullmatch(row) for row in rows]):
        numbers = [list(map(float, found.groups())) for found in bounded if found]
        usual = all((low, high) == (0, _CONTACT_DISTANCE) for low, high, _ in numbers)
        return usual or all(0 <= low < high and 3 <= high <= 30 and 0 <= score <= 1 for low, high, score in numbers)
    if rows and all(map(_COUPLING.fullmatch, rows)):
        return True
    scored = [_SCORED.fullmatch(line) for line in lines]
    return (
        options.threshold is not None
        and len(lines) > 0
        and all(found and int(found[1]) < int(found[2]) for found in scored)
    )


def read_contact_list(text: Text, options: ReadOptions) -> OrderedGraph:
    contacts, sequence, size = _Contacts(options, text.reading), "", 0
    letters: dict[int, str] = {}
    for line, words in _model_rows(text, options):
        if not size and "".join(words).isalpha():
            is_header = [word.lower() for word in words[:2]] == ["i", "j"]
            sequence += "" if is_header else "".join(words).upper()
            continue
        content = " ".join(words)
        coupled = bool(_COUPLING.fullmatch(content))
        if not coupled and len(words) not in _SCORE_COLUMN:
            raise InputError(f"expected a contact 'I J 0 8 SCORE', found {content[:40]!r}", line=line)
        ends = (words[0], words[2]) if coupled else words[:2]
        a, b = (whole(word, "a residue number", line, 1, len(sequence) or None) for word in ends)
        check_size(size := max(size, a, b), line=line)
        if coupled:
            letters |= {a: words[1], b: words[3]}
        if len(words) != 5 or _is_near(words[2:4], line, contacts, text.reading):
            column = -1 if coupled else _SCORE_COLUMN[len(words)]
            contacts.add(a - 1, b - 1, None if column is None else words[column], line)
    if not (size or sequence):
        raise InputError("there are no contacts")
    if not sequence:
        text.reading.note("the length is that of the last residue listed")
    contacts.report()
    residues, labels = range(1, (len(sequence) or size) + 1), sequence or letters or None
    return from_positions(residues, contacts.pairs, labels=labels, edge_weights=contacts.weights)


def _model_rows(text: Text, options: ReadOptions) -> Iterator[tuple[int, list[str]]]:
    """The sequence and the contacts of the wanted model, without CASP's other records."""
    models: list[int] = []
    wanted = options.model
    for line, content in text.filled_lines(("#", ">")):
        words = re.split(r"\s+" if re.search(r"[0-9]\s+[0-9]", content) else r"[\s,]+", content)
        if words[0].upper() == "MODEL" and len(words) <= 2:
            models.append(whole([*words, "1"][1], "the model number", line))
            wanted = models[0] if wanted is None else wanted
        elif words[0].upper() not in _KEYWORDS and (not models or models[-1] == wanted):
            yield line, words
    if models and wanted not in models:
        raise InputError(f"there are no contacts in model {wanted}")
    if len(models) > 1:
        text.reading.note(f"model {wanted} of {len(models)}")


def read_map_align(text: Text, options: ReadOptions) -> OrderedGraph:
    """`LEN N`, then `CON I J SCORE` and `PRF I LETTER ...`. Residues count from 0."""
    contacts, letters, size = _Contacts(options, text.reading), {}, None
    for line, content in text.filled_lines():
        kind, *words = content.split()
        if kind == "LEN" and len(words) == 1 and size is None:
            check_size(size := whole(words[0], "the length", line), line=line)
        elif kind == "CON" and len(words) in (2, 3) and size:
            a, b = (whole(word, "a residue number", line, 0, size - 1) for word in words[:2])
            contacts.add(a, b, words[2] if len(words) == 3 else None, line)
        elif kind == "PRF" and len(words) >= 2 and size:
            letters[whole(words[0], "a residue number", line, 0, size - 1)] = words[1]
        else:
            expected = "'LEN N'" if size is None else "'CON I J SCORE'"
            raise InputError(f"expected {expected}, found {content[:40]!r}", line=line)
    if size is None:
        raise InputError("there is no line 'LEN N'")
    contacts.report()
    return from_positions(size, contacts.pairs, labels=letters or None, edge_weights=contacts.weights)


def _is_near(bounds: list[str], line: int, contacts: _Contacts, reading: Reading) -> bool:
    low, high = (_number(word, "a distance bound", line) for word in bounds)
    if low >= _CONTACT_DISTANCE:
        contacts.drop(f"at least {_CONTACT_DISTANCE} \u00c5 apart")
    elif high > _CONTACT_DISTANCE:
        reading.warn(f"pairs whose bounds reach from below {_CONTACT_DISTANCE} \u00c5 to above count as contacts")
    return low < _CONTACT_DISTANCE


def _number(word: str, what: str, line: int) -> float:
    if (value := numeric_value(word)) is None:
        raise InputError(f"{what} is not a number", line=line)
    return float(value)
