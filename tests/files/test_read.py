"""Each format's meaning, the ways that people save files, and the faults that files have."""

import bz2
import gzip
import lzma
import re
import warnings
import zipfile
from ast import literal_eval
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers import Problem
from bvns_helpers.files import source

from ..refusals import REMEDY, refused

Q = [[5, -3.5, 0], [-3.5, 0, 1000], [0, 1000, -1]]
CUT = Problem.from_maxcut([(0, 1, -3.5), (1, 2, 1000)])
MIN = Problem.from_qubo(Q, "min")
MAX = Problem.from_qubo(Q, "max")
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
    "dimacs": ("c note\np edge 3 2\ne 1 2 -3.5\ne 2 3 1000\n", {}, CUT),
    "qs": (f"# ObjectiveOffset 7.5\n{BLOCK}", {}, Problem.from_qubo(Q, "min", 7.5)),
    "coo": ("# vartype=BINARY\n0 0 5\n0 1 -7\n1 2 2000\n2 2 -1\n", {}, MIN),
    "ising": (
        BLOCK,
        {"format": "ising"},
        Problem.from_ising([5, 0, -1], {(0, 1): -3.5, (1, 2): 1000}, "min"),
    ),
    "edges": ("1 2 -3.5\n2 3 1000\n", {"format": "edges"}, CUT),
}
SAVED = {
    "clean": lambda text: text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "bzip2, two streams": lambda text: bz2.compress(text[:9].encode()) + bz2.compress(text[9:].encode()),
    "fortran": lambda text: text.replace("-3.5", "-0.35D+01"),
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
        ("karate.gph", {}, 61),
        ("001s.qubo", {}, -6.669),
        ("128_001.txt", {"format": "ising"}, -210.9333),
        ("../applied/ms_03_050_002.qs.xz", {}, 0),
    ],
)
def test_published_samples_give_their_values(published_files, file, options, value):
    path = next(published_files.glob(f"*/{Path(file).name}"), published_files.parent / "formats" / file)
    if not path.exists():
        pytest.skip(f"{file} is neither under BVNS_DATA nor in a folder formats beside it")
    result = bv.solve(bv.read(path, **options), seed=0, target=value, time_limit=60)
    assert result.value == pytest.approx(value, abs=1e-4)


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
        with pytest.warns(UserWarning, match="self-loop.*sense="):
            graph = bv.read(tmp_path / "m.mtx")
        assert graph.fingerprint == Problem.from_maxcut(np.triu(matrix, 1)).fingerprint
    else:
        with pytest.raises(ValueError, match="m.mtx: .*symmetric"):
            bv.read(tmp_path / "m.mtx")


def test_advice_follows_what_a_warning_means_and_not_its_words(tmp_path):
    path = tmp_path / "no self-loop(s).txt"
    path.write_text("2 2\n1 2 5\n2 1 5\n")
    with pytest.warns(UserWarning, match="both directions.*if that is meant$"):
        bv.read(path, "maxcut")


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
        ("p edge 3 3\ne 1 2\ne 2 3\n", {}, "line 1: .*3 edges, but the file has 2"),
        ("p edge 3 1\ne 0 2\n", {}, "line 2: index 0"),
        ("p edge 2 1\ne 1 2\np edge 2 1\ne 1 2\n", {}, "line 3: a second graph"),
        ("p edge 2 1\ne 1 2\n", {"format": "edges"}, "its format is dimacs"),
        ("# vartype=BINARY\n0 1 2\n", {"format": "ising"}, "its format is coo"),
        ("# vartype=INTEGER\n0 1 2\n", {}, "SPIN or BINARY"),
        ("3 3\n1 2 1\n2 3 1\n", {"format": "ising"}, "line 1: .*truncated"),
        ("1 2 1\n2 3.5 1\n", {"format": "ising"}, "line 2: index 3.5"),
        (f"# ObjectiveOffset x\n{BLOCK}", {}, "line 1: cannot read the value"),
        (f"# ObjectiveOffset 1\n# ObjectiveOffset 2\n{BLOCK}", {}, "line 2: .*another offset"),
        ("1 2 5\n2 1 6\n", {"format": "edges", "repeats": "once"}, "different values"),
        ("1 2 {'weight': print()}\n", {"format": "edges"}, "line 1: .*'print"),
        (bz2.compress(b"1 2\n") + b"x" + bz2.compress(b"2 3\n"), {"format": "edges"}, "damaged"),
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
    with refused(f"problem.txt.*{message}"):
        read(text, **options)


@pytest.mark.parametrize(("decimal", "weight"), [(",", 1.25), (".", 1250)])
def test_decimal_settles_an_ambiguous_number(read, decimal, weight):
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
    np.savez_compressed(tmp_path / "q.npz", np.zeros((99, 99)))
    archives = [(tmp_path / name).read_bytes() for name in ("book.xlsx", "q.npz")]
    for packed in [module.compress(large.encode()) for module in (gzip, lzma, bz2)] + archives:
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
        assert "problem.txt" in str(error) and REMEDY.search(str(error))
    else:
        assert np.isfinite(float(problem.evaluate([1] * problem.n)))


def damaged(text, how, line, cell):
    """The text with one fault in a row of numbers: one that counts and widths can show."""
    lines = text.splitlines()
    rows = [at for at, row in enumerate(lines) if row[0] not in "c#%"]
    at = rows[line % len(rows)]
    cells = lines[at].split()
    cell %= len(cells)
    lines[at:] = {
        "word": [" ".join([*cells[:cell], "oops", *cells[cell + 1 :]]), *lines[at + 1 :]],
        "cell lost": [" ".join(cells[:cell] + cells[cell + 1 :]), *lines[at + 1 :]],
        "cell gained": [" ".join([*cells, "4"]), *lines[at + 1 :]],
        "index too large": [
            " ".join([*cells[:-2], "99", cells[-1]]) if at > rows[0] else "",
            *lines[at + 1 :],
        ],
        "row lost": lines[at + 1 :],
        "row doubled": [lines[at], *lines[at:]],
        "truncated": [" ".join(cells[:cell])],
        "file doubled": lines[at:] + lines,
    }[how]
    return "\n".join(lines) + "\n"


WITHIN_A_ROW = ["word", "cell lost", "cell gained"]
COUNTED = [*WITHIN_A_ROW, "index too large", "row lost", "row doubled", "truncated", "file doubled"]
SHOWN = dict.fromkeys(["maxcut", "mqlib", "biqmac", "qbsolv", "qs", "dimacs", "mtx qubo"], COUNTED) | {
    "ising": [*WITHIN_A_ROW, "row lost", "row doubled", "truncated", "file doubled"],
    "coo": ["word", "cell gained"],
    "dense": [*WITHIN_A_ROW, "row lost", "row doubled", "truncated", "file doubled"],
}


@settings(max_examples=400)
@given(st.sampled_from(list(SHOWN)), st.data(), st.integers(0, 5), st.integers(0, 5))
def test_damage_gives_the_right_problem_or_an_error(read, name, data, line, cell):
    text, options, expected = FILES[name]
    if name == "dimacs":  # with two edges, a lost one would look like a doubled count
        text = "p edge 3 3\ne 1 2 5\ne 2 3 6\ne 1 3 7\n"
        expected = Problem.from_maxcut({(1, 2): 5, (2, 3): 6, (1, 3): 7})
    if name == "ising":  # its counts are optional, so only the rows under them can show damage
        line = 1 + line % 4
    text = damaged(text, data.draw(st.sampled_from(SHOWN[name])), line, cell)
    with warnings.catch_warnings(action="ignore"), suppress(ValueError):
        assert read(text, **options).fingerprint == expected.fingerprint, text


@given(st.sampled_from(["gzip", "xz", "bzip2, two streams"]), st.integers(0, 200), st.integers(1, 255))
def test_so_does_a_damaged_byte_of_a_packed_file(read, way, position, flip):
    data = bytearray(SAVED[way](BLOCK))
    data[position % len(data)] ^= flip
    with suppress(ValueError):
        assert read(bytes(data), "mqlib").fingerprint == MAX.fingerprint


CELLS = st.sampled_from(["0", "1", "2", "3", "1", "2", "-1", "0.5", "a", "e"])
TABLES = st.integers(1, 4).flatmap(
    lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n).map(" ".join), max_size=4)
)
TOPS = st.sampled_from(["", "3 2", "3 3", "3", "1\n3 2", "u v w", "# offset 3", "x 1 2"])


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=150)
@given(
    st.one_of(
        st.tuples(TOPS, TABLES).map(lambda rows: "\n".join([rows[0], *rows[1]])),
        st.sampled_from([text for text, *_ in FILES.values()]),
    )
)
def test_a_hint_names_just_the_formats_that_read_the_whole_file(read, text):
    try:
        read(text)
    except ValueError as error:
        hint = str(error)
    else:
        return
    offers = re.findall(r"'(\w+)' \(([^()]*)\)", hint.partition("pass format= as")[2])
    assert offers or "no format fits" in hint or "no data" in hint
    for format, meaning in offers:
        assert re.search("cut|m..imise|x'Qx", meaning)
        for way in meaning.partition(", with ")[2].split(" or "):
            options = {name: literal_eval(value) for name, value in re.findall(r"(\w+)=(\S+)", way)}
            with warnings.catch_warnings(record=True, action="always") as heard:
                read(text, format, **options)
            told = [str(warning.message).partition("problem.txt")[2] for warning in heard]
            losses = [each for each in told if re.search("left out|skipped|not applied", each)]
            for named in re.findall(r"the columns \[.*\]|self-loop", meaning):
                losses.remove(next(loss for loss in losses if named in loss))
            assert not losses or (format == "edges" and len(text.split("\n")[-1].split()) == 2)  # bare loops
    for format in {"mqlib", "biqmac", "ising"} - {format for format, _ in offers}:
        with warnings.catch_warnings(action="error"), pytest.raises((ValueError, UserWarning)):
            read(text, format)
