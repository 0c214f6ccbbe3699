"""`ising` and `coo` read a table's rows as `edges` does."""

import itertools
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bvns_helpers as bv


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "t.txt"

    def read(text, format, **options):
        path.write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as heard:
            problem = bv.read(path, format, **options)
        return problem, [str(each.message) for each in heard if "vartype" not in str(each.message)]

    return read


@pytest.mark.parametrize(
    ("text", "least"),
    [
        ("i\tj\tvalue\n1\t2\t0,5\n2\t3\t1.250,5\n", -1251),
        ("i\tj\tvalue\tnote\n1\t2\t5\ta\n2\t3\t1\tb\n", -6),
        ("i\tj\tvalue\tnote\n1\t2\t5\tto be checked\n2\t3\t1\n", -6),
        (",0,1,2\n0,1,2,5\n1,2,3,1\n", -6),
        ("Spin glass instance\n3 2\n1 2 5\n2 3 1\n", -6),
        ("128 spin glass\n1 2\t5\n2\t\t3 1\n", -6),
        ("J i j\n5 1 2\n1 2 3\n", -6),
        ("value row col\n5 1 2\n1 2 3\n", -6),
        ("i j\n1 2 5\n2 3 1\n", -6),
    ],
)
def test_the_ground_state(read, text, least):
    problem, _ = read(text, "ising")
    assert min(map(problem.evaluate, itertools.product((-1, 1), repeat=3))) == least


@pytest.mark.parametrize("format", ["edges", "ising", "coo"])
@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("i,j,value\n3,2,\n1,2,1\n2,3,1\n", 2),
        ("a,b,J\n3,2,\n1,2,1\n2,3,1\n", 2),
        ("i j value\n3 2\n1 2 1\n2 3 1\n", 2),
        ("i\tj\tvalue\n1\t2\tabout 5\n2\t3\t1\n3\t4\t1\n", 2),
        ("i,j,value\nNA,NA,NA\n1,2,1\n", 2),
        ("i,j,value\n#N/A,3,2\n1,2,1\n", 2),
        ("1 2 about 5\n2 3 1\n3 4 1\n", 1),
        ("2 about 5 7\n2 3 1\n3 4 1\n", 1),
    ],
)
def test_a_bad_first_row_is_an_error_with_its_line(read, format, text, line):
    with pytest.raises(ValueError, match=f"t.txt, line {line}: (expected|#N/A)") as refusal:
        read(text, format)
    assert "'maxcut'" not in str(refusal.value)  # which would take the row for its counts


def test_a_counted_format_warns_of_counts_under_heads(read):
    _, (warning,) = read("i,j,value\n3,2,\n1,2,1\n2,3,1\n", "maxcut")
    assert "line 2: this is taken for the counts" in warning


PAIRS = st.lists(st.sampled_from(list(itertools.combinations(range(1, 6), 2))), min_size=1, unique=True)
VALUES = st.sampled_from(["5", "-1", "0.5", "1e3", "1,250.5", "5", "-1", "", "about 5", "?"])


@settings(max_examples=200)
@given(
    PAIRS, st.data(), st.permutations(["i", "j", "value", "note"]), st.sampled_from(",;\t|"), st.booleans()
)
def test_the_same_rows_give_the_same_couplings_or_the_same_error(read, pairs, data, heads, separator, titled):
    heads = heads if data.draw(st.booleans()) else [head for head in heads if head != "note"]
    lines = ["A small instance"] * titled + [separator.join(heads)]
    for i, j in pairs:
        row = {"i": i, "j": j, "value": data.draw(VALUES), "note": data.draw(st.sampled_from(["", "see me"]))}
        lines.append(separator.join(f'"{row[head]}"' for head in heads))

    outcomes = []
    for format in ("edges", "ising", "coo"):
        try:
            problem, heard = read("\n".join(lines), format)
            outcomes.append((problem.labels, problem.rows.tolist(), problem.weights.tolist(), heard))
        except ValueError as error:
            outcomes.append(str(error).partition(": ")[0])  # the file and the line
    assert outcomes[0] == outcomes[1] == outcomes[2]
