"""The explorer's reader of pasted edge lists, in Deno."""

import explorer
import networkx as nx
import pandas as pd
import pytest

from tests.javascript import ScriptError, javascript

TRIANGLE = [["Ash", "Beech", 30], ["Beech", "Cedar", 15], ["Cedar", "Ash", -20]]  # in tenths
FRAME = pd.DataFrame(
    [[u, v, weight / 10] for u, v, weight in TRIANGLE], columns=["source", "target", "weight"]
)


@pytest.fixture(scope="module")
def read():
    with javascript(explorer.SOURCES / "edges.js") as evaluate:
        yield lambda text: evaluate("readEdges(it)", text)


@pytest.mark.parametrize(
    "text",
    [
        "Ash Beech 3\nBeech Cedar 1.5\nCedar Ash -2",
        "\ufeff# trees\r\n\r\n  Ash   Beech\t3.00\r\nBeech Cedar 15e-1\r\n% more\r\nCedar Ash −2\r\n",
        "Ash Beech 3,0\nBeech Cedar 1,5\nCedar Ash -2,0",
        "Ash, Beech, 3,\nBeech, Cedar, 1.5,\n,,,\nCedar, Ash, -2,",
        ",Ash,Beech,3\n,Beech,Cedar,1.5\n,Cedar,Ash,-2",
        '"one";"other";"km"\n"Ash";"Beech";3\n"Beech";"Cedar";1,5\n"Cedar";"Ash";-2',
        FRAME.to_csv(),
        FRAME.to_csv(sep="\t", index=False),
        FRAME[["weight", "target", "source"]].assign(year=2020).to_csv(index=False),
        "Ash Beech {'weight': 3, 'a': 'b'}\nBeech Cedar {'weight': np.float64(1.5)}\n"
        "Cedar Ash {'weight': -2}",
    ],
)
def test_one_graph_in_the_forms_that_people_paste(read, text):
    graph = read(text)
    assert (graph["edges"], graph["scale"]) == (TRIANGLE, 10)


def test_networkxs_own_list_and_a_list_with_counts_give_the_same_problem(read):
    petersen = nx.relabel_nodes(nx.petersen_graph(), lambda node: 10 - node)
    plain = read("\n".join(nx.generate_edgelist(petersen)))
    counted = read("10 15\n" + "\n".join(f"{u} {v} 1" for u, v in petersen.edges))
    assert plain["problem"] == counted["problem"] and plain["labels"] == [str(node) for node in range(1, 11)]
    assert counted["notes"] == ["Line 1 is taken for the numbers of nodes and edges."]


def test_names_stay_as_they_are_written(read):
    graph = read('007,7\n"a, ""b""",<i>\n__proto__,New York\nu,v')
    assert graph["labels"] == ["007", "7", 'a, "b"', "<i>", "__proto__", "New York", "u", "v"]
    assert read("u v\nv w")["labels"] == ["u", "v", "w"]  # Headings would not come again as nodes.


def test_what_is_left_out_or_added_is_noted(read):
    graph = read("a b 1\nb a 2\nc c 9\nb #N/A 1")
    assert graph["edges"] == [["a", "b", 3], ["b", "#N/A", 1]]
    assert [note[:14] for note in graph["notes"]] == ["Line 3 joins a", "Line 2 repeats", "Line 4 has a n"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# only a comment", "no edge"),
        ("a a 1", "no edge"),
        ("a b 1\n\nb c heavy", "Line 3 has the weight “heavy”"),
        ("a b NaN\nc d 1", "Line 1 has the weight “NaN”"),
        ("a b 1\nb c Infinity", "Line 2 has the weight “Infinity”"),
        ("a b 1\nb c 0x10", "Line 2 has the weight “0x10”"),
        ("a b 1\nb\nc d 1", "Line 2 has 1 entry"),
        ("a b 1\nNew York b 2", "Line 2 has 4 entries.*quotation marks"),
        ("a b 1\nb c 1\nc d", "Line 3 has 2 entries, but line 2 has 3"),
        ("My graph\na b 1\nb c 1", "Line 1 has 2 entries"),
        ("a,b,1\nb,,2", "Line 2 lacks one of its two nodes"),
        ("source,target,weight\na,b,1\nb,c,", "Line 3 has no weight"),
        ('a,b,1\n"b,c,2\nc,d,1', "Line 2 has a quotation mark"),
        ("3 3\n1 2 1\n2 3 1", "Line 1 seems to promise 3 edges, but 2 follow"),
        ("3 2\n1 2\n2 3", "Line 1 could be an edge, or the numbers"),
        ("from,to,km,year\na,b,1,2020", "Line 1 does not show which columns"),
        ("Details,,Values\nsource,target,weight\na,b,3", "Line 2 seems to be a second line of headings"),
        ("a;b;1,250\nb;c;2", "Line 1 .* two ways"),
        ("a;b;1.250\nb;c;2,5", "Line 1 .* two ways"),
        ("a b 1\nb c 0.1234567890123456", "Line 2 has a weight with 16 decimals.*15 digits"),
        ("a b 1\nb c 9007199254740993", "Line 2 has a large weight"),
        ("a b 1\nb c 1e999", "Line 2 has a large weight"),
        ("a b 1\nb c 1e-999", "Line 2 has a weight with 999 decimals"),
        ("a b\n" * 100_001, "Line 100001 passes this page's limit of 100,000 edges"),
        ("".join(f"hub n{node}\n" for node in range(20_000)), "Line 20000 .* limit of 20,000 nodes"),
        ("a" * 2_000_001, "limit is 2,000,000"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_input_is_refused_by_its_line_or_its_limit(read, text, cause):
    with pytest.raises(ScriptError, match=cause):
        read(text)
