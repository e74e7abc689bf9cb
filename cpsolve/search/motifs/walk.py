"""Backtracking over a motif's steps, in the order of `plan.py`. It can be paused, and shared between threads.

Invariant: the events placed so far are in the motif's order, fit the span, and give different participants to different
letters. Counts are only ever added, either capped at SATURATED or modulo a number below it.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.tasks import DEPTH, WORK, new_registers
from cpsolve.search.motifs.lists import new_fingers, range_of
from cpsolve.search.motifs.plan import NONE, Plan, Variants
from specialized.kernels.bits import at, take_ticket, wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

SATURATED = 1 << 61
_ROOTS_PER_TASK = 256
_WORK_PER_LOOKUP = 12
_SHORT_RANGE = 8  # up to this many entries for each known letter, scanning beats `_count_new_partners`


class Stack(NamedTuple):
    cursor: Array  # by depth
    end: Array
    image: Array  # by step
    latest_event: Array  # by step: the latest event after which the others can still follow
    participant: Array  # by letter
    sums: Array  # two rows of prefix sums over a range of entries
    fingers: Array  # for `range_of`
    seen: Array  # by participant: 0, except while a fan is counted
    variant: Array  # an array of one entry: the variant in use
    registers: Array


def new_stack(plan: Plan, variants: Variants) -> Stack:
    cursor, end, image, latest_event = np.zeros((4, len(plan.rules)), np.int64)
    by_partner = set(variants.rules["by_partner"].clip(0).flat)
    longest = max(int(np.diff(plan.lists.start[number]).max()) for number in by_partner)
    sums = np.empty((2, max(longest, len(image)) + 1), np.int64)
    participant, registers = np.zeros(2 * len(image), np.int64), new_registers()
    seen, variant = np.zeros(plan.lists.start.shape[1] * (plan.fan < len(image)), np.int32), np.zeros(1, np.int64)
    return Stack(cursor, end, image, latest_event, participant, sums, new_fingers(plan.lists), seen, variant, registers)


@inline
def _plus(a: int, b: int, modulus: int) -> int:
    return min(a + b, SATURATED) if not modulus else a + b - modulus if a + b >= modulus else a + b


@inline
def _next_after(plan: Plan, event: int) -> int:
    return (wide(plan.ties[event, 1]) if len(plan.ties) else event) + 1


@inline
def _last_before(plan: Plan, event: int) -> int:
    return (wide(plan.ties[event, 0]) if event < len(plan.ties) else event) - 1


@inline
def _window(plan: Plan, stack: Stack, step: int) -> tuple[int, int]:
    """The first and the last event that a step can take, given the steps placed before it."""
    rule, low, high = plan.rules[step], step, len(plan.reach) - 1
    if rule.before != NONE:
        low = _next_after(plan, stack.image[rule.before]) + step - rule.before - 1
        high = wide(plan.reach[stack.image[rule.earliest]])
    elif rule.after != NONE:
        low = wide(plan.reach_back[stack.image[rule.latest]])
    if rule.after != NONE:
        high = min(high, _last_before(plan, stack.image[rule.after]) + step - rule.after + 1)
    return low, high


@inline
def _between(plan: Plan, stack: Stack, step: int, partner: int, low: int, high: int) -> tuple[int, int]:
    """The range of a step's entries, from `low` to `high`, that join its own letter's participant to this partner."""
    rule = plan.rules[step]
    stack.registers[WORK] += _WORK_PER_LOOKUP
    return range_of(plan.lists, stack.fingers, rule.by_partner, stack.participant[rule.own], partner, low, high)


@inline
def _open(plan: Plan, stack: Stack, depth: int) -> None:
    """Set the cursor and the end of the range of entries to try at this depth."""
    step = plan.sequence[depth]
    rule = plan.rules[step]
    if not plan.leading <= depth < plan.fan:
        low, high = _window(plan, stack, step)
    else:
        low, high = _next_after(plan, stack.image[step - 1]), stack.latest_event[step]
    if rule.by_time == NONE:
        stack.cursor[depth], stack.end[depth] = _between(plan, stack, step, stack.participant[rule.other], low, high)
    else:
        participant = stack.participant[rule.own] if rule.own < rule.known else 0
        stack.cursor[depth], stack.end[depth] = range_of(
            plan.lists, stack.fingers, rule.by_time, participant, NONE, low, high
        )
        stack.registers[WORK] += _WORK_PER_LOOKUP


@inline
def _place(plan: Plan, stack: Stack, step: int, entry: int) -> bool:
    """Give a step this entry. Returns False if a new letter would get the participant of another letter."""
    rule = plan.rules[step]
    own, other = plan.lists.participant_of[at(entry ^ rule.side)], plan.lists.participant_of[at(entry ^ rule.side ^ 1)]
    for letter in range(rule.known):
        taken = stack.participant[letter]
        if (taken == own and rule.own >= rule.known) or (taken == other and rule.other >= rule.known):
            return False
    stack.participant[rule.own], stack.participant[rule.other], stack.image[step] = own, other, entry >> 1
    return True


@inline
def _forward_check(plan: Plan, stack: Stack, depth: int) -> bool:
    """Whether each unplaced step whose letters have just become known still has an event that it could take."""
    placed = plan.sequence[depth]
    for step in range(len(plan.rules)):
        rule = plan.rules[step]
        if rule.ready == depth and rule.depth > depth:
            event = stack.image[placed]
            low, high = (event + 1, wide(plan.reach[event])) if step > placed else (wide(0), event - 1)
            start, stop = _between(plan, stack, step, stack.participant[rule.other], low, high)
            if start == stop:
                return False
    return True


@inline
def _find_latest_events(plan: Plan, stack: Stack) -> bool:
    """Give each step that is neither leading nor in the fan its latest possible event. False if one has none."""
    bound = len(plan.reach)
    for step in range(len(plan.rules) - 1, -1, -1):
        rule = plan.rules[step]
        if rule.depth < plan.leading:
            bound = stack.image[step]
        if not plan.leading <= rule.depth < plan.fan:
            continue
        low, high = _window(plan, stack, step)
        start, stop = _between(
            plan, stack, step, stack.participant[rule.other], low, min(high, _last_before(plan, bound))
        )
        if start == stop:
            return False
        bound = stack.latest_event[step] = plan.lists.entry[stop - 1] >> 1
    return True


@inline
def _count_completions(plan: Plan, stack: Stack, modulus: int) -> int:
    """The number of ways to place the steps that are neither leading nor in the fan, by dynamic programming.

    sums[step & 1, i] counts the placements up to this step in which it takes one of the first i entries of its range.
    """
    entry, ways, earlier_start, earlier_stop = plan.lists.entry, 1, 0, 0
    for step in range(1, len(plan.rules)):
        rule = plan.rules[step]
        if not plan.leading <= rule.depth < plan.fan:
            continue
        low, high = _window(plan, stack, step)
        start, stop = _between(plan, stack, step, stack.participant[rule.other], low, high)
        follows_placed, ends_gap = rule.before == step - 1, step + 1 in (rule.after, len(plan.rules))
        if start == stop:
            return 0
        if ways == 1 and follows_placed and ends_gap:
            ways = stop - start
            continue
        sums, earlier_sums, passed = stack.sums[step & 1], stack.sums[~step & 1], earlier_start
        sums[0] = 0
        for place in range(start, stop):
            latest = _last_before(plan, wide(entry[place] >> 1))
            while not follows_placed and passed < earlier_stop and entry[passed] >> 1 <= latest:
                passed += 1
            ending_here = ways if follows_placed else earlier_sums[passed - earlier_start]
            sums[place - start + 1] = _plus(sums[place - start], ending_here, modulus)
        ways, earlier_start, earlier_stop = sums[stop - start], start, stop
        stack.registers[WORK] += stop - start
    return ways


@inline
def _worth_subtracting(plan: Plan, stack: Stack, depth: int) -> bool:
    rule, length = plan.rules[plan.sequence[depth]], stack.end[depth] - stack.cursor[depth]
    return bool(rule.by_time != NONE and rule.by_partner != NONE and length > _SHORT_RANGE * rule.known)


@inline
def _count_new_partners(plan: Plan, stack: Stack, depth: int) -> int:
    """The number of entries in the range just opened whose partner has no letter yet, found by subtraction."""
    step, count = plan.sequence[depth], stack.end[depth] - stack.cursor[depth]
    low, high = _window(plan, stack, step)
    for letter in range(plan.rules[step].known):
        start, stop = _between(plan, stack, step, stack.participant[letter], low, high)
        count -= stop - start
    return count


@inline
def _count_fan(plan: Plan, stack: Stack, depth: int, ways: int, modulus: int) -> int:
    """`ways` times the number of placements of the fan from this depth on, whose range has just been opened.

    Its events have different partners, so that is an elementary symmetric polynomial in the partners' numbers of
    events. sums[0, j] counts the choices of j events among the partners so far. Events with equal times are not ruled
    out here.
    """
    lists, rule, wanted = plan.lists, plan.rules[plan.sequence[depth]], len(plan.rules) - depth
    start, sums, seen = stack.cursor[depth], stack.sums[0], stack.seen
    high = _window(plan, stack, plan.sequence[-1])[1]
    stop = start
    while stop < lists.start[rule.by_time, stack.participant[rule.own] + 1] and lists.entry[stop] >> 1 <= high:
        seen[lists.participant_of[lists.entry[stop] ^ rule.side ^ 1]] += 1
        stop += 1
    for letter in range(rule.known):
        seen[stack.participant[letter]] = 0
    for number in range(wanted + 1):
        sums[number] = 0 if number else ways
    for place in range(start, stop):
        partner = lists.participant_of[lists.entry[place] ^ rule.side ^ 1]
        for number in range(wanted, 0, -1):
            for _ in range(seen[partner]):
                sums[number] = _plus(sums[number], sums[number - 1], modulus)
        seen[partner] = 0
    stack.registers[WORK] += (stop - start) * wanted
    return sums[wanted]


@inline
def _open_shortest(plan: Plan, variants: Variants, stack: Stack, depth: int) -> None:
    """Open this depth, after switching to the variant that would scan the fewest events there."""
    best = stack.variant[0]
    if depth < plan.leading and len(variants.alternative) > 1:
        fewest, variant = _events_of(plan, variants, stack, best, depth), variants.alternative[best, depth]
        while fewest > variants.few and variants.sequence[variant, depth] != plan.sequence[depth]:
            events = _events_of(plan, variants, stack, variant, depth)
            if events < fewest:
                best, fewest = variant, events
            variant = variants.alternative[variant, depth]
    if best != stack.variant[0]:
        stack.variant[0] = best
        for step in range(len(plan.rules)):
            plan.rules[step], plan.sequence[step] = variants.rules[best, step], variants.sequence[best, step]
    _open(plan, stack, depth)


@inline
def _events_of(plan: Plan, variants: Variants, stack: Stack, variant: int, depth: int) -> int:
    rule = variants.rules[variant, variants.sequence[variant, depth]]
    if rule.by_time == NONE:
        return 0
    participant = stack.participant[rule.own] if rule.own < rule.known else 0
    return plan.lists.start[rule.by_time, participant + 1] - plan.lists.start[rule.by_time, participant]


@inline
def _may_extend(plan: Plan, stack: Stack, depth: int) -> bool:
    """Whether the steps placed up to this depth may extend to an occurrence.

    Once all leading steps are placed, the answer is exact unless `strictly_later` is set.
    """
    if depth < plan.leading - 1:
        return _forward_check(plan, stack, depth)
    if depth == plan.leading - 1 and not _find_latest_events(plan, stack):
        return False
    fan_depth = max(depth + 1, plan.fan)
    if plan.leading <= depth < plan.fan or fan_depth >= len(plan.rules) - 1:
        return True
    _open(plan, stack, fan_depth)
    return _count_fan(plan, stack, fan_depth, 1, 0) > 0


@inline
def _next_roots(plan: Plan, stack: Stack, tickets: Array) -> bool:
    starts = plan.lists.start[plan.rules[plan.sequence[0]].by_time]
    stack.cursor[0] = starts[0] + _ROOTS_PER_TASK * take_ticket(tickets)
    stack.end[0] = min(starts[1], stack.cursor[0] + _ROOTS_PER_TASK)
    return stack.cursor[0] < stack.end[0]


@kernel
def walk(
    plan: Plan, variants: Variants, stack: Stack, tickets: Array, modulus: int, found: Array, effort: int
) -> tuple[int, int, bool]:
    """The kernel of a `Walker`. It changes the rules and the sequence of `plan`, so each walker needs its own copy."""
    size, registers, counting = len(plan.rules), stack.registers, not len(found)
    depth, limit, total, nodes = registers[DEPTH], registers[WORK] + effort, 0, 0
    while registers[WORK] < limit and not 0 < len(found) == total:
        registers[WORK] += 2
        if stack.cursor[depth] >= stack.end[depth]:
            if not depth and not _next_roots(plan, stack, tickets):
                return total, nodes, True
            depth = max(depth - 1, 0)
            continue
        stack.cursor[depth] += 1
        nodes += 1
        if not _place(plan, stack, plan.sequence[depth], wide(plan.lists.entry[stack.cursor[depth] - 1])):
            continue
        if depth == size - 1:
            if not counting:
                for step in range(size):
                    found[total, step] = stack.image[step]
            total = _plus(total, 1, modulus)
        elif depth == plan.leading - 1 and counting and (plan.fan == size or not len(plan.ties)):
            ways = _count_completions(plan, stack, modulus)
            if ways and plan.fan < size:
                _open(plan, stack, plan.fan)
                ways = _count_fan(plan, stack, plan.fan, ways, modulus)
            total = _plus(total, ways, modulus)
        elif _may_extend(plan, stack, depth):
            depth += 1
            _open_shortest(plan, variants, stack, depth)
            if counting and _worth_subtracting(plan, stack, depth):
                total = _plus(total, _count_new_partners(plan, stack, depth), modulus)
                depth -= 1
    registers[DEPTH] = depth
    return total, nodes, False


@kernel
def walk_for_firsts(
    plan: Plan, variants: Variants, stack: Stack, tickets: Array, firsts: Array, skips: Array, effort: int
) -> bool:
    """Lower each participant's row of `firsts` to the first occurrence in which they are the watched letter.

    Occurrences compare as tuples of events. For fixed leading steps, the first one that the search reaches is the
    least, so it then backtracks to the leading steps. Returns whether the search has ended.

    The first steps are tried in order, so a participant whose first occurrence starts earlier is done. The step that
    introduces the watched letter then passes over their entries, by the pointers in `skips` for that end of an event.
    """
    size, registers = len(plan.rules), stack.registers
    depth, limit = registers[DEPTH], registers[WORK] + effort
    while registers[WORK] < limit:
        registers[WORK] += 2
        if stack.cursor[depth] >= stack.end[depth]:
            if not depth and not _next_roots(plan, stack, tickets):
                return True
            depth = max(depth - 1, 0)
            continue
        rule, place = plan.rules[plan.sequence[depth]], stack.cursor[depth]
        watched, skip = rule.watched, skips[rule.side ^ (rule.watched != rule.own)]
        if watched >= rule.known and skip[place]:
            stack.cursor[depth] = _past_the_done(skip, place)
            continue
        stack.cursor[depth] += 1
        if not _place(plan, stack, plan.sequence[depth], wide(plan.lists.entry[place])):
            continue
        if watched != NONE and _comes_after(plan, stack, depth, firsts[stack.participant[watched]]):
            if watched < rule.known:  # so does every later event at this step
                stack.cursor[depth] = stack.end[depth]
            elif firsts[stack.participant[watched], 0] < stack.image[0]:
                skip[place] = 1
            continue
        if depth == size - 1:
            for step in range(size):
                firsts[stack.participant[watched], step] = stack.image[step]
            depth = plan.leading - 1
        elif _may_extend(plan, stack, depth):
            depth += 1
            _open_shortest(plan, variants, stack, depth)
            if _worth_subtracting(plan, stack, depth) and not _count_new_partners(plan, stack, depth):
                depth -= 1
    registers[DEPTH] = depth
    return False


@inline
def _past_the_done(skip: Array, place: int) -> int:
    """Follow the distances in `skip` to the next entry that has none, and halve the path."""
    while skip[place]:
        skip[place] += skip[place + skip[place]]
        place += skip[place]
    return place


@inline
def _comes_after(plan: Plan, stack: Stack, depth: int, other: Array) -> bool:
    """Whether the events placed so far show that any occurrence with them comes after the other one."""
    for step in range(len(other)):
        if plan.rules[step].depth > depth:
            return False
        if stack.image[step] != other[step]:
            return stack.image[step] > other[step]
    return False
