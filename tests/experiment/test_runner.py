import csv
import json
import shutil
import time
from collections import Counter
from pathlib import Path
from unittest.mock import MagicMock

import psutil
import pytest

from cpsolve import CpsolveError, InputError, InputWarning
from cpsolve.experiment import load_results, run_experiment, worker
from cpsolve.experiment.charts import cluster_order
from cpsolve.experiment.config import ConfigFile
from cpsolve.experiment.findings import Findings
from cpsolve.experiment.plan import plan
from cpsolve.experiment.results import open_results

ROOT = Path(__file__).parents[2]
PEER = """
import os, time
def solve(problem, host, pattern, seconds, workers, act):
    if act == "crash": os.abort()
    if act == "hang": time.sleep(1000)
    if act == "hog": hoard = [b"x" * 10**7 for _ in range(100)]; time.sleep(1)
    if act == "slow": time.sleep(0.1); return {"status": "unknown"}
    return {"status": "optimal", "value": 99, "bound": 99}
"""


@pytest.fixture
def config(file):
    """A function that writes a config whose methods may include the acts of PEER."""
    file("peer.py", PEER)

    def write(methods, seeds=2, extra=""):
        acts = ("crash", "hang", "hog", "slow", "lie")
        peers = "".join(f'[peers.{act}]\nfile = "peer.py"\nsettings.act = "{act}"\n' for act in acts)
        group = f'[[instances]]\nfamily = "random"\nparameters.n = [5, 6]\nseeds = {seeds}\n'
        return file("test.toml", f'problems = ["mcos"]\nmethods = {json.dumps(methods)}\n{extra}\n{peers}{group}')

    return write


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def stored(folder):
    return load_results(folder) if (folder / "results.jsonl").exists() else []


def test_a_run_leaves_its_records_and_reports(cli, config):
    outcome = cli("run", config(["auto", "cpsat", "shift"]))
    assert outcome.exit_code == 0
    folder = Path("results/test")
    rows = list(csv.DictReader((folder / "results.csv").read_text().splitlines()))
    assert Counter(row["status"] for row in rows) == {"optimal": 8, "not-applicable": 4}
    assert {row["n"] for row in rows} == {"5", "6"}
    record = load_results(folder)[0]
    assert (record["version"], (folder / record["config"]).read_text()) == (1, Path("test.toml").read_text())
    assert json.loads((folder / record["machine"]).read_text())["packages"].keys() >= {"cpsolve", "ortools", "numba"}
    page = (folder / "report.html").read_text()
    assert (page.count('src="data:image/png'), page.count("src="), "http" in page.split("<img")[0]) == (5, 5, False)


@pytest.mark.slow
def test_runs_that_crash_hang_or_hog_are_recorded_and_the_rest_go_on(config, tmp_path):
    path = config(["crash", "hang", "hog", "auto"], seeds=1, extra="time_limit = 0.5\nmemory_limit_mb = 600")
    statuses = Counter((row["method"], row["status"]) for row in run_experiment(path, tmp_path / "out").rows)
    assert statuses == {
        ("crash", "crashed"): 2,
        ("hang", "hung"): 2,
        ("hog", "out-of-memory"): 2,
        ("auto", "optimal"): 2,
    }


@pytest.mark.slow
def test_a_disagreement_comes_first_and_sets_exit_code_4(cli, config):
    for _ in ("run", "resumed"):
        outcome = cli("run", config(["auto", "lie"]), "--out", "out")
        assert outcome.exit_code == 4
        assert outcome.stdout.startswith("DISAGREEMENT random, n=5 seed=0, mcos: auto says optimal")
    page = Path("out/report.html").read_text()
    assert page.index("Disagreements: 4") < page.index("Summary")


@pytest.mark.slow
def test_a_changed_config_or_file_is_never_served_stale_results(file, tmp_path):
    def run(limit, expect=1):
        text = f'problems = ["mcos"]\ntime_limit = {limit}\n'
        text += f'[[instances]]\nhost = "h.txt"\npattern = "p.txt"\nexpect = {expect}'
        findings = run_experiment(file("a.toml", text), tmp_path / "out")
        return findings.rows[0]["value"], findings.reused, len(findings.disagreements)

    file("h.txt", "1 2\n2 3\n"), file("p.txt", "1 2\n")
    assert [run(5), run(5), run(6), run(5, expect=0)] == [(1, 0, 0), (1, 1, 0), (1, 0, 0), (1, 1, 1)]
    file("p.txt", "1 2\n2 3\n")
    assert run(5, expect=2) == (2, 0, 0)
    assert len(load_results(tmp_path / "out")) == 3


@pytest.mark.slow
def test_after_kill_9_nothing_is_lost_or_done_twice(spawn, config, tmp_path):
    folder, path = tmp_path / "out", config(["slow"], seeds=15)
    process = spawn("-m", "cpsolve", "run", path, "--out", folder, "--jobs", 2)
    wait_for(lambda: len(stored(folder)) >= 4)
    with pytest.raises(InputError, match="another run is using this folder"):
        run_experiment(path, folder)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    wait_for(lambda: all(not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE for worker in workers))
    before = load_results(folder)
    with (folder / "results.jsonl").open("a") as results:
        results.write('{"version": 1, "key": "cut sho')
    assert run_experiment(path, folder).reused == len(before) < 30
    after = load_results(folder)
    assert after[: len(before)] == before
    assert len({record["key"] for record in after}) == len(after) == 30


def start_scheduler(spawn, tmp_path):
    """Its address, the options with which a worker joins it, and the keywords that send output to its log."""
    contact = tmp_path / "scheduler.json"
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", contact)
    quiet = {"stdout": None, "stderr": (tmp_path / "log").open("w")}
    spawn("-m", "distributed.cli.dask_scheduler", "--port", 0, *local, **quiet)
    wait_for(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
    return json.loads(contact.read_text())["address"], local, quiet


@pytest.mark.slow
def test_a_cluster_survives_a_lost_worker_and_needs_no_shared_disk(spawn, config, file, tmp_path):
    address, local, quiet = start_scheduler(spawn, tmp_path)
    elsewhere = file("elsewhere/empty", "").parent
    workers = [
        spawn("-m", "distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *local, cwd=elsewhere, **quiet)
        for _ in range(2)
    ]
    wait_for(lambda: (tmp_path / "log").read_text().count("Registered to") == 2)
    path = config(["slow", "search"], seeds=15)
    path.write_text(path.read_text() + '[[instances]]\nhost = "h.txt"\npattern = "h.txt"\nexpect = 2\n')
    file("h.txt", "1 2\n2 3\n")
    nearest = 'folder = "few"\nnearest = 1\nproblems = ["mcos"]\nmethods = ["auto"]\n'
    path.write_text(f"{path.read_text()}[[instances]]\n{nearest}")
    file("few/a.txt", "1 2\n2 3\n")
    file("few/b.txt", "1 2\n1 3\n")

    def kill_one_midway(done, total):
        if done == 10:
            workers[0].kill()

    findings = run_experiment(path, tmp_path / "out", None, address, kill_one_midway)
    assert (workers[0].poll(), workers[1].poll()) == (-9, None)
    assert Counter(record["status"] for record in load_results(tmp_path / "out")) == {"unknown": 31, "optimal": 33}
    assert not findings.disagreements


def test_a_worker_of_another_release_is_refused(spawn, config, file, tmp_path):
    """That release has no modules at all, so the check cannot rely on any code that the worker has."""
    address, options, quiet = start_scheduler(spawn, tmp_path)
    older = file("cpsolve/__init__.py", '__version__ = "0.2.0"').parents[1]
    spawn("-m", "distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *options, cwd=older, **quiet)
    with pytest.raises(CpsolveError, match=r"worker at tcp://127.0.0.1:\d+ has cpsolve 0.2.0, but this is cpsolve 0"):
        run_experiment(config(["auto"]), tmp_path / "out", scheduler=address)
    assert stored(tmp_path / "out") == []


def test_a_local_worker_of_another_release_is_refused(config, tmp_path, monkeypatch):
    monkeypatch.setattr("cpsolve.experiment.sandbox.__version__", "0.2.0")
    with pytest.raises(CpsolveError, match=r"its parent has 0\.2\.0"):
        run_experiment(config(["auto"]), tmp_path / "out", 1)
    assert stored(tmp_path / "out") == []


def test_matrix_of_a_folder(cli, tmp_path):
    shutil.copytree(ROOT / "examples/proteins", tmp_path / "folds")
    (tmp_path / "folds/sheet-c.pdb").rename(tmp_path / "folds/=sheet<b>.pdb")
    outcome = cli("matrix", "folds", "--cutoff", 8)
    assert outcome.exit_code == 0
    names, *rows = csv.reader(Path("results/folds/similarity.csv").read_text().splitlines())
    assert names[1] == "'=sheet<b>"
    matrix = [list(map(float, row[1:])) for row in rows]
    assert matrix == [list(column) for column in zip(*matrix, strict=True)]
    families = ["sheet" in names[1 + index] for index in cluster_order(matrix)]
    assert families in (sorted(families), sorted(families, reverse=True))
    assert Path("results/folds/plots/heat-map-folds-mcos.png").exists()


def test_version_1_results_open_and_newer_ones_are_left_alone(file, tmp_path):
    record = {"version": 1, "key": "k", "status": "optimal", "value": 3, "bound": 3, "seconds": 0.1}
    file("results.jsonl", f"damaged\n{json.dumps(record)}")
    with pytest.warns(InputWarning, match="line 1: damaged"), open_results(tmp_path, "") as store:
        assert store.records == {"k": record}
    path = file("results.jsonl", json.dumps(record | {"version": 2}) + "\n")
    with pytest.raises(InputError, match="line 1: it was written by a newer cpsolve"), open_results(tmp_path, ""):
        pass
    assert json.loads(path.read_text())["version"] == 2


@pytest.mark.slow
def test_the_plain_baseline_agrees_with_the_dispatcher(file, tmp_path):
    text = f"""problems = ["osi", "oisi", "mcos", "mcois"]
methods = ["auto", "plain"]
peers.plain.file = {json.dumps(str(ROOT / "experiments/peers/baseline.py"))}
[[instances]]
family = "random"
parameters.n = 7
pattern_parameters.n = [3, 5]
seeds = 3
"""
    findings = run_experiment(file("a.toml", text), tmp_path / "out")
    assert ({row["status"] for row in findings.rows}, findings.disagreements) == ({"yes", "no", "optimal"}, [])


NUMPY_PEER = """
import numpy as np
def solve(problem, host, pattern, seconds, workers):
    value = np.int64(0) if len(host) == 5 else "none"
    return {"status": "feasible", "value": value, "bound": np.int32(99), "seconds": np.float32(1), "more": {1j}}
"""


def test_a_peers_numpy_numbers_are_stored_and_its_nonsense_ends_one_run_only(config, file, tmp_path):
    file("numbers.py", NUMPY_PEER)
    rows = run_experiment(config(["np"], 1, '[peers.np]\nfile = "numbers.py"'), tmp_path / "out").rows
    assert [(row["status"], row.get("bound")) for row in rows] == [("feasible", 99), ("crashed", None)]


def test_a_lost_scheduler_is_named(config, tmp_path, monkeypatch):
    import distributed

    client = MagicMock(**{"nthreads.side_effect": OSError("closed"), "__exit__.return_value": False})
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: client)
    with pytest.raises(CpsolveError, match="scheduler at here was lost"):
        run_experiment(config(["auto"]), tmp_path / "out", scheduler="here")


@pytest.mark.timeout(100)
@pytest.mark.slow
def test_a_hung_run_is_killed_though_psutil_fails(config, tmp_path, monkeypatch):
    monkeypatch.setattr(psutil.Process, "children", MagicMock(side_effect=psutil.AccessDenied()))
    monkeypatch.setattr(psutil.Process, "kill", MagicMock(side_effect=psutil.AccessDenied()))
    rows = run_experiment(config(["hang"], 1, "time_limit = 0.1"), tmp_path / "out").rows
    assert {row["status"] for row in rows} == {"hung"}


def test_a_workers_first_run_is_not_the_one_that_is_timed(config, monkeypatch):
    times = iter([0.9, 0.5, 0.4])
    monkeypatch.setattr(worker, "_solve", lambda *_: {"status": "optimal", "seconds": next(times)})
    jobs = plan(ConfigFile.load(config(["auto"], 1)))
    assert [worker.perform(job.parcel(), lambda _: None)["seconds"] for job in jobs] == [0.5, 0.4]


@pytest.mark.slow
def test_a_config_can_ask_for_the_cross_check(config, tmp_path):
    plain = run_experiment(config(["search", "slow"]), tmp_path / "out", 1)
    assert "confirmed" not in (tmp_path / "out/report.html").read_text()
    checked = run_experiment(config(["search", "slow"], extra="cross_check = true"), tmp_path / "out", 1)
    assert (checked.reused, len(plain.rows)) == (4, 8)  # only the peer's runs are the same
    assert [row.get("checked_by") for row in checked.rows] == ["cpsat", None] * 4
    assert "confirmed 4 of 4 proved answers (100%): 4 by cpsat" in (tmp_path / "out/report.html").read_text()
    assert (
        next(csv.DictReader((tmp_path / "out/results.csv").read_text().splitlines()))["check"] == "confirmed by cpsat"
    )


def test_a_cross_check_that_contradicts_a_run_is_a_disagreement(config, plant, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    plant("search:small", lambda run: run.exhausted())
    loaded = ConfigFile.load(config(["search"], extra="cross_check = true"))
    jobs = plan(loaded)
    records = {job.key: worker.perform(job.parcel(), lambda seconds: None) for job in jobs}
    findings = Findings(loaded, tmp_path, jobs, records, 0)
    assert "search says optimal (value 0, bound 0) but cpsat says" in findings.disagreements[-1]
    assert findings.rows[-1]["disagrees"]


def test_the_report_keeps_the_warnings_from_reading(file, tmp_path):
    file("host.txt", "# Directed graph\n1 2\n2 3\n")
    config = file("a.toml", 'problems = ["osi"]\n[[instances]]\nhost = "host.txt"\npattern = "host.txt"\n')
    with pytest.warns(InputWarning, match="a comment says directed"):
        run_experiment(config, tmp_path / "out", jobs=1)
    assert "a comment says directed" in (tmp_path / "out" / "report.html").read_text()
