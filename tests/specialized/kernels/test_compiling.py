"""Compiling: the cache, the clock, and compiling ahead."""

import os
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest
from numba.core.compiler_lock import global_compiler_lock

import specialized
from cpsolve.loading import loading
from specialized.kernels.clock import clock
from specialized.kernels.compiled import kernel

USE = "from specialized.graphs import from_edges; print(from_edges(3, [(2, 0)]).right.vertex)"
EVERY_KERNEL = """
import gc, importlib, pkgutil, numba, cpsolve, specialized
from cpsolve.cli.app import app
from cpsolve.cli.compiling import TASKS
app(["compile", "--quiet"], standalone_mode=False)
import warnings; warnings.simplefilter("ignore", cpsolve.InputWarning)
for task in TASKS.values():
    task()
for package in (cpsolve, specialized):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if ".search." in module.name or module.name.startswith(("specialized", "cpsolve.checker")):
            importlib.import_module(module.name)
kernels = [one for one in gc.get_objects() if type(one) is numba.core.registry.CPUDispatcher]
print([one.__name__ for one in kernels if type(one._cache).__name__ == "KernelCache" and not one.signatures])
"""


@pytest.fixture
def use(spawn, tmp_path):
    """A function that calls one kernel in a new process, and says whether it had to compile."""

    def call(before="", **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | variables
        output, errors = spawn("-c", f"{before}\n{USE}", env=environment).communicate()
        assert output == "[2]\n", errors
        return "Compiling" in errors

    return call


def test_a_bad_cache_is_a_miss_and_is_mended(use, tmp_path):
    assert [use(), use()] == [True, False]
    for damage in (lambda data: b"", lambda data: data[:-900] + bytes(400) + data[-500:]):
        for path in tmp_path.rglob("*.nb?"):
            path.write_bytes(damage(path.read_bytes()))
        assert use()
    assert not use()
    assert use(NUMBA_CPU_NAME="generic")
    assert use("import numba; numba.__version__ += '.1'")


@pytest.mark.parametrize("imported", ["specialized.graphs", "specialized.types"])
def test_an_upgrade_after_the_import_never_stores_old_code_under_the_new_key(spawn, tmp_path, imported):
    package = shutil.copytree(Path(specialized.__file__).parent, tmp_path / "specialized")
    source = (package / "types.py").read_text() + "RELEASE = 1\n"
    (package / "types.py").write_text(source)
    with (package / "graphs.py").open("a") as module:
        module.write("from specialized.types import RELEASE\n@kernel\ndef release():\n    return RELEASE\n")
    upgrade = f"import {imported}; open('specialized/types.py', 'a').write('RELEASE = 2')"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    script = "from specialized.graphs import release; print(release())"
    outputs = [spawn("-c", f"{before}\n{script}", env=environment).communicate()[0] for before in (upgrade, "")]
    assert outputs == ["1\n", "2\n"]


def test_loading_a_kernel_leaves_numbas_compiler_alone(use):
    assert use()
    assert not use("from numba.core.base import BaseContext; BaseContext.refresh = None")


def test_a_full_disk_only_costs_the_cache(use, tmp_path):
    assert use("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))")
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_defining_kernels_never_touches_numbas_settings(monkeypatch):
    changes = []

    class Watched(type(numba.config)):
        def __setattr__(self, name, value):
            changes.append(name)
            super().__setattr__(name, value)

    monkeypatch.setattr(numba.config, "__class__", Watched)
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(kernel, [lambda: 1] * 8))
    assert "CACHE_DIR" not in changes


def test_ctrl_c_while_waiting_for_the_compiler_leaves_the_clock_running():
    held, release = threading.Event(), threading.Event()

    def compile_for_long():
        with global_compiler_lock:
            held.set()
            time.sleep(0.3)
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            release.wait(10)

    waiting, previous = kernel(lambda: 1), signal.signal(signal.SIGINT, signal.default_int_handler)
    (other := threading.Thread(target=compile_for_long)).start()
    held.wait()
    with pytest.raises(KeyboardInterrupt):
        waiting()
    release.set()
    other.join()
    signal.signal(signal.SIGINT, previous)
    before = clock.now()
    time.sleep(0.01)
    assert clock.now() > before


@pytest.mark.timeout(320)
def test_the_command_compiles_every_kernel(spawn):
    output, errors = spawn("-c", EVERY_KERNEL).communicate(timeout=310)
    assert (output, errors) == ("[]\n", "")


def test_time_and_compiling_are_shown_apart(spawn, tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    output = spawn("-m", "cpsolve", "solve", "mcos", "0-2 1-3", "0-1", env=environment).communicate()[0]
    fields = dict(line.split(None, 1) for line in output.splitlines())
    assert {"time", "compiling"} <= fields.keys()


def test_only_imports_that_load_something_stop_the_clock(file, tmp_path, monkeypatch):
    file("slow_to_import.py", "import time; time.sleep(0.01)")
    monkeypatch.syspath_prepend(tmp_path)
    lost = [clock.lost()]
    for _ in range(2):
        with loading():
            __import__("slow_to_import")
        lost.append(clock.lost())
    assert lost[0] + 0.01 <= lost[1] == lost[2]


def test_a_small_solve_loads_no_other_command_and_none_of_numbas_compiler(spawn):
    script = """
import sys
from cpsolve.cli.app import app
path = "-".join(map(str, range(14)))
app(["solve", "mcos", f"{path}-0-7", f"{path}-0-5", "--method", "search:lagrangian"], standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""
    spawn("-c", script).communicate()  # fills the cache
    loaded = set(spawn("-c", script).communicate()[1].split())
    assert "cpsolve.search.mcos.branch_and_bound" in loaded
    assert not loaded & {"cpsolve.cli.comparing", "pyarrow", "pandas", "numba.np.arrayobj", "ortools"}


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.compiler.CompileResult._reduce",
        "numba.core.compiler.CompileResult._reduce = lambda self: None",
        "del numba.core.codegen.CPUCodegen.magic_tuple",
    ],
)
def test_a_change_in_numbas_private_parts_only_costs_the_cache(use, tmp_path, change):
    assert use(f"import numba.core.compiler, numba.core.codegen; {change}")
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_a_pause_stops_the_clock_of_its_own_solve_alone():
    def pause():
        with clock.paused():
            time.sleep(0.01)

    before = clock.lost()
    for work, is_same_solve in ((pause, False), (clock.handed_on(pause), True)):
        (thread := threading.Thread(target=work)).start()
        thread.join()
        assert (clock.lost() > before) == is_same_solve
