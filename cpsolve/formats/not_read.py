"""Formats that we can recognise but do not read, so that they are refused by name and never taken for an edge list."""

import os
import re

from cpsolve.errors import InputError
from cpsolve.formats.registry import suffix_of

_UNPACK = "unpack it, or pack it with gzip"
_AS_GRAPHML = "export it as GraphML"
_AS_STRUCTURE = "save it as mmCIF or PDB"
_AS_CSV = "save it as CSV"
_AS_BED = "convert it to BED"
_AS_EDGES = "write it as an edge list"
_AS_LABELLED = "write it as LAD or as a t/v/e file"
_ONE_SENTENCE = "write the arcs of one sentence as an edge list"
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
    "PLINK's genotype table, not BED": (rb"\x6c\x1b\x01", "it holds no intervals"),
    "bigBed or bigWig": (rb"\xeb\xf2\x89\x87|\x26\xfc\x8f\x88", _AS_BED),
    "BAM": (rb"BAM\x01", _AS_BED),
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
    "CoNLL-U": (
        (".conllu",),
        r"^1(-[0-9]+)?(\t[^\t\n]+){5}\t([0-9]+|_)\t([a-z:]+|_)(\t[^\t\n]+){2}\n[12]\t",
        _ONE_SENTENCE,
    ),
    "CoNLL": ((".conll", ".conllx"), None, _ONE_SENTENCE),
    "an OFF mesh": ((".off",), r"\AOFF\s+[0-9]+\s+[0-9]+\s+[0-9]+\s", _AS_EDGES),
    "a graph of Ligra or PBBS": ((), r"\A(Weighted)?(AdjacencyGraph|EdgeArray)$", _AS_EDGES),
    "GraphStream's DGS": ((".dgs",), r"\ADGS00[0-9]$", _AS_GRAPHML),
    "a Harwell-Boeing matrix": (
        (".rb", ".hb", ".rua", ".rsa"),
        r"(?i)\A.*\n.*\n[rcpi][suhzr][ae] +[0-9].*\n *\(",
        "convert it to Matrix Market",
    ),
    "Tulip's TLP": ((".tlp",), r'\A\(tlp\s+"', _AS_GRAPHML),
    "Mermaid": ((".mmd",), r"\A\s*(graph|flowchart) +(T[BD]|BT|LR|RL)\b", _AS_EDGES),
    "input for dreadnaut": ((".dre",), None, "convert it to graph6, as nauty's dretog does"),
    "a logic program": ((), r"^(edge|arc|link|node|vertex)\(.*\)\.$", _AS_EDGES),
    "a set of graphs for DGCNN": (
        (),
        r"\A[0-9]+\n[0-9]+ -?[0-9]+\n([0-9]+ (1( [0-9]+)|2( [0-9]+){2}|3( [0-9]+){3}|4( [0-9]+){4})\n){3}",
        _AS_LABELLED,
    ),
    "a mesh": ((".mesh", ".msh"), None, "convert it to a graph, as METIS's m2gmetis does"),
    "a hypergraph of hMETIS": ((".hgr",), None, "cpsolve takes graphs"),
    "a formula in DIMACS CNF": ((".cnf", ".wcnf"), r"^p w?cnf [0-9]", "cpsolve takes graphs"),
    "a graph of RI, VF3 or Scotch": ((".gfu", ".gfd", ".geu", ".ged", ".grf"), None, _AS_LABELLED),
    "SteinLib's STP": ((".stp",), r"(?i)\A33D32945 STP", _AS_EDGES),
    "TSPLIB": ((".tsp", ".atsp", ".hcp"), r"^(NODE_COORD|EDGE_DATA|EDGE_WEIGHT)_SECTION", _AS_EDGES),
    "GFA": ((".gfa",), r"\AH\tVN:Z:", _AS_EDGES),
    "Newick": ((".nwk", ".newick", ".tre"), None, _AS_EDGES),
    "BEDPE": (
        (".bedpe",),
        r"^chr\w+(\t[0-9]+){2}\tchr\w+(\t[0-9]+){2}\s",
        "each row has two intervals, so write those that you need as BED",
    ),
    "GFF or GTF": (
        (".gff", ".gff3", ".gtf"),
        r"\A##gff-version|^([^\t\n]+\t){3}([0-9]+\t){2}[-+.0-9eE]+\t[-+.?]\t[.012]\t",
        _AS_BED,
    ),
    "VCF": ((".vcf",), r"\A##fileformat=VCF", _AS_BED),
    "SAM": ((".sam",), r"\A@(HD\tVN|SQ\tSN):", _AS_BED),
    "a wiggle track": ((".wig",), r"^(fixed|variable)Step\s+chrom=", _AS_BED),
    "GROMACS GRO": ((".gro",), r"\A.*\n\s*[0-9]+\n[ 0-9]{5}[A-Z].{14}( *-?[0-9]+\.[0-9]{3}){3}", _AS_STRUCTURE),
    "MOL2": ((".mol2",), r"^@<TRIPOS>", _AS_STRUCTURE),
    "SDF or MOL": ((".sdf", ".mol"), r"^[ 0-9]{6}.{20,30}V[23]000\s*$", _AS_GRAPHML),
    "FASTA": (
        (".fasta", ".faa", ".fna"),
        r"\A>.*\n([A-Za-z*-]+\n+|>.*\n)*[A-Za-z*-]{10,}\s*\Z",
        "it has a sequence but no structure",
    ),
    "PostScript": ((), r"\A%!PS", "give the structure as dots and brackets"),
    "a Git LFS pointer": ((), r"\Aversion https://git-lfs", "fetch the file itself"),
}
_HEAD = 8000  # characters
_LONGEST_ARG = 1 << 22  # bytes
_TUDATASET = re.compile(r"(.+)_(A|graph_indicator|graph_labels)\.txt(?:\.gz)?")


def refuse_known_binary(data: bytes) -> None:
    for name, (start, advice) in _BINARY.items():
        if re.match(start, data[:_HEAD]):
            raise refusal(name, advice)
    if _is_arg(data):
        raise refusal("a graph of the ARG database", _AS_LABELLED)


def refuse_by_content(content: str) -> None:
    for name, (_, signature, advice) in _TEXT.items():
        if signature and re.search(signature, content[:_HEAD], re.MULTILINE):
            raise refusal(name, advice)


def refuse_by_name(file_name: str, content: str) -> None:
    """For a file whose content has not shown its format, since suffixes such as .dot have several uses."""
    for name, (suffixes, _, advice) in _TEXT.items():
        if suffix_of(file_name) in suffixes:
            raise refusal(name, advice)
    if part := _TUDATASET.fullmatch(file_name):
        has_others = os.path.exists(f"{part[1]}_graph_indicator.txt")  # noqa: PTH110 (never raises)
        if has_others or part[2] != "A" or re.match(r"([0-9]+, [0-9]+\n){2}", content):
            raise refusal(
                "a part of a TUDataset", "it spreads many graphs over several files, so write them as one t/v/e file"
            )


def refusal(name: str, advice: str, line: int | None = None) -> InputError:
    return InputError(f"this is {name}, which cpsolve does not read; {advice}", line=line)


def _is_arg(data: bytes) -> bool:
    """Its 16-bit words are the size and then each vertex's degree and neighbours, with or without a label for each."""
    if len(data) % 2 or not 4 < len(data) <= _LONGEST_ARG or b"\0" not in data:
        return False
    size, *words = memoryview(data).cast("H")
    for at, per_neighbour in ((0, 1), (size, 2)):
        for _ in range(size):
            at = at + 1 + per_neighbour * words[at] if at < len(words) and words[at] <= size else len(words) + 1
        if at == len(words):
            return True
    return False
