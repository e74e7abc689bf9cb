"""Bitset domains for OSI and OISI, and the propagation that narrows them.

At each depth the unassigned pattern vertices sit in slots, in order. A slot's domain has no bits outside
`low` to `high`; words wholly outside that range hold garbage and are never read.
"""

from typing import NamedTuple

from cpsolve.search.kernels.proof_log import rule_out
from specialized.kernels.bits import at, drop_lowest, from_bit, highest_bit, lowest_bit, popcount, through_bit, wide
from specialized.kernels.compiled import helper, inline
from specialized.types import Array

_MOST_REVISION_WORK = 20_000_000  # keeps one node short; stopping early only leaves domains larger
_MOST_SPACING_ROUNDS = 64  # likewise


class Tables(NamedTuple):
    rows: Array  # rows[kind, v]: the host vertices whose link to v can stand for that kind of pattern link
    kinds: Array  # the links between pattern vertices
    tightness: Array  # for each kind of link, -log2 of the fraction of host pairs that satisfy it
    isolated: Array  # flags for the pattern vertices that have no constraint but the order
    reach: Array
    reach_back: Array


class Domains(NamedTuple):
    """Indexed by depth and slot."""

    bits: Array
    low: Array
    high: Array
    size: Array
    vertex: Array


@inline
def _first_common(bits: Array, row: Array, low: int, high: int) -> int:
    """The first member of both sets from `low` on; above `high` if there is none up to it."""
    if low > high:
        return low
    word = low >> 6
    common = bits[at(word)] & row[at(word)] & from_bit(low)
    while not common and word < high >> 6:
        word += 1
        common = bits[at(word)] & row[at(word)]
    return (word << 6) + lowest_bit(common)


@inline
def _store(target: Array, bits: Array, row: Array, low: int, high: int) -> tuple[int, int]:
    """Write the common members from `low` to `high`. Returns their number and the last."""
    size, last, mask = 0, 0, through_bit(high)
    for word in range(high >> 6, (low >> 6) - 1, -1):
        common = bits[at(word)] & row[at(word)] & mask & (from_bit(low) if word == low >> 6 else -1)
        target[at(word)], mask = common, -1
        last = last if size else (word << 6) + highest_bit(common)
        size += popcount(common)
    return size, last


@inline
def assign(tables: Tables, domains: Domains, depth: int, chosen: int, v: int) -> bool:
    """Forward checking: fill the next depth with the domains that remain once the chosen slot takes v.

    The first pass pushes lower bounds to the right and is where nearly all attempts fail, so it stores no bits. The
    second pushes upper bounds to the left and cannot fail. Returns False if a domain becomes empty.
    """
    count = len(tables.kinds) - depth
    here, below = at(depth), at(depth + 1)
    links = tables.kinds[at(domains.vertex[here, at(chosen)])]
    least, most = wide(tables.reach_back[at(v)]), v - 1
    for child in range(count - 1):
        slot = at(child + (child >= chosen))
        if child == chosen:
            least, most = v + 1, wide(tables.reach[at(v)])
        row = tables.rows[at(links[at(domains.vertex[here, slot])]), at(v)]
        high = min(most, domains.high[here, slot])
        first = _first_common(domains.bits[here, slot], row, max(least, domains.low[here, slot]), high)
        if first > high:
            return False
        domains.low[below, at(child)], least = first, first + 1
    most = wide(tables.reach[at(v)])
    for child in range(count - 2, -1, -1):
        slot, target = at(child + (child >= chosen)), at(child)
        if child == chosen - 1:
            most = v - 1
        domains.vertex[below, target] = u = domains.vertex[here, slot]
        low, high = domains.low[below, target], min(most, domains.high[here, slot])
        row = tables.rows[at(links[at(u)]), at(v)]
        size, last = _store(domains.bits[below, target], domains.bits[here, slot], row, low, high)
        domains.size[below, target], domains.high[below, target], most = size, last, last - 1
    return True


@helper
def push_bounds(domains: Domains, depth: int, count: int) -> bool:
    """Bounds consistency for the order: make both bounds increase along the slots. False if a domain becomes empty."""
    bits, low, high = domains.bits[depth], domains.low[depth], domains.high[depth]
    least = 0
    for slot in range(count):
        low[slot] = _first_common(bits[slot], bits[slot], max(least, low[slot]), high[slot])
        if low[slot] > high[slot]:
            return False
        least = low[slot] + 1
    most = high[count - 1]
    for slot in range(count - 1, -1, -1):
        size, last = _store(bits[slot], bits[slot], bits[slot], low[slot], min(most, high[slot]))
        domains.size[depth, slot], high[slot], most = size, last, last - 1
    return True


@helper
def always_linked(rows: Array, domains: Domains, a: int, b: int) -> bool:
    """Whether at the root each value of slot a is linked to every later value of slot b."""
    bits, low, high = domains.bits[0], domains.low[0], domains.high[0]
    for v in range(low[a], high[a] + 1):
        first = max(low[b], v + b - a)
        if bits[a, v >> 6] >> (v & 63) & 1:
            for word in range(first >> 6, (high[b] >> 6) + 1):
                if bits[b, word] & ~rows[v, word] & (from_bit(first) if word == first >> 6 else -1):
                    return False
    return True


@helper
def make_arc_consistent(
    tables: Tables, log: Array | None, domains: Domains, depth: int, revised_at: Array
) -> tuple[bool, int]:
    """Remove the values that have no support in some other domain. Returns False if one empties, and the work done."""
    count = len(tables.kinds) - depth
    bits, low, high, size = domains.bits[depth], domains.low[depth], domains.high[depth], domains.size[depth]
    for slot in range(count):
        revised_at[slot] = -1
    work, changed = count, True
    while changed and work < _MOST_REVISION_WORK:
        changed = False
        for other in range(count):
            isolated = tables.isolated[domains.vertex[depth, other]]  # no link to it could drop a value
            if isolated or revised_at[other] == size[other] or work > _MOST_REVISION_WORK:
                continue
            revised_at[other] = size[other]
            for slot in range(count):
                kind = tables.kinds[domains.vertex[depth, slot], domains.vertex[depth, other]]
                if slot == other or not tables.tightness[kind]:
                    continue
                work += size[slot]
                for word in range(low[slot] >> 6, (high[slot] >> 6) + 1):
                    pending = bits[slot, word]
                    while pending:
                        v, pending = (word << 6) + lowest_bit(pending), drop_lowest(pending)
                        first = max(low[other], v + other - slot) if other > slot else low[other]
                        last = high[other] if other > slot else min(high[other], v + other - slot)
                        if _first_common(bits[other], tables.rows[at(kind), at(v)], first, last) > last:
                            bits[slot, word] ^= 1 << (v & 63)
                            size[slot] -= 1
                            rule_out(log, domains.vertex[depth, slot] * len(tables.reach) + v)
                            changed = True
                if not size[slot]:
                    return False, work
        if not push_bounds(domains, depth, count):
            return False, work
    return True, work


@helper
def keep_spacing(offsets: Array, domains: Domains, depth: int, count: int, u: int, v: int) -> bool:
    """Bounds consistency for the spacing, once u has taken v; at the root u is -1. False if a domain becomes empty."""
    low, high, vertex = domains.low[depth], domains.high[depth], domains.vertex[depth]
    for slot in range(count if u >= 0 else 0):
        _keep_apart(offsets, low, high, slot, vertex[slot], u, v, v)
    for _ in range(_MOST_SPACING_ROUNDS):
        if not push_bounds(domains, depth, count):
            return False
        changed = False
        for slot in range(1, count):
            changed |= _keep_apart(
                offsets, low, high, slot, vertex[slot], vertex[slot - 1], low[slot - 1], high[slot - 1]
            )
        for slot in range(count - 2, -1, -1):
            changed |= _keep_apart(
                offsets, low, high, slot, vertex[slot], vertex[slot + 1], low[slot + 1], high[slot + 1]
            )
        if not changed:
            return True
    return push_bounds(domains, depth, count)


@inline
def _keep_apart(offsets: Array, low: Array, high: Array, slot: int, w: int, u: int, first: int, last: int) -> bool:
    """Narrow the slot of w, given that u lies from `first` to `last`. Returns whether that changed it."""
    near, far = offsets[0, w] - offsets[0, u], offsets[1, w] - offsets[1, u]
    least, most = first + min(near, far), last + max(near, far)
    changed = least > low[slot] or most < high[slot]
    low[slot], high[slot] = max(low[slot], least), min(high[slot], most)
    return changed
