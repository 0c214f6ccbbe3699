"""Kinds of file that `read` does not take: how each begins, and what opens it."""

import re
from typing import NamedTuple

from ..problem.unknown import REMEDIES
from .options import OptionNeeded

# How much of a file the patterns see. Some formats are known by how they end.
HEAD_LENGTH = 8000
TAIL_LENGTH = 2000
SAMPLE_LENGTH = HEAD_LENGTH + TAIL_LENGTH


class Foreign(NamedTuple):
    what: str
    advice: str

    def error(self) -> ValueError:
        return ValueError(f"this is {self.what}, which is not read here; {self.advice}")


UNPACK = "unpack it first"
BINARY = {
    rb"DIMODBQM": Foreign("dimod's binary format", "dimod.BinaryQuadraticModel.from_file opens it"),
    rb"DIMODCQM": Foreign("dimod's constrained model", "dimod.ConstrainedQuadraticModel.from_file opens it"),
    rb"DIMODD?QM": Foreign("one of dimod's binary formats", "dimod.serialization.fileview.load opens it"),
    rb"MATLAB 7\.3 MAT": Foreign("a MATLAB 7.3 file", "h5py opens it"),
    rb"MATLAB \d\.\d MAT|[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0.\0\0\0\w": Foreign(
        "a MATLAB file", "scipy.io.loadmat opens it"
    ),
    rb"\x89HDF": Foreign("an HDF5 file", "h5py opens it"),
    rb"PAR1\x15": Foreign("a Parquet file", "pandas.read_parquet opens it"),
    rb"\x80[\2-\5]": Foreign("a pickle", "it can run code, so pickle.load it only if you trust its source"),
    rb"\xd0\xcf\x11\xe0": Foreign("an old or encrypted Excel file", "save it as plain .xlsx or CSV"),
    rb"\d+\n[cp] [^\0]*\0": Foreign("a binary DIMACS graph", "DIMACS's bin2asc turns it into text"),
    rb".{257}ustar(  )?\0": Foreign("a tar archive", UNPACK),
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x1f\x9d": Foreign("a Zstandard, 7z, RAR or .Z file", UNPACK),
}
CERTAIN = {
    r'\s*\{(?=\s*").*"variable_domain"': Foreign("JSON in the bqpjson layout", "json opens it, then bqpjson"),
    r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': Foreign(
        "JSON",
        "json.load opens it, then dimod.BinaryQuadraticModel.from_serializable if dimod wrote it, "
        "or networkx.node_link_graph for a graph",
    ),
    r"\s*<(\?xml|graphml|gexf)": Foreign("XML", "networkx.read_graphml or read_gexf opens a graph"),
    r"\s*<(!doctype html|html)": Foreign("a web page", "download the raw file instead"),
    r"version https://git-lfs": Foreign("a Git LFS pointer", "git lfs pull fetches the file itself"),
    r"\s*\*(network|vertices)\s|(.*\n)?\*vertices \d": Foreign(
        "a Pajek graph", "networkx.read_pajek opens it"
    ),
}
LIKELY = {  # a title could look like these, so they only explain a failure
    r"(.*\n)?\s*(m(in|ax)(imi[sz]e|imum)?)\b.*\n\s*(end|subject to|s\.t\.|bounds|binar(y|ies))\s": Foreign(
        "an LP file", "dimod.lp.load opens it, and dimod.cqm_to_bqm makes it a QUBO"
    ),
    r"(.*\n)?[LDCQ][CBMIG][NBLDCQ]\b[^\n]*\n\s*m(in|ax)imize": Foreign("a QPLIB file", REMEDIES["pyqplib"]),
    r"(.*\n)?NAME\b.*\nROWS\s": Foreign("an MPS file", "highspy opens it"),
    r"(.*\n)?\s*m(in|ax)\w*:[^;]*;": Foreign("lp_solve's LP format", "lp_solve opens it"),
    r"(.*\n)?p max \d": Foreign("a DIMACS flow problem", "igraph.Graph.Read_DIMACS opens it"),
    r"(.*\n)?p w?cnf ": Foreign("a DIMACS CNF formula", "PySAT (python-sat) opens it"),
    r"(.*\n)?\s*graph\s*\[": Foreign("a GML graph", "networkx.read_gml opens it"),
    r"(.*\n)?EDGE_WEIGHT_TYPE\s*:": Foreign("a TSPLIB file", "tsplib95 opens it"),
    r"(.*\n)?solve m(in|ax)imize": Foreign("a MiniZinc model", "minizinc opens it"),
    r"\s*[\[{].*[\]}]\s*$": Foreign("JSON or a Python literal", "json.load or ast.literal_eval opens it"),
}
METIS = Foreign(
    "a METIS graph",
    "networkit.readGraph(path, networkit.Format.METIS) opens it, and networkit.nxadapter.nk2nx converts it",
)
METIS_HEADER = re.compile(r"\s*(\d{1,12})\s+(\d{1,12})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?\s*")


def refuse_binary(data: bytes) -> None:
    for pattern, kind in BINARY.items():
        if re.match(pattern, data[:SAMPLE_LENGTH], re.DOTALL):
            raise kind.error() from None


def refuse_text(sample: str, kinds: dict[str, Foreign]) -> None:
    for pattern, kind in kinds.items():
        if re.match(pattern, sample, re.DOTALL | re.IGNORECASE):
            raise kind.error() from None


def refuse_metis(rows: list[str], error: ValueError) -> None:
    """In place of the `error`; or beside it, if an option would let one of our formats read the file."""
    if not _is_metis(rows):
        return
    if isinstance(error, OptionNeeded):
        raise ValueError(f"{error}. But it may well be {METIS.what}; {METIS.advice}")
    raise METIS.error()


def _is_metis(rows: list[str]) -> bool:
    """`n m`, and a row of neighbours for each node. Its only mark is that every edge has a mirror image."""
    header = METIS_HEADER.fullmatch(rows[0])
    if not header or len(rows) - 1 > int(header[1]):
        return False
    has_sizes, has_node_weights, has_edge_weights = (digit == "1" for digit in (header[3] or "").zfill(3))
    skipped = int(has_sizes) + (int(header[4] or 1) if has_node_weights else 0)
    step = 2 if has_edge_weights else 1
    neighbours = [listed for row in rows[1:] if (listed := row.split()[skipped::step])]

    names = {name for listed in neighbours for name in listed}
    if len(names) != len(neighbours) or not all(name.isdecimal() for name in names):
        return False
    nodes = sorted(names, key=lambda name: (len(name), name))  # a node with no edge has a blank row
    arcs = {(node, other) for node, listed in zip(nodes, neighbours, strict=True) for other in listed}
    if not 0 < len(arcs) == sum(map(len, neighbours)) == 2 * int(header[2]):
        return False
    return all(node != other and (other, node) in arcs for node, other in arcs)


def sample_of(content: str) -> str:
    """Both ends of a text, without the runs of blanks that would make the patterns slow."""
    if len(content) >= SAMPLE_LENGTH:
        content = content[:HEAD_LENGTH] + "\n" + content[-TAIL_LENGTH:]
    return re.sub(r"\s+", _one_blank, content) + "\n"


def _one_blank(gap: re.Match[str]) -> str:
    return "\n" if gap[0].strip(" \t") else " "
