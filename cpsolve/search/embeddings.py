"""Deciding and counting embeddings: the general search, joined by what the pattern's shape allows if it is slow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cpsolve.loading import load
from cpsolve.runtime.run import Run, Stopped
from cpsolve.runtime.supervise import alongside
from cpsolve.search.decomposition.shape import MOST_VERTICES, Kind, chain_of, components, has_core
from cpsolve.search.embedding import driver

_PERMUTATIONS = "cpsolve.search.permutations.questions"


def solve(run: Run) -> None:
    @contextmanager
    def reinforce() -> Iterator[None]:
        if run.instance.motif or driver.suits_values(run.instance) or run.instance.match_edge_labels:
            yield
            return
        load("cpsolve.search.embedding.cliques").settle_by_cliques(run)
        if run.stopped or not _falls_apart(run):
            yield
            return
        decide = load("cpsolve.search.decomposition.deciding").decide
        side = run.child(run.instance, 1, shares_bound=True)
        if run.workers > 1:
            with alongside(side, lambda: decide(side, solve)):
                yield
        else:  # one after the other, so that the result repeats
            with suppress(Stopped):
                decide(side, solve)
            yield

    if run.instance.by_values:
        load(_PERMUTATIONS).decide(run)
    if not run.stopped:
        driver.solve(run, reinforce)


def count(run: Run, add: Callable[[int], None]) -> tuple[bool, int | None]:
    """Enumerate, reporting in instalments. Returns whether that ended, and the total if the pattern's shape gave it."""
    if run.instance.motif:
        return load("cpsolve.search.motifs.walkers").count(run, add)
    listing = run.side_question(run.instance)
    totals: list[int] = []

    def by_shape(side: Run) -> None:
        totals.append(load("cpsolve.search.decomposition.counting").count(side))
        listing.halt()

    @contextmanager
    def reinforce() -> Iterator[None]:
        if not _can_be_counted_by_shape(run):
            yield
            return
        side, listing.workers = run.side_question(run.instance), max(1, run.workers - 1)
        with alongside(side, lambda: by_shape(side)):
            yield

    return driver.count(listing, add, reinforce), next(iter(totals), None)


def _falls_apart(run: Run) -> bool:
    pattern = run.instance.pattern
    return 1 < len(pattern) <= MOST_VERTICES and (len(components(pattern)) > 1 or not has_core(chain_of(pattern)))


def _can_be_counted_by_shape(run: Run) -> bool:
    """Non-edges tie all the vertices of an induced pattern together."""
    pattern = run.instance.pattern
    if run.instance.problem.induced or run.instance.match_edge_labels or not 1 < len(pattern) <= MOST_VERTICES:
        return False
    chain = chain_of(pattern)
    while len(chain) == 1 and chain[0].kind is Kind.ARCH:
        chain = chain[0].beneath
    return len(chain) > 1 or chain[0].kind is Kind.GAP
