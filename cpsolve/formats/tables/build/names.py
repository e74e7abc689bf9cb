"""From the cells that name vertices or participants to distinct names, and each cell's place among them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cpsolve.formats.assemble import typed_names
from cpsolve.formats.tables import arrays
from cpsolve.formats.tables.arrays import Column
from cpsolve.formats.tables.build.dates import BATCH_ROWS
from cpsolve.formats.tables.cells import SPREADSHEET_ERRORS, missing_words
from cpsolve.formats.tables.describe.table import Table
from cpsolve.formats.text.numbers import GROUPED, decimal_mark, is_number, without_grouping
from cpsolve.formats.text.reading import listing
from cpsolve.graph.order_rule import numeric_value
from specialized.types import Array

EMPTY, MISSING = -1, -2  # the places of an empty cell, and of a word such as NA
_WHOLE_FLOAT = re.compile(r"(-?[0-9]+)[.,]0{1,2}")
_ROUNDED = re.compile(r"(?im)^[1-9](?:[.,]([0-9]+))?e\+?(1[1-9]|[2-9][0-9])$")
_PADDED = re.compile(r"(?m)^(?:[+0][0-9]{1,24}|[0-9]{1,24}\.0{1,3})$")
_ADDRESS = re.compile(r"[0-9]{1,3}(\.[0-9]{1,3}){3}")
_MOST_NUMBERS_PER_ROW = 16  # beyond that, a table of all numbers would be larger than the columns
_MULTIPLIERS = np.full(16, 0x9E3779B97F4A7C15, np.uint64).cumprod()  # one for each word of a hashed name


class Names(NamedTuple):
    codes: list[Array]  # for each column
    values: Any  # a list, or an array of integers


def names_in(columns: Sequence[Column], table: Table, what: str | None) -> Names:
    """`what` is the plural for warnings. Without it the names are taken as they stand, as in our own files."""
    for kind in (column.type for column in columns if pa.types.is_struct(column.type) and column.type.num_fields > 1):
        fields = [field.name for field in kind]
        advice = f"to take one, add it to the column's title, as in TITLE.{fields[0]}"
        table.reading.warn(f"the fields {listing(fields)} are taken together as one name", advice)
    whole = all(map(_holds_integers, columns))
    mixed = len({arrays.value_type(column) for column in columns}) > 1
    codes, distinct = arrays.encode(columns, _as_integers if whole else _by_value if mixed else arrays.as_text)
    if not whole:
        distinct = pc.utf8_trim_whitespace(distinct) if len(distinct) else distinct
    numbers = arrays.to_numpy(distinct) if whole else arrays.plain_integers(distinct)
    if numbers is not None and table.options.missing is None and (whole or _if_distinct(numbers) is not None):
        return Names(codes, numbers)
    cells = list(map(str, distinct.to_pylist())) if whole else distinct.to_pylist()
    present = set(cells)
    changes = _respellings(cells, present, table, what) if what else {}
    if what:
        _warn_of_equal_numbers({changes.get(cell, cell) or "" for cell in cells} if changes else present, table, what)
    if changes or "" in present or len(present) < len(cells):
        places: dict[str | None, int] = {"": EMPTY, None: MISSING}
        moved = [places.setdefault(changes.get(cell, cell), len(places) - 2) for cell in cells]
        codes, cells = [np.array([*moved, EMPTY], np.int32)[own] for own in codes], list(places)[2:]
    return Names(codes, typed_names(cells) if what else cells)


def dense_integers_in(columns: Sequence[Column], table: Table) -> Names | None:
    """What `names_in` gives, but sorted, for text columns of small whole numbers. None for any other columns.

    Large graphs mostly number their vertices, and a table indexed by the number is many times faster than hashing.
    """
    if table.options.missing is not None or any(column.type != pa.string() or column.null_count for column in columns):
        return None
    limit, codes = _MOST_NUMBERS_PER_ROW * len(columns[0]), [np.full(len(own), EMPTY, np.int32) for own in columns]
    for column, own in zip(columns, codes, strict=True):
        done = 0
        for chunk in column.chunks:
            filled, rows = np.diff(arrays.text_buffers(chunk)[0]) > 0, slice(done, done := done + len(chunk))
            if not filled.any():
                continue
            texts = chunk if filled.all() else chunk.take(arrays.from_numpy(np.flatnonzero(filled)))
            numbers = arrays.plain_integers(texts)
            if numbers is None or numbers.min() < 0 or numbers.max() >= min(limit, 1 << 31):
                return None
            own[rows][filled] = numbers
    used = np.zeros(max(int(own.max(initial=EMPTY)) for own in codes) + 2, np.bool_)  # the last entry is for EMPTY
    for own in codes:
        used[own] = True
    places = used.cumsum(dtype=np.int32) - 1
    places[EMPTY] = EMPTY
    return Names([places[own] for own in codes], np.flatnonzero(used[:-1])) if len(used) > 1 else None


def _holds_integers(column: Column) -> bool:
    """A gap turns a column of integers into floats."""
    kind = arrays.value_type(column)
    if pa.types.is_floating(kind) and not pa.types.is_dictionary(column.type):
        values = arrays.to_numpy(arrays.as_doubles(column))
        return bool((((values == np.rint(values)) & (np.abs(values) <= arrays.EXACT_FLOATS)) | np.isnan(values)).all())
    return bool(pa.types.is_integer(kind) and kind != pa.uint64())


def _as_integers(array: Any) -> Any:
    if pa.types.is_floating(array.type):
        array = pc.if_else(pc.is_nan(doubles := arrays.as_doubles(array)), pa.nulls(1, pa.float64())[0], doubles)
    return array.cast(pa.int64())


def _by_value(array: Any) -> Any:
    """As text in which the decimal 1.00 is the integer 1 of another column, and 1.50 its float 1.5."""
    texts = arrays.as_text(array)
    return (
        pc.replace_substring_regex(texts, r"\.0*$|(\.[0-9]*[1-9])0+$", r"\1")
        if pa.types.is_decimal(array.type)
        else texts
    )


def _warn_of_equal_numbers(names: set[str], table: Table, what: str) -> None:
    """00123 may be an account of its own, or 123 from a program that pads it."""
    padded: dict[str, str] = {}
    for name in sorted(_PADDED.findall("\n".join(names))):
        plain = f"{numeric_value(name).normalize():f}"
        if name in names and (other := plain if plain in names else padded.setdefault(plain, name)) != name:
            table.reading.warn(f"{name!r} and {other!r} count as different {what}", "if they are one, spell them alike")
            return


def _respellings(cells: list[str], present: set[str], table: Table, what: str) -> dict[str, str | None]:
    """For those of the distinct cells that do not stand for themselves: the name, or None if there is none."""
    changes: dict[str, str | None] = dict.fromkeys(_absent(present, table))
    names = [cell for cell in cells if cell and cell not in changes] if changes or "" in present else cells
    joined = "\n".join(names)
    if all(map(is_number, names)):
        if rounded := next((found for found in _ROUNDED.finditer(joined) if len(found[1] or "") < int(found[2])), None):
            advice = "format the column as text before it is opened or exported"
            table.reading.warn(f"{rounded[0]!r} looks rounded, so different {what} may count as one", advice)
        return changes if table.grid.typed else changes | _one_spelling(names, table)
    if not joined.isascii():  # an accented letter can be encoded in two ways
        changes |= {name: plain for name in names if (plain := unicodedata.normalize("NFC", name)) != name}
    warn_of_twins(names, table, what)
    if not table.grid.typed and (".0" in joined or ",0" in joined):
        changes |= {name: found[1] for name in names if (found := _WHOLE_FLOAT.fullmatch(name)) and found[1] in present}
    return changes


def _absent(present: set[str], table: Table) -> frozenset[str]:
    found = missing_words(table.options) & present - {""}
    if not found or table.options.missing is not None:
        return found
    others, words = present - found - {""}, listing(map(repr, sorted(found)))
    as_missing, as_names = {"missing": ",".join(sorted(found))}, {"missing": ""}
    if all(numeric_value(cell) is not None for cell in others) and found.isdisjoint(SPREADSHEET_ERRORS):
        table.reading.note(f"{words} taken as missing")
    elif found.isdisjoint(SPREADSHEET_ERRORS) and (
        table.grid.typed or all(re.fullmatch("[A-Z]{2}", cell) for cell in others | found)
    ):
        table.reading.doubt(f"{words} taken as a name", as_names, as_missing)  # typed columns have nulls of their own
        return frozenset()
    else:
        table.reading.doubt(f"{words} taken as missing", as_missing, as_names)
    return found


def _one_spelling(names: Sequence[str], table: Table) -> dict[str, str]:
    """A column with a gap turns 2 into 2.0, and a spreadsheet turns 1200 into 1,200."""
    plain, spelled = {name for name in names if name.lstrip("-").isdigit()}, {name: name for name in names}
    if grouped := [name for name in names if GROUPED.fullmatch(name) and not _ADDRESS.fullmatch(name)]:
        quoted_commas = table.grid.delimiter in (",", None) and "," in grouped[0]
        mark = table.options.decimal or decimal_mark(names) or ("." if quoted_commas else table.grid.decimal)
        if mark is None and plain:
            mark = "," if "," in grouped[0] else "."
            others = {"decimal": ".,".replace(mark, "")}
            table.reading.doubt(f"{grouped[0]!r} is taken to have decimals, not thousands", {"decimal": mark}, others)
        spelled |= {name: without_grouping(name, mark) for name in grouped if mark}
    values = {name: numeric_value(spelling) for name, spelling in spelled.items() if not name.lstrip("-+").isdigit()}
    if plain and all(value is not None and value.adjusted() < 19 and value == int(value) for value in values.values()):
        spelled |= {name: str(int(value)) for name, value in values.items()}
    else:
        spelled |= {name: found[1] for name in values if (found := _WHOLE_FLOAT.fullmatch(name)) and found[1] in plain}
    if changes := {name: spelling for name, spelling in spelled.items() if name != spelling}:
        table.reading.note("{!r} is {}".format(*next(iter(changes.items()))) + " and so on" * (len(changes) > 1))
    return changes


def warn_of_twins(names: Sequence[str], table: Table, what: str) -> None:
    """Twins differ by a slip in typing: case, the width of letters, a final full stop."""
    joined = "\0".join(names) + "\0"
    plain = unicodedata.normalize("NFKC", joined).casefold().replace(".\0", "\0")
    if plain != joined and len(set(spellings := plain.split("\0")[:-1])) < len(names) == len(spellings):
        last = dict(zip(spellings, names, strict=True))
        for name, spelling in zip(names, spellings, strict=True):
            if unicodedata.normalize("NFC", name) != unicodedata.normalize("NFC", last[spelling]):
                table.reading.warn(f"{name!r} and {last[spelling]!r} count as different {what}")
                break


def labels_in(column: Column, order: Array | slice, table: Table, place: int) -> tuple[str, ...]:
    table.reading.note(f"labels from {table.title(place)}")
    codes, texts = arrays.distinct_cells(column)
    texts = [unicodedata.normalize("NFC", text) for text in texts]
    warn_of_twins(list(dict.fromkeys(texts)), table, "kinds")
    return tuple(np.array(texts, object)[codes[order]].flat)


def ids_in(column: Column) -> Array | None:
    """The names of the rows, unless some are missing or repeat. They are integers if all are written as such."""
    if column.null_count or (pa.types.is_dictionary(column.type) and len(arrays.encode([column])[1]) < len(column)):
        return None
    if pa.types.is_integer(column.type) and column.type != pa.uint64():
        return _if_distinct(arrays.to_numpy(column).astype(np.int64))
    if all(numbers is not None for numbers in map(arrays.plain_integers, _trimmed(column))):
        return _if_distinct(np.concatenate([arrays.to_numpy(texts.cast(pa.int64())) for texts in _trimmed(column)]))
    names, hashes, done = np.empty(len(column), np.dtypes.StringDType()), np.zeros(len(column), np.uint64), 0
    for texts in _trimmed(column):
        (offsets, data), rows = arrays.text_buffers(texts), slice(done, done := done + len(texts))
        if not np.diff(offsets).all():
            return None
        if np.diff(offsets).max() > 8 * len(_MULTIPLIERS) or not 0 < data.min() <= data.max() < 128:
            names[rows], hashes = texts.to_pylist(), hashes[:0]
            continue
        words = arrays.fixed_width(texts)
        names[rows] = words.view(f"S{8 * words.shape[1]}").ravel()
        hashes[rows] = ((words ^ words >> 29) @ _MULTIPLIERS[: words.shape[1]])[: len(hashes)]
    # Distinct hashes prove that the names are distinct, in a tenth of the time and memory of a set.
    if len(hashes) and _if_distinct(hashes) is not None:
        return names
    return names if len(pc.unique(pa.chunked_array(list(_trimmed(column))))) == len(names) else None


def _trimmed(column: Column) -> Iterator[Any]:
    for start in range(0, len(column), BATCH_ROWS):
        yield pc.utf8_trim_whitespace(arrays.as_text(column.slice(start, BATCH_ROWS).combine_chunks()))


def _if_distinct(numbers: Array) -> Array | None:
    ordered = np.sort(numbers)
    return None if (ordered[1:] == ordered[:-1]).any() else numbers
