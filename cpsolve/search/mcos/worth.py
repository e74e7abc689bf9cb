"""The steps of the relaxation that depend on what a match is worth, each for counting and for scores.

`scores` and `gaps` are None when counting. They are arguments of their own, since numba then drops the other branch.
"""

from typing import Any

from cpsolve.search.kernels.chains import DEAD, Band, fit_band, heaviest_chain, mark_prunable
from cpsolve.search.kernels.gapped_chains import Gaps, heaviest_gapped_chain, mark_gapped_prunable, score_of
from cpsolve.search.kernels.realignment import kept_edges, realign
from cpsolve.search.mcos.multipliers import Setting
from specialized.graphs import shared_arcs
from specialized.kernels.bits import wide
from specialized.kernels.compiled import helper, inline
from specialized.types import Array, ScoreTables


@inline
def own_reward(setting: Setting, scores: ScoreTables | None, u: int, v: int) -> int:
    """What a cell earns whatever the other cells are."""
    if scores is None:
        return shared_arcs(setting.pattern.loop[u], setting.host.loop[v]) * setting.unit
    return wide(scores.vertex[u, v]) * setting.unit


@inline
def value_of(setting: Setting, scores: ScoreTables | None, image: Array) -> int:
    if scores is None:
        return kept_edges(setting.host, setting.pattern, image)
    return score_of(setting.host, setting.pattern, scores, image)


@inline
def best_chain(profit: Array, band: Band, gaps: Gaps | None, table: Array, image: Array) -> int:
    if gaps is None:
        return wide(heaviest_chain(profit, band, table, image))
    return heaviest_gapped_chain(profit, band, gaps, table, image)


@inline
def flag_useless(
    profit: Array, band: Band, gaps: Gaps | None, table: Array, needed: int, after: Array, flags: Array
) -> None:
    if gaps is None:
        mark_prunable(profit, wide(0), band, table, needed, after, flags)
    else:
        mark_gapped_prunable(profit, band, gaps, table, needed, after, flags)


@inline
def narrow_band(profit: Array, band: Band, gaps: Gaps | None) -> None:
    """Gapped chains use whole rows."""
    if gaps is None:
        fit_band(profit, band)


@inline
def realign_alive(
    setting: Setting, gaps: Gaps | None, band: Band, alive: Array, image: Array, score: Array, table: Array,
    result: Array, stop: Array,
) -> None:  # fmt: skip
    """Give each live cell what it would earn beside `image`, and put their heaviest chain in `result`."""
    if gaps is None:
        for u in range(len(score)):
            for v in range(band.first[u], band.stop[u]):
                score[u, v] = 1 if alive[u, v] else DEAD
        realign(setting.host, setting.pattern, band, image, score, table, result, stop)
    else:
        _earnings_beside(setting, setting.scores, alive, image, score)
        heaviest_gapped_chain(score, band, gaps, table, result)


@helper
def _earnings_beside(setting: Setting, scores: Any, alive: Array, image: Array, score: Array) -> None:
    own, other = setting.pattern_edges, setting.host_edges
    for u in range(len(score)):
        for v in range(score.shape[1]):
            score[u, v] = scores.vertex[u, v] * setting.unit if alive[u, v] else DEAD
    for u in range(len(score)):
        for side in range(2 if image[u] >= 0 else 0):
            for e in own.edge[side, own.start[side, u] : own.start[side, u + 1]]:
                for f in other.edge[side, other.start[side, image[u]] : other.start[side, image[u] + 1]]:
                    row, column = own.ends[1 - side, e], other.ends[1 - side, f]
                    score[row, column] += scores.link[e, f] * setting.unit * alive[row, column]
