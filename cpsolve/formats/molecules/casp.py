"""CASP RR contact lists: `I J [LOW HIGH] SCORE` on each line, after the header and the sequence."""

from cpsolve.errors import InputError
from cpsolve.formats.assemble import whole
from cpsolve.formats.options import ReadOptions
from cpsolve.formats.text.source import Text
from cpsolve.graph import OrderedGraph, from_positions
from cpsolve.graph.order_rule import numeric_value
from cpsolve.graph.size_limits import check_size

DEFAULT_THRESHOLD = 0.5
_KEYWORDS = {"PFRMAT", "TARGET", "AUTHOR", "METHOD", "REMARK", "RMODE", "PARENT", "END"}


def read_casp(text: Text, options: ReadOptions) -> OrderedGraph:
    threshold = DEFAULT_THRESHOLD if options.threshold is None else options.threshold
    sequence, pairs, size = "", [], 0
    wanted, current = options.model, None
    for line, content in text.filled_lines(("#", ">")):
        words = content.split()
        if words[0].upper() == "MODEL" and len(words) == 2:
            current = whole(words[1], "the model number", line)
            wanted = current if wanted is None else wanted
        elif words[0].upper() in _KEYWORDS or (current is not None and current != wanted):
            continue
        elif "".join(words).isalpha() and not size:
            sequence += "".join(words).upper()
        elif len(words) in (2, 3, 5, 13):  # 13 is the form with distance bins, whose total comes third
            a, b = (whole(word, "a residue number", line, 1, len(sequence) or None) for word in words[:2])
            size = max(size, a, b)
            check_size(size, line=line)
            score = threshold if len(words) == 2 else numeric_value(words[4 if len(words) == 5 else 2])
            if score is None:
                raise InputError("the score is not a number", line=line)
            if float(score) >= threshold and abs(a - b) >= options.least_apart:
                pairs.append((a - 1, b - 1))
        else:
            raise InputError(f"expected a contact 'I J 0 8 SCORE', found {content[:40]!r}", line=line)
    if not (size or sequence):
        raise InputError("there are no contacts" + ("" if options.model is None else f" in model {options.model}"))
    return from_positions(range(1, (len(sequence) or size) + 1), pairs, labels=sequence or None)
