"""A matrix of similarities as a clustered heat map."""

import numpy as np
from matplotlib.figure import Figure

from cpsolve.experiment.charts.style import MOST_NAMED
from cpsolve.experiment.similarities import Similarities
from cpsolve.output import printable
from specialized.types import Array


def heat_map(similarities: Similarities) -> Figure:
    order = cluster_order(similarities.matrix)
    side = float(np.clip(0.17 * len(order) + 2.5, 4.5, 14))
    figure = Figure(figsize=(side + 0.8, side), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(similarities.matrix[np.ix_(order, order)], cmap="viridis", vmax=1, interpolation="none")
    names = [printable(similarities.items[index]) for index in order] if len(order) <= MOST_NAMED else []
    axes.set_xticks(range(len(names)), names, rotation=90, size=7.5)
    axes.set_yticks(range(len(names)), names, size=7.5)
    rows, columns = np.nonzero(similarities.unproved[np.ix_(order, order)])
    axes.scatter(columns, rows, s=min(30, (20 * side / len(order)) ** 2), color="white", linewidths=0)
    axes.set_title(printable(similarities.name) + " (a dot: at least this, not proved)" * bool(len(rows)))
    figure.colorbar(image, label="similarity", shrink=0.7)
    return figure


def cluster_order(similarity: Array) -> list[int]:
    """The leaves of an average-linkage tree. Not from scipy, whose mere presence slows numba's start-up."""
    clusters, linkage = {index: [index] for index in range(len(similarity))}, np.nan_to_num(similarity)
    np.fill_diagonal(linkage, -np.inf)
    while len(clusters) > 1:
        a, b = map(int, np.unravel_index(linkage.argmax(), linkage.shape))
        weights = len(clusters[a]), len(clusters[b])
        linkage[a] = linkage[:, a] = np.average(linkage[[a, b]], axis=0, weights=weights)
        linkage[b] = linkage[:, b] = -np.inf
        clusters[a] += clusters.pop(b)
    return next(iter(clusters.values()))
