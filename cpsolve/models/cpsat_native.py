"""The CpModel that a user gets. Its constraints hold only indices, so a variable of another model would pass."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper


class WatchedModel(cp_model.CpModel):
    """Notes whether any of its methods has been given a variable of another model."""

    has_foreign = False

    def watch(self, given: Any) -> Any:
        """Returns what it was given, with an iterator turned into a list."""
        given = list(given) if isinstance(given, Iterator) else given
        if isinstance(given, cp_model.IntVar | cp_model.IntervalVar):
            self.has_foreign |= given.model_proto is not self.proto
        elif isinstance(given, cp_model.LinearExpr):
            self.watch(cp_model_helper.FlatFloatExpr(given).vars)
        elif isinstance(given, cp_model.BoundedLinearExpression):
            self.watch(given.vars)
        elif isinstance(given, Iterable) and not isinstance(given, str | Mapping):
            for part in (part for part in given if not isinstance(part, Iterator)):
                self.watch(part)
        return given


class _WatchedConstraint(cp_model.Constraint):
    def __init__(self, model: WatchedModel, index: int) -> None:
        super().__init__(model, index)
        self._model = model

    def only_enforce_if(self, *literals: Any) -> Any:
        super().only_enforce_if(*map(self._model.watch, literals))
        return self

    OnlyEnforceIf = only_enforce_if


def _watching(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def watched(model: WatchedModel, *arguments: Any, **keywords: Any) -> Any:
        made = method(model, *map(model.watch, arguments), **{name: model.watch(one) for name, one in keywords.items()})
        return _WatchedConstraint(model, made.index) if type(made) is cp_model.Constraint else made

    return watched


for _name in dir(cp_model.CpModel):
    if _name.startswith(("add", "new_", "minimize", "maximize")):
        setattr(WatchedModel, _name, _watching(getattr(cp_model.CpModel, _name)))
