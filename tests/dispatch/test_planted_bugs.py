"""A fault in any one algorithm is caught by the cross-check, on an instance that CP-SAT does not settle."""

import io
import random
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import cpsolve
from cpsolve import OrderedGraph, permutation_graph
from cpsolve.checker.matches import check_image
from cpsolve.dispatch.stages import SHARED_CODE, STAGES, Role
from cpsolve.generate import generate_graph as graph
from cpsolve.runtime.fit import Fit
from tests.dispatch.test_stages import pair, questions


def with_part(problem, host, size, **restrictions):
    """The pattern is an induced subgraph from the host's last half, so the answer is "yes"."""
    places = sorted(random.Random(0).sample(range(len(host) // 2, len(host)), size))
    return problem, host, host.subgraph([host.vertices[v] for v in places]), restrictions


def with_stretch(problem, host, size):
    return problem, host, host.subgraph(range(len(host) - 2 * size, len(host) - size)), {}


def with_clique(n, size):
    clique = np.arange(0, n, n // size)[np.argwhere(np.triu(np.ones((size, size)), 1))]
    return (
        "osi",
        OrderedGraph(n, [*graph("random", n=n, p=0.3).edge_positions, *clique]),
        graph("random", n=size, p=1),
        {},
    )


def busy_log():
    rng = random.Random(0)
    rows = (f"{rng.randrange(300)},{rng.randrange(300)},{t}" for t in range(20_000))
    return cpsolve.read(io.StringIO("from,to,time\n" + "\n".join(rows)), "events")


QUESTIONS = {
    "shift": lambda: with_stretch("osi", graph("interval", n=20_000, reach=8), 100),
    "inclusion": lambda: ("mcois", *pair("threshold", n=400), {}),
    "nested": lambda: ("mcos", *pair("rna", n=1500, knots=0), {}),
    "pathwidth": lambda: ("mcos", *pair("pathwidth", n=150, width=4), {}),
    "vertex-cover": lambda: ("mcois", *pair("vertex-cover", n=300, size=3, shuffle=True), {}),
    "search:motif": lambda: ("osi", busy_log(), cpsolve.read("motif:a>b b>c c>a"), {"max_duration": 500}),
    "search:permutation": lambda: ("oisi", graph("permutation", n=20_000), permutation_graph("2413"), {}),
    "search:values": lambda: ("oisi", graph("permutation", n=20_000), permutation_graph("25314"), {}),
    "search:bitsets": lambda: with_part("oisi", graph("random", n=700, p=0.3), 50),
    "search:lists": lambda: with_stretch("oisi", graph("pathwidth", n=30_000, width=5), 60),
    "search:cliques": lambda: with_clique(1000, 40),
    "search:parts": lambda: ("osi", graph("rna", n=30_000, knots=0), cpsolve.read("((.))((.))(())" * 6), {}),
    "search:monotone": lambda: ("mcois", permutation_graph(range(400)), graph("permutation", n=10), {}),
    "search:whole": lambda: with_part("mcois", graph("random", n=150, p=0.5), 30),
    "search:subsets": lambda: ("mcois", graph("random", n=150, p=0.5), graph("random", n=30, p=1), {}),
    "search:windows": lambda: ("mcois", graph("random", n=200), graph("random", 1, n=30), {"max_span": 15}),
    "search:rotations": lambda: ("mcois", *pair("random", n=20), {"cyclic": True}),
    "search:knots": lambda: ("mcos", graph("rna", n=600, knots=2), graph("rna", 1, n=600, knots=0), {}),
    "search:missing": lambda: ("mcos", graph("random", n=40, p=0.2), graph("random", 1, n=10, p=0.5), {}),
    "search:annealing": lambda: ("mcos", *pair("random", n=20, p=0.3), {}),
    "search:split": lambda: ("mcois", graph("random", n=40, p=0.05), graph("random", 1, n=30), {}),
    "search:band": lambda: ("mcois", *cpsolve.generate.generate_pair("versions", n=40, dropped=4, moved=8), {}),
    "search:lagrangian": lambda: ("mcos", *pair("pathwidth", n=60, width=5), {}),
    "search:tabu": lambda: ("mcois", *pair("random", n=32), {}),
    "search:dolls": lambda: ("mcois", *pair("random", n=36), {}),
    "search:small": lambda: ("mcois", *pair("random", n=12), {}),  # it takes nothing beyond CP-SAT
}  # fmt: skip


def test_every_algorithm_has_a_question():
    assert QUESTIONS.keys() == {name for name, stage in STAGES.items() if stage.family != "model"}


def plant_bug(monkeypatch, name, best):
    """Wherever the stage runs, it says "no", or calls a match optimal that lacks part of the best one."""
    real = STAGES[name].assessor

    def lose(run):
        if not run.instance.problem.embedding:
            image = np.array([best.get(u, -1) for u in range(len(run.instance.pattern))])
            for u in np.flatnonzero(image >= 0):
                whole, image[u] = check_image(run.instance, image), -1
                if (value := check_image(run.instance, image)) < whole:
                    run.offer(image, value)
                    break
        run.exhausted()

    stage = replace(STAGES[name], import_assess=lambda: lambda instance: Fit(real(instance).reason, lose))
    monkeypatch.setitem(STAGES, name, stage)


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_planted_bug_is_caught(name, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    problem, host, pattern, restrictions = QUESTIONS[name]()
    truth = cpsolve.solve(problem, host, pattern, **restrictions)
    assert truth.status in ("yes", "optimal")
    plant_bug(monkeypatch, name, {pattern.position(u): host.position(v) for u, v in truth.mapping.items()})
    if name != "search:small":  # so that no machine is fast enough for CP-SAT to be the one that catches it
        monkeypatch.setitem(STAGES, "cpsat", replace(STAGES["cpsat"], problems=()))
    with pytest.raises(cpsolve.Disagreement) as caught:
        cpsolve.solve(problem, host, pattern, name, cross_check=True, check_time_limit=10, **restrictions)
    first, second = caught.value.results
    assert (first.method, first.proved) == (name, True)
    assert second.status == "yes" or truth.value >= second.value > first.value


def modules_run_by(name, monkeypatch):
    """The modules whose functions and kernels run when this stage is forced on small questions."""
    files, real = set(), STAGES[name].assessor

    def traced(fit, run):
        sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
        try:
            fit.run(run)
        finally:
            sys.setprofile(None)

    with monkeypatch.context() as patch:
        assess = lambda instance: (fit := real(instance))._replace(run=lambda run: traced(fit, run))  # noqa: E731
        patch.setitem(STAGES, name, replace(STAGES[name], import_assess=lambda: assess))
        for problem in STAGES[name].problems:
            for host, pattern, restrictions in questions(str(problem), 80):
                with suppress(cpsolve.NotApplicable):
                    cpsolve.solve(problem, host, pattern, name, workers=1, **restrictions)
    loaded = {getattr(module, "__file__", None): path for path, module in list(sys.modules.items())}
    return {loaded[file] for file in files if file in loaded}


NO_SOLVING = (
    "specialized.kernels", "specialized.types", "specialized.graphs", "specialized.recognition",
    "cpsolve.search.embedding.choice",
    "cpsolve.search.kernels.first_matches", "cpsolve.search.kernels.realignment", "cpsolve.search.kernels.clashes",
    "cpsolve.search.kernels.tasks",
)  # fmt: skip


@pytest.mark.filterwarnings("ignore::cpsolve.InputWarning")
@pytest.mark.slow
def test_stages_that_run_the_same_code_are_recorded_as_sharing_it(monkeypatch):
    proving = [name for name, stage in STAGES.items() if stage.role is not Role.MATCH and stage.family != "model"]
    solving = {
        name: {one for one in modules_run_by(name, monkeypatch) if one.startswith(("specialized.", "cpsolve.search."))}
        for name in proving
    }
    shared = {
        (a, b): sorted(one for one in solving[a] & solving[b] if not one.startswith(NO_SOLVING))
        for a in proving
        for b in proving
        if a < b
    }
    assert "specialized.nested" in shared["nested", "search:knots"]
    assert {names: code for names, code in shared.items() if code and not STAGES[names[0]].shares_code(names[1])} == {}
    assert set().union(*SHARED_CODE.values()) <= STAGES.keys()
