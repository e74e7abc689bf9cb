"""The parts of a long solve and what is known of each. All of it follows from the checkpoint's records.

Invariant: every match belongs to exactly one leaf. A leaf leaves the lists only once it is counted, or once its bound
is no more than the floor.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from cpsolve.checker.matches import check_image
from cpsolve.jobs.store import Record
from cpsolve.result import StageRecord
from cpsolve.runtime.run import Run
from cpsolve.splitting.checkpoint import Checkpoint
from cpsolve.splitting.cuts import Cut, Part
from cpsolve.splitting.sizing import Sizing

_MOST_STARTS = 2  # a part that this many calls began, and none finished, is too long for one call


@dataclass(eq=False)
class Leaf:
    part: Part
    weight: float
    bound: int
    lates: int = 0  # how often it and its ancestors ran out of time
    is_late: bool = False
    starts: int = 0
    count: int | None = None

    @property
    def key(self) -> str:
        return " ".join(":".join(map(str, cut)) for cut in self.part)


class Ledger:
    def __init__(self, run: Run, checkpoint: Checkpoint, counting: bool) -> None:
        self._run, self._checkpoint, self._counting = run, checkpoint, counting
        self.sizing = Sizing(run.instance, run.seconds_left)
        self._leaves = {"": Leaf((), 1.0, run.bound)}
        self.total, self.finished, self._kept_value = 0, 0, -1
        self.stages: dict[str, StageRecord] = {}
        for record in checkpoint.earlier:
            self._apply(record)
        self.resumed = self.finished
        for leaf in self._leaves.values():
            if leaf.starts >= _MOST_STARTS and self.is_open(leaf):
                self.note(leaf, "stalled")
        # The last one goes first.
        self.waiting = sorted(filter(self.is_open, self._leaves.values()), key=lambda leaf: leaf.part, reverse=True)
        self.running: dict[str, Leaf] = {}
        self.failed: dict[Leaf, str] = {}  # each with the cause
        self.trouble = ""  # why no further part could be done

    def is_open(self, leaf: Leaf) -> bool:
        return leaf.count is None if self._counting else leaf.bound > self._run.floor

    def open_leaves(self) -> list[Leaf]:
        return list(filter(self.is_open, (*self.waiting, *self.running.values(), *self.failed)))

    def keep_match(self, image: Iterable[int]) -> None:
        """A match is stored before any part can use it as its floor."""
        places = list(map(int, image))
        if check_image(self._run.instance, np.array(places, np.int32)) > self._kept_value:
            self._note({"key": "match", "status": "match", "image": places})

    def split(self, leaf: Leaf, cut: Cut) -> None:
        self._note({"key": leaf.key, "status": "split", "cut": list(cut)})
        halves = (replace(leaf, part=(*leaf.part, (cut.vertex, cut.at, side))) for side in (1, 0))
        self.waiting += [self._leaves[half.key] for half in halves]

    def note(self, leaf: Leaf, status: str, **fields: object) -> None:
        self._note({"key": leaf.key, "status": status, **fields})

    def _note(self, record: Record) -> None:
        self._checkpoint.add(record)
        self._apply(record)

    def _apply(self, record: Record) -> None:
        status, leaf = record["status"], self._leaves.get(record["key"])
        if status == "match":
            image = np.array(record["image"], np.int32)
            self._kept_value = check_image(self._run.instance, image)
            self._run.offer(image, self._kept_value)
        elif leaf is None or leaf.count is not None:  # the record of its cut was damaged, or this one is a copy
            return
        elif status == "started":
            leaf.starts += 1
        elif status == "stalled":
            leaf.is_late, leaf.starts = True, 0
            self.sizing.stalled()
            self.sizing.late(leaf.weight, 0.0)
        elif status == "split":
            vertex, at, share = record["cut"]
            for side, own in enumerate((share, 1 - share)):
                half = Leaf((*leaf.part, (vertex, at, side)), leaf.weight * own, leaf.bound, leaf.lates)
                self._leaves[half.key] = half
            del self._leaves[leaf.key]
        else:
            self._apply_outcome(leaf, record)

    def _apply_outcome(self, leaf: Leaf, record: Record) -> None:
        leaf.bound = min(leaf.bound, record.get("bound", leaf.bound))
        for stage in record.get("stages", ()):
            self.stages[stage["name"]] = _summed(self.stages.get(stage["name"]), StageRecord(**stage))
        if record["status"] == "finished":
            self.finished += 1
            self.sizing.finished(leaf.weight, record["seconds"])
            if self._counting:
                leaf.count = record["count"]
                self.total += record["count"]
        elif record["status"] == "late":
            leaf.is_late, leaf.lates = True, leaf.lates + 1
            self.sizing.late(leaf.weight, record["seconds"])


def _summed(before: StageRecord | None, stage: StageRecord) -> StageRecord:
    """One stage's record over all parts. It has "proved" if it proved any."""
    if before is None:
        return stage
    both = before, stage
    known = {
        name: [figure for one in both if (figure := getattr(one, name)) is not None]
        for name in ("nodes", "help_seconds", "value", "bound", "variables")
    }
    sums: Record = {
        name: (sum if name in ("nodes", "help_seconds") else max)(own) for name, own in known.items() if own
    }
    outcome = "proved" if before.outcome == "proved" else stage.outcome
    helped_by = before.helped_by or stage.helped_by
    return replace(before, seconds=before.seconds + stage.seconds, outcome=outcome, helped_by=helped_by, **sums)
