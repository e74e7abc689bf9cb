"""The plots of an experiment's report."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from cpsolve.experiment.charts import grids, methods, scaling
from cpsolve.experiment.charts.similarities import cluster_order, heat_map
from cpsolve.experiment.findings import Findings
from cpsolve.experiment.similarities import Similarities

__all__ = ["cluster_order", "figures"]


def figures(findings: Findings, matrices: list[Similarities]) -> Iterator[tuple[str, Figure]]:
    """Each plot with the title from which its files are named."""
    for similarities in matrices:
        yield f"heat map {similarities.name}", heat_map(similarities)
    for charts in (methods.charts, scaling.charts, grids.charts):
        yield from charts(findings)
