"""CP-SAT's parameters. Its default portfolio is poor with few workers, so each problem names its own."""

from collections.abc import Mapping

from cpsolve.problem import Problem
from cpsolve.runtime.run import Run

_TINY = 100  # match variables, up to which more threads only cost time
_STRATEGIES: dict[str, dict[str, object]] = {
    "in_order": {"search_branching": "FIXED_SEARCH", "linearization_level": 0, "use_sat_inprocessing": False},
    "learning": {"linearization_level": 0},
    "whole_lp": {"linearization_level": 2, "add_lp_constraints_lazily": False, "cut_level": 0},
    "by_cores": {"linearization_level": 0, "optimize_with_core": True},
}
# A user who sets one of these chooses the portfolio, or leaves it to CP-SAT.
_PORTFOLIO = {"num_workers", "num_search_workers", "num_full_subsolvers", "subsolvers", "subsolver_params"}


def solver_settings(run: Run, variables: int, extended: bool, budget: float | None) -> str:
    """As protobuf text. Our own constraints gain nothing from presolve, but those that users add may."""
    given = run.solver_parameters

    def text(settings: Mapping[str, object]) -> str:
        """A user's parameter takes the place of ours, in every strategy too."""
        return " ".join(f"{name}: {value}" for name, value in settings.items() if name not in given)

    common = {
        "random_seed": run.seed,
        "catch_sigint_signal": False,  # or CP-SAT swallows Ctrl-C and drops Python's handler
        "cp_model_presolve": extended,
        "cp_model_probing_level": 0,
        "symmetry_level": 0,
        "log_to_stdout": False,
    }
    settings, strategies = [*given.values(), text(common)], _strategies(run)
    if budget is not None:  # a turn among other stages, which has one core
        settings.append(f"max_deterministic_time: {budget}")
    if _PORTFOLIO.intersection(given):
        return " ".join([*settings, "" if "num_search_workers" in given else text({"num_workers": run.workers})])
    if run.workers == 1 or budget is not None or variables <= _TINY:
        return " ".join([*settings, "num_workers: 1", text(_STRATEGIES[strategies[0]])])
    # When maximising, one further thread improves matches by local search.
    settings.append(f"num_workers: {run.workers + (not run.instance.problem.embedding)}")
    settings += [f'subsolver_params {{ name: "{name}" {text(_STRATEGIES[name])} }}' for name in strategies]
    strategies = [*strategies, "quick_restart_no_lp", "default_lp", "pseudo_costs", "reduced_costs"][: run.workers]
    settings += [f'subsolvers: "{name}"' for name in strategies]
    return " ".join([*settings, f"num_full_subsolvers: {len(strategies)}"])


def _strategies(run: Run) -> list[str]:
    """The search strategies for this problem, the best first."""
    instance = run.instance
    if instance.problem.embedding:
        sparse = instance.problem is Problem.OSI and len(instance.pattern.edges) <= 2 * len(instance.pattern)
        return ["learning", "in_order"] if sparse else ["in_order", "learning"]
    if instance.problem is Problem.MCOS:
        return ["whole_lp", "by_cores"]
    # The search by cores finds no match before the optimum, which a decision does not need.
    return ["by_cores", "learning"] if instance.k is None else ["learning", "by_cores"]
