"""The files that an experiment leaves: CSV tables, a LaTeX table, plots and a self-contained HTML page."""

import base64
import csv
import io
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import numpy as np

from cpsolve.experiment import charts
from cpsolve.experiment.findings import ANSWERED, Findings, confirmed_share, help_notes, summary_table
from cpsolve.experiment.latex import latex_table
from cpsolve.experiment.report_files import ReportFiles, file_names
from cpsolve.experiment.similarities import Neighbour, Similarities, neighbour_table
from cpsolve.formats.text.names import spreadsheet_safe
from cpsolve.formats.text.reading import counted
from cpsolve.jobs.store import Record
from cpsolve.output import printable, write_text
from cpsolve.plot.saving import house_style, save
from specialized.types import Array

_COLUMNS = (
    "group", "instance", "problem", "k", "method", "status", "value", "bound", "similarity", "seconds", "peak_mb",
    "time_limit", "host_vertices", "host_edges", "pattern_vertices", "pattern_edges", "answered_by", "reason",
    "disagrees", "proved_by", "checked_by", "check", "nodes", "cpu_seconds", "variables", "helped_by", "help_seconds",
    "host_family", "host_seed", "pattern_family", "pattern_seed",
)  # fmt: skip
_MOST_LISTED = 100
_TIMING = "A run without a proof counts as its time limit. Compiling is not timed."
_MEMORY = "Runs shared their processes, so peak memory includes the libraries that other methods had loaded."
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .8rem; text-align: left; border-bottom: 1px solid #e2e4e7 }
img { zoom: 0.7; max-width: 100%; vertical-align: top; margin: .5rem 0 }
pre { background: #f5f6f7; padding: .8rem; overflow-x: auto }
.bad { background: #fdecea; border-left: 4px solid #c93a2f; padding: .1rem 1rem }
"""


def write_reports(findings: Findings, doubts: Sequence[str] = ()) -> None:
    """`doubts` are the warnings from reading the experiment's files."""
    files = ReportFiles(findings.folder)
    tables = {"results": _results_table(findings.rows)}
    matrices = findings.similarities()
    for entry, name in zip(matrices, file_names(entry.name for entry in matrices), strict=True):
        ending = "" if len(matrices) == 1 else f"-{name}"
        tables |= {kind + ending: table for kind, table in _matrix_tables(entry).items()}
    for name, table in tables.items():
        with files.writing(f"{name}.csv") as path:
            _write_csv(path, table)
    with files.writing("summary.tex") as path:
        write_text(path, latex_table(summary_table(findings), _notes(findings)))
    with house_style():
        titles, figures = zip(*charts.figures(findings, matrices), strict=True)
    plots = []
    for name, figure in zip(file_names(titles), figures, strict=True):
        with files.writing(f"plots/{name}.png") as path:
            save(figure, path, dpi=130)
        plots.append(path)
        figure.set_layout_engine(None)  # it keeps its layout, which takes half of the time to find
        with files.writing(f"plots/{name}.pdf") as path:
            save(figure, path)
    with files.writing("report.html") as path:
        write_text(path, _page(findings, matrices, plots, doubts))
    files.remove_outdated()


def _results_table(rows: list[Record]) -> list[Sequence[object]]:
    settings = [
        row["parameters"] | {f"pattern_{name}": value for name, value in row.get("pattern_parameters", {}).items()}
        for row in rows
    ]
    names = list(dict.fromkeys(name for own in settings for name in own))
    header = [*_COLUMNS, *(f"parameter_{name}" if name in _COLUMNS else name for name in names)]
    return [header, *([*map(row.get, _COLUMNS), *map(own.get, names)] for row, own in zip(rows, settings, strict=True))]


def _matrix_tables(table: Similarities) -> dict[str, list[Sequence[object]]]:
    """The marks have a file of their own, so that the similarities stay numbers."""

    def square(cells: Array) -> list[Sequence[object]]:
        lines = np.where(np.isnan(table.matrix), np.array(None), cells).tolist()
        return [["", *table.items], *([item, *line] for item, line in zip(table.items, lines, strict=True))]

    neighbours = [entry._replace(similarity=round(entry.similarity, 4)) for entry in table.neighbours]
    return {
        "similarity": square(np.vectorize(round)(table.matrix.astype(object), 4)),
        "proved": square(~table.unproved),
        "nearest": [Neighbour._fields, *neighbours],
    }


def _write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    out = io.StringIO()
    csv.writer(out).writerows(
        [spreadsheet_safe(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    write_text(path, out.getvalue())


def _text(value: object) -> str:
    return "" if value is None else escape(printable(value))


def _table(rows: Sequence[Sequence[object]]) -> str:
    tags = ["th", *["td"] * (len(rows) - 1)]
    lines = ("".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in row) for tag, row in zip(tags, rows, strict=True))
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _page(findings: Findings, matrices: list[Similarities], plots: list[Path], doubts: Sequence[str]) -> str:
    title = _text(findings.config.settings.title or Path(findings.config.name).stem)
    parts = [f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>']
    parts.append(f"<h1>{title}</h1>")
    if findings.disagreements:
        items = "".join(f"<li>{_text(message)}</li>" for message in findings.disagreements[:_MOST_LISTED])
        parts.append(f'<div class="bad"><h2>Disagreements: {len(findings.disagreements)}</h2><ul>{items}</ul></div>')
    else:
        parts.append(f"<p>{counted(len(findings.rows), 'runs')}. No answer contradicts another.</p>")
    if doubts:
        items = "".join(f"<li>{_text(message)}</li>" for message in doubts[:_MOST_LISTED])
        parts.append(f"<h2>Warnings from reading: {len(doubts)}</h2><ul>{items}</ul>")
    if share := confirmed_share(findings):
        parts.append(f"<p>{_text(share)}</p>")
    parts += ["<h2>Summary</h2>", _table(summary_table(findings))]
    parts += [f"<p>{_text(note)}</p>" for note in _notes(findings)]
    for table in matrices:
        parts += [f"<h2>Nearest: {_text(table.name)}</h2>", _table(neighbour_table(table))]
    parts.append("<h2>Plots</h2>")
    for path in plots:
        parts.append(
            f'<img alt="{_text(path.stem)}" src="data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}">'
        )
    if failed := [row for row in findings.rows if row["status"] not in (*ANSWERED, "not-applicable")]:
        names = ("group", "instance", "problem", "method", "status", "reason")
        parts += ["<h2>Failed runs</h2>", _table([names, *([*map(row.get, names)] for row in failed[:_MOST_LISTED])])]
    parts.append("<h2>Machines</h2>")
    for name in dict.fromkeys(row["machine"] for row in findings.rows):
        if name and re.fullmatch(r"machines/\w+\.json", name) and (findings.folder / name).exists():
            parts.append(f"<pre>{escape((findings.folder / name).read_text())}</pre>")
    parts.append(f"<h2>Config</h2><pre>{escape(findings.config.text)}</pre></html>\n")
    return "\n".join(parts)


def _notes(findings: Findings) -> list[str]:
    return [_TIMING, *[_MEMORY] * (not findings.config.settings.isolate), *help_notes(findings)]
