"""However work unwinds once it is told to stop, the caller learns why it was stopped."""

import threading
import time

import pytest

import cpsolve
from cpsolve import OrderedGraph
from cpsolve.dispatch import ranking
from cpsolve.graph.instance import make_instance
from cpsolve.runtime import supervise as supervising
from cpsolve.runtime.run import Run
from cpsolve.runtime.scheduler import Scheduler
from cpsolve.runtime.supervise import supervise
from cpsolve.search import counting
from cpsolve.search.embedding import listing
from specialized.types import Stopped

PATH = OrderedGraph(3, [(0, 1), (1, 2)])
ENDINGS = [Stopped, MemoryError, cpsolve.TooLarge]


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """A busy machine must not let the work outlast its grace."""
    monkeypatch.setattr(supervising, "_GRACE", 30)


@pytest.fixture
def run():
    run = Run(make_instance("mcos", PATH, PATH))
    run.start_from_pins()
    return run


def ending_with(error):
    def work(run, *_):
        while not run.stopped:
            time.sleep(0.001)
        raise error

    return work


def raising(error):
    def progress(*_):
        raise error

    return progress


@pytest.mark.parametrize("ending", ENDINGS)
def test_ctrl_c_is_not_replaced_by_how_the_work_ends(run, ending):
    with pytest.raises(cpsolve.Interrupted) as stop:
        supervise(run, lambda: ending_with(ending)(run), raising(KeyboardInterrupt))
    assert (stop.value.result.status, stop.value.result.bound) == ("feasible", 2)


@pytest.mark.parametrize("ending", ENDINGS)
def test_nor_is_an_error_of_the_progress_function(run, ending):
    with pytest.raises(ZeroDivisionError):
        supervise(run, lambda: ending_with(ending)(run), raising(ZeroDivisionError))


def test_a_failed_check_is_never_hidden(run):
    with pytest.raises(cpsolve.CheckFailed):
        supervise(run, lambda: ending_with(cpsolve.CheckFailed)(run), raising(KeyboardInterrupt))


@pytest.mark.parametrize("ending", ENDINGS)
def test_ctrl_c_reaches_the_caller_of_count(monkeypatch, ending):
    monkeypatch.setattr(counting, "count", ending_with(ending))
    with pytest.raises(cpsolve.Interrupted) as stop:
        cpsolve.count(PATH, PATH, progress=raising(KeyboardInterrupt))
    assert not stop.value.result.complete


def test_ctrl_c_reaches_the_caller_of_nearest(monkeypatch):
    monkeypatch.setattr(ranking, "dispatch", ending_with(MemoryError))
    with pytest.raises(cpsolve.Interrupted):
        cpsolve.nearest(PATH, {"a": PATH, "b": PATH}, progress=raising(KeyboardInterrupt))


def test_ctrl_c_while_the_thread_starts_stops_the_work(monkeypatch):
    start, ended = threading.Thread.start, threading.Event()

    def start_and_press(thread):
        start(thread)
        raise KeyboardInterrupt

    def work(run, _):
        while run.seconds_left and not run.stopped:
            time.sleep(0.001)
        if run.stopped:
            ended.set()

    monkeypatch.setattr(counting, "count", work)
    monkeypatch.setattr(threading.Thread, "start", start_and_press)
    with pytest.raises(cpsolve.Interrupted):
        cpsolve.count(PATH, PATH, time_limit=10)
    assert ended.wait(10)


def test_a_count_that_unwinds_at_its_limit_is_incomplete(monkeypatch):
    monkeypatch.setattr(counting, "count", ending_with(Stopped))
    assert not cpsolve.count(PATH, PATH, time_limit=0.01).complete


def test_a_listing_that_unwinds_at_its_limit_says_so(monkeypatch):
    monkeypatch.setattr(listing, "best_walker", lambda _: "lists")
    monkeypatch.setattr(listing, "best_walkers", ending_with(Stopped))
    with pytest.raises(cpsolve.LimitReached):
        list(cpsolve.embeddings(PATH, PATH, time_limit=0.01))


def test_ctrl_c_in_nearest_does_not_wait_for_the_compiler(monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(supervising, "_GRACE", 0.01)
    monkeypatch.setattr(ranking, "dispatch", lambda run: compiled.wait(60) and run.result(0))
    try:
        with pytest.raises(cpsolve.Interrupted):
            cpsolve.nearest(PATH, {"a": PATH, "b": PATH}, progress=raising(KeyboardInterrupt))
        assert any(thread.name == "cpsolve" for thread in threading.enumerate())
    finally:
        compiled.set()


def test_a_question_that_the_sizes_settle_names_a_stage_however_late_that_starts(monkeypatch):
    solve = Scheduler.solve
    monkeypatch.setattr(Scheduler, "solve", lambda self: (time.sleep(0.3), solve(self)))
    monkeypatch.setattr("cpsolve.runtime.supervise._GRACE", 0.0)
    result = cpsolve.solve("mcos", cpsolve.read("0-1 40"), cpsolve.read("0-1 30"), k=2)
    assert (result.status, result.reason) == ("no", "the sizes alone settle it")
    assert result.proved_by == result.stages[0].name
