"""The table of methods. To add one, write a module with `assess` and a row here."""

from dataclasses import dataclass

from cpsolve.errors import InputError, NotApplicable, unknown
from cpsolve.graph.instance import Instance
from cpsolve.loading import load
from cpsolve.methods.fit import Fit
from cpsolve.problem import Problem


@dataclass(frozen=True)
class Method:
    name: str
    family: str  # polynomial, fpt, search or model
    problems: tuple[Problem, ...]
    module: str
    function: str = "assess"

    def assess(self, instance: Instance) -> Fit:
        """How this method would solve the instance. Raises NotApplicable with the cause."""
        if instance.problem not in self.problems:
            raise NotApplicable(f"it solves only {' and '.join(self.problems)}")
        if (instance.match_edge_labels or instance.motif) and self.family in ("polynomial", "fpt"):
            raise NotApplicable(f"it cannot match {'motifs' if instance.motif else 'edge labels'}")
        assess = getattr(load(self.module), self.function)
        if instance.motif and self.family == "model":
            return load("cpsolve.methods.event_graph").assess_through_graph(instance, assess)
        return assess(instance)


_ALL = tuple(Problem)
METHODS = {
    method.name: method
    for method in (
        Method("shift", "polynomial", (Problem.OSI,), "cpsolve.methods.shift"),
        Method("inclusion", "polynomial", (Problem.OISI, Problem.MCOIS), "cpsolve.methods.inclusion"),
        Method("nested", "polynomial", (Problem.MCOS,), "cpsolve.methods.nested"),
        Method("pathwidth", "fpt", _ALL, "cpsolve.methods.pathwidth"),
        Method("vertex-cover", "fpt", _ALL, "cpsolve.methods.vertex_cover"),
        Method("search", "search", _ALL, "cpsolve.methods.search"),
        Method("cpsat", "model", _ALL, "cpsolve.methods.models", "assess_cpsat"),
        Method("ilp", "model", _ALL, "cpsolve.methods.models", "assess_ilp"),
    )
}


def method_named(name: object) -> Method:
    found = METHODS.get(str(name).lower().replace("_", "-").replace("cp-sat", "cpsat"))
    if found is None:
        raise InputError(unknown("method", name, ["auto", *METHODS]))
    return found
