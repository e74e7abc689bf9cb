"""Which two columns are the ends of an edge, or the sender and receiver of an event."""

from collections.abc import Sequence

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Content, is_counter, is_whole
from cpsolve.formats.tables.describe.table import Table, listed
from cpsolve.formats.tables.describe.titles import DETAILS, Fit, Pair, column_key, is_index_title, pairs_in

Ends = tuple[int, int]
_ARROWS = ({"-"}, {"--"}, {"->"})
_MATRIX_ENTRIES = {"0", "1", "0.0", "1.0", "True", "False"}
_MOST_UNTITLED = 4  # columns; with more, a table is seldom an edge list


def as_options(table: Table, ends: Sequence[int]) -> dict[str, str]:
    return {"sender": table.name(ends[0]), "receiver": table.name(ends[1])}


def stated_ends(table: Table) -> Ends | None:
    """If one of the two is stated, a title must give the other."""
    stated = [table.options.sender, table.options.receiver]
    places = table.places([str(name) for name in stated if name is not None])
    if len(places) == 1:
        side = stated[0] is None
        others = [
            pair[2:][not side] for pair in sorted(pairs_in(table.titles), key=lambda pair: pair[2:][side] != places[0])
        ]
        if not others or others[0] == places[0]:
            raise InputError("set both sender (--sender) and receiver (--receiver), or participants (--participants)")
        places.insert(not side, others[0])
    if len(set(places)) == 1:
        raise InputError("sender and receiver must be different columns")
    return (places[0], places[1]) if places else None


def best_pair(table: Table, pairs: list[Pair]) -> Ends:
    """Another pair is a rival if it names somebody too, or if the best one is itself a poor fit."""
    best, *others = pairs
    rivals = [pair for pair in others if pair.fit <= Fit.IDENTITIES or best.fit >= Fit.REPEATED_IDENTITY]
    rivals = [pair for pair in rivals if table.content(pair.first) is not Content.TIME and pair[2:] != best[2:]]
    readings = dict.fromkeys([best[2:], *(pair[2:] for pair in rivals[:3])])
    if best.fit is Fit.REPEATED_IDENTITY and not rivals:
        readings[best.second, best.first] = None
    if len(readings) > 1:
        _doubt(table, list(readings))
    return best.first, best.second


def find_ends(table: Table) -> Ends:
    if wanted := listed(table.options.columns, "columns"):
        if len(wanted) != 2:
            raise InputError("columns must name the two ends of an edge")
        tail, head = table.places(wanted)
        return tail, head
    if ends := stated_ends(table):
        return ends
    titles, pairs = table.titles, pairs_in(table.titles)
    if pairs and pairs[0].fit < Fit.ATTRIBUTES:
        return best_pair(table, pairs)
    width = len(titles) or max(len(cells) for _, cells in table.body)
    usable = [place for place in range(width) if not titles or not is_index_title(titles[place])]
    if len(usable) > 2 and titles and titles[usable[0]] == "X" and is_counter(table.sample(usable[0])):
        usable = usable[titles[usable[1]] != "Y" :]  # R's title for row names that were read back in
    likely = [place for place in usable if not titles or column_key(titles[place]) not in DETAILS]
    likely = likely if len(likely) >= 2 else usable if len(usable) >= 2 else [0, 1]
    if titles:
        _refuse_matrix(table, likely[1])
    stems = {title.rstrip("0123456789") for title in titles[likely[0] :][:3]}
    if len(likely) == 2:
        return likely[0], likely[1]
    if pairs and len(stems) > 1 and (pairs[0][2:] == tuple(likely[:2]) or pairs[0].fit is Fit.ATTRIBUTES):
        return best_pair(table, [pair for pair in pairs if pair.fit is pairs[0].fit])
    readings = _by_content(table, *likely[:3])
    if len(stems) > 1 and titles:  # titles such as V1, V2 and V3 say no more than none
        readings += [pair[2:] for pair in pairs[:1]] or [
            (likely[0], at) for at in likely[2:5] if _alike(table, at, likely[1])
        ]
    if len(readings) > 1 or (not titles and width > _MOST_UNTITLED and not table.sample(2)[0].startswith("{")):
        _doubt(table, list(dict.fromkeys(readings if len(readings) > 1 else [*readings, (1, 2)])))
    return readings[0]


def counts_rows(table: Table, first: int, second: int) -> bool:
    """Whether a column counts up for another reason than that the rows form a path."""
    numbers, partners = table.sample(first), table.sample(second)
    if len(numbers) < 2 or not is_counter(numbers):
        return False
    steps = sum(partner == str(int(number) + 1) for number, partner in zip(numbers, partners, strict=False))
    return 2 * steps <= len(numbers)


def _by_content(table: Table, first: int, second: int, third: int) -> list[Ends]:
    """The readings of three columns, the likeliest first. That is the first two columns, unless they make no sense."""
    plain, shifted = (first, second), (second, third)
    cells = [table.sample(place) for place in (first, second, third)]
    names, contents = list(map(set, cells)), list(map(table.content, (first, second, third)))
    if names[1] in _ARROWS:
        return [(first, third)]
    if contents[1] is Content.TEXT and contents[0] is contents[2] and not names[1] & (names[0] | names[2]):
        # The middle column could be a relation, as in SIF.
        if names[0] & names[2] if contents[0] is Content.TEXT else table.options.order is None:
            return [(first, third), plain]
        return [plain, (first, third)] if len(names[1]) == 1 < len(names[2]) else [plain]
    if not _alike(table, third, second):
        return [plain]
    if contents[0] is not contents[1] and len(names[0]) == len(cells[0]):
        return [shifted, plain] if is_counter(cells[0]) or names[1] & names[2] else [plain, shifted]
    apart = not names[0] & names[1] and 2 * len(names[1] & names[2]) >= max(len(names[1]), len(names[2]), 3)
    if not counts_rows(table, first, second):
        return (
            [plain, shifted]
            if apart or (is_counter(cells[0]) and cells[0][0] == "0" != cells[1][0] != "1")
            else [plain]
        )
    # An index beside two ends gives loops or repeats when it is taken for an end. networkx writes with spaces.
    by_pandas = cells[0][0] == "0" and (table.grid.delimiter != " " or len(cells[0]) > 4) and _is_simple(*cells[1:])
    is_index = by_pandas and (apart or not _is_simple(*cells[:2]) or len(table.body[0].cells) > third + 1)
    return [shifted, plain] if is_index or table.grid.line(table.body[0].line).startswith('"1" ') else [plain, shifted]


def _is_simple(tails: list[str], heads: list[str]) -> bool:
    edges = [frozenset(edge) for edge in zip(tails, heads, strict=False)]
    return len(set(edges)) == len(edges) and all(len(edge) == 2 for edge in edges)


def _alike(table: Table, place: int, known: int) -> bool:
    """Whether a column could name vertices, as the known one does."""
    if table.content(place) is not table.content(known) or table.sample(place)[:1] > ["{"]:
        return False
    whole = [all(map(is_whole, table.sample(column))) for column in (place, known)]
    return table.content(known) is not Content.NUMBER or whole[0] or not whole[1]


def _doubt(table: Table, readings: Sequence[Sequence[int]]) -> None:
    remark = f"{table.title(readings[0][0])} and {table.title(readings[0][1])} are taken as sender and receiver"
    table.reading.doubt(remark, *(as_options(table, ends) for ends in readings), key="sides")


def _refuse_matrix(table: Table, second_end: int) -> None:
    """Titles that also name the rows, or a block of zeros and ones, make a matrix with something added."""
    titles = {title for title in table.titles if not title.isdigit()}
    samples = list(map(table.sample, range(max(table.width, second_end + 1))))
    binary = [bool(cells) and _MATRIX_ENTRIES.issuperset(cells) for cells in samples]
    names_rows = any(len(titles.intersection(cells)) > 2 for cells in samples)
    if names_rows or (sum(binary) >= len(table.body) > 2 and binary[second_end]):
        cause = "this looks like a matrix with a further row or column; remove that"
        raise InputError(f"{cause}, or set columns (--columns) to the two ends", line=table.line)
