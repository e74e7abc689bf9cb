"""How kernels are compiled.

Kernels run without numba's reference counting, which would dominate the inner loops.
They therefore cannot allocate: callers pass every array in.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from specialized.kernels.cache import KernelCache
from specialized.kernels.clock import clock

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk where that is possible."""
    return _compiled(function, _OPTIONS)


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays, lists and dicts, for code in which clarity counts more than speed."""
    return _compiled(function, _OPTIONS | {"_nrt": True})


def _compiled(function: Function, options: dict[str, Any]) -> Function:
    dispatcher = numba.njit(nogil=True, **options)(function)
    if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
        with suppress(AttributeError):  # these are private to numba, and a kernel works without either
            dispatcher.compile = _off_the_clock(dispatcher.compile)
        with suppress(AttributeError):
            dispatcher._cache = KernelCache(function, dispatcher._cache)
    return cast(Function, dispatcher)


def _off_the_clock(work: Callable[..., Any]) -> Callable[..., Any]:
    def paused(*arguments: Any, **keywords: Any) -> Any:
        with clock.paused():
            return work(*arguments, **keywords)

    return paused


def inline(function: Function) -> Function:
    """Compile a small function into the kernels that call it."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def allocating_helper(function: Function) -> Function:
    """A helper that handles the lists and dicts of an `allocating_kernel`."""
    return cast(Function, register_jitable(**_OPTIONS | {"_nrt": True})(function))


def helper(function: Function) -> Function:
    """Compile a larger function that only kernels call."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


class _AnnounceOnce(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compilation: Any) -> None:
        with suppress(AttributeError, KeyError):
            module = compilation.data["dispatcher"].py_func.__module__ or ""
            if not self.announced and module.startswith(("specialized.", "cpsolve.")):
                self.announced = True
                logging.getLogger("cpsolve").warning("Compiling for first use; later runs skip this step.")

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _AnnounceOnce())
