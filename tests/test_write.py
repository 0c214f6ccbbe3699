from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvns_helpers as bv
from bvns_helpers import Problem

WEIGHTS = st.one_of(st.integers(-(10**14), 10**14), st.floats(-1e14, 1e14, allow_subnormal=False))
TERMS = st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), WEIGHTS)


@given(TERMS, st.sampled_from(["maxcut", "mqlib", "qbsolv"]), st.sampled_from(["p.txt", "p.gz"]))
def test_write_then_read_is_the_identity(tmp_path_factory, terms, format, name):
    sense = "min" if format == "qbsolv" else "max"
    problem = Problem.from_maxcut(terms) if format == "maxcut" else Problem.from_qubo(terms, sense)
    path = tmp_path_factory.getbasetemp() / name
    bv.write(problem, path, format, renumber=True)
    again = bv.read(path, format)
    assert (again.kind, again.sense, again.n) == (problem.kind, problem.sense, problem.n)
    for part in ("linear", "rows", "cols", "weights"):
        assert getattr(again, part).tolist() == getattr(problem, part).tolist()


@pytest.mark.parametrize(
    ("problem", "format", "text"),
    [
        (Problem.from_maxcut([(1, 2, 3), (2, 3, -2)]), "maxcut", "3 2\n1 2 3\n2 3 -2\n"),
        (Problem.from_qubo([[5, -3], [0, 0]], "max"), "mqlib", "2 2\n1 1 5\n1 2 -1.5\n"),
        (Problem.from_qubo([[5, -3], [0, 0]], "min"), "qbsolv", "p qubo 0 2 1 1\n0 0 5\n0 1 -3\n"),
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
        (Problem.from_qubo([[1]], "min", offset=2), "qbsolv", "offset"),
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
