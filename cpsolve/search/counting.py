"""Counting embeddings: by enumeration, joined by a sum over the pattern's shape if that is slow."""

from collections.abc import Callable

from cpsolve.graph.instance import Instance
from cpsolve.loading import loading
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import Entry, FixedPlan, Scheduler
from cpsolve.search.decomposition.shape import MOST_VERTICES, Kind, chain_of
from cpsolve.search.embedding import walker
from cpsolve.search.embedding.choice import best_walkers

_SHARE_OF_THE_SUM = 3.0  # enumeration wins only where there are few embeddings, and then by little


def count(run: Run, add: Callable[[int], None]) -> tuple[bool, int | None]:
    """Enumerate, reporting in instalments. Returns whether that ended, and the total if another way gave it."""
    instance = run.instance
    if instance.motif:
        with loading():
            from cpsolve.search.motifs import walkers
        return walkers.count(run, add)
    if instance.by_values:
        with loading():
            from cpsolve.search.permutations import questions
        if questions.can_count(instance):
            return False, questions.count(run)
    both = run.side_question(instance)
    listed_all: list[bool] = []
    totals: list[int] = []

    def by_enumeration(stage: Run) -> None:
        listed_all.append(walker.count(best_walkers(stage), stage, add))
        both.halt()

    def by_shape(stage: Run) -> None:
        if _can_be_counted_by_shape(instance):
            with loading():
                from cpsolve.search.decomposition import counting
            totals.append(counting.count(stage))
            both.halt()

    enumeration = Entry("enumeration", "it counts one by one", by_enumeration)
    shape = Entry("sum", "it sums along the pattern, if its shape allows", by_shape, _SHARE_OF_THE_SUM)
    Scheduler(both, FixedPlan([enumeration, shape])).solve()
    return any(listed_all), next(iter(totals), None)


def _can_be_counted_by_shape(instance: Instance) -> bool:
    """Non-edges tie all the vertices of an induced pattern together."""
    tied = instance.problem.induced or instance.has_non_edges
    if tied or instance.match_edge_labels or not 1 < len(instance.pattern) <= MOST_VERTICES:
        return False
    chain = chain_of(instance.pattern)
    while len(chain) == 1 and chain[0].kind is Kind.ARCH:
        chain = chain[0].beneath
    return len(chain) > 1 or chain[0].kind is Kind.GAP
