"""Tables that could be misread get the right value, or a message whose advice reaches it."""

import io
import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import bvns_helpers as bv
from bvns_helpers import Problem
from bvns_helpers.cli import main

from ..refusals import refused
from .brute_force import optimum

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CYCLE = "0,1,0,1 / 1,0,1,0 / 0,1,0,1 / 1,0,1,0"
LABELLED_CYCLE = ",a,b,c,d / a,0,1,0,1 / b,1,0,1,0 / c,0,1,0,1 / d,1,0,1,0"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.csv"


@pytest.fixture
def read(path):
    def read(text, format="matrix", **options):
        path.write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return bv.read(path, format, **({"sense": "min"} if format == "matrix" else {}) | options)

    return read


def frame_of(text, **options):
    return pd.read_csv(io.StringIO(text.replace(" / ", "\n")), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B,C / A,,1,2 / B,1,-2,4 / C,2,4,-3", "line 2: .*an empty cell"),
        (",A,B,C / A,NaN,1,2 / B,1,-2,4 / C,2,4,-3", "line 2: .*'NaN'"),
        (",A,B,C / A,#DIV/0!,1,2 / B,1,-2,4 / C,2,4,-3", "line 2: .*'#DIV/0!'"),
        ("Costs / ,A,B,C / A,-,1,2 / B,1,-2,4 / C,2,4,-3", "line 3: .*'-'"),
        ("A B C / A NA 1 2 / B 1 -2 4 / C 2 4 -3", "line 2: .*'NA'"),
        ("A,B,C,D / ,1,2,3 / 1,-2,4,0 / 2,4,-3,0 / 3,0,0,1", "line 2: .*an empty cell"),
        (",A,B,C / A,-9,1,2 / BB,1,-2,4 / C,2,4,-3", "line 3: row 'BB' .*column 'B'"),
        (",A,B / A,-9,1 / B,1,-2 / Total,-8,-1", "must be square, but it has 3 rows of 2"),
        (",net.pay,B,C / net pay,-9,1,2 / B,1,-2,4 / C,2,4,-3", "line 2: row 'net pay' .*'net.pay'.* any$"),
        (",A,B,C / A,,, / B,,-2,4 / C,,4,-3", "line [2-4]"),
        ("nan,5.5,7 / 5.5,-2,4 / 7,4,-3", "line 1: .*'nan'"),
        ("x,2,3 / 4,5,6 / 7,8,9", "line 1: .*'x'"),
        ("0,1,2 / #SPILL!,1,2 / 1,-2,4 / 2,4,-3", "line 2: #SPILL!"),
    ],
)
def test_a_flaw_costs_no_variable(read, text, message):
    with refused(message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "name,A,B,C / ,-9,1,2 / ,1,-2,4 / ,2,4,-3",
        "A small test matrix / 3 / -9 1 2 / 1 -2 4 / 2 4 -3",
        "A small test matrix / 0 1 2 / 0 -9 1 2 / 1 1 -2 4 / 2 2 4 -3",
        "Costs, in euros, by site, for Ann / ,1,2,3 / 1,-9,1,2 / 2,1,-2,4 / 3,2,4,-3",
        ",north,north,south / ,1,2,3 / 1,-9,1,2 / 2,1,-2,4 / 3,2,4,-3",
        '"","1","2","3" / "1",-9,1,2 / "2",1,-2,4 / "3",2,4,-3',
        ",10,20,30 / 10,-9,2,4 / 20,0,-2,8 / 30,0,0,-3",
        "#NOTE! checked twice / -9,1,2 / 1,-2,4 / 2,4,-3",
    ],
)
def test_a_sound_matrix_is_read_in_silence(read, text):
    problem = read(text)
    assert (problem.n, optimum(problem)) == (3, -9)


def test_a_frame_may_have_an_empty_column_of_labels():
    assert optimum(Problem.from_qubo(frame_of("name,A,B,C / ,-9,1,2 / ,1,-2,4 / ,2,4,-3"), "min")) == -9


@pytest.mark.parametrize("corner", ["", "id", "NA"])
def test_header_says_whether_numbers_are_labels(read, corner):
    text = f"{corner},5,7 / 5,-2,4 / 7,4,-3"
    with pytest.warns(UserWarning, match="line 1: the numbers are taken for labels.*header=True"):
        assert read(text).labels == (5, 7)
    assert read(text, header=True).labels == (5, 7)
    with refused("line 1: expected a finite number"):
        read(text, header=False)
    with refused("no labels on top"):
        read("0,5,7 / 5,-2,4 / 7,4,-3", header=True)


@pytest.mark.parametrize(
    ("text", "flaw"),
    [
        ("n.a.,0,1 / 0,1,1 / 1,1,1", "n.a."),
        ("0,NA,1 / 1,1,0 / 1,0,0", "NA"),
        ("x,0,1 / 1,1,1 / 0,0,1", "x"),
        ("NA,1,2,3 / 1,-2,4,1 / 2,4,-3,1 / 3,1,1,1", "NA"),
        ("?,1,2,3 / 1,-2,4,1 / 2,4,-3,1 / 3,1,1,1", "?"),
    ],
)
def test_a_flawed_first_row_that_happens_to_count_gets_a_warning(read, text, flaw):
    with pytest.warns(UserWarning, match=f"line 1: .*correct the cell '{re.escape(flaw)}'"):
        read(text)


def test_numbered_rows_under_a_word_are_read_in_silence(read):
    assert read("node,1,2,3 / 1,-9,1,2 / 2,1,-2,4 / 3,2,4,-3").labels == (1, 2, 3)


def test_a_row_and_a_column_of_totals_get_a_warning(read):
    with pytest.warns(UserWarning, match="'Total' is taken for a variable"):
        read(",A,B,Total / A,-9,1,-8 / B,1,-2,-1 / Total,-8,-1,-9")
    meetings = pd.crosstab(pd.Series(["a", "b"]), pd.Series(["b", "a"]), margins=True)
    with pytest.warns(UserWarning) as heard:
        Problem.from_maxcut(meetings)
    assert any("'All' is taken for a variable" in str(warning.message) for warning in heard)


def test_infinity_does_not_pass_for_a_node_in_silence():
    with pytest.warns(UserWarning, match="inf looks like a missing value"):
        Problem.from_maxcut(frame_of("a,b,c / inf,46,47 / 46,0,84 / 47,84,0"))


def test_a_matrix_whose_first_row_pandas_took_for_heads():
    text = "-9,1,2 / 1,-2,4 / 2,4,-3"
    with pytest.raises(ValueError, match="heads look like its first row.*header=None"):
        Problem.from_qubo(frame_of(text), "min")
    assert optimum(Problem.from_qubo(frame_of(text, header=None), "min")) == -9


@pytest.mark.parametrize("workbook", [True, False])
@pytest.mark.parametrize(
    ("edges", "cut"),
    [
        ([("a", "b", 5), ("a", "c", 1), ("c", "d", 2), ("a", "d", 1), ("d", "e", 1)], 9),
        ([(1, 2, 0.5), (2, 3, 1), (3, 4, 2), (4, 5, 1), (5, 6, 1)], 5.5),
        ([(1, 2, 3), (2, 3, 1), (3, 4, 2), (4, 5, 1)], 7),
        ([(1, 2), (2, 3), (3, 4), (4, 1)], 4),
        ([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")], 4),
    ],
)
def test_an_edge_that_pandas_took_for_heads(tmp_path, workbook, edges, cut):
    path = tmp_path / ("t.xlsx" if workbook else "t.csv")
    save, load = (pd.DataFrame.to_excel, pd.read_excel) if workbook else (pd.DataFrame.to_csv, pd.read_csv)
    save(pd.DataFrame(edges), path, header=False, index=False)
    with pytest.warns(UserWarning, match="look like an edge.*header=None"):
        Problem.from_maxcut(load(path))
    assert optimum(Problem.from_maxcut(load(path, header=None))) == cut


def test_a_first_edge_from_0_to_1_and_a_count_of_pairs():
    with pytest.warns(UserWarning, match="look like an edge"):
        Problem.from_maxcut(frame_of("0,1 / 1,2 / 2,3 / 3,0"))
    counted = frame_of("p,q / a,b / a,b / b,c / c,d / d,e").groupby(["p", "q"]).size().reset_index()
    assert optimum(Problem.from_maxcut(counted)) == 5


@pytest.mark.parametrize("format", ["maxcut", "edges", None])
@pytest.mark.parametrize(("text", "options"), [(CYCLE, {"header": None}), (LABELLED_CYCLE, {"index_col": 0})])
def test_an_adjacency_matrix_is_led_to_its_cut(read, path, format, text, options):
    ((name, value),) = options.items()
    with refused(f"adjacency matrix.*from_maxcut .*read_csv.*{name}={value}"):
        read(text, format)
    assert optimum(Problem.from_maxcut(pd.read_csv(path, **options))) == 4


def test_so_is_one_on_the_command_line_or_in_an_array(path, capsys):
    path.write_text(CYCLE.replace(" / ", "\n"), encoding="utf-8")
    assert main(["solve", str(path), "--format", "maxcut"]) == 1
    assert re.search("from_maxcut .* header=None", capsys.readouterr().err)
    np.save(array := path.with_suffix(".npy"), np.loadtxt(path, delimiter=","))
    with refused("from_maxcut what numpy.load"):
        bv.read(array, "maxcut")
    assert optimum(Problem.from_maxcut(np.load(array))) == 4


@pytest.mark.parametrize("format", ["matrix", "biqmac", None])
@pytest.mark.parametrize(
    ("triangle", "filled", "least"),
    [
        (",A,B,C / A,-9,, / B,1,-2, / C,2,4,-3", ",A,B,C / A,-9,1,2 / B,1,-2,4 / C,2,4,-3", -9),
        (",A,B,C / A,-9,1,2 / B,,-2,4 / C,,,-3", ",A,B,C / A,-9,1,2 / B,0,-2,4 / C,0,0,-3", -10),
        (",A,B,C / A,,, / B,-1,, / C,2,4,", ",A,B,C / A,0,0,0 / B,-1,0,0 / C,2,4,0", -1),
        ("3 / 0 / 4 0 / 5 6 0", "3 / 0 4 5 / 4 0 6 / 5 6 0", 0),
        ("-9 1 2 / -2 4 / -3", "-9 1 2 / 1 -2 4 / 2 4 -3", -9),
    ],
)
def test_a_triangle_is_named(read, format, triangle, filled, least):
    with refused("one triangle of a matrix; fill the other.*format='matrix'"):
        read(triangle, format)
    assert optimum(read(filled)) == least


@pytest.mark.parametrize(("format", "best"), [("maxcut", 2), ("mqlib", 4), ("ising", -2)])
def test_a_count_of_pairs_that_are_listed_in_both_directions(read, format, best):
    rows = "1 2 1 / 2 1 1 / 2 3 1 / 3 2 1"
    with refused("count to 4, .*both directions, pass repeats='once'"):
        read(f"3 2 / {rows}", format, repeats="once")
    assert optimum(read(f"3 4 / {rows}", format, repeats="once")) == best


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#SPILL!"])
@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("i,j,value / 1,2,3 / 2,3,{}", "ising"),
        ("3 2 / 1 2 3 / 2 3 {}", "maxcut"),
        ("p edge 3 2 / e 1 2 3 / e 2 3 {}", None),
        ("i,j,value / 1,2,3 / {},3,1", "ising"),
        ("x,y,{} / a,b,1 / b,c,2", "edges"),
    ],
)
def test_a_spreadsheets_error_is_quoted(read, error, text, format):
    with refused(rf"line \d: .*{re.escape(error)}"):
        read(text.format(error), format)


@pytest.mark.parametrize("row", ["2;3;#WERT!", "#NV;3;1", "#¡VALOR!;3;1"])
def test_so_is_an_error_in_another_language(read, row):
    with refused("line 3: .*#[A-Z¡]+"):
        read(f"i;j;value / 1;2;3 / {row}", "ising")


def test_a_comment_may_still_follow_numbers(read):
    assert optimum(read("3 2 #NOTE! small / 1 2 3#first / 2 3 1 #LAST!", "maxcut")) == 4


def test_a_term_with_a_gap_is_no_line_of_counts(read):
    with refused("line 1: .*an empty cell"):
        read("3,,2 / 1,2,1 / 2,3,1", "ising")


QPLIB = (
    "QPLIB_1 / QBN / maximize / 3 # variables / 3 # quadratic terms / 2 1 4 / 3 2 -6 / 3 3 2 / 0 / 1 / "
    "1 -1 / 5 # constant / 1e30 / 0 / 0 / 0 / 0 / 0 / 0"
)


def test_the_advice_on_a_qplib_file_reaches_its_problem(read, path):
    with refused("QPLIB") as refusal:
        read(QPLIB, None)
    call, objective = re.search(r"pass (Problem.*), where f = (.*)", str(refusal.value)).groups()
    names = {"pyqplib": pytest.importorskip("pyqplib"), "path": str(path), "scipy": scipy, "Problem": Problem}
    problem = eval(call, names | {"f": eval(objective, names)})
    # QPLIB halves its quadratic terms, so this is 2ab - 3bc + c - a + 5.
    assert [problem.evaluate(x) for x in ([1, 1, 0], [0, 1, 1], [1, 0, 1])] == [6, 3, 5]
    assert optimum(problem) == 6
