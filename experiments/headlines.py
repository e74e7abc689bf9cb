"""Measure every ratio of the README in one run, with one thread on each side.

PEER_PROGRAMS names the folder with the peers' programs, and CPSOLVE_SHARED the one with the public data.
"""

import os
import statistics
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

import click
import motifs
import nearest
import orderings
from timing import Race, show_races

from cpsolve.experiment import run_experiment
from cpsolve.experiment.findings import ANSWERED, charged_seconds, split

HERE = Path(__file__).resolve().parent
RELATED = "d1aw0a_ d1cpza_, d1b00a_ d1mb3a_, d1b0ba_ d1irda_, d1ctqa_ d1r2qa_, d1amfa_ d1atga_"
UNRELATED = "d1aw0a_ d1g9oa_, d1b00a_ d1b0ba_"


def four_problems(proteins: Path) -> Iterator[Race]:
    """The groups of peers.toml, and pairs of proteins. The times are geometric means."""
    config = tomllib.loads((HERE / "peers.toml").read_text())
    for kind, pairs in (("related", RELATED), ("unrelated", UNRELATED)):
        for pair in pairs.split(", "):
            host, pattern = (proteins / f"{name}.ent.gz" for name in pair.split())
            group = {"name": f"{kind} proteins: {pair}", "problems": ["mcos"], "methods": ["auto", "apurva"]}
            config["instances"].append(group | {"host": host, "pattern": pattern})
    with tempfile.TemporaryDirectory() as folder, chdir(HERE):
        findings = run_experiment(config, folder, jobs=1)
    failures = [f"{row['method']}: {row['reason']}" for row in findings.rows if row["status"] not in ANSWERED]
    if faults := findings.disagreements + failures:
        raise click.ClickException(faults[0])
    for job, rows in split(findings.rows, lambda row: row["group"].partition(":")[0]).items():
        by_method = split(rows, lambda row: row["method"])
        means = {method: statistics.geometric_mean(map(charged_seconds, own)) for method, own in by_method.items()}
        own_seconds = means.pop("auto")
        for peer, seconds in means.items():
            late = sum(row["status"] in ("unknown", "feasible") for row in by_method[peer])
            yield Race(job, peer + f" ({late} at the limit)" * bool(late), own_seconds, seconds)


@click.command(help=__doc__)
def main() -> None:
    if not (data := Path(os.environ.get("CPSOLVE_SHARED", ""), "data").resolve()).is_dir():
        raise click.UsageError("set CPSOLVE_SHARED to the folder that holds the public data")
    os.environ["PEER_PROGRAMS"] = str(Path(os.environ.get("PEER_PROGRAMS", "")).resolve())
    parts = four_problems(data / "proteins"), nearest.races(data / "families", 6)
    show_races(
        [race for part in (*parts, motifs.races(data / "events/CollegeMsg.txt.gz"), orderings.races()) for race in part]
    )


if __name__ == "__main__":
    main()
