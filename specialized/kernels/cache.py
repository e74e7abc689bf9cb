"""The disk cache of compiled kernels. Any fault in a file, a folder or numba's private parts counts as a cache miss.

numba's own cache raises on a damaged file or a full disk, takes its folder from a global setting, and notices changes
to a kernel's own source file only.
"""

import hashlib
import os
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from specialized.kernels.sources import SPECIALIZED, digest_at_import, note_import, unchanged

_CHECKSUM_BYTES = 32


class KernelCache:
    """Stands in for `numba.core.caching.FunctionCache`, with one file for each signature.

    Whatever else numba asks of it goes to `idle`, the cache of a function that has none.
    """

    def __init__(self, function: Callable[..., Any], idle: Any = None) -> None:
        self._idle = idle
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._folders = callable_folders(function)
        for folder in self._folders:
            note_import(folder)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__dict__.get("_idle"), name)

    @property
    def cache_path(self) -> Path:
        return cache_root() / digest_at_import(self._folders)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        with suppress(Exception):
            return self._load(*arguments, **keywords)
        return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception):
            self._save(*arguments, **keywords)

    def _load(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        content = self._file(signature, context.codegen()).read_bytes()
        checksum, data = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(data).digest():  # damaged machine code would crash, or compute nonsense
            return None
        if b"NRT_" in data:  # only code that calls numba's runtime needs this slow start-up
            context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(data))

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if not unchanged(self._folders):  # modules imported since the change may differ from the digest
            return
        data, file = dumps(_contents(compiled)), self._file(signature, compiled.codegen)
        temporary = file.with_suffix(f".{secrets.token_hex(6)}")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            temporary.write_bytes(hashlib.sha256(data).digest() + data)
            temporary.replace(file)
        finally:
            temporary.unlink(missing_ok=True)

    def _file(self, signature: Any, generator: Any) -> Path:
        """The magic tuple names the platform, the CPU and its features."""
        key = repr([str(signature), numba.__version__, sys.version, generator.magic_tuple(), numba.config.BOUNDSCHECK])
        return self.cache_path / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc"


def _contents(compiled: Any) -> tuple[Any, ...]:
    """What `_rebuild` takes, without the empty environments of numba's own functions.

    A kernel never reads them, and to unpickle one imports its module, which takes longer than a small solve.
    """
    *fields, environments = compiled._reduce()
    return *fields, tuple(one for one in environments if one.consts or not one.globals["__name__"].startswith("numba."))


def cache_root() -> Path:
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache, "cpsolve")


def callable_folders(function: Callable[..., Any]) -> list[Path]:
    """The folders whose code a kernel may call: its own, a sibling named `kernels`, and `specialized`."""
    if function.__module__.startswith("specialized."):
        return [SPECIALIZED]
    own = Path(function.__code__.co_filename).parent
    return [own, own.with_name("kernels"), SPECIALIZED]
