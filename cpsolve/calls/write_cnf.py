"""Writing a question for a SAT solver."""

import os
from typing import Any, Unpack

import numpy as np

from cpsolve.calls.operands import QuestionKeywords, instance_of
from cpsolve.checker.cnf import Cnf, require_encodable
from cpsolve.errors import InputError
from cpsolve.keywords import checks_keywords
from cpsolve.output import replacing

FORMAT_VERSION = 1  # stored proofs refer to these variables and clauses
_AT_ONCE = 1 << 20


@checks_keywords
def write_cnf(
    problem: str,
    host: Any,
    pattern: Any,
    path: str | os.PathLike[str],
    k: float | None = None,
    **restrictions: Unpack[QuestionKeywords],
) -> None:
    """Write a question as DIMACS CNF, which is satisfiable exactly if the answer is "yes".

    It follows the definitions, with no filtering, and its comments say what the variables mean.

    Args:
        problem: "osi", "oisi" or "mcois"; see `solve`.
        host: The graph to search in; see `solve`.
        pattern: The graph to look for.
        path: The file, which is replaced whole or not at all.
        k: For mcois, the size that a match must reach.
        **restrictions: `match_labels`, `pins`, `candidates` and `spacing`, and the reading options of `solve`.

    Raises:
        InputError: A graph or an argument is wrong, or the file cannot be written.
        NotApplicable: The problem or a restriction has no encoding, or the formula would be too large.

    Examples:
        >>> import pathlib, tempfile
        >>> import cpsolve
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cpsolve.write_cnf("osi", "0-1 1-2", "0-1", path := pathlib.Path(folder, "question.cnf"))
        ...     print(path.read_text().splitlines()[3])
        c Variable 1 + 3*u + 1*v says that u goes to v (0 <= u < 2, 0 <= v < 3).
    """
    instance = instance_of(problem, host, pattern, k, restrictions)
    require_encodable(instance)
    if instance.goal is None:
        raise InputError("a CNF asks a question of yes or no, so mcois needs k (-k), the size that a match must reach")
    cnf = Cnf(instance)
    question = f"{instance.problem}" + ("" if instance.problem.embedding else f" with {cnf.pairs} pairs")
    kinds = ", ".join(sorted(kind.keyword for kind in instance.needs)) or "none"
    comments = [
        f"cpsolve CNF, version {FORMAT_VERSION}",
        f"It is satisfiable exactly if {question} has a match. Restrictions: {kinds}.",
        "Vertices are numbered from 0 by their place in the order: u and a in the pattern, v and w in the host.",
        *cnf.legend,
    ]
    clauses = sum(len(block) - np.count_nonzero(block) for block in cnf.blocks())
    with replacing(path) as temporary, temporary.open("w", newline="\n") as stream:
        stream.writelines([*(f"c {line}\n" for line in comments), f"p cnf {cnf.variables} {clauses}\n"])
        for block in cnf.blocks():
            for start in range(0, len(block), _AT_ONCE):
                words = [f"{literal} " if literal else "0\n" for literal in block[start : start + _AT_ONCE].tolist()]
                stream.write("".join(words))
