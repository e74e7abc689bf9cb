"""The depth-first walk over a motif's events. It can be paused, and shared between threads.

Invariant: the events placed so far rise in the motif's order, fit the span, and give different people to different
letters. Counts are only ever added, either up to SATURATED or modulo a number below it.
"""

from typing import NamedTuple

import numpy as np

from cpsolve.search.kernels.tasks import DEPTH, WORK, new_registers
from cpsolve.search.motifs.lists import new_recent, run_of
from cpsolve.search.motifs.plan import NONE, Plan, Variants
from specialized.kernels.bits import at, take_ticket, wide
from specialized.kernels.compiled import inline, kernel
from specialized.types import Array

SATURATED = 1 << 61
_ROOTS_PER_TASK = 256
_WORK_PER_LOOKUP = 12
_SHORT_RUN = 8  # entries for each known letter, up to which looking at all beats subtracting


class Stack(NamedTuple):
    cursor: Array  # by turn
    end: Array
    image: Array  # by step
    last_chance: Array  # by step: the latest event after which the others can still follow
    person: Array  # by letter
    sums: Array  # two rows of running totals along a run
    recent: Array  # for `run_of`
    seen: Array  # by person: 0, except while a fan is counted
    variant: Array  # in its one cell
    registers: Array


def new_stack(plan: Plan, variants: Variants) -> Stack:
    cursor, end, image, last_chance = np.zeros((4, len(plan.rules)), np.int64)
    by_partner = set(variants.rules["by_partner"].clip(0).flat)
    longest = max(int(np.diff(plan.lists.start[number]).max()) for number in by_partner)
    sums = np.empty((2, max(longest, len(image)) + 1), np.int64)
    person, registers = np.zeros(2 * len(image), np.int64), new_registers()
    seen, variant = np.zeros(plan.lists.start.shape[1] * (plan.fan < len(image)), np.int32), np.zeros(1, np.int64)
    return Stack(cursor, end, image, last_chance, person, sums, new_recent(plan.lists), seen, variant, registers)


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
    """The first and last event that the leading turns before it leave to a step."""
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
    """The run of a step's entries that join its own letter to this partner."""
    rule = plan.rules[step]
    stack.registers[WORK] += _WORK_PER_LOOKUP
    return run_of(plan.lists, stack.recent, rule.by_partner, stack.person[rule.own], partner, low, high)


@inline
def _open(plan: Plan, stack: Stack, turn: int) -> None:
    step = plan.sequence[turn]
    rule = plan.rules[step]
    if not plan.leading <= turn < plan.fan:
        low, high = _window(plan, stack, step)
    else:
        low, high = _next_after(plan, stack.image[step - 1]), stack.last_chance[step]
    if rule.by_time == NONE:
        stack.cursor[turn], stack.end[turn] = _between(plan, stack, step, stack.person[rule.other], low, high)
    else:
        person = stack.person[rule.own] if rule.own < rule.known else 0
        stack.cursor[turn], stack.end[turn] = run_of(plan.lists, stack.recent, rule.by_time, person, NONE, low, high)
        stack.registers[WORK] += _WORK_PER_LOOKUP


@inline
def _place(plan: Plan, stack: Stack, step: int, entry: int) -> bool:
    """False if a new letter would get a person who has one."""
    rule = plan.rules[step]
    own, other = plan.lists.party[at(entry ^ rule.side)], plan.lists.party[at(entry ^ rule.side ^ 1)]
    for letter in range(rule.known):
        taken = stack.person[letter]
        if (taken == own and rule.own >= rule.known) or (taken == other and rule.other >= rule.known):
            return False
    stack.person[rule.own], stack.person[rule.other], stack.image[step] = own, other, entry >> 1
    return True


@inline
def _has_hope(plan: Plan, stack: Stack, turn: int) -> bool:
    """Whether the steps whose letters this turn has settled have any event on the right side of it, within reach."""
    placed = plan.sequence[turn]
    for step in range(len(plan.rules)):
        rule = plan.rules[step]
        if rule.ready == turn and rule.turn > turn:
            event = stack.image[placed]
            low, high = (event + 1, wide(plan.reach[event])) if step > placed else (wide(0), event - 1)
            start, stop = _between(plan, stack, step, stack.person[rule.other], low, high)
            if start == stop:
                return False
    return True


@inline
def _find_last_chances(plan: Plan, stack: Stack) -> bool:
    """Place the steps after the leading turns as late as they can go. False if one has no place."""
    bound = len(plan.reach)
    for step in range(len(plan.rules) - 1, -1, -1):
        rule = plan.rules[step]
        if rule.turn < plan.leading:
            bound = stack.image[step]
        if not plan.leading <= rule.turn < plan.fan:
            continue
        low, high = _window(plan, stack, step)
        start, stop = _between(plan, stack, step, stack.person[rule.other], low, min(high, _last_before(plan, bound)))
        if start == stop:
            return False
        bound = stack.last_chance[step] = plan.lists.entry[stop - 1] >> 1
    return True


@inline
def _count_completions(plan: Plan, stack: Stack, modulus: int) -> int:
    """The ways to place the steps after the leading turns. sums[step & 1, i] are those within a run's first i."""
    entry, ways, earlier_start, earlier_stop = plan.lists.entry, 1, 0, 0
    for step in range(1, len(plan.rules)):
        rule = plan.rules[step]
        if not plan.leading <= rule.turn < plan.fan:
            continue
        low, high = _window(plan, stack, step)
        start, stop = _between(plan, stack, step, stack.person[rule.other], low, high)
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
def _count_strangers(plan: Plan, stack: Stack, turn: int) -> int:
    """The entries of the run just opened whose other party has no letter yet."""
    step, count = plan.sequence[turn], stack.end[turn] - stack.cursor[turn]
    low, high = _window(plan, stack, step)
    for letter in range(plan.rules[step].known):
        start, stop = _between(plan, stack, step, stack.person[letter], low, high)
        count -= stop - start
    return count


@inline
def _count_fan(plan: Plan, stack: Stack, turn: int, ways: int, modulus: int) -> int:
    """`ways` times the ways to place the fan from this turn on, whose run has just been opened. Ties count here.

    Its events have different partners, so this is an elementary symmetric polynomial in their numbers of events.
    sums[0, j] counts the choices of j events among the partners so far.
    """
    lists, rule, wanted = plan.lists, plan.rules[plan.sequence[turn]], len(plan.rules) - turn
    start, sums, seen = stack.cursor[turn], stack.sums[0], stack.seen
    high = _window(plan, stack, plan.sequence[-1])[1]
    stop = start
    while stop < lists.start[rule.by_time, stack.person[rule.own] + 1] and lists.entry[stop] >> 1 <= high:
        seen[lists.party[lists.entry[stop] ^ rule.side ^ 1]] += 1
        stop += 1
    for letter in range(rule.known):
        seen[stack.person[letter]] = 0
    for number in range(wanted + 1):
        sums[number] = 0 if number else ways
    for place in range(start, stop):
        partner = lists.party[lists.entry[place] ^ rule.side ^ 1]
        for number in range(wanted, 0, -1):
            for _ in range(seen[partner]):
                sums[number] = _plus(sums[number], sums[number - 1], modulus)
        seen[partner] = 0
    stack.registers[WORK] += (stop - start) * wanted
    return sums[wanted]


@inline
def _open_shortest(plan: Plan, variants: Variants, stack: Stack, turn: int) -> None:
    """Open the turn, after changing to the variant in which it goes through the fewest events of a participant."""
    best = stack.variant[0]
    if turn < plan.leading and len(variants.rival) > 1:
        fewest, variant = _events_of(plan, variants, stack, best, turn), variants.rival[best, turn]
        while fewest > variants.few and variants.sequence[variant, turn] != plan.sequence[turn]:
            events = _events_of(plan, variants, stack, variant, turn)
            if events < fewest:
                best, fewest = variant, events
            variant = variants.rival[variant, turn]
    if best != stack.variant[0]:
        stack.variant[0] = best
        for step in range(len(plan.rules)):
            plan.rules[step], plan.sequence[step] = variants.rules[best, step], variants.sequence[best, step]
    _open(plan, stack, turn)


@inline
def _events_of(plan: Plan, variants: Variants, stack: Stack, variant: int, turn: int) -> int:
    rule = variants.rules[variant, variants.sequence[variant, turn]]
    if rule.by_time == NONE:
        return 0
    person = stack.person[rule.own] if rule.own < rule.known else 0
    return plan.lists.start[rule.by_time, person + 1] - plan.lists.start[rule.by_time, person]


@inline
def _can_go_on(plan: Plan, stack: Stack, turn: int) -> bool:
    """Whether to go deeper after this turn, when listing. From the last leading turn on, that is exact but for ties."""
    if turn < plan.leading - 1:
        return _has_hope(plan, stack, turn)
    if turn == plan.leading - 1 and not _find_last_chances(plan, stack):
        return False
    fan_turn = max(turn + 1, plan.fan)
    if plan.leading <= turn < plan.fan or fan_turn >= len(plan.rules) - 1:
        return True
    _open(plan, stack, fan_turn)
    return _count_fan(plan, stack, fan_turn, 1, 0) > 0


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
    """A `Walker`'s step. It changes the rules and the sequence of `plan`, so each walker needs its own."""
    size, registers, counting = len(plan.rules), stack.registers, not len(found)
    turn, limit, total, nodes = registers[DEPTH], registers[WORK] + effort, 0, 0
    while registers[WORK] < limit and not 0 < len(found) == total:
        registers[WORK] += 2
        if stack.cursor[turn] >= stack.end[turn]:
            if not turn and not _next_roots(plan, stack, tickets):
                return total, nodes, True
            turn = max(turn - 1, 0)
            continue
        stack.cursor[turn] += 1
        nodes += 1
        if not _place(plan, stack, plan.sequence[turn], wide(plan.lists.entry[stack.cursor[turn] - 1])):
            continue
        if turn == size - 1:
            if not counting:
                for step in range(size):
                    found[total, step] = stack.image[step]
            total = _plus(total, 1, modulus)
        elif turn == plan.leading - 1 and counting and (plan.fan == size or not len(plan.ties)):
            ways = _count_completions(plan, stack, modulus)
            if ways and plan.fan < size:
                _open(plan, stack, plan.fan)
                ways = _count_fan(plan, stack, plan.fan, ways, modulus)
            total = _plus(total, ways, modulus)
        elif _can_go_on(plan, stack, turn):
            turn += 1
            _open_shortest(plan, variants, stack, turn)
            rule, length = plan.rules[plan.sequence[turn]], stack.end[turn] - stack.cursor[turn]
            if counting and rule.by_time != NONE and rule.by_partner != NONE and length > _SHORT_RUN * rule.known:
                total = _plus(total, _count_strangers(plan, stack, turn), modulus)
                turn -= 1
    registers[DEPTH] = turn
    return total, nodes, False


@kernel
def walk_for_firsts(plan: Plan, variants: Variants, stack: Stack, tickets: Array, firsts: Array, effort: int) -> bool:
    """Lower each person's row of `firsts` to the first occurrence in which the watched letter is that person.

    Occurrences compare as tuples. Given the leading turns, the first one that the walk reaches is the least, so it goes
    on with those. Returns whether it has ended.
    """
    size, registers = len(plan.rules), stack.registers
    turn, limit = registers[DEPTH], registers[WORK] + effort
    while registers[WORK] < limit:
        registers[WORK] += 2
        if stack.cursor[turn] >= stack.end[turn]:
            if not turn and not _next_roots(plan, stack, tickets):
                return True
            turn = max(turn - 1, 0)
            continue
        stack.cursor[turn] += 1
        if not _place(plan, stack, plan.sequence[turn], wide(plan.lists.entry[stack.cursor[turn] - 1])):
            continue
        watched = plan.rules[plan.sequence[turn]].watched
        if watched != NONE and _comes_after(plan, stack, turn, firsts[stack.person[watched]]):
            continue
        if turn == size - 1:
            for step in range(size):
                firsts[stack.person[watched], step] = stack.image[step]
            turn = plan.leading - 1
        elif _can_go_on(plan, stack, turn):
            turn += 1
            _open_shortest(plan, variants, stack, turn)
    registers[DEPTH] = turn
    return False


@inline
def _comes_after(plan: Plan, stack: Stack, turn: int, other: Array) -> bool:
    """Whether the events placed so far show that any occurrence with them comes after the other one."""
    for step in range(len(other)):
        if plan.rules[step].turn > turn:
            return False
        if stack.image[step] != other[step]:
            return stack.image[step] > other[step]
    return False
