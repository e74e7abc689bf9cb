"""Stopping, resuming, and refusing a checkpoint."""

import json
import random
import signal
from pathlib import Path

import psutil
import pytest

import cpsolve
from cpsolve import InputError, InputWarning
from cpsolve.experiment import load_results, run_experiment
from cpsolve.generate import generate_graph
from tests.experiment.test_runner import start_scheduler, wait_for
from tests.oracle import random_graph

HOST, PATTERN = (random_graph(random.Random(n), n, 0.4) for n in (9, 8))
HARD = [generate_graph("random", seed, n=70, p=0.4) for seed in (1, 2)]


def test_a_checkpoint_cut_or_damaged_anywhere_gives_the_same_answer(parts_of_weight, tmp_path):
    parts_of_weight(0.2)
    calls = {
        "solve": lambda folder: cpsolve.solve("mcos", HOST, PATTERN, checkpoint=folder).headline(),
        "count": lambda folder: repr(cpsolve.count(HOST, "0-2 1-3", checkpoint=folder)),
    }
    for name, call in calls.items():
        answer, path = call(tmp_path / name), tmp_path / name / "parts.jsonl"
        lines = path.read_bytes().splitlines(keepends=True)
        for number, line in enumerate(lines):
            path.write_bytes(b"".join(lines[:number]) + line[:30])
            assert call(tmp_path / name) == answer
            if number:
                changed = json.loads(line) | {"bound": 0, "count": 1000}
                path.write_bytes(
                    b"".join([*lines[:number], json.dumps(changed).encode(), b"\n", *lines[number + 1 :] * 2])
                )
                with pytest.warns(InputWarning, match=f"line {number + 1}: damaged"):
                    assert call(tmp_path / name) == answer


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"problem": "mcois"}, "the problem mcos"),
        ({"host": PATTERN}, "other graphs"),
        ({"max_span": 3}, r"other restrictions \(none\)"),
        ({"k": 2}, "a question without k"),
    ],
)
def test_the_folder_of_another_question_is_refused(change, cause, tmp_path):
    asked = {"problem": "mcos", "host": HOST, "pattern": PATTERN, "checkpoint": tmp_path}
    cpsolve.solve(**asked)
    before = (tmp_path / "parts.jsonl").read_bytes()
    with pytest.raises(InputError, match=f"it is the checkpoint of {cause}"):
        cpsolve.solve(**asked | change)
    assert (tmp_path / "parts.jsonl").read_bytes() == before


@pytest.mark.parametrize(
    ("content", "cause"),
    [("mine\n", "holds no checkpoint"), ('{"version": 2, "key": "", "status": "split"}\n', "a newer cpsolve")],
)
def test_another_file_is_left_alone(content, cause, file):
    path = file("folder/parts.jsonl", content)
    with pytest.raises(InputError, match=cause):
        cpsolve.count(HOST, "0-1", checkpoint=path.parent)
    assert path.read_text() == content


def test_version_1_still_resumes(file):
    """It was stopped with one part of four left."""
    path = file("folder/parts.jsonl", (Path(__file__).parent / "version-1.jsonl").read_text())
    counted = cpsolve.count("0-1 0-2 0-3 1-2 1-3 2-3 3-4 4-5", "0-1 1-2", checkpoint=path.parent)
    assert (counted, path.read_text().count('"finished"')) == (8, 4)


def test_a_time_limit_keeps_the_match_and_the_bound(tmp_path):
    first = cpsolve.solve("mcos", *HARD, time_limit=0.5, checkpoint=tmp_path)
    again = cpsolve.solve("mcos", *HARD, time_limit=0, checkpoint=tmp_path)
    assert (first.status, again.value, again.bound) == ("feasible", first.value, first.bound)


@pytest.mark.parametrize("more", [(), ("--checkpoint", "folder")])
def test_sigterm_prints_the_best_result(spawn, tmp_path, more):
    for name, graph in zip("ab", HARD, strict=True):
        cpsolve.write(graph, tmp_path / f"{name}.txt")
    process = spawn("-m", "cpsolve", "solve", "mcos", "a.txt", "b.txt", "--json", "--verbose", *more)
    while "value" not in process.stderr.readline():
        assert process.poll() is None
    process.send_signal(signal.SIGTERM)
    process.send_signal(signal.SIGTERM)
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["status"]) == (130, "feasible")
    assert cpsolve.solve("mcos", *HARD, start=result, time_limit=0).value == result["value"]


@pytest.mark.slow
def test_a_cluster_shares_the_work_and_survives_a_lost_worker(spawn, parts_of_weight, tmp_path):
    address, local, quiet = start_scheduler(spawn, tmp_path)
    workers = [spawn("-m", "distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *local, **quiet) for _ in "ab"]
    wait_for(lambda: (tmp_path / "log").read_text().count("Registered to") == 2)
    parts_of_weight(0.05)
    host, pattern = (generate_graph("random", seed, n=22, p=0.4) for seed in (1, 2))
    assert cpsolve.count(host, "0-2 1-3", scheduler=address) == cpsolve.count(host, "0-2 1-3")
    assert cpsolve.solve("osi", host, "0-2 1-3", "search", scheduler=address).status == "yes"
    with pytest.raises(cpsolve.NotApplicable, match="nested does not apply"):
        cpsolve.solve("mcos", host, pattern, "nested", scheduler=address)
    stopped = cpsolve.solve("mcos", *HARD, scheduler=address, time_limit=1.5)
    assert (stopped.status, stopped.value > 0) == ("feasible", True)

    def kill_one_midway(*_, done):
        if done and done > 0.2:
            workers[0].kill()

    result = cpsolve.solve("mcos", host, pattern, scheduler=address, progress=kill_one_midway)
    assert (result.status, result.value) == ("optimal", cpsolve.solve("mcos", host, pattern).value)
    assert (workers[0].wait(), workers[1].poll()) == (-9, None)

    def lose_the_scheduler(_, value, bound):
        for process in psutil.Process().children() if value else ():
            if process.status() != psutil.STATUS_ZOMBIE and str(local[-1]) in process.cmdline():
                process.kill()

    with pytest.warns(InputWarning, match="was lost"):
        stranded = cpsolve.solve("mcos", *HARD, scheduler=address, progress=lose_the_scheduler)
    assert (stranded.status, stranded.value > 0) == ("feasible", True)


def test_a_config_takes_a_start_and_a_checkpoint(file, tmp_path):
    group = {"host": file("h.txt", "0 1\n1 2\n2 3\n"), "pattern": file("p.txt", "0 1\n"), "start": {0: 2, 1: 3}}
    config = {"problems": ["osi"], "checkpoint": tmp_path / "parts", "scheduler": "${NO_SUCH_ADDRESS:-}"}
    run_experiment(config | {"instances": [group]}, tmp_path / "out")
    assert [run["mapping"] for run in load_results(tmp_path / "out")] == [{"0": 2, "1": 3}]
    assert '"image": [2, 3]' in next(tmp_path.glob("parts/*/parts.jsonl")).read_text()
    run_experiment(config | {"instances": [group], "time_limit": 7}, tmp_path / "out")
    assert len(list(tmp_path.glob("parts/*"))) == 1
    with pytest.raises(InputError, match="start is no match"):
        run_experiment(config | {"instances": [group | {"start": {0: 3, 1: 2}}]}, tmp_path / "out")
    with pytest.raises(InputError, match="cannot reach the scheduler at nonsense://"):
        run_experiment(config | {"instances": [group], "scheduler": "nonsense://"}, tmp_path / "other")


def test_a_part_that_two_calls_did_not_finish_is_cut(monkeypatch, tmp_path):
    def killed(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("cpsolve.splitting.performer.dispatch", killed)
        for _ in range(2):
            with pytest.raises(KeyboardInterrupt):
                cpsolve.solve("mcos", HOST, PATTERN, checkpoint=tmp_path)
    result = cpsolve.solve("mcos", HOST, PATTERN, checkpoint=tmp_path)
    assert result.headline() == cpsolve.solve("mcos", HOST, PATTERN).headline()
    assert [json.loads(line)["status"] for line in (tmp_path / "parts.jsonl").open()][4:6] == ["stalled", "split"]


def test_the_answer_is_credited_to_the_method_that_found_it(tmp_path):
    first, second = (
        cpsolve.solve("mcos", HOST, PATTERN, method, checkpoint=tmp_path) for method in ("cpsat", "nested")
    )
    assert (first.method, second.method) == ("cpsat", "cpsat")
    (path := tmp_path / "parts.jsonl").write_text(path.read_text().replace("graphs", "grphs"))
    for folder, cause in (
        (tmp_path, "what was asked is damaged"),
        (path, "a folder is needed"),
        ("", "name of a folder"),
    ):
        with pytest.raises(InputError, match=cause):
            cpsolve.solve("mcos", HOST, PATTERN, checkpoint=folder)
