"""Formats that we can recognise but do not read, so that they are refused by name and never taken for an edge list."""

import re

from cpsolve.errors import InputError

_UNPACK = "unpack it, or pack it with gzip"
_AS_GRAPHML = "export it as GraphML"
_AS_STRUCTURE = "save it as mmCIF or PDB"
_AS_CSV = "save it as CSV"
_AS_OBJECT = "load it in Python and pass the table or matrix to cpsolve.read"
# name: (how the bytes begin, advice)
_BINARY = {
    "BinaryCIF": (rb"(?s)[\x82-\x84].{0,200}dataBlocks", _AS_STRUCTURE),
    "MMTF": (rb"(?s)\xde\x00.{0,2000}mmtfVersion", _AS_STRUCTURE),
    "an old Excel workbook (.xls)": (rb"\xd0\xcf\x11\xe0", "save it as .xlsx or CSV"),
    "an OpenDocument file": (rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd.oasis", "save it as .xlsx or CSV"),
    "a NumPy array": (rb"(?s)\x93NUMPY|PK\x03\x04.{26}\w{1,40}\.npy", _AS_OBJECT),
    "a MATLAB file": (rb"MATLAB [57]\.[0-9] MAT-file", _AS_OBJECT),
    "HDF5": (rb"\x89HDF\r\n", _AS_OBJECT),
    "a pickle": (rb"\x80[\x02-\x05][\x95c\]}]", _AS_OBJECT),
    "R data": (rb"RD[AX][23]\n|X\n\0\0\0", _AS_CSV),
    "an SQLite database": (rb"SQLite format 3\0", _AS_CSV),
    "a bzip2 archive": (rb"BZh[1-9]1AY&SY", _UNPACK),
    "an xz archive": (rb"\xfd7zXZ\0", _UNPACK),
    "a Zstandard archive": (rb"\x28\xb5\x2f\xfd", _UNPACK),
    "a tar archive": (rb"(?s).{257}ustar[\0 ]", "unpack it"),
    "a PDF": (rb"%PDF-[12]\.", "give the data that it shows"),
}
# name: (suffixes, what the first lines show, advice)
_TEXT = {
    "XES": ((".xes",), r"\A\s*<(?s:.{0,3000}?)(?<=<)log[\s>]", "export the log as CSV"),
    "SIF": (
        (".sif",),
        None,
        "if each row has one target, set format (--format) to edges and columns (--columns) to 1,3",
    ),
    "GEXF": ((".gexf",), r"\A\s*<(?s:.{0,3000}?)(?<=<)gexf[\s>]", _AS_GRAPHML),
    "XGMML": ((".xgmml",), r"\A\s*<(?s:.{0,1000}?)cs\.rpi\.edu/XGMML", _AS_GRAPHML),
    "PDBML": ((), r"\A\s*<(?s:.{0,1000}?)PDBx:datablock", _AS_STRUCTURE),
    "HTML": ((), r"(?i)\A\s*<(!doctype html|html)", "if it was downloaded, it is the page and not the file"),
    "Graphviz DOT": ((".dot", ".gv"), r"(?i)^\s*(strict\s+)?(di)?graph(\s+(\w+|\".*\"))?\s*\{", _AS_GRAPHML),
    "GDF": ((".gdf",), r"\Anodedef>", _AS_GRAPHML),
    "LEDA": ((".gw",), r"^LEDA\.GRAPH$", _AS_GRAPHML),
    "UCINET DL": ((), r"(?i)\Adl[\s,]+n\s*=\s*[0-9]", _AS_GRAPHML),
    "LGL": ((".lgl",), None, _AS_GRAPHML),
    "TGF": ((".tgf",), None, _AS_GRAPHML),
    "METIS": ((".metis",), None, "write it as an edge list"),
    "GROMACS GRO": ((".gro",), r"\A.*\n\s*[0-9]+\n[ 0-9]{5}[A-Z].{14}( *-?[0-9]+\.[0-9]{3}){3}", _AS_STRUCTURE),
    "MOL2": ((".mol2",), r"^@<TRIPOS>", _AS_STRUCTURE),
    "SDF or MOL": ((".sdf", ".mol"), r"^[ 0-9]{6}.{20,30}V[23]000\s*$", _AS_GRAPHML),
    "FASTA": ((), r"\A>.*\n([A-Za-z*-]+\n+|>.*\n)*[A-Za-z*-]{10,}\s*\Z", "it has a sequence but no structure"),
    "PostScript": ((), r"\A%!PS", "give the structure as dots and brackets"),
    "a Git LFS pointer": ((), r"\Aversion https://git-lfs", "fetch the file itself"),
}
_HEAD = 8000  # characters


def refuse_known_binary(data: bytes) -> None:
    for name, (start, advice) in _BINARY.items():
        if re.match(start, data[:_HEAD]):
            raise _refusal(name, advice)


def refuse_known_text(suffix: str, content: str) -> None:
    for name, (suffixes, signature, advice) in _TEXT.items():
        if suffix in suffixes or (signature and re.search(signature, content[:_HEAD], re.MULTILINE)):
            raise _refusal(name, advice)


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"this is {name}, which cpsolve does not read; {advice}")
