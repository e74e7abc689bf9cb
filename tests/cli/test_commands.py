import json
import os
import shutil
import sys
from pathlib import Path

import pytest

import cpsolve
import cpsolve.generate

ROOT = Path(__file__).parents[2]
BUNDLES = [ROOT / "examples/proteins" / name for name in ("bundle-a.pdb", "bundle-b.pdb")]


def test_solve_prints_a_short_answer(cli):
    outcome = cli("solve", "osi", "0-1 1-4 2-3 2-4 3-4", "0-1 1-3")
    assert outcome.exit_code == 0
    assert outcome.stdout.splitlines()[:2] == ["status     yes", "method     shift (host has an interval ordering)"]
    assert outcome.stdout.endswith("mapping    0->0 1->1 2->3 3->4\n")


def test_json_is_one_object_with_the_results_fields(cli):
    outcome = cli("solve", "mcos", "-", "0-1", "--json", "--order", "appearance", "--cross-check", stdin="b a\na c\n")
    result = json.loads(outcome.stdout)
    assert result.keys() == {*cpsolve.Result.__dataclass_fields__, "reading"} - {"certificate"}
    assert (result["status"], result["value"], result["checked_by"]) == ("optimal", 1, "cpsat")
    assert result["mapping"] in ({"0": "b", "1": "a"}, {"0": "a", "1": "c"})


def test_exit_codes(cli):
    assert cli("solve", "osi", "0-1", "0-1 1-2").exit_code == 0
    assert cli("solve", "mcos", *BUNDLES, "--time-limit", 0).exit_code == 3
    assert cli("solve", "mcos", "0-1").exit_code == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve osi missing.txt 0-1", "missing.txt: no such file"),
        ("solve osi . 0-1", ".: is a directory"),
        ("solve osi bad.dimacs 0-1", "bad.dimacs, line 2: a vertex must be a whole number"),
        ("solve iso 0-1 0-1", "unknown problem"),
        ("solve osi - -", "only one graph"),
        ("solve mcos 0-1 0-1 --method shift", "shift does not apply"),
        ("solve osi 0-1 0-1 --chain A", "--chain applies to the format of neither graph"),
        ("solve osi 0-1 0-1 --host-chain A", "chain does not apply to the typed format"),
        ("solve osi 0-1 0-1 --pin 0", "--pin takes"),
        ("solve osi 0-1 0-1 --pin 0=7", "'7' is not a vertex of the host"),
        ("solve osi 0-1 0-1 --plot a.jpg", "must end in .png"),
        ("solve osi 0-1 0-1 --plot no/a.png", "folder does not exist"),
        ("solve osi 0-1 0-1 --fasta a.fa", "one-letter labels"),
        ("convert 0>1 a.lad", "cannot hold a directed graph"),
        ("convert 0-1 a.pdb", "cannot be written"),
        ("generate random 5", "NAME=VALUE"),
        ("generate planted n=5 k=2", "--pattern-out"),
        ("replay nowhere", "not a saved disagreement"),
        ("matrix nowhere", "no such folder"),
    ],
)
def test_errors_are_one_line_and_exit_code_2(cli, file, words, message):
    file("bad.dimacs", "p edge 2 1\ne 1 x\n")
    outcome = cli(*words.split())
    assert (outcome.exit_code, outcome.stdout, outcome.stderr.count("\n")) == (2, "", 1)
    assert message in outcome.stderr


def test_options_reach_one_graph_or_both(cli):
    def value(*options):
        return json.loads(cli("solve", "mcos", BUNDLES[0], BUNDLES[0], "--json", *options).stdout)["value"]

    edges = [len(cpsolve.read(BUNDLES[0], cutoff=cutoff).edges) for cutoff in (6, 7.5, 9)]
    assert [value("--host-cutoff", 6), value("--pattern-cutoff", 9), value("--cutoff", 9)] == edges


def test_fasta_holds_the_two_aligned_sequences(cli):
    assert cli("solve", "mcos", *BUNDLES, "--fasta", "out.fa").exit_code == 0
    title, upper, _, lower = Path("out.fa").read_text().split()
    assert (title, len(upper)) == (">bundle-a.pdb", len(lower))
    assert lower.replace("-", "") == "".join(cpsolve.read(BUNDLES[1]).labels)


def test_find(cli):
    host = "0-1 0-2 0-3 1-2"
    assert sorted(cli("find", host, "0-1", "--pin", "0=0", "--max-span", 2).stdout.splitlines()) == [
        "0->0 1->1",
        "0->0 1->2",
    ]
    assert cli("find", host, "0-1", "--candidates", "1=2,3", "--count").stdout == "3\n"
    assert cli("find", host, "0-1 0-2", "--induced", "--count").stdout == "2\n"
    listed = json.loads(cli("find", host, "0-1", "--limit", 3, "--json").stdout)
    assert (len(listed["embeddings"]), listed["count"], listed["complete"]) == (3, 3, False)
    cut = cli("find", "0-1 300", "0-1 20", "--induced", "--count", "--time-limit", 0.05)
    assert (cut.exit_code, cut.stdout[:8]) == (3, "at least")


def test_compare_and_classify(cli):
    table = cli("compare", "osi", "0-1 1-2", "0-1").stdout.splitlines()
    assert table[0].split() == ["method", "status", "value", "bound", "time", "speed-up", "variables"]
    assert table[-2:] == ["skipped inclusion: it solves only oisi and mcois", "skipped nested: it solves only mcos"]
    assert len(json.loads(cli("compare", "osi", "0-1 1-2", "0-1", "--json").stdout)["results"]) == 6
    assert "0-2 is an edge but 1-2 is not" in cli("classify", "0-2").stdout
    assert json.loads(cli("classify", "0-2", "--json").stdout)["orderings"]["interval"]["witness"] == [0, 1, 2]


def test_generate_convert_and_model(cli):
    assert "permutation-spider" in cli("generate").stdout
    piped = cli("convert", "-", "g.gml", stdin=cli("generate", "chain", "n=9", "--seed", 4).stdout)
    assert piped.exit_code == 0
    assert cpsolve.read("g.gml") == cpsolve.generate.generate_graph("chain", 4, n=9)
    cli("generate", "planted", "n=12", "k=4", "-o", "h.lad", "--pattern-out", "p.g6")
    assert cli("solve", "oisi", "h.lad", "p.g6").stdout.startswith("status     yes")
    assert cli("model", "mcos", "h.lad", "p.g6", "m.lp").exit_code == 0
    assert "Maximize" in Path("m.lp").read_text()


def test_names_cannot_drive_the_terminal(cli, file):
    file("evil.json", json.dumps({"nodes": [{"id": "\x1b[2J[bold]x"}], "edges": []}))
    assert "\\x1b[2J[bold]x->" in cli("solve", "osi", "0-1", "evil.json").stdout


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_value_and_bound_show_live_on_a_terminal(spawn, tmp_path):
    for seed in (1, 2):
        cpsolve.write(cpsolve.generate.generate_graph("random", seed, n=90), tmp_path / f"{seed}.lad")
    screen, terminal = os.openpty()
    words = ["-m", "cpsolve", "solve", "mcois", "1.lad", "2.lad", "--json", "--time-limit", "1"]
    process = spawn(*words, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    shown = b""
    while b"bound" not in shown and b"Traceback" not in shown:
        shown += os.read(screen, 1000)
    assert b"search: found" in shown or b"auto: found" in shown
    os.close(terminal)
    while process.poll() is None:
        try:
            os.read(screen, 1000)
        except OSError:
            break
    assert json.loads(process.communicate()[0])["status"] == "feasible"
    os.close(screen)


@pytest.mark.slow
def test_first_use_says_that_it_compiles_and_needs_no_writable_folder(spawn, file, tmp_path):
    """Files where the cache folders would go stop even root from writing."""
    for package in ("cpsolve", "specialized"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in [path.parent for path in tmp_path.rglob("__init__.py")]:
        (folder / "__pycache__").touch()
    words = ("-m", "cpsolve", "solve", "osi", "0-1 1-2", "0-1")
    for cache, notices in ((file("blocked", ""), (1, 1)), (tmp_path / "cache", (1, 0))):
        environment = os.environ | {"XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": ""}
        for notice in notices:
            output, errors = spawn(*words, env=environment).communicate()
            assert (output.split()[1], errors.count("Compiling for first use")) == ("yes", notice)


def test_standard_output_gets_a_converted_file_as_utf8_on_any_code_page(spawn, file):
    file("names.csv", "source,target\n\u0141ukasz,ann\n")
    words = "-m", "cpsolve", "convert", "names.csv", "-", "--to", "csv", "--order", "natural"
    out, _ = spawn(*words, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="utf-8").communicate()
    assert "\u0141ukasz" in out


@pytest.mark.parametrize(
    "words", [("convert", "0-1"), ("order", "0-1", "interval", "--out"), ("model", "osi", "0-1", "0-1")]
)
def test_an_output_path_that_is_a_loop_of_links(cli, tmp_path, words):
    (tmp_path / (name := "loop.lp" if words[0] == "model" else "loop.edges")).symlink_to(name)
    done = cli(*words, name)
    assert (done.exit_code, "loop of symbolic links" in done.stderr) == (2, True)


def test_one_file_cannot_take_two_outputs(cli, tmp_path):
    done = cli("generate", "planted", "n=8", "k=3", "--out", "same.gml", "--pattern-out", "./same.gml")
    assert (done.exit_code, "two outputs" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])
    done = cli("generate", "planted", "n=8", "k=3", "--out", os.devnull, "--pattern-out", os.devnull, "--to", "gml")
    assert done.exit_code == 0


@pytest.mark.parametrize(
    ("words", "call", "result"),
    [
        (["solve", "mcos", "0-1", "0-1"], "solve", lambda: cpsolve.solve("mcos", "0-1", "0-1", time_limit=0)),
        (
            ["compare", "mcos", "0-1", "0-1"],
            "compare",
            lambda: cpsolve.compare("mcos", "0-1", "0-1", methods=["search"]),
        ),
        (["find", "0-1", "0-1", "--count"], "count", lambda: cpsolve.count("0-1", "0-1")),
        (["order", "0-1", "interval"], "find_ordering", lambda: cpsolve.find_ordering("0-1", "interval", time_limit=0)),
    ],
)
def test_an_interrupted_command_shows_what_it_has(cli, monkeypatch, words, call, result):
    def interrupted(*_, **__):
        raise cpsolve.Interrupted(so_far)

    so_far = result()
    monkeypatch.setattr(cpsolve, call, interrupted)
    outcome = cli(*words, "--json")
    assert (outcome.exit_code, bool(json.loads(outcome.stdout))) == (130, True)
