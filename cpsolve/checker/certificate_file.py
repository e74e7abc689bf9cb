"""The files of certificates; docs/certificates.md describes them.

A packed file is one line of JSON and then the deflated proof. A plain one has the JSON in the comments of a DRAT file.
"""

import json
import os
import zlib
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO, Any

import numpy as np

from cpsolve.checker.proof import CHUNK, MOST_PROOF_BYTES, Proof
from cpsolve.errors import InputError, TooLarge, warn
from cpsolve.graph import size_limits
from cpsolve.graph.restrictions import SCORING
from cpsolve.inputs import note_input
from cpsolve.output import replacing
from cpsolve.problem import Problem

FORMAT = "cpsolve certificate"
FORMAT_VERSION = 3  # for the other three problems; MCOS is written as version 1, or as 2 if it has scores
MOST_WORDS = 1 << 28
_LONGEST_HEADER = 64 << 20
_WORD = np.dtype("<i4")
_TITLE, _HEADER_COMMENT = f"c {FORMAT}".encode(), b"c header "
_COMMENT_WIDTH = 1000  # drat-trim refuses a comment of 64 KB
_PLAIN_SUFFIXES = (".drat", ".drup")
_COMMON_FIELDS = ("value", "bound", "graphs", "restrictions", "image")


def write_fields(fields: dict[str, Any], path: str | os.PathLike[str]) -> None:
    header, plain = {name: fields[name] for name in _COMMON_FIELDS}, Path(path).suffix.lower() in _PLAIN_SUFFIXES
    if Path(path).suffix.lower() in (".gz", ".cnf", ".lrat"):
        warn(f"{path}: it is written as a packed certificate; for other checkers, end its name in .drat")
    if fields["problem"] == Problem.MCOS:
        if plain:
            warn(f"{path}: a certificate of mcos is no DRAT proof, so only cpsolve can check it")
        version, plain = 2 if SCORING.keyword in fields["restrictions"] else 1, False
        header |= {"unit": fields["unit"], "steps": len(fields["steps"])}
        body: Iterable[bytes] = [fields["steps"].astype(_WORD).data]
    else:
        version, body = FORMAT_VERSION, fields["proof"].chunks() if fields["proof"] else ()
        header = {"problem": fields["problem"], **header, "proof": fields["proof"] is not None}
    text = json.dumps({"format": FORMAT, "version": version} | header).encode()
    with replacing(path) as temporary, temporary.open("wb") as stream:
        stream.writelines(_as_comments(text, header) if plain else [text + b"\n"])
        stream.writelines(body if plain else _deflated(body))


def _as_comments(text: bytes, header: dict[str, Any]) -> Iterator[bytes]:
    yield _TITLE + b"\n"
    for start in range(0, len(text), _COMMENT_WIDTH):
        yield _HEADER_COMMENT + text[start : start + _COMMENT_WIDTH] + b"\n"
    if not header["proof"]:
        yield b"c No proof follows: the match in the header is all that the claim needs.\n"
        return
    k = f" -k {header['bound'] + 1}" if header["problem"] == Problem.MCOIS else ""
    restricted = f", with the flags for {', '.join(header['restrictions'])}" if header["restrictions"] else ""
    yield f"c It refutes: cpsolve model {header['problem']} HOST PATTERN question.cnf{k}{restricted}\n".encode()


def _deflated(chunks: Iterable[bytes]) -> Iterator[bytes]:
    deflater = zlib.compressobj(1)
    yield from map(deflater.compress, chunks)
    yield deflater.flush()


def read_fields(path: str | os.PathLike[str]) -> dict[str, Any]:
    with _opened(path) as stream:
        first = stream.readline(_LONGEST_HEADER)
        plain = first.rstrip() == _TITLE
        text, lines = _from_comments(stream) if plain else (first, 0)
        header = _header(text)
        fields = {name: header[name] for name in _COMMON_FIELDS}
        if header["version"] < FORMAT_VERSION:
            return fields | {"unit": header["unit"], "steps": _steps(stream, header["steps"])}
        chunks = _chunks(stream) if plain else _inflated(stream, MOST_PROOF_BYTES, "its proof is")
        proof = Proof(chunks, os.fspath(path), lines + 2 if plain else 1)
        return fields | {"problem": header["problem"], "proof": proof if header["proof"] else None}


def read_bare_proof(path: str | os.PathLike[str]) -> Proof | None:
    """The text of another program's proof, or None if the file starts as a certificate does."""
    with _opened(path) as stream:
        is_ours = stream.peek(len(_TITLE)).startswith((b"{", _TITLE))
        return None if is_ours else Proof(_chunks(stream), os.fspath(path))


@contextmanager
def _opened(path: str | os.PathLike[str]) -> Iterator[BufferedReader]:
    try:
        with Path(path).open("rb") as stream:
            note_input(stream)
            if stream.peek(3).startswith(b"\x1f\x8b"):
                raise InputError("it is gzipped; unpack it first")
            if stream.peek(3).startswith(BOM_UTF8):
                stream.read(len(BOM_UTF8))
            yield stream
    except OSError as error:
        raise InputError(str(error.strerror).lower(), os.fspath(path)) from None
    except InputError as error:
        raise InputError(error.cause, os.fspath(path), error.line) from None
    except TooLarge as error:
        raise InputError(str(error), os.fspath(path)) from None


def _from_comments(stream: IO[bytes]) -> tuple[bytes, int]:
    """The header, and the lines that were read. The comment that follows it is passed over."""
    text, lines = bytearray(), 1
    while (line := stream.readline(2 * _COMMENT_WIDTH)).startswith(_HEADER_COMMENT) and len(text) < _LONGEST_HEADER:
        text += line.removeprefix(_HEADER_COMMENT).rstrip(b"\r\n")
        lines += 1
    if not (text and line.startswith(b"c ")):
        raise InputError("its header is damaged or cut", line=lines + 1)
    return bytes(text), lines


def _header(line: bytes) -> dict[str, Any]:
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        advice = "its header is damaged" if line.startswith(b"{") else "a bare DRAT proof needs problem (--problem)"
        raise InputError(f"this is not a cpsolve certificate; {advice}", line=1)
    if (version := header.get("version")) not in (1, 2, FORMAT_VERSION):
        newer = type(version) is int and version > FORMAT_VERSION
        raise InputError("it was written by a newer cpsolve" if newer else "its version is damaged", line=1)
    kinds: dict[str, type] = {"graphs": str, "restrictions": dict, "image": list}
    kinds |= {"problem": str, "proof": bool} if version == FORMAT_VERSION else {"unit": int, "steps": int}
    for name in ("value", "bound"):
        if version == 1 or type(header.get(name)) not in (int, float) or not abs(header[name]) < 2**63:
            kinds[name] = int
    for name, kind in kinds.items():
        if type(header.get(name)) is not kind or (kind is int and not 0 <= header[name] < 2**31):
            raise InputError(f"its field {name!r} is missing or damaged", line=1)
    if not all(type(place) is int and -1 <= place < 2**31 for place in header["image"]):
        raise InputError("its field 'image' is damaged", line=1)
    if version == FORMAT_VERSION and header["problem"] not in (Problem.OSI, Problem.OISI, Problem.MCOIS):
        raise InputError("its field 'problem' is damaged", line=1)
    if version < FORMAT_VERSION and header["steps"] > MOST_WORDS:
        raise InputError(f"its steps are longer than the limit of {MOST_WORDS:,} numbers", line=1)
    return header


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK), b"")


def _inflated(stream: IO[bytes], most: int, subject: str) -> Iterator[bytes]:
    """The rest of the stream, unpacked piece by piece. It stops once it has given more than `most` bytes."""
    inflater, read, given, data = zlib.decompressobj(), 0, 0, b""
    while not inflater.eof and given <= most:
        packed = inflater.unconsumed_tail or stream.read(CHUNK)
        read += 0 if inflater.unconsumed_tail else len(packed)
        try:
            data = inflater.decompress(packed, CHUNK)
        except zlib.error as error:
            raise InputError(f"{subject} damaged: {error}") from None
        if not (packed or data or inflater.eof):
            raise InputError(f"{subject} cut short")
        if (given := given + len(data)) > max(size_limits.GZIP_ALLOWANCE, size_limits.MAX_GZIP_RATIO * read):
            raise InputError("it would unpack to more than the limit for a file of this size")
        yield data
    if inflater.eof and (inflater.unused_data or stream.read(1)):
        raise InputError(f"{subject} followed by other data")


def _steps(stream: IO[bytes], words: int) -> Any:
    data = bytearray()
    for chunk in _inflated(stream, words * _WORD.itemsize, "its steps are"):
        data += chunk
    if len(data) != words * _WORD.itemsize:
        raise InputError("its steps do not have the length that its first line gives")
    return np.frombuffer(data, _WORD)
