"""How kernels are compiled and cached.

Kernels run without numba's reference counting, which would dominate the inner loops.
They therefore cannot allocate: callers pass every array in.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from specialized.kernels.clock import clock

Function = TypeVar("Function", bound=Callable[..., Any])
_SPECIALIZED = Path(__file__).parents[1]
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_folder(package: Path) -> str:
    """numba notices changes to a kernel's own file only, so the folder is named after all that it can call."""
    digest = hashlib.sha256()
    for folder in sorted({package, _SPECIALIZED}):
        for source in sorted(folder.rglob("*.py")):
            digest.update(source.read_bytes())
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return str(Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache, "cpsolve", digest.hexdigest()[:16]))


def _package_of(function: Callable[..., Any]) -> Path:
    """The folder within which a kernel may call others, such as cpsolve/search. All may call into `specialized`."""
    parts, source = function.__module__.split("."), Path(function.__code__.co_filename)
    return _SPECIALIZED if parts[0] == "specialized" else source.parents[max(len(parts) - 3, 0)]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk where that is possible."""
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(_package_of(function))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # no writable folder anywhere
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = configured


def inline(function: Function) -> Function:
    """Compile a small function into the kernels that call it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a larger function that only kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _PauseClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _AnnounceOnce(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.announced and module.startswith(("specialized.", "cpsolve.")):
            self.announced = True
            logging.getLogger("cpsolve").warning("Compiling for first use; later runs skip this step.")

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _AnnounceOnce())
