import io
import json
import pickle
from pathlib import Path

import gemmi
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import cpsolve
from cpsolve import InputError
from cpsolve.geometry.fitting import least_squares, tm_score

BUNDLES = [Path(__file__).parents[2] / "examples/proteins" / name for name in ("bundle-a.pdb", "bundle-b.pdb")]
TURN = Rotation.from_rotvec([0.3, -1.2, 2.0])


def walk(count, seed=0):
    steps = np.random.default_rng(seed).normal(size=(count, 3))
    return np.cumsum(3.8 * steps / np.linalg.norm(steps, axis=1)[:, None], axis=0)


def fitted(host, pattern):
    result = cpsolve.solve("mcos", host, pattern)
    return result, cpsolve.superpose(result, host, pattern)


def alphas(chain):
    return {residue.seqid.num: np.array(residue["CA"][0].pos.tolist()) for residue in chain}


@pytest.mark.parametrize("count", [1, 2, 3, 4, 30, 700])
def test_a_moved_copy_fits_exactly(count):
    points = walk(count)
    moved = TURN.apply(points) + 5000
    assert least_squares(moved, points)[1] == pytest.approx(0, abs=1e-3)
    assert tm_score(moved, points, 2 * count)[1] == pytest.approx(0.5)


@pytest.mark.parametrize("mirrored", [False, True])
def test_the_rmsd_is_gemmis_and_never_that_of_a_mirror_image(mirrored):
    fixed = walk(50)
    moving = -fixed if mirrored else walk(50, seed=1)
    expected = gemmi.superpose_positions(*([gemmi.Position(*point) for point in part] for part in (fixed, moving)))
    motion, rmsd = least_squares(moving, fixed)
    assert (rmsd, np.linalg.det(motion.rotation)) == pytest.approx((expected.rmsd, 1))


def test_the_score_finds_the_larger_side_of_a_hinge():
    fixed = walk(100)
    moving = np.concatenate([fixed[:70], TURN.apply(fixed[70:]) + 200])
    assert tm_score(moving, fixed, 100)[1] == pytest.approx(0.7, abs=0.001)


def test_two_real_domains(shared):
    _, fit = fitted(*(cpsolve.read(shared / f"data/proteins/{name}.ent.gz") for name in ("d1aw0a_", "d1cpza_")))
    assert (round(fit.tm_score, 3), round(fit.tm_score_host, 3), round(fit.rmsd, 2)) == (0.892, 0.849, 1.08)


@pytest.mark.parametrize("name", ["out.cif", "out.pdb", "out.cif.gz"])
def test_the_written_chains_lie_as_the_rmsd_says(cli, name):
    answer = json.loads(cli("solve", "mcos", *BUNDLES, "--superpose", name, "--json").stdout)
    host, pattern = map(alphas, gemmi.read_structure(name)[0])
    distances = [np.linalg.norm(host[v] - pattern[int(u)]) for u, v in answer["mapping"].items()]
    assert np.sqrt(np.mean(np.square(distances))) == pytest.approx(answer["rmsd"], abs=0.002)
    assert cpsolve.read(name, chain="A") == cpsolve.read(BUNDLES[0])
    assert cpsolve.read(name, chain="B").labels == cpsolve.read(BUNDLES[1]).labels


def test_every_atom_of_real_chains_is_written(shared, tmp_path):
    for path in sorted((shared / "data/structures").iterdir()):
        graph = cpsolve.read(path)
        fitted(graph, graph)[1].write(tmp_path / "out.cif")
        original = gemmi.read_structure(str(path))
        original.remove_alternative_conformations()
        written = gemmi.read_structure(str(tmp_path / "out.cif"))[0]["A"]
        by_start = {
            (residue.seqid.num, round(residue[0].pos.x, 3)): residue for chain in original[0] for residue in chain
        }
        assert len(written) == len(graph)
        for residue in written:
            source = by_start[residue.seqid.num, round(residue[0].pos.x, 3)]
            assert [(a.name, a.element.name) for a in residue] == [(a.name, a.element.name) for a in source], path


def test_streams_subgraphs_and_pqr_are_written(tmp_path):
    lines = [
        f"ATOM {3 * place + index} {name} HSD {place + 1} {x:.3f} {y:.3f} {z + index:.3f} 0.1 1.5"
        for place, (x, y, z) in enumerate(walk(9))
        for index, name in enumerate(["CA", "CD2", "HD11"])
    ]
    graph = cpsolve.read(io.StringIO("\n".join(lines)), "pqr")
    fitted(graph, graph.subgraph(range(3, 9)))[1].write(tmp_path / "out.cif")
    part = gemmi.read_structure(str(tmp_path / "out.cif"))[0]["B"]
    assert [residue.seqid.num for residue in part] == list(range(3, 9))
    assert [atom.element.name for atom in part[0]] == ["C", "C", "H"]


def test_a_pickled_graph_is_scored_but_not_written(tmp_path):
    graphs = [cpsolve.read(path) for path in BUNDLES]
    result, fit = fitted(*graphs)
    again = cpsolve.superpose(result, *pickle.loads(pickle.dumps(graphs)))
    assert again.to_dict() == fit.to_dict()
    with pytest.raises(InputError, match="read its file again"):
        again.write(tmp_path / "out.cif")


def test_a_file_that_changed_is_not_written(file, tmp_path):
    graph = cpsolve.read(file("a.pdb", BUNDLES[0].read_text()))
    file("a.pdb", BUNDLES[1].read_text())
    with pytest.raises(InputError, match="changed since it was read"):
        fitted(graph, graph)[1].write(tmp_path / "out.cif")


def test_the_command_says_why_it_cannot_superpose(cli):
    assert "the pattern was not read from PDB" in cli("solve", "osi", BUNDLES[0], "0-2", "--superpose", "a.cif").stderr
    assert "must end in .cif or .pdb" in cli("solve", "mcos", *BUNDLES, "--superpose", "a.png").stderr
    stopped = cli("solve", "mcos", *BUNDLES, "--superpose", "a.cif", "--time-limit", 0, "--json")
    assert (json.loads(stopped.stdout)["rmsd"], "was not written" in stopped.stderr) == (None, True)
    assert not Path("a.cif").exists()
