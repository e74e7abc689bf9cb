"""The table of ordering tests, with the words that explain a violation of each."""

from collections.abc import Callable
from functools import partial

from specialized.recognition import bipartite, closure, matchings, triples
from specialized.recognition.words import CLASSES, inclusion_violation
from specialized.types import Graph

_MIN = "({0}, {1}) and ({2}, {3}) are edges but ({0}, {3}) is not".format
_MAX = "({0}, {1}) and ({2}, {3}) are edges but ({2}, {1}) is not".format


def _listed(sentence: str) -> Callable[..., str]:
    return lambda *names: sentence.format(", ".join(map(str, names)))


def _inclusion(*names: object) -> str:
    if len(names) == 2:
        return "{} and {} fall on one side, where they are wrongly joined or apart".format(*names)
    return "{}-{} is an edge, but the neighbourhoods stop growing at {}".format(*names)


def _not_nested(*names: object) -> str:
    return ("{0} is joined to both {1} and {2}" if len(names) == 3 else "{0}-{2} crosses {1}-{3}").format(*names)


# name: (defined for digraphs too, test, explanation)
TESTS: dict[str, tuple[bool, Callable[[Graph], closure.Violation], Callable[..., str]]] = {
    "interval": (False, triples.interval, "{0}-{2} is an edge but {1}-{2} is not".format),
    "interval-bigraph": (False, bipartite.interval_bigraph, _listed("no split into two sides suits {}")),
    "perfect-elimination": (
        False,
        triples.perfect_elimination,
        "{0}-{1} and {0}-{2} are edges but {1}-{2} is not".format,
    ),
    "comparability": (False, triples.comparability, "{0}-{1} and {1}-{2} are edges but {0}-{2} is not".format),
    "cocomparability": (False, triples.cocomparability, "{0}-{2} is an edge but neither {0}-{1} nor {1}-{2}".format),
    "weak": (False, bipartite.weak, _listed("no split into two sides suits {}")),
    "comparability-weak": (False, bipartite.comparability_weak, _listed("comparability or weakness fails at {}")),
    "min": (True, closure.min_ordering, _MIN),
    "max": (True, closure.max_ordering, _MAX),
    "min-closed": (True, closure.min_closed, _MIN),
    "max-closed": (True, closure.max_closed, _MAX),
    "matching": (True, matchings.matching, _not_nested),
    "nested": (True, matchings.nested, _not_nested),
    **{name: (False, partial(inclusion_violation, graph_class=name), _inclusion) for name in CLASSES},
}
