"""Variants, lists of k, configs as dicts, and the tables and plots that go into a paper."""

import csv
import shutil
import subprocess
import tomllib
from pathlib import Path

import numpy as np
import pytest

import cpsolve
from cpsolve import InputError
from cpsolve.experiment import charts, run_experiment, worker
from cpsolve.experiment.charts.style import series_style
from cpsolve.experiment.config import ConfigFile
from cpsolve.experiment.findings import Findings, help_notes, summary_table
from cpsolve.experiment.latex import latex_table
from cpsolve.experiment.plan import plan
from cpsolve.experiment.report_files import file_names
from cpsolve.generate import generate_graph
from tests import SUBPROCESS_SECONDS

ODD_NAME = "a_b%&"
RANDOM = {"family": "random", "parameters": {"n": 7, "p": 0.4}}
CONFIG = {
    "title": "For a paper",
    "problems": ["mcois"],
    "methods": ("auto", "cpsat", ODD_NAME),
    "baseline": None,
    "variants": {ODD_NAME: {"method": "ilp:alone", "solver_parameters": {"cuts": "off"}}},
    "instances": [RANDOM | {"pattern_parameters": {"n": np.int64(6)}, "seeds": range(3, 4), "k": [2, 6]}],
}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run_experiment(CONFIG, tmp_path_factory.mktemp("paper"), jobs=1)


@pytest.fixture(scope="module")
def table(finished):
    return list(csv.DictReader((finished.folder / "results.csv").read_text().splitlines()))


def made_up(config, outcome):
    """Findings without any solving. `outcome` gives a job's status and seconds."""
    loaded = ConfigFile.of(config, "made up")
    jobs = plan(loaded)
    records = {job.key: dict(zip(("status", "seconds", "helped_by"), outcome(job), strict=False)) for job in jobs}
    return Findings(loaded, Path(), jobs, records, 0)


def curves(figure):
    return {line.get_gid(): line.get_xydata().tolist() for line in figure.axes[0].lines if line.get_gid()}


def test_each_k_is_a_question_for_each_method(finished, table):
    expected = [(k, method, status) for k, status in (("2", "yes"), ("6", "no")) for method in CONFIG["methods"]]
    assert [(row["k"], row["method"], row["status"]) for row in table] == expected
    assert (finished.disagreements, table[2]["answered_by"]) == ([], "ilp:alone")


def test_a_row_says_how_to_generate_its_graphs_again(table):
    row = table[0]
    host = generate_graph(row["host_family"], int(row["host_seed"]), n=int(row["n"]), p=float(row["p"]))
    pattern = generate_graph(
        row["pattern_family"], int(row["pattern_seed"]), n=int(row["pattern_n"]), p=float(row["pattern_p"])
    )
    job = plan(ConfigFile.of(CONFIG, ""))[0]
    assert (row["seed"], host, pattern) == ("3", *worker._graphs_of(job.parcel()))


def test_rows_have_the_effort_and_the_size_of_the_model(table):
    auto, helped, alone = table[3:]
    whole = cpsolve.build_model(
        "mcois", generate_graph("random", 6, n=7, p=0.4), generate_graph("random", 7, n=6, p=0.4)
    )
    assert (auto["variables"], int(alone["variables"])) == ("", len(whole.native.proto.variables))
    assert int(helped["variables"]) < int(alone["variables"])
    assert [row["helped_by"] for row in (auto, helped, alone)] == ["", "the search's first match", ""]
    assert (int(auto["nodes"]) > 0, float(alone["cpu_seconds"]) > 0) == (True, True)


def test_the_summary_and_the_report_mark_a_helped_model(finished):
    header, *rows = summary_table(finished)
    assert ("against cpsat*" in header, [row[2] for row in rows]) == (True, ["auto", "cpsat*", ODD_NAME])
    (note,) = help_notes(finished)
    assert note.startswith("cpsat*: helped by the search's first match in 2 of 2 runs")
    assert "cpsat:alone times the solver" in (finished.folder / "report.html").read_text()
    assert r"a\_b\%\& & 2/2" in (finished.folder / "summary.tex").read_text()


def test_each_plot_is_also_a_pdf(finished):
    plots = {path.name: path.read_bytes()[:4] for path in (finished.folder / "plots").iterdir()}
    names = ("cactus", "profile", "scatter", "speed-ups", "scaling-random")
    assert plots == {
        f"{name}.{suffix}": magic for name in names for suffix, magic in (("png", b"\x89PNG"), ("pdf", b"%PDF"))
    }


def test_a_dict_is_stored_as_a_config_that_means_the_same(finished):
    stored = ConfigFile.load(finished.folder / finished.rows[0]["config"])
    assert [job.key for job in plan(stored)] == [row["key"] for row in finished.rows]
    assert tomllib.loads(stored.text)["version"] == 1


def test_a_variant_reaches_solve_and_its_settings_make_its_key(monkeypatch):
    variants = {
        "same": {"method": "cpsat:alone"},
        "tuned": {"method": "cpsat:alone", "workers": 2, "seed": 5, "solver_parameters": {"cut_level": 0}},
        "seeded": {"method": "cpsat:alone", "seed": 5},
        "highs": {"method": "ilp:alone", "solver": "highs"},
    }
    config = CONFIG | {"methods": ["cpsat:alone", "ilp:alone", *variants], "variants": variants, "instances": [RANDOM]}
    jobs = {job.method: job for job in plan(ConfigFile.of(config, ""))}
    assert (jobs["same"].key, len({job.key for job in jobs.values()})) == (jobs["cpsat:alone"].key, 5)
    asked, solve = {}, cpsolve.solve
    monkeypatch.setattr(cpsolve, "solve", lambda **given: asked.update(given) or solve(**given))
    assert worker.perform(jobs["tuned"].parcel(), lambda _: None)["status"] == "optimal"
    assert variants["tuned"].items() <= asked.items()


@pytest.mark.parametrize(
    ("variant", "cause"),
    [
        ('[variants.cpsat]\nmethod = "auto"', "line 5: variants.cpsat: a variant needs a name of its own"),
        ('[variants.v]\nsolver = "highs"', "line 5: variants.v.method: is missing"),
        ('[variants.v]\nmethod = "cpsat:along"', "line 5: variants.v: unknown method .* 'cpsat:alone'"),
        ('[variants.v]\nmethod = "auto"\nworker = 2', "line 5: variants.v: unknown key 'worker'; did you mean"),
        ('[variants.v]\nmethod = "auto"\nsolver = "highs"', "line 5: variants.v: solver names an ILP solver"),
        ('[variants.v]\nmethod = "cpsat"\nsolver_parameters.cut = 1', "line 5: variants.v: unknown CP-SAT parameter"),
        ('[variants.v]\nmethod = "ilp"\nsolver = "hihgs"', "line 5: variants.v: PuLP does not find the solver"),
    ],
)
def test_a_wrong_variant_is_refused_before_anything_runs(file, tmp_path, variant, cause):
    text = f'problems = ["osi"]\nmethods = ["v"]\n\n\n{variant}\n[[instances]]\nfamily = "random"\nparameters.n = 3'
    with pytest.raises(InputError, match=cause):
        run_experiment(file("a.toml", text), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (CONFIG | {"time_limt": 1}, "^unknown key 'time_limt'"),
        (CONFIG | {"instances": [RANDOM, RANDOM | {"k": []}]}, r"^instances\[1\]: k: "),
        (CONFIG | {"instances": [{"host": cpsolve.read("0-1"), "pattern": "a"}]}, "^host holds a OrderedGraph"),
        ([CONFIG], "the name of a TOML file or a dict"),
    ],
)
def test_a_wrong_dict_is_refused_without_a_line(tmp_path, config, cause):
    with pytest.raises(InputError, match=cause):
        run_experiment(config, tmp_path / "out")


def test_answers_for_different_k_are_checked_against_each_other():
    findings = made_up(CONFIG | {"methods": ["auto"]}, lambda job: ("no" if job.question["k"] == 2 else "yes", 1))
    assert len(findings.disagreements) == 1
    assert "says no for k=2 but auto says yes for k=6" in findings.disagreements[0]


def test_each_problem_has_its_own_cactus_profile_and_scatter_plot():
    times = {"search": [1, 2, None], "cpsat": [4, 1, 3]}  # by seed; OISI takes ten times as long

    def outcome(job):
        seconds = times[job.method][job.parameters["seed"]]
        return ("no", seconds * (10 if job.question["problem"] == "oisi" else 1)) if seconds else ("unknown", 60)

    config = {"problems": ["osi", "oisi"], "methods": list(times), "instances": [RANDOM | {"seeds": 3}]}
    figures = dict(charts.figures(made_up(config, outcome), []))
    assert curves(figures["cactus osi"]) == {"search (2/3)": [[1, 1], [2, 2]], "cpsat (3/3)": [[1, 1], [2, 3], [3, 4]]}
    assert curves(figures["cactus oisi"])["search (2/3)"] == [[1, 10], [2, 20]]
    assert curves(figures["profile osi"]) == {
        "search (2/3)": [[1, 1 / 3], [2, 2 / 3], [6, 2 / 3]],
        "cpsat (3/3)": [[1, 2 / 3], [4, 1], [6, 1]],
    }
    proved, hollow, _ = figures["scatter osi"].axes[0].lines
    assert (proved.get_xydata().tolist(), hollow.get_xydata().tolist()) == ([[4, 1], [1, 2]], [[3, 60]])
    assert not any(figure.get_supxlabel() for figure in figures.values())


def test_a_grid_gets_heat_maps_of_the_time_and_of_the_share_of_yes():
    def outcome(job):
        n, p, seed = (job.parameters[name] for name in ("n", "p", "seed"))
        return "unknown" if (n, p, seed) == (6, 0.5, 0) else ("no", "yes")[seed < n - 4 + 2 * p - 1], n * p, "search"

    group = {"family": "random", "parameters": {"n": [4, 5, 6], "p": [1.0, 0.5]}, "seeds": 3}
    figures = dict(charts.figures(made_up({"problems": ["osi"], "instances": [group]}, outcome), []))
    time, share = (figures[f"grid {kind} random osi"].axes[0] for kind in ("time", "yes"))
    assert time.images[0].get_array().tolist() == [[2, 2.5, 3], [4, 5, 6]]
    assert share.images[0].get_array().tolist() == [[0, 1 / 3, 1 / 2], [1 / 3, 2 / 3, 1]]
    assert (time.get_xlabel(), time.get_ylabel(), share.collections[0].get_offsets().tolist()) == ("n", "p", [[2, 0]])
    assert (time.get_title(), figures["grid time random osi"].get_supxlabel()) == ("auto*", "* helped by the search")


def test_no_two_series_or_files_look_alike():
    assert len({(style["color"], style["marker"]) for style in map(series_style, range(88))}) == 88
    assert list(file_names(["a b", "a-b", "a%b"])) == ["a-b", "a-b-2", "a-b-3"]


def test_latex_takes_any_name(tmp_path):
    names = [ODD_NAME, "[1]", "*", "$x^2~{y}#\\", "<|>", "\N{GREEK SMALL LETTER LAMDA}é"]
    text = latex_table([["method", "other"], *([name, ""] for name in names)], ["50% & more"])
    assert text.splitlines()[4:7] == [r"a\_b\%\& \\", r"{[}1] \\", r"{*} \\"]
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed, so the table is not compiled")
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{text}\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, capture_output=True, timeout=SUBPROCESS_SECONDS
    )
    assert done.returncode == 0, done.stdout
