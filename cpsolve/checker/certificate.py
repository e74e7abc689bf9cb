"""A certificate for MCOS, and its file: one line of JSON, then the steps as deflated 32-bit integers."""

import hashlib
import json
import os
import zlib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import IO, Any

import numpy as np

from cpsolve.errors import InputError
from cpsolve.graph import size_limits
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds
from cpsolve.graph.restrictions import EDGE_LABELS, PLACES, SCORING, SPANS
from cpsolve.inputs import note_input
from cpsolve.output import replacing
from specialized.types import Array

FORMAT = "cpsolve certificate"
FORMAT_VERSION = 2  # adds scores; a certificate without any is written as version 1
END, TRIM, SPLIT, SPAN, REQUIRE = range(5)  # the kinds of step; checker/bounds.py says what they mean
CERTIFIED_KINDS: Kinds = frozenset((*PLACES, *SPANS, EDGE_LABELS, SCORING))
MOST_WORDS = 1 << 28
_LONGEST_HEADER = 64 << 20
_BLOCK = 1 << 20
_WORD = np.dtype("<i4")


@dataclass(frozen=True, eq=False)
class Certificate:
    """A match for mcos with a proof of its bound, which `check` verifies.

    Attributes:
        value: The edges that its match keeps, or its score.
        bound: The most that any match can be worth.
        graphs: A digest of the two graphs.
        restrictions: A digest of each restriction.
        image: The host position of each pattern vertex, or -1.
        unit: The denominator of the proof's multipliers.
        steps: The proof.

    Examples:
        >>> import tempfile
        >>> import cpsolve
        >>> proof = cpsolve.solve("mcos", "0-2 1-3", "0-3 1-2", certificate=True).certificate
        >>> assert proof is not None
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     proof.write(f"{folder}/proof.cert")
        ...     cpsolve.Certificate.read(f"{folder}/proof.cert")
        Certificate(value=1, bound=1)
    """

    value: Any  # as in `Result`
    bound: Any
    graphs: str = field(repr=False)
    restrictions: dict[str, str] = field(repr=False)
    image: list[int] = field(repr=False)
    unit: int = field(repr=False)
    steps: Array = field(repr=False)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save it.

        Args:
            path: The file, which is replaced whole or not at all.

        Raises:
            InputError: The file cannot be written.
        """
        header = {"format": FORMAT, "version": FORMAT_VERSION if SCORING.keyword in self.restrictions else 1}
        header |= {entry.name: getattr(self, entry.name) for entry in fields(self)} | {"steps": len(self.steps)}
        with replacing(path) as temporary:
            temporary.write_bytes(json.dumps(header).encode() + b"\n" + zlib.compress(self.steps.astype(_WORD).data, 1))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Certificate":
        """Load one. A stranger's file is safe: it holds only numbers and text, and its sizes are checked first.

        Args:
            path: A file that `write` made.

        Returns:
            The certificate, not yet verified.

        Raises:
            InputError: The file cannot be read, is not a certificate, or was written by a newer release.
        """
        try:
            with Path(path).open("rb") as stream:
                note_input(stream)
                header = _header(stream.readline(_LONGEST_HEADER))
                header["steps"] = _steps(stream, header["steps"])
        except OSError as error:
            raise InputError(str(error.strerror).lower(), os.fspath(path)) from None
        except InputError as error:
            raise InputError(error.cause, os.fspath(path), error.line) from None
        return cls(**{entry.name: header[entry.name] for entry in fields(cls)})


def graphs_digest(instance: Instance) -> str:
    graphs = instance.host, instance.pattern
    return _digest([[len(graph), graph.directed, graph.edge_positions.tolist()] for graph in graphs])


def restriction_digests(instance: Instance) -> dict[str, str]:
    return {kind.keyword: _digest(kind.substance(instance)) for kind in instance.restrictions}


def _digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def _header(line: bytes) -> dict[str, Any]:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError("this is not a cpsolve certificate", line=1)
    if (version := header.get("version")) not in (1, FORMAT_VERSION):
        newer = type(version) is int and version > FORMAT_VERSION
        raise InputError("it was written by a newer cpsolve" if newer else "its version is damaged", line=1)
    kinds = {"graphs": str, "restrictions": dict, "image": list, "unit": int, "steps": int}
    for name in ("value", "bound"):
        if version == 1 or type(header.get(name)) not in (int, float) or not abs(header[name]) < 2**63:
            kinds[name] = int
    for name, kind in kinds.items():
        if type(header.get(name)) is not kind or (kind is int and not 0 <= header[name] < 2**31):
            raise InputError(f"its field {name!r} is missing or damaged", line=1)
    if not all(type(place) is int and -1 <= place < 2**31 for place in header["image"]):
        raise InputError("its field 'image' is damaged", line=1)
    if header["steps"] > MOST_WORDS:
        raise InputError(f"its steps are longer than the limit of {MOST_WORDS:,} numbers", line=1)
    return header


def _steps(stream: IO[bytes], words: int) -> Array:
    size, packed = words * _WORD.itemsize, bytearray()
    while len(packed) <= 2 * size + _BLOCK and (block := stream.read(_BLOCK)):
        packed += block
    if size > max(size_limits.GZIP_ALLOWANCE, size_limits.MAX_GZIP_RATIO * len(packed)):
        raise InputError("its steps would unpack to more than the limit for a file of this size")
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(packed, size + 1)
    except zlib.error as error:
        raise InputError(f"its steps are damaged: {error}") from None
    if len(data) != size or not inflater.eof or inflater.unused_data:
        raise InputError("its steps do not have the length that its first line gives")
    return np.frombuffer(data, _WORD)
