"""The MCOS search with proof logging, for certificates and for reducing the exact models."""

import math
from itertools import zip_longest

import numpy as np

from cpsolve.checker.bounds import survivors
from cpsolve.checker.certificate import CERTIFIED_KINDS, SPAN, Certificate, certificate_for
from cpsolve.checker.matches import check_image
from cpsolve.errors import TooLarge
from cpsolve.graph.kinds import require_kinds
from cpsolve.graph.restrictions import SPANS
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.search.mcos.branch_and_bound import BranchAndBound, fits
from cpsolve.search.mcos.multipliers import unit_for
from cpsolve.search.mcos.proof import Branch
from cpsolve.search.windows import stretches
from specialized.types import Array


class Prover:
    """A search that logs its proof.

    The certificate can be taken at any time, even while the search is still stopping.
    """

    def __init__(self, run: Run) -> None:
        require_kinds(run.instance, CERTIFIED_KINDS, "a certificate")
        if not fits(run.instance):
            raise TooLarge("the graphs are too large for a certificate")
        self._run, self._proof = run, Branch()

    def solve(self, run: Run, most_nodes: float = math.inf) -> None:
        """Search, and log the proof. `run` is the constructor's run, or the view of it that a stage gets."""
        instance = run.instance
        if run.stopped or run.settled:
            return
        if not instance.limits_span:
            BranchAndBound(run, self._proof, most_nodes).solve()
            return
        parts, rest, bound = stretches(instance), self._proof, 0
        for stretch, following in zip_longest(parts, parts[1:]):
            own, rest = rest.split(SPAN, following.start - 1, stretch.stop) if following else (rest, rest)
            part = run.child(instance.without(*SPANS))
            BranchAndBound(part, own, most_nodes, slice(stretch.start, stretch.stop)).solve()
            if run.stopped:
                return
            bound = max(bound, part.bound)
        run.tighten(max(run.floor, bound))

    def certificate(self, bound: int | None = None) -> Certificate:
        """The bound is read before the steps, so that the steps prove it even if another thread is still searching."""
        instance, bound = self._run.instance, self._run.bound if bound is None else bound
        pinned = pinned_image(instance)
        image = pinned if self._run.image is None else np.where(self._run.image >= 0, self._run.image, pinned)
        value, shown_bound = map(instance.objective.shown, (check_image(instance, image), bound))
        return certificate_for(
            instance, value, shown_bound, image.tolist(), unit=unit_for(instance), steps=self._proof.steps()
        )


def cells_above(run: Run, floor: int) -> Array:
    """The cells that hold every match of a value above `floor`, as verified by the checker.

    It raises if the run stops first.
    """
    proof = Branch()
    BranchAndBound(run, proof).narrow(floor)
    return survivors(run.instance, proof.steps(), unit_for(run.instance), floor, run.checkpoint)
