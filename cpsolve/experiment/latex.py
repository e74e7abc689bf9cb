"""A table as LaTeX that needs no package, for `\\input` in a paper."""

import re
import unicodedata
from collections.abc import Sequence

from cpsolve.output import printable

_TEXT_COLUMNS = ("group", "problem", "method", "other")
_SPELLINGS = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    # After the end of a row, these two would be read as part of that command.
    "[": "{[}",
    "*": "{*}",
}
_GREEK = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi
psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"""


def latex_table(rows: Sequence[Sequence[object]], notes: Sequence[str]) -> str:
    """The first row has the titles. An empty column is left out, and each note follows as a paragraph."""
    rows = list(zip(*(column for column in zip(*rows, strict=True) if any(column[1:])), strict=True))
    header, *body = (" & ".join(map(_cell, row)) + r" \\" for row in rows)
    columns = "".join("l" if title in _TEXT_COLUMNS else "r" for title in rows[0])
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return "\n".join([*lines, *(rf"\par{{\footnotesize {_escaped(note)}\par}}" for note in notes)]) + "\n"


def _cell(value: object) -> str:
    if value is None:
        return "--"
    speed_up = re.fullmatch(r"([0-9,]+\.[0-9]+)x", str(value))
    return rf"{speed_up[1]}$\times$" if speed_up else _escaped(value)


def _escaped(value: object) -> str:
    return "".join(map(_character, printable(value)))


def _character(character: str) -> str:
    """pdfLaTeX reads accented Latin letters, but Greek ones only as commands."""
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        name = (greek[2].lower() if greek[1] == "SMALL" else greek[2].title()).replace("amda", "ambda")
        if name in _GREEK.split():
            return f"$\\{name}$"
    return _SPELLINGS.get(character, character)
