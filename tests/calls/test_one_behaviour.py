"""Every call treats keywords, limits and graphs alike."""

import inspect
import io
import itertools
import random
import subprocess
import sys
from dataclasses import fields

import networkx
import pytest

import cpsolve
import cpsolve.experiment
from cpsolve import InputError, LimitReached
from cpsolve.formats.options import ReadKeywords, ReadOptions
from cpsolve.generate import catalogue, generate_graph
from tests.test_docstrings import PUBLIC

CALLS = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
CALLS["cpsolve.OrderedGraph"] = cpsolve.OrderedGraph


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_keyword_names_the_call_and_the_nearest_one(name):
    call = CALLS[name]
    right = next(iter(inspect.signature(call).parameters))
    message = rf"^{call.__name__}\(\) got an unexpected keyword argument '{right}x'; did you mean '{right}'\?$"
    for kind in (InputError, TypeError):
        with pytest.raises(kind, match=message):
            call(**{f"{right}x": 1})


def test_the_typed_keywords_are_those_that_the_calls_take():
    assert ReadKeywords.__annotations__ == {entry.name: entry.type for entry in fields(ReadOptions)}
    functions = [*catalogue.FAMILIES.values(), *catalogue.PAIRS.values()]
    taken = {name for function in functions for name in inspect.signature(function).parameters} - {"rng"}
    assert catalogue.Parameters.__annotations__.keys() == taken


def test_mypy_refuses_a_wrong_keyword_in_every_call(file):
    lines = [f"{name}(misspelt=1)" for name in CALLS]
    program = file("program.py", "\n".join(["import cpsolve, cpsolve.experiment, cpsolve.generate", *lines]))
    report = subprocess.run([sys.executable, "-m", "mypy", program], capture_output=True, text=True, check=False).stdout
    assert report.count('Unexpected keyword argument "misspelt"') == len(lines)


def test_a_limit_keeps_the_best_match_of_a_decision():
    host, pattern = (generate_graph("random", seed, n=150) for seed in (1, 2))
    result = cpsolve.solve("mcois", host, pattern, k=20, time_limit=0.3)
    assert (result.status, len(result.mapping)) == ("unknown", result.value)
    assert result.value > 0


def test_a_limit_keeps_the_occurrences_that_were_found():
    rng = random.Random(0)
    rows = (f"{rng.randrange(30)},{rng.randrange(30)},{time}" for time in range(4000))
    log = cpsolve.read(io.StringIO("from,to,time\n" + "\n".join(rows)), "events")
    with pytest.raises(LimitReached) as cut:
        cpsolve.occurrences(log, "a>b b>c c>d", time_limit=0.2)
    table = cut.value.result
    assert len(table) > 0
    assert list(table["to"][::3]) == list(table["from"][1::3])


def test_a_limit_leaves_the_open_questions_of_a_batch_masked(cli):
    hard, pattern = generate_graph("random", n=600, p=0.7), generate_graph("random", n=40, p=0.8)
    with pytest.raises(LimitReached, match="1 of 2 questions open") as cut:
        cpsolve.contains([pattern, hard], [pattern], time_limit=0.5)
    assert cut.value.result.tolist() == [[True], [None]]
    done = cli("filter", "--avoid", "132", "--count", "--time-limit", 0, stdin="1 2 3\n")
    assert (done.exit_code, done.stdout) == (3, "at least 0\n")


def test_hard_hosts_of_a_batch_go_to_the_search():
    blocks = [5 * block + value for block in range(12) for value in range(4, -1, -1)]
    assert cpsolve.contains([blocks], [range(13), range(12)], time_limit=60).tolist() == [[False, True]]


def coloured(colours):
    graph = networkx.path_graph(len(colours))
    networkx.set_node_attributes(graph, dict(enumerate(colours)), "color")
    return graph


LABELLED = {"match_labels": True}
ANSWERS = {
    "solve": lambda a, b, **more: cpsolve.solve("mcos", a(), b(), **LABELLED, **more).value,
    "count": lambda a, b, **more: cpsolve.count(a(), b(), **LABELLED, **more),
    "embeddings": lambda a, b, **more: len(list(cpsolve.embeddings(a(), b(), **LABELLED, **more))),
    "compare": lambda a, b, **more: cpsolve.compare("mcos", a(), b(), methods=["search"], **LABELLED, **more)[0].value,
    "build_model": lambda a, b, **more: cpsolve.build_model("mcos", a(), b(), **LABELLED, **more).solve().value,
    "contains": lambda a, b, **more: cpsolve.contains([a()], [b()], False, **LABELLED, **more).sum(),
    "nearest": lambda a, b, **more: cpsolve.nearest(b(), {"one": a()}, **LABELLED, **more)[0].value,
    "align": lambda a, b, **more: cpsolve.align(cpsolve.solve("osi", a(), b(), **more), a(), b(), **more).pattern.count(
        "-"
    ),
    "classify": lambda a, b, **more: cpsolve.classify(b(), **more).edges,
    "find_ordering": lambda a, b, **more: cpsolve.find_ordering(b(), "pathwidth", **more).value,
}


@pytest.mark.parametrize("call", ANSWERS)
def test_every_call_takes_every_form_of_a_graph(call, file):
    def forms(colours):
        cpsolve.write(coloured(colours), path := file(f"{colours}.graphml", ""), label="color")
        typed = " ".join(["-".join(map(str, range(len(colours)))), *(f"{at}:{own}" for at, own in enumerate(colours))])
        return [lambda: path, lambda: io.StringIO(path.read_text()), lambda: typed, lambda: cpsolve.read(path)]

    for host, pattern in itertools.product(forms("RGB"), forms("GB")):
        assert ANSWERS[call](host, pattern) == 1
    assert ANSWERS[call](lambda: coloured("RGB"), lambda: coloured("GB"), label="color") == 1
    if call not in ("classify", "find_ordering"):
        assert ANSWERS[call](lambda: coloured("RGB"), lambda: "0-1 0:G 1:B", label="color") == 1


def test_labels_that_only_look_alike_are_warned_of():
    with pytest.warns(cpsolve.InputWarning, match="the label 7 is text in one graph"):
        cpsolve.count(cpsolve.OrderedGraph(1, labels=[7]), "0:7", match_labels=True)


def test_the_help_shows_the_question_first_and_reading_apart(cli):
    page, reading = cli("solve", "--help").stdout, cli("solve", "--help-reading").stdout
    assert page.index("--pin") < page.index("--method") < page.index("--help-reading")
    assert ("--cutoff" in page, "--cutoff" in reading, "--method" in reading) == (False, True, False)


@pytest.mark.parametrize(
    ("keyword", "advice"),
    [("timeout", "did you mean 'time_limit'"), ("circular", "did you mean 'cyclic'"), ("induced", "no such option")],
)
def test_only_a_likely_keyword_is_suggested(keyword, advice):
    with pytest.raises(InputError, match=advice):
        cpsolve.solve("osi", "0-1", "0-1", **{keyword: 1})


def test_an_open_file_that_was_read_before_is_not_called_empty():
    stream = io.StringIO("0 1\n")
    cpsolve.read(stream)
    with pytest.raises(InputError, match="already been read"):
        cpsolve.read(stream)
