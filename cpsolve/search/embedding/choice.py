"""Which backtracking engine suits an instance. Deciding, counting and listing all use this choice."""

import numpy as np

from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds, require_kinds
from cpsolve.graph.restrictions import EDGE_LABELS, MOTIFS, NON_EDGES, PLACES, SPACING, SPANS
from cpsolve.loading import loading
from cpsolve.runtime.link_kinds import graph_arrays
from cpsolve.runtime.run import Run
from cpsolve.search.embedding.walker import Walkers

WALKED_KINDS: Kinds = PLACES | SPANS | {EDGE_LABELS, NON_EDGES, SPACING}  # those that some walker takes for any pattern
_ALWAYS_BITSETS = 8192
_MOST_DOMAIN_BYTES = 1 << 28
_MOST_ROW_BYTES = 4 << 30
_MOST_KINDS = 250  # they are numbered in a byte
_MOST_INVERSIONS = 1_000_000


def best_walker(instance: Instance) -> str:
    """Bitsets propagate best, but need the inversions of a permutation listed, and n^2 bits for a host's rows."""
    if instance.motif:
        return "motif"
    by_values = instance.by_values and instance.problem.induced and not instance[EDGE_LABELS]
    if by_values and (instance[SPACING] or len(instance.host.edges) > _MOST_INVERSIONS):
        return "values"
    n = len(instance.host)
    compact = n <= _ALWAYS_BITSETS or n * n <= 256 * len(instance.host.edges)
    return "bitsets" if compact and bitsets_fit(instance) else "lists"


def bitsets_fit(instance: Instance) -> bool:
    n, m = len(instance.host), len(instance.pattern)
    if instance[EDGE_LABELS]:
        kinds = len(np.unique(graph_arrays(instance)[1].right.kind))
        kinds = 4 * (kinds + 1) if NON_EDGES in instance.needs else kinds  # each may have either arc forbidden, or both
        if kinds > _MOST_KINDS or kinds * n * n // 8 > _MOST_DOMAIN_BYTES:
            return False
    rows = (4 if instance.host.directed else 2) + instance.problem.induced
    rows *= 4 if NON_EDGES in instance.needs else 1  # further kinds of link, beside the host's own rows
    return m * m * (n // 8 + 40) <= _MOST_DOMAIN_BYTES and rows * n * n // 8 <= _MOST_ROW_BYTES


def best_walkers(run: Run) -> Walkers:
    require_kinds(run.instance, PLACES | SPANS | MOTIFS if run.instance.motif else WALKED_KINDS)
    name = best_walker(run.instance)
    with loading():
        match name:
            case "motif":
                from cpsolve.search.motifs.walkers import walkers
            case "values":
                from cpsolve.search.embedding.by_values import walkers
            case "bitsets":
                from cpsolve.search.embedding.by_bitsets import walkers
            case _:
                from cpsolve.search.embedding.by_lists import walkers
    return walkers(run)
