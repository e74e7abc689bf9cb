"""Proving a "no" again, by the searches that can log a DRAT proof for the question's CNF."""

import numpy as np

from cpsolve.checker.cnf import Cnf
from cpsolve.checker.proof import Proof
from cpsolve.loading import loading
from cpsolve.runtime.run import Run


def refutation(run: Run, cnf: Cnf) -> Proof | None:
    """The run has one worker. A match that contradicts the "no" is offered to it, and the result is then None."""
    instance = run.instance
    if instance.problem.embedding:
        return _without_embedding(run, cnf)
    with loading():
        from cpsolve.search.mcois import dolls
    dolls.assess(instance)
    proof = dolls.DollSearch(run).refute(cnf.pair)
    return None if run.value >= cnf.pairs else proof


def _without_embedding(run: Run, cnf: Cnf) -> Proof | None:
    with loading():
        from cpsolve.search.embedding import by_bitsets
        from cpsolve.search.kernels.proof_log import ProofWriter
    by_bitsets.assess(run.instance)
    writer = ProofWriter(cnf.at, len(cnf.at) + 1, 2 * cnf.at.size + 2)  # one node may rule out every decision
    walker, found, done = by_bitsets.walkers(run, writer.log)(), np.empty((1, len(cnf.at)), np.int32), False
    while not done:
        run.checkpoint()
        writer.flush()
        count, done = walker.step(run, found)
        if count:
            run.offer(found[0])
            return None
    return writer.finish()
