"""The command that lists and counts embeddings."""

import json
from pathlib import Path
from typing import Any

import click

import cpsolve
from cpsolve.cli.answers import mapping_text, participants_text
from cpsolve.cli.help import QUESTION, command, option
from cpsolve.cli.inputs import as_json, load_pair, readings, reads_pair
from cpsolve.cli.parameters import (
    host_argument,
    long_solve_options,
    pattern_argument,
    time_limit_option,
    workers_option,
)
from cpsolve.cli.terminal import Exit, live_status, note, show_json
from cpsolve.errors import InputError, LimitReached
from cpsolve.formats.text.reading import counted
from cpsolve.loading import loading
from cpsolve.output import check_folder_of, refuse_overwriting
from cpsolve.result import Interrupted, json_name


@reads_pair
@command('examples/rna/knotted.dbn "0-2 1-3" --count', 'examples/events/payments.csv "a>b b>c c>a" --max-duration 1h')
@host_argument
@pattern_argument
@option(QUESTION, "--induced", is_flag=True, help="Non-edges must be kept too.")
@click.option("--count", is_flag=True, help="Print only their number.")
@click.option("--limit", type=int, help="Stop after this many.")
@click.option("--per", metavar="LETTER", help="Only the first occurrence for each participant that the letter can be.")
@click.option("--out", "-o", metavar="FILE", help="Write the matched rows of a log: .csv, .tsv, .parquet, or -.")
@time_limit_option
@as_json
@workers_option
@long_solve_options
def find(host: str, pattern: str, count: bool, as_json: bool, out: str | None, **options: Any) -> Exit:
    """List or count all embeddings of the pattern, or occurrences of the motif."""
    if out and (count or as_json):
        raise InputError("--out writes a table, so it goes with neither --count nor --json")
    long_solve = {name: options[name] for name in ("checkpoint", "scheduler") if options[name] is not None}
    if long_solve and not count:
        raise InputError(f"--{min(long_solve)} needs --count; a listing is not split into parts")
    refuse_overwriting([out], (host, pattern))
    question = load_pair(host, pattern, options)
    extent = {name: options[name] for name in ("per", "limit", "time_limit")}
    if out:
        return _write(out, **question, **extent)
    question |= extent | {"induced": options["induced"]}
    return (
        _count(question | long_solve | {"workers": options["workers"]}, as_json) if count else _list(question, as_json)
    )


def _write(
    out: str, host: Any, pattern: Any, per: str | None, limit: int | None, time_limit: float | None, **rest: Any
) -> Exit:
    with loading():
        from cpsolve.calls.occurrences import table_of_occurrences
        from cpsolve.formats.tables.matched_rows import check_table_name, write_rows
    check_table_name(out)
    check_folder_of(Path(out))
    table, cut_short = table_of_occurrences(host, pattern, per, limit, time_limit, out.endswith(".parquet"), rest)
    write_rows(table, out)
    written = counted(len(table) // len(pattern), "occurrences")
    if cut_short is None:
        note(written)
        return Exit.PROVED
    note(f"{str(cut_short) or 'interrupted'}; the table has the {written} found until then")
    return Exit.LIMIT if isinstance(cut_short, LimitReached) else Exit.INTERRUPTED


def _count(question: dict[str, Any], as_json: bool) -> Exit:
    try:
        with live_status() as progress:
            total = cpsolve.count(**question, progress=progress)
        code = Exit.PROVED if total.complete or total == question["limit"] else Exit.LIMIT
    except Interrupted as interruption:
        total, code = interruption.result, Exit.INTERRUPTED
    if as_json:
        show_json({"count": int(total), "complete": total.complete} | readings(question))
    else:
        print(total)
    return code


def _list(question: dict[str, Any], as_json: bool) -> Exit:
    """Embeddings are printed as they are found, in JSON too."""
    found, code, mappings = 0, Exit.PROVED, cpsolve.embeddings(**question)
    print('{"embeddings": [' * as_json, end="")
    try:
        for mapping in mappings:
            participants = mapping.participants if isinstance(mapping, cpsolve.Occurrence) else None
            if as_json:
                print("," * bool(found), end="")
                entry = {str(u): json_name(v) for u, v in mapping.items()}
                show_json(entry | {"participants": participants} if participants else entry)
            else:
                print(mapping_text(mapping) + (f"  {participants_text(participants)}" if participants else ""))
            found += 1
    except LimitReached as cut:
        note(str(cut))
        code = Exit.LIMIT
    except KeyboardInterrupt:
        code = Exit.INTERRUPTED
    complete = code is Exit.PROVED and found != question["limit"]
    if as_json:
        print("], " + json.dumps({"count": found, "complete": complete} | readings(question)).removeprefix("{"))
    elif complete and not found:
        note("there is no embedding")
    return code
