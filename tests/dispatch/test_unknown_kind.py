"""A kind of restriction that nothing knows is declined everywhere, and never passed over."""

import pytest

import cpsolve
from cpsolve import CheckFailed, NotApplicable
from cpsolve.checker import bounds, matches
from cpsolve.checker.cnf import Cnf
from cpsolve.dispatch import peers
from cpsolve.dispatch.certifying import solve_with_certificate
from cpsolve.dispatch.listing import checked_batches
from cpsolve.dispatch.references import REFERENCES
from cpsolve.dispatch.solving import dispatch
from cpsolve.dispatch.stages import STAGES
from cpsolve.graph.instance import make_instance
from cpsolve.graph.kinds import Uniform
from cpsolve.graph.restrictions import KINDS, Restrictions
from cpsolve.models.formulation import Formulation
from cpsolve.runtime.restrictions import pinned_image
from cpsolve.runtime.run import Run
from cpsolve.search import counting
from tests.oracle import PROBLEMS

EVEN = Uniform("even", "keep to even places", False)
HOST, PATTERN = cpsolve.read("0-1-2-3"), cpsolve.read("0-1")
LOG = cpsolve.read("examples/events/payments.csv")
declined = lambda: pytest.raises(NotApplicable, match="keep to even places")  # noqa: E731


def asked(problem, host=HOST, pattern=PATTERN):
    return make_instance(problem, host, pattern).having({EVEN: True})


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_method_declines_it(problem):
    for method in ("auto", "search", *(name for name, stage in STAGES.items() if problem in stage.problems)):
        with declined():
            dispatch(Run(asked(problem)), method)
    with declined():
        peers.require_plain_question(asked(problem))


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda reference: reference.title)
def test_every_reference_solver_declines_it(reference):
    for problem in reference.problems:
        with declined():
            reference.assess(asked(problem))


def test_every_way_of_counting_and_listing_declines_it():
    permutations = cpsolve.permutation_graph(range(400)), cpsolve.permutation_graph([0, 1])
    questions = [asked("osi", HOST, cpsolve.read("0-1-2")), asked("oisi", *permutations)]
    questions.append(asked("osi", LOG, cpsolve.read("motif:a>b")))
    assert not any(question.needs <= way.takes for way in counting.WAYS for question in questions)
    for question in questions:
        with pytest.raises(NotApplicable):
            counting.count(Run(question), print)
        with declined():
            list(checked_batches(Run(question), None))
    with declined():
        list(checked_batches(Run(questions[-1]), "a"))


def test_certificates_decline_it():
    for problem in PROBLEMS:
        with declined():
            solve_with_certificate(Run(asked(problem)), None)
    with declined():
        Cnf(asked("osi"))
    with declined():
        bounds.verify(cpsolve.solve("mcos", HOST, PATTERN, certificate=True).certificate, asked("mcos"))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_checker_and_the_formulation_raise(problem):
    question = asked(problem)
    image = pinned_image(question)
    image[:] = 0, 1
    with pytest.raises(CheckFailed, match="no test for even"):
        matches.check_image(question, image)
    with declined():
        Formulation(question, lambda: None)


def test_a_type_checker_knows_every_kind():
    assert Restrictions.__annotations__.keys() == KINDS.keys()
