"""Handing out the parts of a long solve, and gathering what they find into its run."""

import math
import time
from contextlib import closing

import numpy as np

from cpsolve.dispatch.tally import Tally
from cpsolve.errors import warn
from cpsolve.jobs.executors import Cluster, Outcomes, SchedulerLost, run_locally, run_on_cluster, talking_to
from cpsolve.jobs.store import Record
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.splitting.cuts import Cutter
from cpsolve.splitting.ledger import Leaf, Ledger
from cpsolve.splitting.links import ClusterLink, LocalLink
from cpsolve.splitting.performer import LocalPerformer, Order, Settings, perform_remotely

_WIND_DOWN = 0.45  # seconds for the running parts to hand in their outcomes
_MOST_HASTE = 6
_MOST_REFINEMENT = 16  # how much smaller than usual parts may get, so that no worker is idle near the end


class Coordinator:
    """It is the iterator of jobs for an executor. `may_cut` is False if the question must stay one part."""

    def __init__(
        self, run: Run, ledger: Ledger, cutter: Cutter, may_cut: bool, settings: Settings, tally: Tally | None
    ) -> None:
        self._run, self._ledger, self._cutter, self._may_cut = run, ledger, cutter, may_cut
        self._settings, self._tally = settings, tally
        self._link: LocalLink | ClusterLink = LocalLink()
        self._slots, self._is_first, self._leave_at = 1, True, math.inf
        self._partial_counts: dict[str, int] = {}
        self.done = 0.0

    def work(self, cluster: Cluster | None) -> None:
        run = self._run
        if run.image is not None:
            self._ledger.keep_match(np.where(run.image >= 0, run.image, pinned_image(run.instance)))
        self._publish()
        with run.gauged(lambda: self.done):
            if cluster is None:
                assert isinstance(self._link, LocalLink)
                self._gather(run_locally(self, [LocalPerformer(self._link)], self._tick))
                return
            try:
                self._work_on(cluster)
            except SchedulerLost as loss:  # the match and the bound still hold
                self._ledger.trouble = str(loss)
                warn(str(loss))

    def _work_on(self, cluster: Cluster) -> None:
        with talking_to(cluster):
            self._link = ClusterLink(cluster.client)
            self._link.announce(self._run.floor)
            if not cluster.client.nthreads():
                warn(f"the scheduler at {cluster.address} has no worker yet, so the solve waits for one")
        with closing(self._link):
            self._gather(run_on_cluster(self, cluster, perform_remotely, self._room, self._tick))

    def __iter__(self) -> "Coordinator":
        return self

    def __next__(self) -> Order:
        ledger, run = self._ledger, self._run
        while ledger.waiting and not run.stopped:
            if not ledger.is_open(leaf := ledger.waiting.pop()):
                continue
            is_large = self._may_cut and (leaf.is_late or leaf.weight > self._most_weight(leaf))
            cut = self._cutter.cut(leaf.part) if self._may_cut or not self._cutter.is_ready(leaf.part) else None
            if cut and (is_large or not self._cutter.is_ready(leaf.part)):
                ledger.split(leaf, cut)
            elif question := self._cutter.question(leaf.part):
                if self._is_first:
                    ledger.note(leaf, "started")
                ledger.running[leaf.key], self._is_first = leaf, False
                # While the whole question is tried, the other workers are idle.
                haste = 1 if leaf.part else min(self._slots, _MOST_HASTE)
                limit = ledger.sizing.limit(leaf.lates) / haste if cut else None
                link = self._link.name if isinstance(self._link, ClusterLink) else None
                return Order(leaf.key, question, run.floor, leaf.bound, limit, self._settings, link)
            else:
                ledger.note(leaf, "empty", bound=-1)
        raise StopIteration

    def _most_weight(self, leaf: Leaf) -> float:
        usual = self._ledger.sizing.weight
        if self._slots == 1 or not leaf.part:
            return usual
        left = leaf.weight + sum(one.weight for one in self._ledger.waiting)
        return max(min(usual, left / self._slots), usual / _MOST_REFINEMENT)

    def _room(self, threads: int) -> int:
        """Without a worker, one part waits for the first to join."""
        self._slots = max(1, threads // self._settings.workers)
        return self._slots

    def _gather(self, outcomes: Outcomes[Order]) -> None:
        ledger = self._ledger
        with closing(outcomes):
            for order, outcome in outcomes:
                if fault := outcome.get("fault"):
                    raise fault
                self._take(outcome)
                leaf, status = ledger.running[order.key], outcome["status"].replace("crashed", "failed")
                kept = {name: outcome[name] for name in ("bound", "count", "seconds", "stages") if name in outcome}
                ledger.note(leaf, status, **kept)
                del ledger.running[order.key]
                if status == "failed" or (status == "stopped" and not self._run.stopped and not self._is_enough()):
                    ledger.failed[leaf] = outcome["reason"]
                elif ledger.is_open(leaf):
                    ledger.waiting.append(leaf)
                if status in ("finished", "late"):
                    self._partial_counts.pop(order.key, None)
                self._publish()
        for leaf in ledger.running.values():  # they did not end in time, but their news holds
            ledger.note(leaf, "stopped", bound=leaf.bound)
        self._publish()

    def _tick(self) -> bool:
        for news in self._link.collect():
            self._take(news)
        self._publish()
        if self._run.stopped:
            self._leave_at = min(self._leave_at, time.monotonic() + _WIND_DOWN)
        self._link.announce(None if self._run.stopped else self._run.floor)
        return time.monotonic() < self._leave_at

    def _take(self, news: Record) -> None:
        if "image" in news:
            self._ledger.keep_match(news["image"])
        if leaf := self._ledger.running.get(news.get("key", "?")):
            leaf.bound = min(leaf.bound, news.get("bound", leaf.bound))
            self._partial_counts[leaf.key] = news.get("count", 0)

    def _is_enough(self) -> bool:
        most = self._settings.most
        return most is not None and self._ledger.total + sum(self._partial_counts.values()) > most

    def _publish(self) -> None:
        """The bound is the greatest of the open parts', so a part that failed or was stopped rules nothing out."""
        left, run = self._ledger.open_leaves(), self._run
        self.done = max(0.0, 1 - sum(leaf.weight for leaf in left))
        if self._tally is None:
            run.tighten(max([run.floor, *(leaf.bound for leaf in left)]))
            return
        self._tally.total, self._tally.complete = self._ledger.total + sum(self._partial_counts.values()), not left
        if self._is_enough():
            run.halt()
