"""The table of stages. A stage is one algorithm; to add one, write its `assess` function and a row here.

A row's function imports `assess` when the stage is first considered. `terms.py` says when each stage joins a
solve, and stages that join at the same time start in the order of this table.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property, partial

from cpsolve.dispatch import terms
from cpsolve.dispatch.terms import Terms
from cpsolve.errors import InputError, NotApplicable, unknown
from cpsolve.graph.instance import Instance
from cpsolve.graph.kinds import Kinds, require_kinds
from cpsolve.graph.restrictions import CYCLIC, EDGE_LABELS, MOTIFS, NON_EDGES, NOTHING, PLACES, SCORING, SPACING, SPANS
from cpsolve.loading import loading
from cpsolve.models.solver_parameters import Parameters, parameters_by_backend
from cpsolve.problem import COMMON_PROBLEMS, EMBEDDING_PROBLEMS, Problem
from cpsolve.runtime.fit import Assess, Fit


class Role(StrEnum):
    MATCH = "first match"  # it finds matches, and proves no more than the sizes do
    BOUND = "bound"  # it may settle the question, or leave a gap
    PROOF = "proof"  # it settles the question, given the time and the memory


@dataclass(frozen=True)
class Stage:
    name: str
    family: str  # polynomial, fpt, search or model
    role: Role
    problems: tuple[Problem, ...]
    takes: Kinds
    terms: Callable[[Instance], Terms]
    import_assess: Callable[[], Assess]

    @cached_property
    def assessor(self) -> Assess:
        """The stage's `assess`, imported on first use. Callers must have called `require_kind`."""
        with loading():
            return self.import_assess()

    def shares_code(self, other: str) -> bool:
        """Whether one fault could give both stages the same wrong bound."""
        return other == self.name or any({self.name, other} <= users for users in SHARED_CODE.values())

    def require_kind(self, instance: Instance) -> None:
        """Raises NotApplicable if this is not the kind of question that the stage answers."""
        if instance.problem not in self.problems:
            raise NotApplicable(f"it solves only {' and '.join(self.problems)}")
        require_kinds(instance, self.takes)

    def assess(self, instance: Instance) -> Fit:
        """How this stage would work on the instance. Raises NotApplicable with the cause."""
        self.require_kind(instance)
        return self.assessor(instance)


STAGES: dict[str, Stage] = {}
_ALL, _EMBEDDING, _COMMON = tuple(Problem), EMBEDDING_PROBLEMS, COMMON_PROBLEMS
_OSI, _OISI, _MCOS, _MCOIS = ((problem,) for problem in Problem)
_SPANNED, _LABELLED = PLACES | SPANS, PLACES | {EDGE_LABELS}
_BY_WALKERS: Kinds = _SPANNED | {EDGE_LABELS, NON_EDGES, SPACING}
_SCORED: Kinds = frozenset({SCORING})
_BY_MODELS = _BY_WALKERS | MOTIFS | _SCORED | {CYCLIC}


def _row(
    name: str,
    family: str,
    role: Role,
    problems: tuple[Problem, ...],
    takes: Kinds,
    its_terms: Callable[[Instance], Terms],
) -> Callable[[Callable[[], Assess]], Stage]:
    """A decorator that adds a stage to the table. The function that it decorates imports the stage's `assess`."""
    return lambda import_assess: STAGES.setdefault(
        name, Stage(name, family, role, problems, takes, its_terms, import_assess)
    )


@_row("shift", "polynomial", Role.PROOF, _OSI, _SPANNED | {SPACING}, terms.polynomial)
def _shift() -> Assess:
    from cpsolve.methods.shift import assess

    return assess


@_row("inclusion", "polynomial", Role.PROOF, _OISI + _MCOIS, NOTHING, terms.polynomial)
def _inclusion() -> Assess:
    from cpsolve.methods.inclusion import assess

    return assess


@_row("nested", "polynomial", Role.PROOF, _MCOS, PLACES, terms.nested)
def _nested() -> Assess:
    from cpsolve.methods.nested import assess

    return assess


@_row("search:small", "search", Role.PROOF, _ALL, _SPANNED, terms.small)
def _small() -> Assess:
    from cpsolve.search.small import assess

    return assess


@_row("pathwidth", "fpt", Role.PROOF, _ALL, PLACES | _SCORED, terms.fpt)
def _pathwidth() -> Assess:
    from cpsolve.methods.pathwidth import assess

    return assess


@_row("vertex-cover", "fpt", Role.PROOF, _ALL, PLACES, terms.fpt)
def _vertex_cover() -> Assess:
    from cpsolve.methods.vertex_cover import assess

    return assess


@_row("search:motif", "search", Role.PROOF, _EMBEDDING, _SPANNED | MOTIFS, terms.motif)
def _motif() -> Assess:
    from cpsolve.search.motifs.walkers import assess

    return assess


@_row("search:permutation", "search", Role.BOUND, _EMBEDDING, _SPANNED, terms.permutation)
def _permutation() -> Assess:
    from cpsolve.search.permutations.questions import assess_pattern

    return assess_pattern


@_row("search:values", "search", Role.PROOF, _OISI, _SPANNED | {SPACING}, terms.by_values)
def _values() -> Assess:
    from cpsolve.search.embedding.by_values import assess

    return assess


@_row("search:bitsets", "search", Role.PROOF, _EMBEDDING, _BY_WALKERS, terms.by_bitsets)
def _bitsets() -> Assess:
    from cpsolve.search.embedding.by_bitsets import assess

    return assess


@_row("search:lists", "search", Role.PROOF, _EMBEDDING, _BY_WALKERS, terms.by_lists)
def _lists() -> Assess:
    from cpsolve.search.embedding.by_lists import assess

    return assess


@_row("search:cliques", "search", Role.BOUND, _EMBEDDING, _SPANNED, terms.cliques)
def _cliques() -> Assess:
    from cpsolve.search.embedding.cliques import assess

    return assess


@_row("search:parts", "search", Role.BOUND, _EMBEDDING, _SPANNED, terms.parts)
def _parts() -> Assess:
    from cpsolve.search.decomposition.deciding import assess

    return assess


@_row("search:monotone", "search", Role.MATCH, _COMMON, NOTHING, terms.monotone)
def _monotone() -> Assess:
    from cpsolve.search.permutations.questions import assess_common_part

    return assess_common_part


@_row("search:whole", "search", Role.MATCH, _COMMON, _SPANNED | _LABELLED, terms.whole)
def _whole() -> Assess:
    from cpsolve.search.whole import assess

    return assess


@_row("search:subsets", "search", Role.PROOF, _MCOIS, _SPANNED | _LABELLED, terms.subsets)
def _subsets() -> Assess:
    from cpsolve.search.mcois.subsets import assess

    return assess


@_row("search:windows", "search", Role.PROOF, _COMMON, _SPANNED | _LABELLED | _SCORED, terms.windows)
def _windows() -> Assess:
    from cpsolve.search.windows import assess

    return assess


@_row("search:rotations", "search", Role.PROOF, _ALL, _BY_WALKERS | {CYCLIC}, terms.rotations)
def _rotations() -> Assess:
    from cpsolve.search.rotations import assess

    return assess


@_row("search:knots", "search", Role.BOUND, _MCOS, PLACES, terms.knots)
def _knots() -> Assess:
    from cpsolve.search.mcos.knots import assess

    return assess


@_row("search:missing", "search", Role.PROOF, _MCOS, _LABELLED, terms.missing)
def _missing() -> Assess:
    from cpsolve.search.mcos.missing import assess

    return assess


@_row("search:band", "search", Role.PROOF, _COMMON, _LABELLED, terms.band)
def _band() -> Assess:
    from cpsolve.search.band.driver import assess

    return assess


@_row("search:lagrangian", "search", Role.PROOF, _MCOS, _LABELLED | _SCORED, terms.lagrangian)
def _lagrangian() -> Assess:
    from cpsolve.search.mcos.branch_and_bound import assess

    return assess


@_row("search:tabu", "search", Role.MATCH, _MCOIS, _LABELLED, terms.tabu)
def _tabu() -> Assess:
    from cpsolve.search.mcois.tabu import assess

    return assess


@_row("search:dolls", "search", Role.PROOF, _MCOIS, _LABELLED | _SCORED, terms.dolls)
def _dolls() -> Assess:
    from cpsolve.search.mcois.dolls import assess

    return assess


@_row("search:annealing", "search", Role.MATCH, _COMMON, _LABELLED | _SCORED, terms.annealing)
def _annealing() -> Assess:
    from cpsolve.search.local.annealing import assess

    return assess


@_row("search:split", "search", Role.BOUND, _MCOIS, _LABELLED, terms.split)
def _split() -> Assess:
    from cpsolve.search.mcois.split import assess

    return assess


def _model(backend: str, alone: bool) -> Assess:
    from cpsolve.methods.models import assess

    return partial(assess, backend, alone)


_row("cpsat", "model", Role.PROOF, _ALL, _BY_MODELS, terms.cpsat)(partial(_model, "cpsat", alone=False))
_row("ilp", "model", Role.PROOF, _ALL, _BY_MODELS, terms.ilp)(partial(_model, "ilp", alone=False))
_row("cpsat:alone", "model", Role.PROOF, _ALL, _BY_MODELS, terms.alone)(partial(_model, "cpsat", alone=True))
_row("ilp:alone", "model", Role.PROOF, _ALL, _BY_MODELS, terms.alone)(partial(_model, "ilp", alone=True))

_WALKERS = {"search:motif", "search:values", "search:bitsets", "search:lists", "search:cliques", "search:missing"}
# These ask `search` smaller questions, and so may run any stage for those.
_ASK_FOR_EMBEDDINGS = {f"search:{name}" for name in ("permutation", "parts", "monotone", "whole", "subsets", "split")}
_ASK_ANYTHING = {"search:windows", "search:rotations"}
_ASKING = _ASK_FOR_EMBEDDINGS | _ASK_ANYTHING
# The modules that several stages rely on for a bound, each with those stages. Code that only proposes matches is not
# listed, since the checker tests every match.
SHARED_CODE = {
    "specialized.shift": {"shift", "search:lists", *_ASKING},
    "specialized.subsequence": {"inclusion", "search:dolls", *_ASK_ANYTHING},
    "specialized.nested": {"nested", "search:knots", *_ASK_ANYTHING},
    "cpsolve.search.small": {"search:small", *_ASKING},
    "cpsolve.search.embedding.walker": _WALKERS | _ASKING,
    "cpsolve.search.kernels.chains": {"search:band", "search:lagrangian", *_ASK_ANYTHING},
    "cpsolve.search.kernels.gapped_chains": {"search:dolls", "search:lagrangian", *_ASK_ANYTHING},
    "cpsolve.models.formulation": {"cpsat", "ilp", "cpsat:alone", "ilp:alone"},
}

# A method is one stage, or `search` for all of that family together. `compare` runs these by default.
METHODS = ("shift", "inclusion", "nested", "pathwidth", "vertex-cover", "search", "cpsat", "ilp")
NAMES = tuple(dict.fromkeys(("auto", *METHODS, *STAGES)))  # all that `method` accepts
CERTIFYING_STAGE = "search:lagrangian"  # the one that logs its proof as it solves
REFERENCE = "reference"  # `compare` takes this name too


def method_named(name: object) -> str:
    """The standard spelling."""
    if name in NAMES:
        return str(name)
    spelling = str(name).lower().replace("_", "-").replace("cp-sat", "cpsat")
    if f"search:{spelling}" in STAGES:
        raise InputError(f"unknown method {name!r}; did you mean 'search:{spelling}'?")
    if spelling not in NAMES:
        raise InputError(unknown("method", name, NAMES))
    return spelling


def family_of(method: str) -> str:
    return STAGES[method].family if method in STAGES else method


def backend_named(method: str) -> str | None:
    """The back end of a method that is a model, which is "cpsat" or "ilp". It is None for any other method."""
    return method.partition(":")[0] if family_of(method) == "model" else None


def parameters_of(method: str, solver: str | None, given: object) -> Parameters | None:
    """The checked parameters for one method's solver. Raises InputError if it has no such solver or parameters."""
    return parameters_by_backend([backend := backend_named(method)], solver, given).get(str(backend))
