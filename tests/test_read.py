"""Each format's meaning, the ways that people save files, and the faults that files have."""

import gzip
import warnings
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers import Problem
from bvns_helpers.files import source

Q = [[5, -3.5, 0], [-3.5, 0, 1000], [0, 1000, -1]]
CUT = Problem.from_maxcut([(0, 1, -3.5), (1, 2, 1000)])
MIN, MAX = Problem.from_qubo(Q, "min"), Problem.from_qubo(Q, "max")
BLOCK = "3 4\n1 1 5\n1 2 -3.5\n2 3 1000\n3 3 -1\n"
DENSE = "5 -3.5 0\n-3.5 0 1000\n0 1000 -1\n"
BANNER = "%%MatrixMarket matrix coordinate real symmetric\n"
FILES = {
    "maxcut": ("3 2\n1 2 -3.5\n2 3 1000\n", {"format": "maxcut"}, CUT),
    "mqlib": (BLOCK, {"format": "mqlib"}, MAX),
    "orlib": (f"3\n2 1\n1 2 9\n{BLOCK}1 0\n", {"format": "orlib", "index": 2}, MAX),
    "biqmac": (BLOCK, {"format": "biqmac"}, MIN),
    "dense": (f"3\n{DENSE}", {"format": "biqmac", "sense": "max"}, MAX),
    "qbsolv": ("c note\np qubo 0 3 2 2\n0 0 5\n2 2 -1\nc pairs\n0 1 -7\n1 2 2000\n", {}, MIN),
    "mtx graph": (f"{BANNER}3 3 2\n2 1 -3.5\n3 2 1000\n", {}, CUT),
    "mtx qubo": (f"{BANNER}3 3 4\n1 1 5\n2 1 -3.5\n3 2 1000\n3 3 -1\n", {"sense": "min"}, MIN),
    "matrix": (DENSE, {"format": "matrix", "sense": "min"}, MIN),
    "edges": ("1 2 -3.5\n2 3 1000\n", {"format": "edges"}, CUT),
}
SAVED = {
    "clean": lambda text: text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: f"# Zürich\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "tabs": lambda text: text.replace(" ", "\t"),
    "indented": lambda text: text.replace("\n", " \n\t"),
    "commas": lambda text: text.replace(" ", ", "),
    "padded": lambda text: text.replace(" ", ",").replace("\n", ",,\n,,,,\n"),
    "quoted": lambda text: "".join(
        '"' + line.replace(" ", '","') + '"\n' if line[0] != "%" else line + "\n"
        for line in text.splitlines()
    ),
    "semicolons": lambda text: text.replace(" ", ";").replace(".", ","),
    "excel's hint": lambda text: "sep=;\n" + text.replace(" ", ";"),
    "decimal commas": lambda text: text.replace(".", ","),
    "floats for integers": lambda text: text.replace("1000", "1e3").replace("\n2 ", "\n2.0 "),
    "thousands": lambda text: text.replace(" ", ";").replace(".", ",").replace("1000", "1.000"),
    "typeset": lambda text: text.replace("-", "−").replace(" ", "\xa0"),
    "comments": lambda text: text.replace("\n", "\n\n# a note, with 3 words\n% another\n"),
    "trailing comments": lambda text: text.replace("1000\n", "1000 # large\n"),
    "title": lambda text: f"My small problem of 2024\n{text}",
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("read") / "problem.txt"

    def read(content, format=None, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return bv.read(path, format, **options)

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_a_file_means_the_same_however_it_was_saved(read, name, way):
    text, options, expected = FILES[name]
    assert read(SAVED[way](text), **options).fingerprint == expected.fingerprint


@pytest.mark.parametrize(
    ("file", "options", "value"),
    [
        ("sampleMaxCut.txt", {"format": "maxcut"}, 3),
        ("g11.rud", {"format": "maxcut"}, 564),
        ("bqp100-1.sparse.mc", {"format": "maxcut"}, 7970),
        ("sampleQUBO.txt", {"format": "mqlib"}, 6),
        ("bqp50-1.sparse", {"format": "biqmac"}, -2098),
        ("gka1a.mat", {"format": "biqmac"}, -3414),
        ("smallestTest.qubo", {}, -2.5),
        ("factoring.qubo", {}, -767),
        ("bqp50_1.qubo", {"sense": "max"}, 2098),
        ("G1.mtx", {}, 11624),
        ("ca-netscience.mtx", {}, 636),
        ("bqp50.txt", {"format": "orlib", "index": 1}, 2098),
    ],
)
def test_published_samples_give_their_values(published_files, file, options, value):
    path = next(published_files.rglob(file), published_files.parent / "formats" / file)
    if not path.exists():
        pytest.skip(f"{file} is neither under BVNS_DATA nor in a folder formats beside it")
    result = bv.solve(bv.read(path, **options), seed=0, target=value, time_limit=60)
    assert result.value == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("container", [np.array, sparse.coo_array])
@pytest.mark.parametrize("symmetric", [False, True])
def test_matrix_market_as_scipy_writes_it(tmp_path, container, symmetric):
    matrix = np.random.default_rng(0).integers(-3, 4, (5, 5))
    matrix = matrix + matrix.T if symmetric else matrix
    scipy.io.mmwrite(tmp_path / "m.mtx", container(matrix))
    assert (
        bv.read(tmp_path / "m.mtx", sense="min").fingerprint == Problem.from_qubo(matrix, "min").fingerprint
    )
    if symmetric:
        assert bv.read(tmp_path / "m.mtx").fingerprint == Problem.from_maxcut(matrix).fingerprint
    else:
        with pytest.raises(ValueError, match="m.mtx: .*symmetric"):
            bv.read(tmp_path / "m.mtx")


def test_large_integers_are_read_exactly(read):
    assert read(f"2 1\n1 2 {2**70 + 1}\n", "mqlib").evaluate([1, 1]) == 2**71 + 2


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("3 2\n1 2 5\n", {"format": "maxcut"}, "line 2: .*truncated"),
        ("3 2\n1 2 5\n2 3", {"format": "maxcut"}, "line 3: expected 3 values"),
        ("3 1\n1 2 5\n\n2 3 1\n", {"format": "maxcut"}, "line 4: line 1 announces 1"),
        ("# note\n3 1\n1 4 5\n", {"format": "maxcut"}, "line 3: index 4 is not .* from 1 to 3"),
        ("3 1\n0 2 5\n", {"format": "mqlib"}, "line 2: index 0"),
        ("3 1\n1.5 2 5\n", {"format": "mqlib"}, "line 2: index 1.5"),
        ("3 1\n1 2 five\n", {"format": "biqmac"}, "line 2: .*'five'"),
        ("3 one\n1 2 5\n", {"format": "biqmac"}, "line 1: .*'one'"),
        ("3 1\n1 2 nan\n", {"format": "maxcut"}, "line 2: .*'nan'"),
        ("3 1\n1 2 1e999\n", {"format": "maxcut"}, "line 2: .*'1e999'"),
        ("3 1\n1 2 1,250\n", {"format": "maxcut"}, "line 2: .*decimals or thousands"),
        ("3;1\n1;2;1.250\n", {"format": "maxcut"}, "line 2: .*decimals or thousands"),
        ("1000000000000 0\n", {"format": "maxcut"}, "line 1: .*limit"),
        ("3 1000000000000\n1 2 5\n", {"format": "maxcut"}, "line 2: .*truncated"),
        ("2\n1 2\n3 4\n", {"format": "biqmac"}, "line 2: .*symmetric"),
        (f"2\n{BLOCK}{BLOCK}", {"format": "orlib"}, "line 1: .*index= from 1 to 2"),
        (f"2\n{BLOCK}{BLOCK}", {"format": "orlib", "index": 3}, "line 1: .*index= from 1 to 2"),
        (f"2\n{BLOCK}", {"format": "orlib", "index": 1}, "line 6: the file ends"),
        (f"2\n{BLOCK}3 2\n1 1 1\n", {"format": "orlib", "index": 1}, "line 8: .*truncated"),
        ("p qubo 0 2 1 1\n0 1 1\n0 1 1\n", {}, "line 1: .*1 diagonal entries, but there are 0"),
        ("p qubo 0 2 0 1\n1 2 1\n", {}, "line 2: index 2"),
        (f"{BANNER}2 3 0\n", {}, "line 2: .*square"),
        (BANNER.replace("real", "complex") + "1 1 0\n", {}, "line 1: .*complex"),
        (BLOCK, {}, "'maxcut' .* 'mqlib' .* 'biqmac'"),
        (DENSE, {}, "'matrix' .* 'edges'"),
        (f"{BANNER}3 3 1\n2 1 5\n", {"format": "matrix", "sense": "min"}, "its format is mtx"),
        (DENSE, {"format": "matrix"}, "sense='min'"),
        (BLOCK, {"format": "maxcut", "sense": "min"}, "maximum cut"),
        (BLOCK, {"format": "maxcut", "index": 2}, "index= is for"),
        ("\n# only a comment\n", {"format": "maxcut"}, "no data"),
        (gzip.compress(BLOCK.encode())[:-9], {"format": "maxcut"}, "truncated or damaged"),
        (bytes(range(256)), {"format": "edges"}, "not text"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(read, text, options, message):
    with pytest.raises(ValueError, match=f"problem.txt.*{message}"):
        read(text, **options)


@pytest.mark.parametrize(("decimal", "weight"), [(",", 1.25), (".", 1250)])
def test_decimal_settles_a_doubtful_number(read, decimal, weight):
    assert read("2 1\n1 2 1,250\n", "maxcut", decimal=decimal).evaluate([0, 1]) == weight


@pytest.mark.parametrize("option", [{"format": "gset"}, {"sense": "least"}, {"index": 0}, {"encoding": "x"}])
def test_a_bad_option_is_named(read, option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(BLOCK, **{"format": "mqlib"} | option)


def test_the_size_limit_holds_after_unpacking(read, monkeypatch, tmp_path):
    monkeypatch.setattr(source, "MAX_BYTES", 10_000)
    large = BLOCK + "\n" * 20_000
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", large)
    with pytest.raises(ValueError, match="holds more than the limit"):
        read(large, "mqlib")
    for packed in (gzip.compress(large.encode()), (tmp_path / "book.xlsx").read_bytes()):
        with pytest.raises(ValueError, match="unpacks to more than the limit"):
            read(packed, "mqlib")
    monkeypatch.setattr(source, "MAX_LINES", 4)
    with pytest.raises(ValueError, match="limit of 4 lines"):
        read(BLOCK, "mqlib")


SCRAPS = [
    b"",
    b"\n",
    b" ",
    b",",
    b";",
    b"\t",
    b'"',
    b"#",
    b"-",
    b".",
    b"0",
    b"9" * 30,
    b"e99",
    b"x",
    b"\xff",
    b"\0",
]


@settings(max_examples=500)
@given(
    st.sampled_from(list(FILES)),
    st.sampled_from(list(SAVED)),
    st.lists(
        st.tuples(st.integers(0, 200), st.sampled_from([0, 1, 2, 5, 200]), st.sampled_from(SCRAPS)),
        max_size=4,
    ),
)
def test_a_mangled_file_gives_a_problem_or_a_clear_error(read, name, way, edits):
    text, options, _ = FILES[name]
    saved = SAVED[way](text)
    data = bytearray(saved.encode() if isinstance(saved, str) else saved)
    for position, length, scrap in edits:
        position %= len(data) + 1
        data[position : position + length] = scrap
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            problem = read(bytes(data), **options)
    except ValueError as error:
        assert "problem.txt" in str(error)
    else:
        assert np.isfinite(float(problem.evaluate([1] * problem.n)))
