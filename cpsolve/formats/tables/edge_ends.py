"""Which two columns of a table are the ends of an edge. The first two are taken only if nothing speaks against it."""

from collections.abc import Sequence
from itertools import combinations

from cpsolve.errors import InputError
from cpsolve.formats.tables.cells import Kind, Row, column_of, is_counter, is_whole, kind_of, usual_kind, usual_width
from cpsolve.formats.tables.columns import column_key, column_name, find_column, is_index_title, title_words
from cpsolve.formats.tables.table import Table
from cpsolve.formats.text.reading import listing

Ends = tuple[int, int]
_ROLES = (
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("source", "destination"),
    ("tail", "head"), ("sender", "receiver"), ("sender", "recipient"), ("parent", "child"), ("start", "end"),
    ("caller", "callee"), ("origin", "destination"),
)  # fmt: skip
_END_PAIRS = (
    *_ROLES, ("fromnodeid", "tonodeid"), ("fromnode", "tonode"), ("sourceid", "targetid"), ("fromid", "toid"),
    *((word + a, word + b) for word in ("node", "vertex", "id", "residue", "user") for a, b in ("12", "ab")),
)  # fmt: skip
_COUNTERPARTS = (*_ROLES, ("1", "2"), ("0", "1"), ("a", "b"), ("u", "v"), ("i", "j"), ("x", "y"))
_NOT_ENDS = {"id", "edge", "edgeid", "weight", "time", "timestamp", "date", "type", "note", "score", "count", "key"}
_MATRIX_ENTRIES = {"0", "1", "0.0", "1.0", "True", "False"}
_SETTLE = "set columns (--columns) to the two ends"
_MOST_UNTITLED = 4  # columns; with more, a table is seldom an edge list


def known_ends(titles: Sequence[str]) -> Ends | None:
    for names in _END_PAIRS:
        tail, head = (find_column(titles, [name]) for name in names)
        if tail is not None and head is not None:
            return tail, head
    return None


def twin_titles(titles: Sequence[str], counterparts: Sequence[tuple[str, str]] = _COUNTERPARTS) -> Ends | None:
    """Titles that differ in one telling word, as gene_a and gene_b or from_user and to_user do."""
    words = [title_words(title) for title in titles[:100]]
    for first, second in combinations(range(len(words)), 2):
        if len(words[first]) == len(words[second]):
            unlike = [pair for pair in zip(words[first], words[second], strict=True) if pair[0] != pair[1]]
            if len(unlike) == 1 and unlike[0] in counterparts:
                return first, second
            if len(unlike) == 1 and unlike[0][::-1] in _ROLES:
                return second, first
    return None


def role_titles(titles: Sequence[str]) -> Ends | None:
    return known_ends(titles) or twin_titles(titles, _ROLES)


def ends_by_titles(table: Table, header: Row, body: list[Row]) -> Ends:
    titles = header.cells
    if ends := known_ends(titles):
        return ends
    _refuse_matrix(header, body)
    usable = [place for place, title in enumerate(titles) if not is_index_title(title)]
    if len(usable) > 2 and column_key(titles[usable[0]]) == "x" and is_counter(column_of(body, usable[0])):
        usable = usable[1:] if column_key(titles[usable[1]]) != "y" else usable  # R's title for row names read back in
    likely = [place for place in usable if column_key(titles[place]) not in _NOT_ENDS]
    likely = likely if len(likely) >= 2 else usable if len(usable) >= 2 else [0, 1]
    if len(likely) == 2:
        if len(titles) > 2 and len({usual_kind(column_of(body, place)) for place in likely} - {None}) > 1:
            raise InputError(f"cannot tell the ends of an edge among {listing(titles)}; {_SETTLE}", line=header.line)
        return likely[0], likely[1]
    twins = twin_titles([titles[place] for place in likely])
    if twins and set(twins) == {0, 1} and not titles[likely[0]].isdigit() and not _is_series(titles, likely):
        return likely[twins[0]], likely[twins[1]]
    columns = [column_of(body, place) for place in likely]
    other_twins = twins and set(twins) != {0, 1}
    unlike = usual_kind(columns[0]) != usual_kind(columns[1])
    if other_twins or unlike or _doubt(columns, table, body) or _MATRIX_ENTRIES.issuperset(columns[0] + columns[1]):
        names = listing(column_name(titles, place) for place in likely)
        raise InputError(f"cannot tell the ends of an edge among {names}; {_SETTLE}", line=header.line)
    if any(_could_name_vertices(column, columns[1]) for column in columns[2:]):
        table.reading.warn(f"the ends are taken to be {titles[likely[0]]} and {titles[likely[1]]}", f"else {_SETTLE}")
    return likely[0], likely[1]


def ends_by_content(table: Table, body: list[Row]) -> Ends:
    """Without a header."""
    width = max(len(row.cells) for row in body)
    wide = next((row for row in body if len(row.cells) > 2), None)
    if wide is None:
        return 0, 1
    # networkx ends each row with the edge's data as a dict.
    rows = [Row(line, _before_data(cells)) for line, cells in body]
    _refuse_ragged(table, rows, wide.line)
    columns = [column_of(rows, place) for place in range(max(len(row.cells) for row in rows))]
    if len(columns) > 2 and (doubt := _doubt(columns, table, rows)):
        raise InputError(f"{doubt}; {_SETTLE}, such as 1,2", line=wide.line)
    if len(columns) > _MOST_UNTITLED or (
        len(columns) > 2 and len(body) > 1 and is_counter(columns[0]) and _could_name_vertices(columns[2], columns[1])
    ):
        table.reading.warn(f"the first two of {width} columns are taken as the ends", f"else {_SETTLE}")
    return 0, 1


def _refuse_matrix(header: Row, body: list[Row]) -> None:
    """Titles that also name the rows, or a block of zeros and ones, make a matrix with something added."""
    titles = {title for title in header.cells if kind_of(title) is Kind.TEXT}
    named_twice = any(len(titles.intersection(column_of(body, place))) > 2 for place in range(len(header.cells)))
    columns = (column_of(body, place) for place in range(len(header.cells)))
    binary = sum(bool(cells) and _MATRIX_ENTRIES.issuperset(cells) for cells in columns)
    if named_twice or binary >= len(body) > 2:
        cause = "this looks like a matrix with a further row or column; remove that"
        raise InputError(f"{cause}, or {_SETTLE}", line=header.line)


def _is_series(titles: Sequence[str], places: Sequence[int]) -> bool:
    """V1, V2, V3 only number the columns."""
    first, third = title_words(titles[places[0]]), title_words(titles[places[2]])
    return first[:-1] == third[:-1] and first[-1].isdigit() and "".join(third[-1:]).isdigit()


def _before_data(cells: list[str]) -> list[str]:
    return cells[: next((place for place, cell in enumerate(cells) if cell.startswith(("{", "#")) and place > 1), None)]


def _could_name_vertices(column: list[str], known: list[str]) -> bool:
    if usual_kind(column) is not usual_kind(known):
        return False
    return usual_kind(known) is not Kind.NUMBER or all(map(is_whole, column)) or not all(map(is_whole, known))


def _doubt(columns: list[list[str]], table: Table, body: list[Row]) -> str | None:
    """What else the first three columns could be."""
    first, second, third = columns[:3]
    names = [set(column) for column in columns[:3]]
    kinds = [usual_kind(column) for column in columns[:3]]
    if _could_name_vertices(third, second):
        numbered = kinds[0] is Kind.NUMBER and len(names[0]) == len(first)
        if numbered and (kinds[1] is Kind.TEXT or table.is_quoted(body[0])):
            return "the first column could be row numbers"
        if is_counter(first) and not _is_weighted_path(columns, table):
            return "the first column could be row numbers"
        if not names[0] & names[1] and 2 * len(names[1] & names[2]) >= max(len(names[1]), len(names[2]), 3):
            return "the second and third columns have more names in common than the first two"
    if kinds[1] is Kind.TEXT and kinds[0] is kinds[2] and not names[1] & (names[0] | names[2]):
        one_relation = len(names[1]) == 1 and min(len(names[0]), len(names[2])) > 1
        if kinds[0] is not Kind.TEXT or names[0] & names[2] or one_relation:
            return "the middle column could be a relation, as in SIF"
    if kinds[2] is Kind.TEXT and names[2] & (names[0] | names[1]):
        return "the third column holds vertices too, as in an adjacency list (--format adjlist)"
    if Kind.TIME in kinds[:2] and kinds[0] is not kinds[1]:
        return "one of the first two columns holds times, as in a log of events (--window)"
    if kinds[0] is Kind.TEXT and kinds[1] is kinds[2] is Kind.NUMBER and _could_name_vertices(third, second):
        return "a name and two numbers could be an interval (--format intervals) or a named edge"
    if set(kinds) == {Kind.NUMBER} and not all(map(is_whole, first + second)) and not names[0] & names[1]:
        return "the first two columns hold fractions, which are seldom vertices"
    return None


def _is_weighted_path(columns: list[list[str]], table: Table) -> bool:
    """A path or cycle written in order counts up as row numbers do. It wins unless pandas could have written it."""
    first, second, third, *more = columns
    if more and first[0] == "0" and len(set(third)) > 1:
        return False
    if first[1:] != second[:-1] and not (first[0] == "1" and len(first) <= 3):
        return False
    pairs = [frozenset(pair) for pair in zip(second, third, strict=False)]
    degenerate = any(len(pair) == 1 for pair in pairs) or len(set(pairs)) < len(pairs)
    return (
        first[0] == "1"
        or (table.delimiter == " " and not degenerate and set(third).isdisjoint(second))
        or (len(third) > 2 and len(set(third)) == 1)
    )


def _refuse_ragged(table: Table, rows: list[Row], line: int) -> None:
    if len({len(row.cells) for row in rows}) == 1 or max(len(row.cells) for row in rows) <= 2:
        return
    firsts, names = column_of(rows, 0), {cell for row in rows for cell in row.cells[:2]}
    extras = [cell for row in rows for cell in row.cells[2:]]
    advice = "if only the first two columns are an edge, set columns (--columns) to 1,2"
    uneven = len({len(row.cells) for row in rows} - {1}) > 1
    if len(set(firsts)) == len(firsts) and all(cell in names or (uneven and cell.isdigit()) for cell in extras):
        cause = "rows of different lengths look like adjacency lists; if they are, set format (--format) to adjlist"
        raise InputError(f"{cause}; {advice}", line=line)
    if uneven and Kind.TEXT in map(kind_of, names):
        short = min((row for row in rows if len(row.cells) > 1), key=lambda row: len(row.cells))
        longer = [row for row in rows if len(row.cells) > len(short.cells) and kind_of(row.cells[2]) is Kind.TEXT]
        if longer and (table.delimiter == " " or usual_width(rows) == 2):
            cause = "this row is longer than others, so a name may contain the delimiter; put quotes around it"
            raise InputError(f"{cause}, or {advice}", line=longer[0].line)
