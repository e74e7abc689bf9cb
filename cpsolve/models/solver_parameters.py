"""Checking the solver and the parameters that a user has chosen for a model.

A parameter must never turn a limit into a proof. CP-SAT always reports a true bound, so it may have its limits and
gaps. ILP solvers say "optimal" within a gap and "infeasible" beyond a cutoff, so those are refused.
"""

import re
from collections.abc import Collection, Mapping, MutableSequence
from numbers import Real
from typing import Any

import numpy as np

from cpsolve.errors import InputError, unknown
from cpsolve.loading import loading

Parameters = Mapping[str, Any]

# They change the question, take over Ctrl-C, or can end the process.
_REFUSED_FOR_CPSAT = re.compile("fix_variables_to_their_hinted_value|catch_sigint_signal|debug_.*|.*_proof")
# The names that HiGHS, SCIP, Gurobi and CBC give to gaps, cutoffs and limits, in lower case and without punctuation.
_ENDS_EARLY = re.compile(
    "gap|cutoff|^limits|^sec|objective(bound|target)|best(obj|bd)stop|(time|node|solution|iteration|work|mem)limit"
    "|max(nodes|leaves|stallnodes|improvingsols|solutions|iterations)"
)
# CBC takes any prefix of a name, and its other names include limits and actions, so only these are passed on.
_CBC_NAMES = """cuts heuristics preprocess presolve scaling perturbation threads strategy nodeStrategy costStrategy
strongBranching trustPseudoCosts depthMiniBab cutDepth cutLength passCuts passTreeCuts passPresolve passFeasibilityPump
cliqueCuts flowCoverCuts GMICuts gomoryCuts knapsackCuts liftAndProjectCuts mixedIntegerRoundingCuts probingCuts
reduceAndSplitCuts residualCapacityCuts twoMirCuts zeroHalfCuts combineSolutions feasibilityPump greedyHeuristic
roundingHeuristic proximitySearch DivingSome DivingCoefficient DivingFractional DivingGuided Dins Rens Rins dualPivot
primalPivot randomSeed randomCbcSeed"""
_CBC_COMPLAINT = re.compile(
    r"Possible options for [^;]*|is illegal for \w+ parameter|valid range is .*|No match for .*"
)


def is_cbc(solver: str | None) -> bool:
    return (solver or "cbc").lower() in ("cbc", "pulp_cbc_cmd")


def parameters_by_backend(backends: Collection[str | None], solver: str | None, given: Any) -> dict[str, Parameters]:
    """The checked parameters of each back end that is in use. With both, CP-SAT takes the names that it knows."""
    if solver is not None and not isinstance(solver, str):
        raise InputError(f"solver must be the name of an ILP solver, not {solver!r}")
    if solver is not None and "ilp" not in backends:
        raise InputError("solver names an ILP solver, so it needs method ilp or ilp:alone")
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise InputError(f"solver_parameters must be a dict of values by name, not {given!r:.60}")
    given = {name: value.item() if isinstance(value, np.generic) else value for name, value in given.items()}
    if given and not {"cpsat", "ilp"}.intersection(backends):
        raise InputError("solver_parameters are for a model, so they need method cpsat, cpsat:alone, ilp or ilp:alone")
    for_cpsat = {name: value for name, value in given.items() if _is_for_cpsat(name, backends, solver)}
    for_ilp = {name: value for name, value in given.items() if name not in for_cpsat}
    return {"cpsat": for_cpsat and _as_protobuf_text(for_cpsat), "ilp": for_ilp and _checked_for_ilp(solver, for_ilp)}


def cbc_options(parameters: Parameters) -> list[str]:
    words = {name: ("off", "on")[value] if isinstance(value, bool) else value for name, value in parameters.items()}
    return [word for name, value in words.items() for word in (f"-{name}", str(value))]


def _is_for_cpsat(name: str, backends: Collection[str | None], solver: str | None) -> bool:
    if "cpsat" not in backends or "ilp" not in backends:
        return "cpsat" in backends
    return name in _sat_parameters().DESCRIPTOR.fields_by_name or (solver is None and not _cbc_name(name))


def _sat_parameters() -> Any:
    with loading():
        from ortools.sat import sat_parameters_pb2
    return sat_parameters_pb2.SatParameters()


def _as_protobuf_text(parameters: Parameters) -> dict[str, str]:
    """Each of CP-SAT's parameters as the text that sets it."""
    with loading():
        from google.protobuf import json_format, text_format
    texts = {}
    for name, value in parameters.items():
        if name not in (fields := (message := _sat_parameters()).DESCRIPTOR.fields_by_name):
            raise InputError(unknown("CP-SAT parameter", name, fields, "see OR-Tools' sat_parameters.proto"))
        if _REFUSED_FOR_CPSAT.fullmatch(name):
            raise InputError(f"the CP-SAT parameter {name} cannot be set here; solve the `native` of build_model")
        if fields[name].enum_type and hasattr(value, "value"):  # such as cp_model.FIXED_SEARCH
            value = int(value.value)
        if isinstance(value, str | int | float) and isinstance(getattr(message, name), MutableSequence):
            value = [value]
        try:
            texts[name] = text_format.MessageToString(json_format.ParseDict({name: value}, message), as_one_line=True)
        except (json_format.ParseError, TypeError):
            choices = f"; choose from {', '.join(kind.values_by_name)}" if (kind := fields[name].enum_type) else ""
            choices += "; it is true or false" * isinstance(getattr(message, name), bool)
            raise InputError(f"the CP-SAT parameter {name} cannot be {value!r}{choices}") from None
    return texts


def _checked_for_ilp(solver: str | None, parameters: Parameters) -> Parameters:
    """A solver other than CBC checks the names and values itself, once it is started."""
    for name, value in parameters.items():
        if _ENDS_EARLY.search(re.sub("[^a-z]", "", name.lower())):
            raise InputError(f"the solver parameter {name} could make a limit pass for a proof; use time_limit")
        if not isinstance(value, str | Real):
            raise InputError(f"the solver parameter {name} must be a number, a truth value or text, not {value!r}")
    if not is_cbc(solver):
        return parameters
    with loading():
        import subprocess

        from cpsolve.models.pulp_import import import_pulp

        program = import_pulp().PULP_CBC_CMD.pulp_cbc_path
    for name, value in parameters.items():
        if not _cbc_name(name):
            raise InputError(unknown("CBC parameter", name, _CBC_NAMES.split()))
        words = cbc_options({name: value})
        if not re.fullmatch(r"-?[0-9]+|[A-Za-z][\w.]*", words[1]):
            raise InputError(f"the CBC parameter {name} cannot be {value!r}")
        # CBC reports a wrong value and goes on without it.
        trial = subprocess.run([program, *words, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, text=True)
        if complaint := _CBC_COMPLAINT.search(trial.stdout):
            raise InputError(f"the CBC parameter {name} cannot be {value!r}; CBC says: {complaint[0]}")
    return parameters


def _cbc_name(name: str) -> bool:
    return name.lower() in _CBC_NAMES.lower().split()
