"""The text of a DRAT proof, which is kept in a temporary file since it can be far larger than memory should hold."""

import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from typing import Any

from cpsolve.errors import TooLarge

MOST_PROOF_BYTES = 2 << 30
CHUNK = 1 << 20
_KEPT_IN_MEMORY = 4 << 20


class Proof:
    """`source` and `first_line` say where the text came from, for errors. The file goes when the object does."""

    def __init__(self, chunks: Iterable[bytes] = (), source: str | None = None, first_line: int = 1) -> None:
        self.size, self.source, self.first_line = 0, source, first_line
        self._file, self._lock = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY), threading.Lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        for chunk in chunks:
            self.append(chunk)

    def append(self, text: bytes | memoryview) -> None:
        if self.size + len(text) > MOST_PROOF_BYTES:
            raise TooLarge(f"the proof is longer than the limit of {MOST_PROOF_BYTES:,} bytes")
        try:
            self._file.write(text)
            self._file.flush()
        except OSError as error:
            cause = str(error.strerror or error).lower()
            raise TooLarge(f"the proof cannot be kept in the temporary folder ({cause}); TMPDIR names it") from None
        self.size += len(text)

    def chunks(self) -> Iterator[bytes]:
        for start in range(0, self.size, CHUNK):
            with self._lock:
                self._file.seek(start)
                chunk = self._file.read(CHUNK)
            yield chunk

    def __reduce__(self) -> tuple[Any, ...]:
        return Proof, (list(self.chunks()), self.source, self.first_line)
