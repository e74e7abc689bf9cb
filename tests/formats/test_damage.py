"""Whatever is done to a file, reading it gives a graph or an InputError of one line."""

import gzip
import io
import os
import random

import pytest

import cpsolve
from cpsolve.formats.registry import FORMATS
from tests.formats.molecules.test_molecules import PDB

GRAPH = cpsolve.OrderedGraph(["a", "b c", "d", "e"], [("a", "d"), ("b c", "e")], labels="xyxy")
CIF_COLUMNS = """id type_symbol label_atom_id label_alt_id label_comp_id label_asym_id Cartn_x Cartn_y Cartn_z
auth_seq_id"""
SAMPLES = {
    "edges": 'Title\nsource,target,w\n1,2,0.5\n"2",3,1\n4\n',
    "matrix": ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n",
    "pdb": PDB,
    "mmcif": "data_x\nloop_\n"
    + "".join(f"_atom_site.{name}\n" for name in CIF_COLUMNS.split())
    + "1 C CA . ALA A 0 0 0 1\n2 C CA . GLY A 3 0 0 2\n3 C CA . SER A 6 0 0 3\n",
    "rr": "PFRMAT RR\nMODEL 1\nMKVLAG\n1 4 0 8 0.9\n2 6 0 8 0.7\nEND\n",
    "dot-bracket": ">knot\nGGAC&UC\n([.)&.] (-1.20)\n",
    "bpseq": "1 G 4\n2 G 0\n3 A 0\n4 C 1\n",
    "ct": "3 x\n1 G 0 2 3 1\n2 A 1 3 0 2\n3 C 2 0 1 3\n",
    "intervals": "name;start;end\na;1,5;2\nb;2;1.000,5\n",
    "events": "id,from,to,time\n1,a,b,2024-01-13 10:00\n2,b,c,13/01/2024 10:05\n3,a,c,13 Jan 2024 11:00\n",
    "permutation": "[3, 1, 4, 2]\n",
    "adjlist": "0 1 2 3\n1 2\n2\n3\n",
    "sparse6": ":DaY_~\n",
    "digraph6": "&DI?AO?\n",
    "pajek": '*Vertices 3\n1 "a b" 0.1 0.2\n2 c\n*Edges\n1 2 0.5\n*Edgeslist\n3 1 2\n',
    "matrix-market": "%%MatrixMarket matrix coordinate real general\n% note\n3 3 2\n1 2 0.5\n3 1 2\n",
    "pqr": "".join(f"ATOM {n} CA ALA A {n} {3 * n}.000 0.000 0.000 0.0700 2.2750\n" for n in (1, 2, 3)),
    "map-align": "LEN 5\nCON 0 3 0.9\nCON 1 4 0.7\nPRF 0 M\n",
    "stockholm": "# STOCKHOLM 1.0\none GG-AACC\n#=GC SS_cons <<...>>\n//\n",
    "motif": 'motif:a>b:pay b-c c:"log in"\n',
    "vertex-labelled-lad": "3\n7 1 1\n8 2 0 2\n7 1 1\n",
    "labelled-lad": "3\n7 1 1 5\n8 2 0 5 2 6\n7 1 1 6\n",
    "metis": "% note\n3 2 011\n9 2 5\n9 1 5 3 6\n9 2 6\n",
    "tve": "t 3 2\nv 0 5 1\nv 1 6 2\nv 2 5 1\ne 0 1\ne 1 2 7\n",
    "glasgow": "0,1\n1>2,x\n0,,red\n",
    "bed": "track name=a\nchr1\t0\t9\ta\nchr1\t5\t20\tb\nchr2\t5\t9\tc\n",
    "typed": "0-2 1-3 5 0:a\n",
}
SPLINTERS = [
    b'"',
    b"\n",
    b",",
    b" ",
    b"-",
    b"0",
    b"1e999",
    b"9" * 25,
    b"9" * 5000,
    b"\0",
    b"\xff",
    b"#",
    b"nan",
    "²٣".encode(),
    b"[",
    b"{}",
]
ROUNDS = 20_000 if os.environ.get("CPSOLVE_EXHAUSTIVE") else 300


def damaged(rng, data):
    for _ in range(rng.randint(1, 3)):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        data = rng.choice(
            [
                data[:at],
                data[:at] + data[at + rng.randint(1, 8) :],
                data[:at] + rng.choice(SPLINTERS) + data[at + rng.randint(0, 2) :],
                data[:at] + rng.choice(SPLINTERS) + data[at:],
                data[:at] + rng.randbytes(1) + data[at + 1 :],
                b"\n".join(rng.choices(lines, k=len(lines))),
            ]
        )
    return data


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", FORMATS)
def test_seeded_damage(tmp_path, name):
    if name not in SAMPLES:
        cpsolve.write(GRAPH, tmp_path / "sample", name)
    sample = SAMPLES[name].encode() if name in SAMPLES else (tmp_path / "sample").read_bytes()
    options = {"window": "10m"} if name == "events" else {}
    assert len(cpsolve.read(io.BytesIO(sample), name, **options)) > 1
    rng, messages = random.Random(name), []
    for turn in range(ROUNDS):
        data = damaged(rng, gzip.compress(sample, mtime=0) if turn % 20 == 0 else sample)
        try:
            cpsolve.read(io.BytesIO(data), name if turn % 3 else None, **options)
        except cpsolve.InputError as error:
            messages.append(str(error))
    assert messages
    assert not any("\n" in message for message in messages)
