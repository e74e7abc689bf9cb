"""Certificates of OSI, OISI and MCOIS: true claims hold, and no change makes a false one hold."""

import gzip
import json
import pickle
import random
import zlib
from dataclasses import replace

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import cpsolve
from cpsolve import Certificate, CheckFailed, InputError, NotApplicable, OrderedGraph
from cpsolve.checker import drat, proof
from cpsolve.checker.certificate import certificate_for
from cpsolve.checker.cnf import Cnf
from cpsolve.checker.proof import Proof
from cpsolve.dispatch import certifying
from cpsolve.generate import generate_graph
from cpsolve.graph.instance import make_instance
from cpsolve.search.embedding import by_bitsets
from cpsolve.search.kernels import proof_log
from cpsolve.search.mcois import dolls
from tests.checker.questions import best_value, clauses_of, random_question
from tests.oracle import random_graph

PROBLEMS = ["osi", "oisi", "mcois"]
HOST, PATTERN = generate_graph("random", 1, n=50, p=0.3), generate_graph("random", 2, n=14, p=0.35)


def text_of(certificate):
    return b"".join(certificate.proof.chunks())


def certified(problem, host=HOST, pattern=PATTERN, **keywords):
    return cpsolve.solve(problem, host, pattern, certificate=True, **keywords).certificate


def holds(host, pattern, certificate, **restrictions):
    try:
        return bool(cpsolve.check(host, pattern, certificate, **restrictions))
    except (CheckFailed, InputError):
        return False


def follows_by_the_definition(clauses, text):
    """Unit propagation without watches, kept assumptions or deletions."""
    for lemma in (list(map(int, line.split()[:-1])) for line in text.splitlines() if not line.startswith(b"d")):
        true, conflict = {-literal for literal in lemma}, False
        while not (conflict := conflict or any(-literal in true for literal in true)):
            left = [{x for x in clause if -x not in true} for clause in clauses if true.isdisjoint(clause)]
            conflict, units = not all(left), {x for clause in left if len(clause) == 1 for x in clause}
            if not (conflict or units):
                return False
            true |= units
        if not lemma:
            return True
        clauses = [*clauses, lemma]
    return False


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_answer_has_a_certificate_that_holds(problem, tmp_path):
    rng = random.Random(problem)
    for case in range(200):
        host, pattern, restrictions = random_question(rng, problem)
        k = rng.choice([None, None, 0, 3, 20]) if problem == "mcois" else None
        certified(problem, host, pattern, k=k, **restrictions).write(
            path := tmp_path / f"a.{'drat' if case % 2 else 'x'}"
        )
        held, best = (
            cpsolve.check(host, pattern, path, k=k, **restrictions),
            best_value(problem, host, pattern, **restrictions),
        )
        assert held.problem == problem
        assert held.value <= best <= held.bound
        assert held.value == held.bound or k is not None


@pytest.mark.parametrize("problem", PROBLEMS)
def test_proofs_of_deep_searches_hold_when_every_buffer_is_small(problem, monkeypatch):
    monkeypatch.setattr(proof_log, "_EVENTS_AT_ONCE", 16)
    monkeypatch.setattr(proof_log, "CHUNK", 50)
    monkeypatch.setattr(proof, "CHUNK", 333)
    rng, lemmas = random.Random(1), 0
    for _ in range(12):
        directed, sizes = (
            rng.random() < 0.3,
            rng.sample([13, 17], 2) if problem == "mcois" else (rng.choice([40, 70]), 14),
        )
        host, pattern = (random_graph(rng, size, 0.3, directed) for size in sizes)
        spacing = (0, 9) if problem != "mcois" and rng.random() < 0.3 else None
        certificate = cpsolve.check(host, pattern, certified(problem, host, pattern, spacing=spacing), spacing=spacing)
        lemmas += text_of(certificate).count(b"\nd ") if certificate.proof else 0
    assert lemmas > 500


def test_a_pattern_and_a_host_of_several_words_are_certified():
    host, pattern = (generate_graph("random", seed, n=n, p=0.5) for seed, n in ((1, 70), (2, 66)))
    labelled = [OrderedGraph(graph, labels=[v * 7 % 11 for v in range(len(graph))]) for graph in (host, pattern)]
    assert (
        cpsolve.check(*labelled, certified("mcois", *labelled, match_labels=True), match_labels=True).status
        == "optimal"
    )


def test_the_no_of_shift_needs_only_the_empty_clause():
    rng, refuted = random.Random(3), 0
    for seed in range(150):
        host = generate_graph(rng.choice(["interval", "threshold", "chain"]), seed, n=rng.randint(8, 30))
        pattern, spacing = random_graph(rng, rng.randint(3, 8)), rng.choice([None, (0, 2), (1, None)])
        try:
            certificate = certified("osi", host, pattern, method="shift", spacing=spacing)
        except NotApplicable:
            continue
        if cpsolve.check(host, pattern, certificate, spacing=spacing).status == "no":
            assert text_of(certificate) == b"0\n"
            refuted += 1
    assert refuted > 20


@pytest.mark.parametrize(("problem", "method"), [("osi", "cpsat"), ("mcois", "pathwidth"), ("mcos", "pathwidth")])
def test_the_answer_of_any_method_is_certified(problem, method):
    host, pattern = "0-1 1-2 2-3 3-5", "0-1 0-2 1-2 3-4"
    result = cpsolve.solve(problem, host, pattern, method, certificate=True)
    assert (result.method, cpsolve.check(host, pattern, result.certificate).status) == (method, result.status)


def test_the_kernels_agree_with_the_definition_on_changed_proofs():
    rng, verdicts = random.Random(5), []
    for _ in range(150):
        host, pattern = random_graph(rng, 8, 0.4), random_graph(rng, 4, 0.6)
        cnf = Cnf(make_instance("oisi", host, pattern))
        lemmas = [
            [rng.choice((-1, -1, -1, 1)) * rng.randint(1, cnf.variables) for _ in range(rng.randint(2, 9))]
            for _ in range(4)
        ]
        text = "".join(" ".join(map(str, [*lemma, 0])) + "\n" for lemma in [*lemmas, []]).encode()
        certificate = certificate_for(make_instance("oisi", host, pattern), 0, 0, [], proof=Proof([text]))
        verdicts.append(holds(host, pattern, certificate))
        assert verdicts[-1] >= follows_by_the_definition(clauses_of(cnf), text)  # a stored lemma may be stronger
        assert not (verdicts[-1] and best_value("oisi", host, pattern))
    assert 20 < sum(verdicts) < 130


def changed_text(rng, text):
    lines = text.splitlines(keepends=True)
    place = rng.randrange(len(lines))
    match rng.randrange(5):
        case 0:
            del lines[place : place + rng.randint(1, 5)]
        case 1:
            lines[place] = lines[place].replace(b"-", b"", 1)
        case 2:
            lines[place] = lines[place].split(b" ", 1)[-1]
        case 3:
            lines.insert(place, b"%d 0\n" % -rng.randint(1, 60))
    return b"".join(lines)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_changed_proof_graph_or_restriction_makes_a_false_claim_hold(problem):
    """The digests are forged too, so only the proof stands in the way."""
    rng, false_claims = random.Random(problem), 0
    for _ in range(400):
        host, pattern, restrictions = random_question(rng, problem)
        if not (real := certified(problem, host, pattern, **restrictions)).proof:
            continue
        kept = {name: value for name, value in restrictions.items() if rng.random() < 0.5}
        added = random_graph(rng, len(host), 0.3, host.directed).edges
        other = OrderedGraph(len(host), [*host.edges, *added], host.directed, labels=host.labels)
        for graph in (host, other):
            text, image = changed_text(rng, text_of(real)), real.image
            value = real.value
            if problem == "mcois" and value > len(kept.get("pins", ())) and rng.random() < 0.7:
                dropped = max(u for u, v in enumerate(image) if v >= 0 and u not in kept.get("pins", ()))
                value, image = value - 1, [-1 if u == dropped else v for u, v in enumerate(image)]
            forged = certificate_for(
                make_instance(problem, graph, pattern, **kept), value, value, image, proof=Proof([text])
            )
            if best_value(problem, graph, pattern, **kept) != value:
                false_claims += 1
                assert not holds(graph, pattern, forged, **kept)
    assert false_claims > 30


def test_a_certificate_belongs_to_its_question():
    certificate = certified("oisi")
    for keywords, cause in (({"problem": "osi"}, "made for oisi"), ({"pins": {0: 0}}, "other restrictions")):
        with pytest.raises(CheckFailed, match=cause):
            cpsolve.check(HOST, PATTERN, certificate, **keywords)
    with pytest.raises(CheckFailed, match="other graphs"):
        cpsolve.check("0-1 1-2", "0-1 0/2", certified("osi", "0-1 1-2", "0-1 1/2"))
    for forged in (
        replace(certificate, proof=None),
        replace(certificate, value=1),
        replace(certificate, value=1, bound=1),
    ):
        assert not holds(HOST, PATTERN, forged)
    with pytest.raises(CheckFailed, match="leaves open whether the value reaches 3"):
        cpsolve.check(
            "0-1 2-3", "0-1 2-3", replace(certified("mcois", "0-1 2-3", "0-1 2-3", k=0), value=0, image=[-1] * 4), k=3
        )


def overlook_a_host_vertex(monkeypatch):
    start = by_bitsets._start

    def faulty(host, pattern, rules, induced, domains, log):
        start(host, pattern, rules, induced, domains, log)
        domains.bits[0, :, 0] &= ~(1 << 20)

    monkeypatch.setattr(by_bitsets, "_start", faulty)


@pytest.mark.parametrize("problem", ["osi", "oisi"])
def test_a_search_that_overlooks_a_match_gives_no_certificate_that_holds(problem, monkeypatch):
    pattern = OrderedGraph(14, [(a - 12, b - 12) for a, b in HOST.edges if a >= 12 and b < 26])
    overlook_a_host_vertex(monkeypatch)
    result = cpsolve.solve(problem, HOST, pattern, "search:bitsets", certificate=True)
    assert result.status == "no"
    with pytest.raises(CheckFailed, match=r"lemma in line \d+ does not follow"):
        cpsolve.check(HOST, pattern, result.certificate)


def test_dolls_that_prune_too_much_give_no_certificate_that_holds(monkeypatch):
    host, pattern = (generate_graph("random", seed, n=16, p=0.5) for seed in (1, 2))
    best, beyond = cpsolve.solve("mcois", host, pattern).value, dolls.DollSearch._beyond
    monkeypatch.setattr(dolls.DollSearch, "_beyond", lambda search, first_end: beyond(search, first_end + 2))
    result = cpsolve.solve("mcois", host, pattern, "search:dolls", certificate=True)
    assert result.value < best
    assert not holds(host, pattern, result.certificate)


def test_a_wrong_answer_is_contradicted_by_the_search_for_its_proof(monkeypatch):
    monkeypatch.setattr(certifying, "dispatch", lambda run, *_: (run.tighten(0), run.result(0.0))[1])
    with pytest.raises(CheckFailed, match="search:bitsets found a better match"):
        certified("osi", "0-1 1-2", "0-1")


@pytest.mark.parametrize("name", ["p.drat", "p.cert"])
def test_a_cut_or_damaged_file_is_refused(name, tmp_path):
    certified("oisi").write(path := tmp_path / name)
    data, rng = path.read_bytes(), random.Random(2)
    for cut in (0, 10, 30, len(data) // 2, len(data) - 2, *rng.sample(range(len(data) - 2), 20)):
        path.write_bytes(data[:cut])
        assert not holds(HOST, PATTERN, path), cut
    for place in rng.sample(range(600, len(data)), 20):
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x80]) + data[place + 1 :])
        assert not holds(HOST, PATTERN, path), place


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"-1 x 0", "other than whole numbers"),
        (b"a\x02\x85\x00", "not binary"),
        (b"-1 -2", "does not end with 0"),
        (b"-1 0 2 0", "goes on after"),
        (b"9" * 40 + b" 0", "variable that the CNF does not have"),
    ],
)
def test_a_bad_line_is_named(line, cause, tmp_path):
    certified("oisi").write(path := tmp_path / "p.drat")
    lines = path.read_bytes().split(b"\n")
    path.write_bytes(b"\n".join([*lines[:20], line, *lines[20:]]))
    with pytest.raises(InputError, match=cause) as refusal:
        cpsolve.check(HOST, PATTERN, path)
    assert (refusal.value.file, refusal.value.line) == (str(path), 21)


def test_sizes_are_limited_in_reading(tmp_path, monkeypatch):
    certified("oisi").write(path := tmp_path / "p.cert")
    path.write_bytes(path.read_bytes().partition(b"\n")[0] + b"\n" + zlib.compress(bytes(150 << 20)))
    with pytest.raises(InputError, match="would unpack to more"):
        Certificate.read(path)
    monkeypatch.setattr(drat, "MOST_LEMMA_BYTES", 0)
    path.write_bytes(b"-1 -2 0\n" * 500_000)  # one vertex does not go to two places
    with pytest.raises(cpsolve.TooLarge, match="lemmas at once"):
        cpsolve.check(OrderedGraph(9), OrderedGraph(2), path, problem="osi")


def test_an_answer_stands_if_its_proof_is_out_of_reach(monkeypatch, cli, tmp_path):
    result = cpsolve.solve("mcois", *[OrderedGraph(3000, [(0, end)]) for end in (1, 2)], certificate=True)
    assert (result.status, result.certificate) == ("optimal", None)
    assert "the CNF would have" in result.no_certificate
    assert (
        cpsolve.solve("oisi", HOST, PATTERN, time_limit=0, certificate=True).no_certificate
        == "the answer is not proved"
    )
    monkeypatch.setattr(proof, "MOST_PROOF_BYTES", 1)
    outcome = cli("solve", "osi", "0-1 1-2 2-3 0-3", "0-1 1-2 0-2", "--certificate", tmp_path / "p.drat", "--json")
    assert (outcome.exit_code, json.loads(outcome.stdout)["status"]) == (0, "no")
    assert "was not written: the proof is longer than the limit" in outcome.stderr
    assert not (tmp_path / "p.drat").exists()


@pytest.mark.parametrize("problem", ["oisi", "mcois"])
def test_the_proof_of_a_sat_solver_is_checked_too(problem, tmp_path):
    host, pattern = (HOST, PATTERN) if problem == "oisi" else (generate_graph("random", seed, n=12) for seed in (1, 2))
    k = cpsolve.solve(problem, host, pattern).value + 1 if problem == "mcois" else None
    cpsolve.write_cnf(problem, host, pattern, tmp_path / "q.cnf", k)
    with Solver(name="glucose4", bootstrap_with=CNF(from_file=tmp_path / "q.cnf").clauses, with_proof=True) as solver:
        assert not solver.solve()
        (path := tmp_path / "p.drat").write_text("\n".join([*solver.get_proof(), "0"]))
    assert cpsolve.check(host, pattern, path, problem=problem, k=k).bound == (k or 1) - 1
    assert (
        not holds(host, pattern, path, problem=problem, k=k - 1) if k else not holds(host, "0-1", path, problem=problem)
    )
    with pytest.raises(InputError, match="bare DRAT proof needs problem"):
        cpsolve.check(host, pattern, path)


def test_the_commands(cli, tmp_path):
    for problem, claim in (("osi", "the answer to OSI is yes"), ("oisi", "OISI is no"), ("mcois", "of MCOIS is 2")):
        assert cli("solve", problem, "0-1 0-2 1-2", "0-1 1-2", "--certificate", tmp_path / "p.drat").exit_code == 0
        assert claim in cli("check", "0-1 0-2 1-2", "0-1 1-2", tmp_path / "p.drat").stdout
    assert "question.cnf -k 3\n" in (tmp_path / "p.drat").read_text()
    assert cli("check", "0-1 0-2", "0-1 1-2", tmp_path / "p.drat").exit_code == 4


def test_a_result_with_a_proof_can_be_pickled():
    result = cpsolve.solve("oisi", HOST, PATTERN, certificate=True)
    assert text_of(pickle.loads(pickle.dumps(result)).certificate) == text_of(result.certificate)


def test_the_cross_check_verifies_a_proof_where_that_is_cheapest():
    host, pattern = (generate_graph("random", seed, n=24, p=0.5) for seed in (1, 2))
    assert cpsolve.solve("mcois", host, pattern, cross_check=True).check == "confirmed by certificate"


def test_a_solver_may_leave_out_the_empty_clause_only_if_it_follows(file):
    assert cpsolve.check("0-1", "0-1-2", file("empty.drat", ""), problem="osi").status == "no"
    with pytest.raises(cpsolve.CheckFailed, match="before the empty clause"):
        cpsolve.check("0-1-2", "0-1", file("empty.drat", ""), problem="osi")


def test_the_wrong_kind_of_argument_or_file_is_named(tmp_path):
    result = cpsolve.solve("osi", "0-1 0:A 1:A", "0-1 0:A 1:B", match_labels=True, certificate=True)
    result.certificate.write(path := tmp_path / "p.drup")
    text = path.read_bytes()
    assert b"question.cnf, with the flags for match_labels\n" in text
    with pytest.raises(InputError, match="not a Result"):
        cpsolve.check(HOST, PATTERN, result)
    path.write_bytes(b"\xef\xbb\xbf" + text)
    with pytest.raises(cpsolve.CheckFailed, match="behind match_labels differ"):
        cpsolve.check("0-1 0:A 1:A", "0-1 0:A 1:A", path, match_labels=True)
    path.write_bytes(gzip.compress(text))
    with pytest.raises(InputError, match="gzipped"):
        cpsolve.check(HOST, PATTERN, path)
