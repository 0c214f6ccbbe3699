"""Files and objects from other tools: the right value, and a word about anything that is left out."""

import io
import pickle
import warnings

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers import Problem

from ..refusals import refused
from .brute_force import optimum

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
FIELDS = "1 1 1/2 2 1/3 3 -1/1 2 -1/2 3 1"
QS = "# ObjectiveOffset 1/2 3/1 1 -1/1 2 1/2 2 -1"
Q = np.array([[1, -3, 0], [0, 1, 2.5], [4, 0, -2]])


@pytest.fixture
def read(tmp_path):
    def read(content, format=None, **options):
        (tmp_path / "f").write_bytes(
            content.replace("/", "\n").encode() if isinstance(content, str) else content
        )
        return bv.read(tmp_path / "f", format, **options)

    return read


def saved(save, *given, **named):
    save(file := io.BytesIO(), *given, **named)
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "options", "n", "value"),
    [
        ("p edge 3 3/e 1 2/e 2 3/e 1 3", {}, 3, 2),
        ("c a 'graph'/p col 4 1/c between/e 2 1 7", {}, 4, 7),
        ("p 3 2/e 1 2/e 2 3", {}, 3, 2),
        ("p unheard 3 2/e 1 2/e 2 3", {}, 3, 2),
        ("p edge 2 0", {}, 2, 0),
        ("p tw 3 2/1 2/2 3", {}, 3, 2),
        ("p edge 2 2/e 1 2/e 2 1", {"repeats": "add"}, 2, 2),
        (FIELDS, {"format": "ising"}, 3, -5),
        (f"3 5/{FIELDS}", {"format": "ising"}, 3, -5),
        (f"4 2/{FIELDS}", {"format": "ising"}, 4, -5),
        (f"3 3 5/{FIELDS}", {"format": "ising", "header": True}, 3, -5),
        ("4 2/0 0 1/0 3 2", {"format": "ising"}, 4, -3),
        ("100 2000 -2/2000 2000 1", {"format": "ising", "sense": "max"}, 2, 3),
        ("weight,source,target/5,1,2", {"format": "ising"}, 2, -5),
        ("# Constant term of objective = 10/0 1 2", {"format": "ising"}, 2, 8),
        ("# vartype=BINARY/0 0 -1/0 1 2/1 1 -1/1 2 2/2 2 -3", {}, 3, -4),
        (f"# vartype=SPIN/{FIELDS}", {}, 3, -5),
        ("c scale : 2.5/c offset : 2/p qubo 0 1 1 0/0 0 -4", {}, 1, -5),
        (QS, {}, 2, 0),
        (QS, {"format": "biqmac"}, 2, 0),
        ("# offset 0, scale 1.0/2 1/1 2 1.5D+00", {"format": "maxcut"}, 2, 1.5),
        ("1 2/2 1/2 3/3 2", {"format": "edges", "repeats": "once"}, 3, 2),
        ("2 2/1 2 -1/2 1 -1", {"format": "biqmac", "repeats": "once"}, 2, -2),
        ("4 2/1 2/2 3", {"format": "edges", "header": True}, 3, 2),
        ("4 2/1 2/2 3", {"format": "edges", "header": False}, 4, 3),
        ("3 2/0 1 5/1 2 6", {"format": "edges", "header": True}, 3, 11),
    ],
)
def test_the_right_value_without_a_warning(read, text, options, n, value):
    problem = read(text, **options)
    assert (problem.n, optimum(problem)) == (n, value)


@pytest.mark.parametrize(
    ("text", "format", "value", "warning"),
    [
        (FIELDS, "edges", 1, "3 self-loop.*format='ising'"),
        (f"3 5/{FIELDS}", "maxcut", 1, "3 self-loop.*format='ising'"),
        ("a a 2/a b 1", "edges", 1, "self-loop.*left out$"),
        ("1 2/2 1/2 3/3 2", "edges", 4, "2 pair.*both directions.*repeats='once'"),
        ("2 2/1 2 -1/2 1 -1", "biqmac", -4, "both directions"),
        ("p edge 2 2/e 1 2/e 2 1", None, 1, "counts once"),
        ("p edge 2 1/e 1 2/e 2 1", None, 1, "counts once"),
        ("p edge 2 2/e 1 2 3/e 1 2 4", None, 7, "listed again"),
        ("p edge 3 4/e 1 2/e 2 3", None, 2, "half the file is missing"),
        ("p edge 2 1/n 1 5/n 2 6/e 1 2", None, 1, "line 2: 2 'n' line.*node weights"),
        ("e 1 2/e 2 3", "edges", 5, "DIMACS"),
        ("0 0 -1/0 1 2", "coo", -1, "0 or 1; for spins"),
        ("# energy offset = 3.5/2 1/1 2 1", "mqlib", 2, "line 1: .*not applied"),
        ("2 1 # scaled by 100/1 2 1", "maxcut", 1, "line 1: .*not applied"),
        ("Offset: 12/2 1/1 2 1", "mqlib", 2, "line 1: .*not applied"),
        ("# sense: min/2 1/1 2 1", "mqlib", 2, "line 1: .*not applied"),
        ("1 2 x/2 1/1 2 1", "maxcut", 1, "line 1: .*looks like data"),
        ("a,b,9/source,target,weight/a,c,1", "edges", 1, "line 1: .*looks like data"),
        ("source,target,weight,sign/a,b,2,-1", "edges", 2, r"\['sign'\] are left out"),
        ("source,target,year/a,b,1999", "edges", 1999, "'year' is taken for the weights"),
        ("# Nodes: 3 Edges: 3/1 2/2 3", "edges", 2, "announces 3 edges"),
        ("3 9/1 2/2 3", "edges", 3, "line 1: .*truncated"),
        ("Oslo,Bergen,1/oslo,Bergen.,1", "edges", 2, "'Oslo' and 'oslo', 'Bergen' and 'Bergen.'"),
        ("0 1 {'cost': 3, 'at': (1, 2), 'say': \"'weight': 9\"}", "edges", 1, r"\['at', 'cost', 'say'\]"),
    ],
)
def test_nothing_is_dropped_in_silence(read, text, format, value, warning):
    with pytest.warns(UserWarning, match=warning):
        assert optimum(read(text, format)) == value


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("4 2/1 2/2 3", "edges", "line 1: .*line of counts or an edge; pass header="),
        ("4 2/1 2/2 1/2 3/3 2", "edges", "line 1: .*line of counts or an edge"),
        ("3 3 2/1 2 5/2 3 6", "edges", "line 1: .*line of counts or an edge"),
        ("paper,cites/1,2/paper,cites/2,3", "edges", "line 1: .*header or an edge"),
        (f"3 3 5/{FIELDS}", "ising", "line 1: .*line of counts or a term"),
        (FIELDS, None, r"format= as 'ising' \([^()]*\) or 'coo' \([^()]*\)$"),
        ("3 2/1 2 5/2 3 6", None, "'maxcut' .* 'mqlib' .* 'biqmac' .* 'ising'"),
        ("3 3/1 2 5/2 3 6", None, "no format fits.* maxcut, but line 3: .*truncated"),
        ("a,b,1/b,c,x/c,d,2", None, "no format fits.* edges, but line 2: .*'x'"),
        ('{"variable_domain": "spin"}', None, "JSON.*bqpjson"),
        ("[[0,1],/[1,2]]", "edges", "JSON.*json.load"),
        ("\\ a model/Minimize/ obj: x + [ 2 x * y ]/Binary/ x y/End", None, "LP file.*dimod.lp.load"),
        ("! QP/QPLIB_1/QBN # type/maximize/3 # variables", "mqlib", "QPLIB.*pyqplib"),
        ("p edge 3/e 1 2", None, "line 1: expected the header"),
        ("p cnf 2 1/1 -2 0", None, "CNF"),
        ("graph [/ node [/ id 0/ ]/]", None, "networkx.read_gml"),
        (saved(scipy.io.savemat, {"Q": Q}), None, "MATLAB.*loadmat"),
        (saved(scipy.io.savemat, {"Q": Q}, format="4"), None, "MATLAB.*loadmat"),
        (pickle.dumps(Q), "matrix", "a pickle"),
        (saved(np.savez, Q=Q.astype(object)), None, "never loaded"),
        (saved(np.savez, h=Q[0], J=Q), None, r"index= for one of 1 \(h\), 2 \(J\)"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[9], indptr=[0, 1, 1]),
            None,
            "indices",
        ),
        (saved(sparse.save_npz, sparse.coo_array((10**9, 10**9))), None, "limit"),
    ],
    ids=lambda value: "binary" if isinstance(value, bytes) else None,
)
def test_a_refusal_says_what_to_do(read, text, format, message):
    with refused(message):
        read(text, format)


def test_a_header_that_comes_again(read):
    with pytest.warns(UserWarning, match="line 3: .*repeats the header"):
        read("from,to/a,b/from,to/b,c", "edges", header=True)


def test_dimods_files(read):
    dimod = pytest.importorskip("dimod")
    from dimod.serialization import coo

    for vartype in ("SPIN", "BINARY"):
        bqm = dimod.BQM({2: 1, 7: -2, 9: 0.5}, {(2, 7): 3, (7, 9): -1}, 0, vartype)
        problem = read(coo.dumps(bqm, vartype_header=True))
        assert (problem.labels, problem.fingerprint) == ((2, 7, 9), Problem.from_dimod(bqm).fingerprint)
    with pytest.raises(ValueError, match="BinaryQuadraticModel.from_file"):
        read(bqm.to_file().read())
    with pytest.raises(ValueError, match="dimod.lp.load"):
        read(dimod.lp.dumps(dimod.CQM.from_bqm(bqm.relabel_variables({2: "a", 7: "b", 9: "c"}))).encode())


@pytest.mark.parametrize("layout", ["dense", "csr", "csc", "coo", "bsr", "dia"])
def test_npz(read, layout):
    if layout == "dense":
        data = saved(np.savez_compressed, Q=Q)
    else:
        data = saved(sparse.save_npz, sparse.coo_array(Q).asformat(layout))
    assert read(data, sense="min").fingerprint == Problem.from_qubo(Q, "min").fingerprint


def test_an_array_that_is_left_out_is_named(read):
    with pytest.warns(UserWarning, match="'offset'"):
        assert read(saved(np.savez, offset=3, Q=Q), index=2, sense="min").n == 3


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("nodes", [(0, 1, 2, 3), "abcd", ((0, 0), (0, 1), (1, 0), (1, 1))])
def test_networkx_edge_lists(read, delimiter, nodes):
    a, b, c, d = nodes
    graph = nx.Graph([(a, b, {"weight": 3}), (b, c, {"weight": np.float64(-1.25)}), (c, d, {})])
    problem = read(saved(lambda file: nx.write_edgelist(graph, file, delimiter=delimiter)), "edges")
    assert problem.fingerprint == Problem.from_maxcut(graph).fingerprint


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (",B,A./a,-3,1/b,2,0", None),
        ("a,b,name/1,-3,a/0,2,b", None),
        ("b,name,a/-3,a,1/2,b,0", None),
        ("1,-3,a/0,2,b", None),
        (",a,b,notes/a,1,-3,to check/b,0,2,", "notes"),
        ("notes,,a,b/new,a,1,-3/,b,0,2", "notes"),
        ("a,b,notes/1,-3,x/0,2,y", "notes"),
        (",a,b/a,1,-3,/b,0,2,see 3", "4"),
    ],
)
def test_a_matrix_among_other_columns(read, text, left_out):
    with warnings.catch_warnings(record=True, action="always") as heard:
        problem = read(text, "matrix", sense="min")
    assert problem.labels == ("a", "b")
    assert problem.fingerprint == Problem.from_qubo([[1, -3], [0, 2]], "min").fingerprint
    assert [left_out in str(warning.message) for warning in heard] == [True] * bool(left_out)


@pytest.mark.parametrize("text", [",a,b,c/a,1,2,3/b,4,5,6", "5,7/3,4/5,6", "5,7,x/3,4,y/5,6,z"])
def test_numbers_are_never_taken_for_notes_or_labels(read, text):
    with pytest.raises(ValueError, match="square|finite number"):
        read(text, "matrix", sense="min")


def test_an_accent_has_one_spelling_in_a_workbook_too(read):
    book = openpyxl.Workbook()
    book.active.append(["Zo\xeb", "a", 1])
    book.active.append(["Zoe\u0308", "b", 1])
    assert read(saved(book.save), "edges").labels == ("Zo\xeb", "a", "b")


def test_formulas_with_no_saved_value(read):
    book = openpyxl.Workbook()
    book.active.append([1, 2, "=2*3"])
    with pytest.warns(UserWarning, match="formulas"):
        read(saved(book.save), "edges")


def test_pyqubos_pair_and_quboverts_keys():
    assert optimum(Problem.from_qubo(({("a", "a"): -1, ("a", "b"): -2}, 10), "min", offset=1)) == 8
    assert optimum(Problem.from_qubo({("a",): -1, ("a", "b"): -2, (): 10}, "min")) == 7
    assert optimum(Problem.from_ising([1, 0], {(1,): -2, (0, 1): 3, (): 4, (0, 0): 1}, "min")) == -1
    assert optimum(Problem.from_qubo(((1, -3), (0, 1)), "min")) == -1
    with pytest.raises(ValueError, match="pair of labels"):
        Problem.from_qubo({("a", "b", "c"): 1}, "min")
