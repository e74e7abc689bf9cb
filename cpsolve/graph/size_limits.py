"""Limits on input size. They are checked before the memory is taken; docs/limits.md lists them."""

from cpsolve.errors import InputError

MAX_VERTICES = 50_000_000
MAX_EDGES = 100_000_000
MAX_MOTIF_EVENTS = 100
MAX_FIELDS = 10_000  # of JSON records
MAX_CELLS = 100_000_000  # of a sheet, with the empty ones before the last in each row
MAX_FILE_BYTES = 2 << 30
MAX_GZIP_RATIO = 200  # real graph files shrink 3 to 20 times
GZIP_ALLOWANCE = 128 << 20  # below this unpacked size any ratio is fine


def check_size(vertices: int = 0, edges: int = 0, *, line: int | None = None, advice: str = "") -> None:
    for count, limit, what in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(f"{count:,} {what} are more than the limit of {limit:,}{advice}", line=line)
