"""All four problems by dynamic programming along two orderings of small pathwidth (section 4.3).

A vertex is open while it has a neighbour beyond the current prefix, and closes after that. The cell (i, j) stands for
the first i host vertices and the first j pattern vertices. A state of a cell holds four masks over the open vertices,
16 bits each: the host and the pattern vertices that are matched to each other (the order pairs them up), and for
induced problems the matched ones whose partner has closed.

Invariant: each cell holds exactly the reachable states, each with the best value of a match that reaches it. Later
vertices have edges to open vertices only, so the state is all that an extension depends on.

That is O*(4^w) states, or O*(9^w) if induced.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from specialized.graphs import degree, edge_kind, mirrored
from specialized.kernels.bits import drop_lowest, highest_bit, lowest_bit, popcount, read_shared, wrapping_multiply
from specialized.kernels.compiled import helper, inline, kernel
from specialized.pathwidth_scores import (
    GAP_STATES,
    Scored,
    after_match,
    after_skip,
    best_of,
    gap_bits,
    mirrored_scores,
    new_scored,
    note_match,
)
from specialized.recognition.width import open_counts
from specialized.types import (
    NO_EMBEDDING,
    STOPPED,
    UNMATCHED,
    Answer,
    Array,
    Graph,
    OverBudget,
    Report,
    ScoreTables,
    mirror_image,
    stop_flag,
)

MAX_WIDTH = 15
MAX_ROW_STATES = 1 << 23
MAX_RECORDS = 1 << 26
_DONE, _PAUSED, _INTERRUPTED, _FULL = range(4)
_STATES_AT_ONCE = 50_000
_FIELD = 0xFFFF


class Plan(NamedTuple):
    reverse: bool
    width: int
    states: float  # an upper bound


class Sweep(NamedTuple):
    """For each vertex, what adding it to the prefix does, as masks over the vertices that are open before it."""

    width: Array
    forward: Array
    backward: Array
    closing: Array  # includes the new vertex, which takes the bit `width`
    loop: Array


class Tables(NamedTuple):
    states: Array  # two rows of cells, each state as (key, value, record)
    cell_start: Array
    slots: Array  # hash table of the cell being filled
    records: Array  # (earlier record, host vertex, pattern vertex) for each match made
    progress: Array  # the rows filled and the records used


def plan(host: Graph, pattern: Graph, induced: bool) -> Plan:
    """The cheaper of the two directions."""
    plans = []
    for reverse in (False, True):
        widths = [np.bincount(open_counts(graph, reverse)) for graph in (host, pattern)]
        width = max(map(len, widths)) - 1
        states = np.inf
        if width <= MAX_WIDTH:
            states = float((_choices(widths[0], width, induced) * _choices(widths[1], width, induced)).sum())
        plans.append(Plan(reverse, width, states))
    return min(plans, key=lambda option: (option.states, option.width))


def _choices(prefixes_by_width: Array, width: int, induced: bool) -> Array:
    """For each k, the number of ways to choose one graph's masks with k matched open vertices, over all prefixes."""
    counts = list(enumerate(prefixes_by_width.tolist()))
    return np.array(
        [sum(count * comb(w, k) * (1.0 + induced) ** (w - k) for w, count in counts) for k in range(width + 1)]
    )


def solve(
    host: Graph,
    pattern: Graph,
    allowed: Array,
    induced: bool,
    embedding: bool,
    stop: Array | None = None,
    report: Report = int,
    scores: ScoreTables | None = None,
) -> Answer:
    """`allowed` is the pattern-by-host matrix of pairs that may be matched; it must account for loops.

    With `scores`, a common subgraph is worth its score.

    >>> from specialized.graphs import from_edges
    >>> path = from_edges(3, [(0, 1), (1, 2)])
    >>> solve(path, from_edges(3, [(0, 1), (0, 2)]), np.ones((3, 3), bool), False, False).value
    1
    """
    reverse, width, most = plan(host, pattern, induced)
    if width > MAX_WIDTH:
        raise OverBudget(f"the ordering pathwidth {width} is above {MAX_WIDTH}")
    most *= GAP_STATES if scores and (scores.gap_open or scores.gap_extend) else 1
    if reverse:
        scores = scores and mirrored_scores(scores, host, pattern)
        host, pattern, allowed = mirrored(host), mirrored(pattern), allowed[::-1, ::-1]
    row_states = int(min(most, MAX_ROW_STATES)) + 1
    tables = Tables(
        np.empty((2, row_states, 3), np.int64),
        np.zeros((2, pattern.n + 2), np.int64),
        np.empty(4 * row_states + 16, np.int32),
        np.empty((int(min(most, MAX_RECORDS)) + 1, 3), np.int32),
        np.zeros(2, np.int64),
    )
    image = np.full(pattern.n, UNMATCHED, np.int32)
    by_host = np.ascontiguousarray(allowed.T)
    stop = stop_flag() if stop is None else stop
    sweeps = _sweep(host), _sweep(pattern)
    scored = scores and new_scored(scores, (host, pattern), (sweeps[0].closing, sweeps[1].closing))
    arguments = *sweeps, by_host, induced, embedding, scored, tables, image, stop
    outcome, value, states = _fill(*arguments)
    while outcome == _PAUSED:
        report(states)
        outcome, value, states = _fill(*arguments)
    report(states)
    if outcome == _FULL:
        raise OverBudget("its budget of states ran out")
    if outcome == _INTERRUPTED or value < 0:
        return STOPPED if outcome == _INTERRUPTED else NO_EMBEDDING
    value = 1 if embedding else value
    return Answer(mirror_image(image, host.n) if reverse else image, value, value)


def _sweep(graph: Graph) -> Sweep:
    width, forward, backward, closing = np.zeros((4, graph.n), np.int64)
    sweep = Sweep(width, forward, backward, closing, graph.loop)
    _fill_sweep(graph, sweep, np.empty(MAX_WIDTH + 1, np.int64))
    return sweep


@kernel
def _fill_sweep(graph: Graph, sweep: Sweep, opened: Array) -> None:
    count = 0
    for v in range(graph.n):
        sweep.width[v], opened[count], kept = count, v, 0
        for bit in range(count + 1):
            other = opened[bit]
            kind = edge_kind(graph.left, v, other)
            sweep.forward[v] |= (kind & 1) << bit
            sweep.backward[v] |= (kind >> 1) << bit
            if degree(graph.right, other) and graph.right.vertex[graph.right.start[other + 1] - 1] > v:
                opened[kept] = other
                kept += 1
            else:
                sweep.closing[v] |= 1 << bit
        count = kept


@inline
def _delete_bits(mask: int, closing: int) -> int:
    """The mask without the bit positions in `closing`; higher bits move down to fill the gaps."""
    while closing:
        below = (1 << highest_bit(closing)) - 1
        mask = (mask & below) | (mask >> 1 & ~below)
        closing &= below
    return mask


@helper
def _close(key: int, host_closing: int, pattern_closing: int, induced: bool) -> int:
    """The state once some open vertices have closed."""
    in_host, in_pattern = key & _FIELD, key >> 16 & _FIELD
    lone_host, lone_pattern = key >> 32 & _FIELD, key >> 48 & _FIELD
    rest_host, rest_pattern = in_host, in_pattern
    while rest_host & host_closing or rest_pattern & pattern_closing:
        v, u = rest_host & -rest_host, rest_pattern & -rest_pattern
        rest_host, rest_pattern = rest_host ^ v, rest_pattern ^ u
        if v & host_closing or u & pattern_closing:
            in_host, in_pattern = in_host ^ v, in_pattern ^ u
            lone_host, lone_pattern = lone_host | v, lone_pattern | u
    key = _delete_bits(in_host, host_closing) | _delete_bits(in_pattern, pattern_closing) << 16
    if induced:
        key |= _delete_bits(lone_host, host_closing) << 32 | _delete_bits(lone_pattern, pattern_closing) << 48
    return key


@inline
def _gain(host: Sweep, pattern: Sweep, v: int, u: int, key: int, induced: bool, embedding: bool) -> int:
    """What matching u to v adds in this state, or -1 if it is not possible."""
    in_host, in_pattern, shared = key & _FIELD, key >> 16 & _FIELD, 0
    while in_host:
        a, b = lowest_bit(in_host), lowest_bit(in_pattern)
        shared += (host.forward[v] >> a & pattern.forward[u] >> b & 1) + (
            host.backward[v] >> a & pattern.backward[u] >> b & 1
        )
        in_host, in_pattern = drop_lowest(in_host), drop_lowest(in_pattern)
    if not (induced or embedding):
        return shared + (host.loop[v] & pattern.loop[u])
    matched_host = (key | key >> 32) & _FIELD
    matched_pattern = _FIELD if embedding else (key >> 16 | key >> 48) & _FIELD
    wanted = popcount(pattern.forward[u] & matched_pattern) + popcount(pattern.backward[u] & matched_pattern)
    present = popcount(host.forward[v] & matched_host) + popcount(host.backward[v] & matched_host)
    return 1 if shared == wanted and (shared == present or not induced) else -1


@inline
def _find(row: Array, slots: Array, mask: int, key: int) -> int:
    """The slot of a key in the cell's hash table, or the empty slot where it belongs, by linear probing."""
    slot = wrapping_multiply(key ^ key >> 29, 0x2545F4914F6CDD1D) >> 36 & mask
    while slots[slot] >= 0 and row[slots[slot], 0] != key:
        slot = (slot + 1) & mask
    return slot


@kernel
def _fill(
    host: Sweep,
    pattern: Sweep,
    allowed: Array,
    induced: bool,
    embedding: bool,
    scored: Scored | None,
    tables: Tables,
    image: Array,
    stop: Array,
) -> tuple[int, int, int]:
    """Fill some more rows. Returns the outcome, the optimum once it is done, and the states made.

    Cell (i, j) takes states from three cells: by skipping a host vertex or a pattern vertex, or by a match.
    """
    n, m = allowed.shape
    recorded, states = tables.progress[1], 0
    for i in range(tables.progress[0], n + 1):
        if states > _STATES_AT_ONCE:
            tables.progress[0], tables.progress[1] = i, recorded
            return _PAUSED, 0, states
        row, above = tables.states[i & 1], tables.states[~i & 1]
        start, above_start = tables.cell_start[i & 1], tables.cell_start[~i & 1]
        row[0, 0], row[0, 1], row[0, 2] = 0, 0, -1
        start[1] = used = 1
        for j in range(1, m + 1):
            if read_shared(stop):
                return _INTERRUPTED, 0, states
            arriving = used - start[j - 1] + (above_start[j + 1] - above_start[j - 1] if i else 0)
            mask = (4 << highest_bit(min(arriving, len(row)) | 1)) - 1
            for slot in range(mask + 1):
                tables.slots[slot] = -1
            for move in range(3):
                takes_host, takes_pattern = move != 1, move != 0
                if (takes_host and not i) or (move == 1 and embedding) or (move == 2 and not allowed[i - 1, j - 1]):
                    continue
                source, bounds = (above, above_start) if takes_host else (row, start)
                host_closing = host.closing[i - 1] if takes_host else 0
                pattern_closing = pattern.closing[j - 1] if takes_pattern else 0
                for index in range(bounds[j - takes_pattern], bounds[j - takes_pattern + 1]):
                    key, value, record = source[index, 0], source[index, 1], source[index, 2]
                    bits = gap_bits(scored, key)
                    key ^= bits
                    if move == 2:
                        gain = _gain(host, pattern, i - 1, j - 1, key, induced, embedding)
                        if gain < 0:
                            continue
                        bits, value = after_match(scored, i - 1, j - 1, key, value, gain)
                        key |= 1 << host.width[i - 1] | 1 << (16 + pattern.width[j - 1])
                    else:
                        bits, value = after_skip(scored, takes_host, bits, value)
                    key = _close(key, host_closing, pattern_closing, induced) | bits
                    slot = _find(row, tables.slots, mask, key)
                    if used == len(row) or recorded == len(tables.records):
                        return _FULL, 0, states
                    if tables.slots[slot] < 0:
                        tables.slots[slot] = used
                        used += 1
                    elif row[tables.slots[slot], 1] >= value:
                        continue
                    if move == 2:
                        entry = tables.records[recorded]
                        entry[0], entry[1], entry[2] = record, i - 1, j - 1
                        record, recorded = recorded, recorded + 1
                        note_match(scored, value, record)
                    state = row[tables.slots[slot]]
                    state[0], state[1], state[2] = key, value, record
            start[j + 1] = used
        states += used + m
    return _DONE, _trace(tables, scored, n & 1, image), states


@helper
def _trace(tables: Tables, scored: Scored | None, row: int, image: Array) -> int:
    """Fill `image` and return the optimum, or -1. No vertex is open in the last cell, so it has one state at most."""
    last = tables.cell_start[row, len(image)]
    if last == tables.cell_start[row, len(image) + 1]:
        return -1
    value, record = best_of(scored, tables.states[row, last, 1], tables.states[row, last, 2])
    while record >= 0:
        image[tables.records[record, 2]] = tables.records[record, 1]
        record = tables.records[record, 0]
    return value
