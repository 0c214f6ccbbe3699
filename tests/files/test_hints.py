"""A refusal says what to do next, and that leads to the right value."""

import re

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvns_helpers as bv

from .brute_force import optimum

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PAJEK = '*vertices 3\n1 "a"\n2 "b"\n3 "c"\n*edges\n1 2\n2 3\n'
MARKET = "%%MatrixMarket matrix coordinate"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("hints") / "f.txt"


def read(path, text, format=None, **options):
    path.write_text(text, encoding="utf-8")
    return bv.read(path, format, **options)


@pytest.mark.parametrize(
    ("text", "format", "left_out", "value"),
    [
        (
            "Source,Target,Type,Weight\nAnn,Bob,Undirected,3\nBob,Cy,Undirected,2\n"
            "Cy,Dee,Undirected,5\nAnn,Cy,Undirected,1\n",
            "edges",
            "columns ['Type']",
            10,
        ),
        ("Source,Target,Type,Id\nAnn,Bob,Undirected,7\n", "edges", "columns ['Type']", 1),
        (",a,b,km\nfirst,x,y,3\n", "edges", "columns [1]", 3),
        ("Source,Target,Type\nAnn,Bob,Undirected\nBob,Cy,Undirected\n", "edges", "columns ['Type']", 2),
        (
            "city,neighbour,km,note\nAyr,Bath,3,new\nBath,Cork,5,\nCork,Deal,1\n",
            "edges",
            "columns ['note']",
            9,
        ),
        (
            "0 1 {'weight': 2, 'color': 'red'}\n1 2 {'weight': 3, 'color': 'red'}\n",
            "edges",
            "attributes ['color']",
            5,
        ),
        ("0 1 {'Weight': 2, 'color': 'red'}\n", "edges", "attributes ['color']", 2),
        ("name,a,b,c,note\na,-1,2,0,x\nb,0,-1,2,y\nc,0,0,-1,z\n", "matrix", "columns ['note']", -2),
        ("i\tj\tvalue\tnote\n1\t2\t5\ta\n2\t3\t1\tb\n", "ising", "columns ['note']", -6),
    ],
)
def test_a_format_is_offered_with_the_column_that_it_leaves_out(path, text, format, left_out, value):
    with pytest.raises(ValueError, match=rf"'{format}' \([^()]*leaves out the {re.escape(left_out)}"):
        read(path, text)
    with pytest.warns(UserWarning, match=f"{re.escape(left_out)} are left out"):
        assert optimum(read(path, text, format, sense="min" if format == "matrix" else None)) == value


def test_a_self_loop_among_named_nodes_does_not_keep_edges_from_being_offered(path):
    with pytest.raises(ValueError, match=r"'edges' \([^()]*leaves out self-loops"):
        read(path, "from,to,weight\na,a,2\na,b,1\n")


def test_the_wrong_format_is_answered_with_the_right_one(path):
    with pytest.raises(ValueError, match="line 1: .*Or pass format= as 'edges'"):
        read(path, "Ayr,Bath,3\nBath,Cork,5\n", "maxcut")


@pytest.mark.parametrize("format", [None, "edges", "matrix"])
@pytest.mark.parametrize("top", ["", "% a remark\n", "*Network roads\n", "Roads\n\n"])
def test_pajek_is_named_with_a_function_that_opens_it(path, top, format):
    with pytest.raises(ValueError, match="Pajek.*networkx.read_pajek"):
        read(path, top + PAJEK, format, sense="max")
    assert optimum(bv.Problem.from_maxcut(nx.read_pajek(path))) == 2


def test_numbered_rows_are_not_passed_over_as_titles(path):
    with pytest.raises(ValueError, match="no format fits"):
        read(path, PAJEK.replace("*", ""))


@pytest.mark.parametrize("format", [None, "edges", "maxcut"])
@pytest.mark.parametrize(
    "text",
    [
        "4 4\n2 3\n1 3\n1 2 4\n3\n",
        "6 9\n4 5 6\n4 5 6\n4 5 6\n1 2 3\n1 2 3\n1 2 3\n",
        "% two weights a node\n3 2 011 2\n4 4 2 7\n5 5 1 7 3 9\n6 6 2 9\n",
    ],
)
def test_metis_is_named(path, text, format):
    with pytest.raises(ValueError, match="this is a METIS graph.*networkit"):
        read(path, text, format)


@given(st.integers(2, 12), st.integers(1, 20), st.integers(0, 99), st.booleans())
def test_any_metis_graph_is_named(path, n, m, seed, weighted):
    graph = nx.gnm_random_graph(n, m, seed)
    weight = " 17" if weighted else ""
    rows = [" ".join(f"{other + 1}{weight}" for other in graph[node]) for node in graph]
    with pytest.raises(ValueError, match="METIS"):
        read(path, f"{n} {len(graph.edges)}{' 1' * weighted}\n" + "\n".join(rows))


def test_a_file_that_may_be_metis_or_ours_is_named_as_both(path):
    with pytest.raises(ValueError, match="'edges' .*may well be a METIS graph"):
        read(path, "3 3\n2 3\n1 3\n1 2\n")


def test_a_truncated_file_is_not_taken_for_metis(path):
    with pytest.raises(ValueError, match="truncated") as refusal:
        read(path, "3 3\n1 2 1\n2 3 1\n", "maxcut")
    assert "METIS" not in str(refusal.value)


@pytest.mark.parametrize(
    ("format", "weight", "value"), [("edges", "", 3), ("edges", " 2", 6), ("ising", " 2", -6)]
)
def test_a_bipartite_list_keeps_its_sides_apart(path, format, weight, value):
    with pytest.warns(UserWarning, match="line 1: .*bipartite"):
        problem = read(path, f"% bip unweighted\n% 3 2 3\n1 2{weight}\n1 3{weight}\n2 3{weight}\n", format)
    assert problem.labels == (("left", 1), ("left", 2), ("right", 2), ("right", 3))
    assert optimum(problem) == value


def test_sides_with_names_of_their_own_keep_them(path):
    assert read(path, "% bip unweighted\n1 3\n2 3\n", "edges").labels == (1, 2, 3)
    assert read(path, "user,item\nAnn,tea\nBob,tea\n", "edges", header=True).n == 3
    with pytest.warns(UserWarning, match="'userId' and 'movieId' .*bipartite"):
        read(path, "userId,movieId,rating\n1,2,5\n2,3,4\n", "edges")


def test_a_directed_matrix_market_graph(path):
    text = f"{MARKET} integer general\n3 3 3\n1 2 2\n2 3 1\n3 1 4\n"
    with pytest.raises(ValueError, match="f.txt: .*pass repeats='add'"):
        read(path, text)
    assert optimum(read(path, text, repeats="add")) == 6


def test_matrix_market_sizes_in_a_comment(path):
    with pytest.warns(UserWarning, match="line 2: .*sizes"):
        assert optimum(read(path, f"{MARKET} pattern symmetric\n%4 4 3\n2 1\n3 2\n4 3\n")) == 3
    assert read(path, f"{MARKET} integer symmetric\n% 9 9 2\n3 3 1\n2 1 5\n").n == 3
    with pytest.raises(ValueError, match="expected the header"):  # a row is missing
        read(path, f"{MARKET} pattern symmetric\n%4 4 3\n2 1\n3 2\n")
