"""A reservoir constraint as linear ones. OR-Tools 9.15 can abort the process on one that has optional events."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from cpsolve.errors import InputError

_LARGE = 2**62


def linear_reservoir(constraint: Any, variables: Any, new_literal: Callable[[], int]) -> Iterator[str]:
    """Constraints in protobuf text, which keep the level in range at the time of each event.

    The level is constant between events and 0 before the first, so checking it at inactive ones too does no harm.
    """
    reservoir, enforced = constraint.reservoir, list(constraint.enforcement_literal)
    times = list(reservoir.time_exprs)
    changes = [_constant(change, variables) for change in reservoir.level_changes]
    if not len(times) == len(changes) == len(reservoir.active_literals):
        raise InputError("a reservoir needs a time, a level change and a literal for each event")
    for now in times:
        level: Counter[int] = Counter()
        for time, change, active in zip(times, changes, reservoir.active_literals, strict=True):
            later_by = Counter(dict(zip(time.vars, time.coeffs, strict=True)))
            later_by.subtract(dict(zip(now.vars, now.coeffs, strict=True)))
            if not any(later_by.values()):
                level[active] += change * (time.offset <= now.offset)
                continue
            counted = new_literal()
            level[counted] += change
            yield _linear(later_by, -_LARGE, now.offset - time.offset, [counted])
            yield _linear(later_by, now.offset - time.offset + 1, _LARGE, [~counted, active])
            yield f"enforcement_literal: {counted}\nbool_or {{\nliterals: {active}\n}}"
        yield _linear(level, reservoir.min_level, reservoir.max_level, enforced)


def _constant(expression: Any, variables: Any) -> int:
    domains = [list(variables[x].domain) for x in expression.vars]
    if any(domain[0] != domain[-1] for domain in domains):
        raise InputError("the level changes of a reservoir with optional events must be constants")
    return expression.offset + sum(
        weight * domain[0] for weight, domain in zip(expression.coeffs, domains, strict=True)
    )


def _linear(weights: Counter[int], low: int, high: int, enforced: list[int]) -> str:
    """A negative key is the negation of a literal, which counts as 1 less the literal."""
    constant = sum(weight for x, weight in weights.items() if x < 0)
    terms = "".join(f"vars: {max(x, ~x)}\ncoeffs: {-weight if x < 0 else weight}\n" for x, weight in weights.items())
    limits = [max(low - constant, -_LARGE), min(high - constant, _LARGE)]
    return "".join(f"enforcement_literal: {x}\n" for x in enforced) + f"linear {{\n{terms}domain: {limits}\n}}"
