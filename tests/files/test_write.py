import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bvns_helpers as bv
from bvns_helpers import Problem

WEIGHTS = st.one_of(st.integers(-(10**14), 10**14), st.floats(-1e14, 1e14, allow_subnormal=False))
TERMS = st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), WEIGHTS)
ANY_NUMBER = st.one_of(st.integers(-(2**80), 2**80), st.floats(-1e40, 1e40), st.integers(-3, 3))
LABELS = st.one_of(st.integers(-2, 9), st.text(max_size=3), st.tuples(st.integers(0, 2), st.text(max_size=1)))


@pytest.mark.filterwarnings("ignore:.*self-loop", "ignore:.*both directions", "ignore:.*multigraph's keys")
@given(
    TERMS, st.sampled_from(["maxcut", "mqlib", "qbsolv", "qs"]), st.sampled_from(["p.txt", "p.gz"]), WEIGHTS
)
def test_write_then_read_is_the_identity(tmp_path_factory, terms, format, name, offset):
    sense = "min"
    if format == "mqlib":
        sense = "max"
        offset = 0
    problem = Problem.from_maxcut(terms) if format == "maxcut" else Problem.from_qubo(terms, sense, offset)
    path = tmp_path_factory.getbasetemp() / name
    bv.write(problem, path, format, renumber=True)
    assert_same(bv.read(path, format), problem)


def assert_same(again, problem):
    for fact in ("kind", "sense", "n", "offset"):
        assert getattr(again, fact) == getattr(problem, fact)
    for part in ("linear", "rows", "cols", "weights"):
        assert getattr(again, part).tolist() == getattr(problem, part).tolist()


@pytest.mark.filterwarnings("error::UserWarning")
@settings(max_examples=100)
@given(
    st.dictionaries(st.tuples(LABELS, LABELS), ANY_NUMBER, max_size=5),
    st.sampled_from([("qubo", None), ("ising", None), ("ising", "ising"), ("maxcut", None)]),
    st.sampled_from(["min", "max"]),
    ANY_NUMBER,
    st.sampled_from(["p", "p.xz", "p.bz2"]),
)
def test_any_problem_comes_back_with_its_labels(tmp_path_factory, terms, how, sense, offset, name):
    (kind, format), path = how, tmp_path_factory.getbasetemp() / name
    with warnings.catch_warnings(action="ignore"):  # of self-loops and repeats, which the file will not have
        problem = {
            "qubo": lambda: Problem.from_qubo(terms, sense, offset),
            "ising": lambda: Problem.from_ising({u: w for (u, _), w in terms.items()}, terms, sense, offset),
            "maxcut": lambda: Problem.from_maxcut(terms),
        }[kind]()
    bv.write(problem, path, format)
    again = bv.read(path)
    assert_same(again, problem)
    assert again.labels == problem.labels


@pytest.mark.parametrize("format", ["dimacs", "coo"])
def test_a_label_stays_a_label(tmp_path, format):
    labels = ("a # b", 'say "', "vartype=SPIN", "offset 3", "e\u0301\n", "p edge 1 1")
    terms = dict.fromkeys(zip(labels, labels[1:], strict=False), 2)
    bv.write(
        Problem.from_qubo(terms, "min") if format == "coo" else Problem.from_maxcut(terms), tmp_path / "p"
    )
    assert bv.read(tmp_path / "p").labels == labels


def test_dimod_reads_our_coo(tmp_path):
    coo = pytest.importorskip("dimod.serialization.coo")
    bv.write(Problem.from_ising({3: 1e-9, 8: 0}, {(3, 5): -1e30}, "min"), tmp_path / "p")
    bqm = coo.loads((tmp_path / "p").read_text())
    assert (bqm.vartype.name, bqm.linear, bqm.get_quadratic(3, 5)) == ("SPIN", {3: 1e-9, 5: 0, 8: 0}, -1e30)


def test_the_file_is_born_in_its_folder_with_ordinary_permissions(tmp_path, monkeypatch):
    folders = []
    replace = Path.replace
    monkeypatch.setattr(Path, "replace", lambda old, new: folders.append(old.parent) or replace(old, new))
    bv.write(Problem.from_maxcut([(0, 1)]), tmp_path / "p")
    (tmp_path / "plain").touch()
    assert folders == [tmp_path.resolve()]  # on Windows a file keeps the access list of its first folder
    assert (tmp_path / "p").stat().st_mode == (tmp_path / "plain").stat().st_mode


@pytest.mark.parametrize(
    ("problem", "format", "text"),
    [
        (Problem.from_maxcut([(1, 2, 3), (2, 3, -2)]), "maxcut", "3 2\n1 2 3\n2 3 -2\n"),
        (Problem.from_qubo([[5, -3], [0, 0]], "max"), "mqlib", "2 2\n1 1 5\n1 2 -1.5\n"),
        (Problem.from_qubo([[5, -3], [0, 0]], "min"), "qbsolv", "p qubo 0 2 1 1\n0 0 5\n0 1 -3\n"),
        (Problem.from_qubo([[5, -4], [0, 0]], "min", 7), "qs", "# ObjectiveOffset 7\n2 2\n1 1 5\n1 2 -2\n"),
        (Problem.from_maxcut([(1, 2), (2, 3)]), "dimacs", "p edge 3 2\ne 1 2\ne 2 3\n"),
        (Problem.from_ising([1], {}, "max", 2), "coo", "# vartype=SPIN\n# offset=2\n# sense=max\n0 0 1\n"),
    ],
)
def test_the_layouts(tmp_path, problem, format, text):
    bv.write(problem, tmp_path / "p", format)
    assert (tmp_path / "p").read_text() == text


@pytest.mark.parametrize(
    ("problem", "format", "message"),
    [
        (Problem.from_qubo([[1]], "min"), "mqlib", "use 'qbsolv'"),
        (Problem.from_qubo([[1]], "max"), "maxcut", "use 'mqlib'"),
        (Problem.from_ising([1], {}, "min"), "qbsolv", "Ising"),
        (Problem.from_qubo([[1]], "max", offset=2), "mqlib", "offset 2; use 'coo'"),
        (Problem.from_maxcut([(frozenset(), 1)]), "dimacs", "renumber"),
        (Problem.from_maxcut([("a", "b")]), "maxcut", "renumber"),
        (Problem.from_qubo([[0, 2**70 + 1], [0, 0]], "max"), "mqlib", "exactly"),
        (Problem.from_maxcut([(0, 1)]), "edges", "can write"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, problem, format, message):
    (tmp_path / "p").write_text("old")
    with pytest.raises(ValueError, match=message):
        bv.write(problem, tmp_path / "p", format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_so_does_a_full_disk(tmp_path, monkeypatch):
    def fill(path, data):
        path.write_text("half")
        raise OSError("No space left on device")

    (tmp_path / "p").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(OSError, match="No space"):
        bv.write(Problem.from_maxcut([(0, 1)]), tmp_path / "p", "maxcut")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
