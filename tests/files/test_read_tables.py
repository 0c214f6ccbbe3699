"""Matrices and edge lists as pandas, NumPy and spreadsheets save them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bvns_helpers as bv
from bvns_helpers import Problem

from ..refusals import refused

Q = np.array([[1, -2.5, 0], [0, 1200, 4], [3, 0, -7]])
LABELS = ["007", "NA", "São Paulo, SP"]
EDGES = [("007", "NA", 3), ("NA", "São Paulo, SP", -2.5), ("7", "007", 1200)]
WRITERS = {
    "t.csv": lambda frame, path, **options: frame.to_csv(path, **options),
    "t.tsv": lambda frame, path, **options: frame.to_csv(path, sep="\t", encoding="utf-16", **options),
    "t.txt": lambda frame, path, **options: frame.to_csv(path, sep=" ", **options),
    "de.csv": lambda frame, path, **options: frame.to_csv(path, sep=";", decimal=",", **options),
    "t.xlsx": lambda frame, path, **options: frame.to_excel(path, **options),
    "b3.xlsx": lambda frame, path, **options: frame.to_excel(path, startrow=2, startcol=1, **options),
}


@pytest.fixture
def read(tmp_path):
    def read(text, format, saved_as="utf-8", **options):
        (tmp_path / "t.csv").write_text(text, saved_as)
        return bv.read(tmp_path / "t.csv", format, **options)

    return read


@pytest.mark.parametrize("file", WRITERS)
@pytest.mark.parametrize("labels", [LABELS, [0, 1, 2]])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
def test_a_matrix_with_or_without_labels(tmp_path, file, labels, header, index):
    frame = pd.DataFrame(Q, labels, labels)
    WRITERS[file](
        frame.iloc[:, ::-1] if header and index else frame, tmp_path / file, header=header, index=index
    )
    if index and not header and labels != LABELS:  # 3 rows of 4 numbers: a row may be missing
        with pytest.raises(ValueError, match="square"):
            bv.read(tmp_path / file, "matrix", sense="min")
        return
    problem = bv.read(tmp_path / file, "matrix", sense="min")
    assert problem.fingerprint == Problem.from_qubo(Q, "min").fingerprint
    assert list(problem.labels) == (labels if header or index else [0, 1, 2])


@pytest.mark.parametrize("file", WRITERS)
@pytest.mark.parametrize("options", [{}, {"index": False}, {"index": False, "header": False}])
def test_edges_keep_their_labels_as_typed(tmp_path, file, options):
    if file == "t.txt":  # spaces cannot show that the index has no name
        options = {"index_label": "id", "header": ["source", "target", "weight"]} | options
    WRITERS[file](pd.DataFrame(EDGES, columns=["source", "target", "km"]), tmp_path / file, **options)
    problem = bv.read(tmp_path / file, "edges")
    expected = Problem.from_maxcut(EDGES)
    assert (problem.labels, problem.fingerprint) == (expected.labels, expected.fingerprint)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a,b\nc,d\n", [("a", "b"), ("c", "d")]),
        ("From,To\nOslo,Bergen\n", [("Oslo", "Bergen")]),
        ("paper,cites\n2,1\n", [(2, 1)]),
        ("u,v,w\nu,v,2\n", [("u", "v", 2)]),
        ("Roads\ncity,neighbour,km\nOslo,Bergen,463\n", [("Oslo", "Bergen", 463)]),
        ("Roads, 2024\nfrom,to,km\nOslo,Bergen,463\n", [("Oslo", "Bergen", 463)]),
        ("My small graph\nu v w\na b 2\n", [("a", "b", 2)]),
        ("Weight,Id,Target,Source\n5,0,b,a\n", [("a", "b", 5)]),
        ("source,target,0\na,b,3\n", [("a", "b", 3)]),
        ("u,v,3\nv,w,4\n", [("u", "v", 3), ("v", "w", 4)]),
        ("Source,Target,Weight,Id\na,b,3,0\n", [("a", "b", 3)]),
        ("id,a,b,km\n1,7,8,5\n", [(7, 8, 5)]),
        ("1 2\t5\n2 3\t7\n", [(1, 2, 5), (2, 3, 7)]),
        ('"from" "to"\n"1" 5 2\n"2" 7 3\n', [(5, 2), (7, 3)]),
        ('"a"\t"b"\t"km"\n"1"\t"x"\t"y"\t4\n', [("x", "y", 4)]),
        ("weight,a,b\n5,1,2\n", [(1, 2, 5)]),
        ("source,target,\n1,2,5\n", [(1, 2, 5)]),
        ("A;b;\n-2;0;7\n1;0;8\n", [(-2, 0, 7), (1, 0, 8)]),
        (",,0\na,b,5\n", [("a", "b", 5)]),
        ("1 2 0,5\n2 3 1.250,5\n", [(1, 2, 0.5), (2, 3, 1250.5)]),
        ("# FromNodeId\tToNodeId\n0\t1\n", [(0, 1)]),
        ("1.000e+00 2.000e+00 5.000e-01\n", [(1, 2, 0.5)]),
        ("1.1,1.10\n", [("1.1", "1.10")]),
        ('"#1",a\n"New\nYork",a\nNew\xa0York,a\n', [("#1", "a"), ("New York", "a", 2)]),
    ],
)
def test_edge_lists(read, text, edges):
    problem = read(text, "edges")
    expected = Problem.from_maxcut(edges)
    assert (problem.labels, problem.fingerprint) == (expected.labels, expected.fingerprint)


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        ("person,friend\nAda,Bo\n", "edges", "line 1: .*header or an edge"),
        ("a,b,oops\nb,c,1\n", "edges", "line 1: .*'oops'"),
        ("a,b\nb,c,1\nc,d,1\n", "edges", "line 1: expected 3"),
        ("a,b,1\nb,c,1\nc,d", "edges", "line 3: expected 3"),
        ("a,b,1\n,c,1\n", "edges", "line 2: .*empty"),
        (",c,1\n1,2,3\n", "edges", "line 1: .*empty"),
        ("source,target\n1,2,5\n2,3,7\n", "edges", "line 1: expected 3"),
        ("a b 1\nc d", "edges", "line 1: expected 2"),
        ("Graph of 2024\n1 2 5\n", "edges", "line 1: .*header or an edge"),
        ("a,b,1\n#7,b,1\n", "edges", "line 2: .*comment or an edge"),
        ("id,source,target\n1,2,3\n", "edges", "line 1: .*holds weights"),
        ("3 2\n1 2 1\n2 3 1\n", "edges", "line 1: expected 3"),
        ("id,source_id,target_id\n1,7,8\n", "edges", "line 1: .*holds weights"),
        ("edge,a,b,weight\ne1,x,y,5\n", "edges", "line 1: .*head every column"),
        ("A;b;\n-2;0;a\n-2;0;b\n", "edges", "line 2: .*'a'"),
        ("source,target,km\na,b,5 km\n", "edges", "line 2: .*'5 km'"),
        ("a,b,c\n0,1,2\n1,4,-3\n", "matrix", "line 2: row 0 has no column"),
        ("source,target\n", "edges", "line 1: .*no edge"),
        ("1,2,3\n4,5,6\n", "matrix", "line 2: .*square"),
        ("a,b,c\n1,2,3\n4,5,6\n", "matrix", "line [23]"),
        ("1,2,x\n4,5,6\n7,8,9\n", "matrix", "line 1: .*'x'"),
        ("1,2,3\n4,,6\n7,8,9\n", "matrix", "line 2: .*empty cell"),
        (",a,b\na,1,2\nc,3,4\n", "matrix", "line 3: row 'c' has no column"),
        (",a,a\na,1,2\na,3,4\n", "matrix", "line 1: .*twice"),
    ],
)
def test_an_ambiguous_table_is_refused(read, text, format, message):
    with refused(f"t.csv, {message}"):
        read(text, format, sense="max")


@pytest.mark.parametrize(("header", "n"), [(True, 2), (False, 4)])
def test_header_settles_the_first_row(read, header, n):
    assert read("person,friend\nAda,Bo\n", "edges", header=header).n == n


def test_an_assumed_code_page_is_announced(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read("Zürich,Genève,1\n", "edges", "cp1252").labels == ("Zürich", "Genève")
    assert read("Омск,Томск,1\n", "edges", "cp1251", encoding="cp1251").labels == ("Омск", "Томск")


def test_a_workbook_with_two_sheets_needs_an_index(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b", 1])
    book.create_sheet("Later").append(["a", "b", 2])
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(ValueError, match=r"index= .*2 \(Later\)"):
        bv.read(tmp_path / "t.xlsx", "edges")
    assert bv.read(tmp_path / "t.xlsx", "edges", index=2).evaluate([0, 1]) == 2
    (tmp_path / "t.xlsx").write_bytes((tmp_path / "t.xlsx").read_bytes()[:-100])
    with pytest.raises(ValueError, match="t.xlsx: cannot read"):
        bv.read(tmp_path / "t.xlsx", "edges")


def test_npy_is_read_but_never_unpickled(tmp_path):
    path = tmp_path / "q.npy"
    np.save(path, np.asfortranarray(Q))
    assert bv.read(path, sense="max").fingerprint == Problem.from_qubo(Q, "max").fingerprint
    path.write_bytes(path.read_bytes().replace(b"(3, 3), }" + b" " * 12, b"(9999999, 9999999), }"))
    with pytest.raises(ValueError, match="do not fill"):
        bv.read(path, sense="max")
    np.save(path, Q.astype(object))
    with pytest.raises(ValueError, match="never loaded"):
        bv.read(path, sense="max")
