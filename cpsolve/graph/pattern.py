"""A pattern together with the way in which it is to be matched."""

import re
from typing import NamedTuple

from cpsolve.graph.ordered_graph import OrderedGraph


class Pattern(NamedTuple):
    graph: OrderedGraph
    induced: bool
    doubtful_text: str | None = None  # as it was typed, if it could have been meant as a permutation


def is_dashed_permutation(text: str) -> bool:
    """Whether the text looks like a vincular pattern, such as 1-23."""
    digits = text.replace("-", "")
    return bool(re.fullmatch("(?=.*[0-9]{2})[0-9]+(-[0-9]+)+", text)) and "123456789".startswith(
        "".join(sorted(digits))
    )
