"""Good matches by annealed realignment. It proves no bound.

A descent takes the steps of `steps.py` at a falling temperature. The first descents start from nothing. Most later ones
start from one of the best matches so far, without a random stretch of it, as in large neighbourhood search.
"""

import math
from functools import cache

import numpy as np

from cpsolve.errors import TooLarge
from cpsolve.graph.instance import Instance
from cpsolve.graph.restrictions import PINS, SCORING
from cpsolve.runtime.fit import Fit
from cpsolve.runtime.link_kinds import graph_arrays, loop_kinds
from cpsolve.runtime.parts import part_of_host, part_of_pattern
from cpsolve.runtime.restrictions import allowed_cells
from cpsolve.runtime.run import Run
from cpsolve.runtime.scores import magnitude, score_tables
from cpsolve.search.kernels.chains import DEAD, packed_band
from cpsolve.search.kernels.first_matches import cells_between
from cpsolve.search.kernels.gapped_chains import new_gaps
from cpsolve.search.local.steps import Landscape, Scored, State, take_steps
from specialized.types import UNMATCHED, Array

_MOST_CELLS, _LEAST_WIDTH = 2_000_000, 20  # a larger grid is searched in a corridor of at least this many columns
_MOST_PAIRS, _PAIRS_OF_A_PART = 200_000_000, 5_000_000  # of edges, in one step, which cannot be paused
_ELITE = 6  # the number of best matches that descents start from
_STEPS, _RATES = 100, (0.1, 0.2, 0.35)
# Temperatures are in edges. No one start suits all graphs, so each descent draws its own from this range.
_COOLEST_START, _HOTTEST_START, _END = 0.2, 0.9, 0.05
_INDUCED_HEAT, _CLASH_COST = 0.4, 0.6
_PATIENCE, _MOST_PATIENCE = 300, 3000  # in descents without a better match
_FAR_BEHIND = 50  # what such a descent counts as
_LEAST_SHARE, _MOST_SHARE, _WIDE_GAP = 0.03, 3.0, 0.4
_SECONDS_PER_CELL, _SECONDS_PER_PAIR, _SECONDS_PER_ROW, _SECONDS_PER_CALL = 8e-10, 1.5e-9, 3e-8, 3e-5
_SECONDS_AT_ONCE, _SET_UP_SECONDS_PER_CELL = 0.002, 3e-8


def assess(instance: Instance) -> Fit:
    if len(instance.pattern) * min(len(instance.host), _LEAST_WIDTH) > _MOST_CELLS:
        raise TooLarge(f"the pattern has more than {_MOST_CELLS // _LEAST_WIDTH:,} vertices")
    if SCORING in instance.needs and instance.cells > _MOST_CELLS:
        raise TooLarge(f"with scores it takes up to {_MOST_CELLS:,} vertex pairs")
    if _pairs_per_step(instance) <= _MOST_PAIRS:
        return Fit("annealed realignment", lambda run: Annealing(run).solve())
    if SCORING in instance.needs or instance[PINS]:
        raise TooLarge("a step would visit too many pairs of edges")
    return Fit("annealed realignment of the graphs' first vertices", _on_first_vertices)


def _on_first_vertices(run: Run) -> None:
    """The pairs of edges in a step fall with the third power of the share of the vertices."""
    instance, share = run.instance, (_PAIRS_OF_A_PART / _pairs_per_step(run.instance)) ** (1 / 3)
    m, n = (math.ceil(share * len(graph)) for graph in (instance.pattern, instance.host))
    run.spend(_SECONDS_PER_ROW * sum(instance.edge_counts))
    part = part_of_pattern(part_of_host(instance, 0, n), range(m))
    child = run.child(part, lambda image: np.pad(image, (0, len(instance.pattern) - m), constant_values=UNMATCHED))
    if not child.settled:
        Annealing(child).solve()


def _pairs_per_step(instance: Instance) -> float:
    """Roughly how many pairs of edges have one pair of their ends on a given chain."""
    host_edges, pattern_edges = instance.edge_counts
    return 2.6 * host_edges * pattern_edges / max(len(instance.host), len(instance.pattern), 1)


@cache
def _gumbel_noise(size: int) -> Array:
    return np.random.default_rng(0).gumbel(size=size).astype(np.float32)


def _corridor(run: Run) -> tuple[Array, Array]:
    """The columns of each row to search: all, or as many as fit around the best match."""
    m, n = len(run.instance.pattern), len(run.instance.host)
    width, rows = min(n, _MOST_CELLS // m), np.arange(m)
    matched = rows[:0] if run.image is None else np.flatnonzero(run.image >= 0)
    middle = (
        np.interp(rows, matched, run.image[matched]) if run.image is not None and len(matched) > 1 else rows * n / m
    )
    first = (middle.astype(np.int64) - width // 2).clip(0, n - width)
    return first, first + width


def _landscape(run: Run) -> tuple[Landscape, float]:
    """With the score that stands for an edge in it."""
    instance, induced = run.instance, run.instance.problem.induced
    band, size = packed_band(*_corridor(run))
    rows, columns = cells_between(band.first, band.stop)
    host_loop, pattern_loop = loop_kinds(instance)
    own = 1 if induced else (pattern_loop[rows] == host_loop[columns]) & (host_loop[columns] > 0)
    (host, pattern), cost, typical = graph_arrays(instance), _CLASH_COST if induced else 0.0, 1.0
    # No chain may outweigh 32 bits, with its support counted at both ends of each edge and the greatest noise.
    heaviest, scored = 4 * sum(instance.edge_counts) + 100 * len(instance.pattern), None
    unit = min(1024.0, -DEAD / heaviest)
    if tables := score_tables(instance):
        typical = max(1.0, tables.link.sum() / max(np.count_nonzero(tables.link), 1), tables.vertex.max(axis=1).mean())
        own, unit = (
            tables.vertex[rows, columns] / typical,
            min(1024.0, -DEAD / 2 / (heaviest + 2 * magnitude(instance) / typical)),
        )
        links = (
            np.array([one.right.vertex.argsort(kind="stable"), np.arange(len(one.right.vertex))])
            for one in (host, pattern)
        )
        scored = Scored(tables, new_gaps(tables, unit / typical), 1 / typical / (2 * cost or 1), *links)
    worth = np.full(size, -np.inf, np.float32)
    worth[band.profit_at[rows] + columns] = np.where(allowed_cells(instance, rows, columns), own, -np.inf)
    noise = _gumbel_noise(1 << max(14, len(instance.host).bit_length() + 1))
    return Landscape(host, pattern, band, worth, noise, unit, cost, scored), typical


def _ask_for_time(run: Run, fruitless: int) -> None:
    """Ask for less, the nearer a proof is and the more descents in a row have found nothing better."""
    gap, most = (run.bound - run.floor) / max(run.floor, 1), 1.0 if run.instance.problem.induced else _MOST_SHARE
    patience, wanted = 1 + _PATIENCE * min(gap, 1.0) ** 2, min(most, (gap / _WIDE_GAP) ** 2)
    run.scale_share(max(_LEAST_SHARE, wanted * patience / (patience + fruitless)))


class Annealing:
    def __init__(self, run: Run) -> None:
        instance = run.instance
        _ask_for_time(run, 0)
        run.spend(_SET_UP_SECONDS_PER_CELL * min(instance.cells, _MOST_CELLS))
        run.checkpoint()
        self._run, (self._land, self._typical), self._random = run, _landscape(run), np.random.default_rng(run.seed)
        m, n, size = len(instance.pattern), len(instance.host), len(self._land.own_worth)
        (chain, match, clashes, best), (profit, table) = np.zeros((4, m), np.int32), np.zeros((2, size), np.int32)
        self._state = State(
            np.zeros(size, np.float32), np.zeros(m, np.float32), np.zeros(n, np.float32), profit, table, chain, match,
            np.zeros(n, np.int32), clashes, best, np.zeros(1, np.int64), np.array([run.seed], np.int64),
        )  # fmt: skip
        self._table_seconds = _SECONDS_PER_CELL * size + _SECONDS_PER_ROW * m
        self._step_seconds = self._table_seconds  # until a step has counted its pairs of edges
        self._elite: dict[int, Array] = {}  # one match for each value, which keeps them diverse

    def solve(self) -> None:
        """Descend until that has long been fruitless."""
        run, fruitless = self._run, 0
        while fruitless < min(_MOST_PATIENCE, 5 + run.instance.cells // 10):
            floor = run.floor
            self._descend(*self._next_start())
            far_behind = self._state.best_value[0] < floor // 2  # as on matchings, where a step cannot gain an edge
            fruitless = 0 if run.floor > floor else fruitless + (_FAR_BEHIND if far_behind else 1)
            _ask_for_time(run, fruitless)

    def _next_start(self) -> tuple[Array, float, int]:
        """A chain, a temperature and a number of steps."""
        run, random, m = self._run, self._random, len(self._state.chain)
        if run.image is not None and run.value > 0:
            self._elite.setdefault(run.value, run.image)
        values = sorted(self._elite, reverse=True)[:_ELITE]
        self._elite = {value: self._elite[value] for value in values}
        heat, steps = random.uniform(_COOLEST_START, _HOTTEST_START), _STEPS * (4 if random.random() < 0.1 else 1)
        if not values or random.random() < max(0.25, 1 - len(values) / _ELITE):
            return np.full(m, UNMATCHED), heat, steps
        start = self._elite[values[min(int(random.exponential(1.5)), len(values) - 1)]].copy()
        width = int(m * random.uniform(0.15, 0.6))
        first = random.integers(m - width + 1)
        start[first : first + width] = UNMATCHED
        return start, 0.75 * heat, steps // 2

    def _heat_scale(self) -> float:
        """Supports vary by about the square root of the edges that a vertex keeps, so dense graphs need more heat."""
        instance = self._run.instance
        if instance.problem.induced:
            return _INDUCED_HEAT
        return max(1.0, self._run.value / self._typical / min(len(instance.host), len(instance.pattern)) / 1.5) ** 0.5

    def _descend(self, start: Array, heat: float, steps: int) -> None:
        run, state = self._run, self._state
        state.support[:] = state.row_load[:] = state.column_load[:] = state.best_value[0] = 0
        state.chain[:], state.best[:] = start, UNMATCHED
        rate, temperatures = self._random.choice(_RATES), self._heat_scale() * np.geomspace(heat, _END, steps)
        first = 0
        while first < steps:
            some = temperatures[first : first + 1 + min(int(_SECONDS_AT_ONCE / self._step_seconds), _STEPS // 4)]
            run.spend(_SECONDS_PER_CALL + self._step_seconds * len(some))
            run.checkpoint()
            work = take_steps(self._land, state, rate if first else 1.0, rate, some)
            run.offer(state.best, state.best_value[0])
            first, self._step_seconds = first + len(some), self._table_seconds + _SECONDS_PER_PAIR * work / len(some)
        self._elite[int(state.best_value[0])] = state.best.copy()
