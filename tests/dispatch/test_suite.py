"""The known answers of the benchmark suite."""

import pytest

import cpsolve

GENERAL = """osi-150 osi-300 osi-500 osi-planted-400 oisi-150 oisi-300 oisi-400 oisi-planted-400 spider-100 spider-200
mcois-12 mcois-30 mcois-40 mcois-50 mcois-sparse-40 mcos-12 mcos-20 protein-72 protein-122 protein-142 protein-170
protein-231 protein-unrelated-91 protein-unrelated-142"""
SPECIALIZED = {
    "shift": "interval-2k interval-100k",
    "inclusion": "threshold-40 threshold-2k chain-2k cochain-2k",
    "pathwidth": "band-mcois-200 band-mcos-200",
    "vertex-cover": "cover3-mcois-500 cover3-mcos-500 cover4-mcos-100",
}


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, method) for method, names in {"search": GENERAL, **SPECIALIZED}.items() for name in names.split()],
)
def test_auto_picks_the_method_and_proves_the_known_answer(suite_case, name, method):
    problem, host, pattern, answer = suite_case(name)
    result = cpsolve.solve(problem, host, pattern, workers=1)
    assert (result.method, result.proved) == (method, True)
    if answer in ("yes", "no"):
        assert result.status == answer
    else:
        assert int(answer.split("..")[0]) <= result.value <= int(answer.split("..")[-1])
