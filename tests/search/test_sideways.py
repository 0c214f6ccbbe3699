"""Sideways moves. test_search.py checks that the plain and the compiled solver make the same ones."""

import signal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bvns_helpers as bv
from benchmarks.study import sideways
from bvns_helpers.records import RECORDS
from bvns_helpers.search import plain, vns
from bvns_helpers.search.ladder import LADDERS

every_method = pytest.mark.parametrize("method", LADDERS)


@every_method
@pytest.mark.parametrize("n", [0, 1, 63, 64, 65])
def test_on_a_flat_problem_a_descent_flips_each_bit_once_and_ends(method, n):
    flat = bv.Problem.from_qubo(np.zeros((n, n)), "max")
    steps = list(plain.steps(flat, method, seed=0, iterations=2, sideways=True))
    result = bv.solve(flat, method, seed=0, iterations=2, sideways=True)
    assert all(step.descended == list(range(n)) for step in steps)
    assert result.flips == sum(len(step.shaken) + n for step in steps)  # so no padding was flipped
    assert result.stop_reason == "iterations"


@given(method=st.sampled_from(list(LADDERS)), n=st.integers(2, 70), seed=st.integers(0, 2**32))
def test_the_answer_is_a_one_flip_local_optimum(method, n, seed):
    rng = np.random.default_rng(seed)
    weights = np.triu(rng.choice([-1, 1], (n, n)) * (rng.random((n, n)) < 4 / n), 1)
    graph = bv.Problem.from_maxcut(weights + weights.T)
    result = bv.solve(graph, method, seed=seed, iterations=1, sideways=True)
    assert max(graph.evaluate(result.x ^ one) for one in np.eye(n, dtype=int)) <= result.value


def test_a_gain_behind_the_last_tie_is_taken():
    # From 00 only bit 1 can move, for nothing. That opens a gain at bit 0, which the pass has left behind.
    problem = bv.Problem.from_qubo({(0, 0): -1, (0, 1): 2}, "max")
    request = {"initial": [0, 0], "iterations": 1}
    assert bv.solve(problem, "descent", **request).value == 0
    assert bv.solve(problem, "descent", sideways=True, **request).value == 1


@every_method
def test_without_ties_nothing_changes(method):
    problem = bv.Problem.from_qubo(np.random.default_rng(0).normal(size=(50, 50)), "min")
    strict, sideways = (bv.solve(problem, method, seed=0, iterations=9, sideways=s) for s in (False, True))
    assert (strict.solution, strict.flips, strict.passes) == (
        sideways.solution,
        sideways.flips,
        sideways.passes,
    )


def test_pauses_do_not_change_the_moves(monkeypatch):
    graph, request = bv.load("G11"), {"seed": 0, "iterations": 2, "k_max": 10, "sideways": True}
    whole, advance = bv.solve(graph, "vns", **request), vns.VnsWorker.advance

    def one_pass(worker):
        worker.state["work_per_pass"] = vns.SLICE_WORK
        return advance(worker)

    monkeypatch.setattr(vns.VnsWorker, "advance", one_pass)
    paused = bv.solve(graph, "vns", **request)
    assert (whole.solution, whole.flips, whole.passes) == (paused.solution, paused.flips, paused.passes)


def test_a_time_limit_and_ctrl_c_end_the_search():
    graph = bv.load("G11")
    assert bv.solve(graph, "bvns", time_limit=0.05, sideways=True).stop_reason == "time_limit"
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores SIGINT
    try:
        result = bv.solve(
            graph,
            "bvns",
            time_limit=600,
            sideways=True,
            progress=lambda *_: signal.raise_signal(signal.SIGINT),
        )
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.stop_reason == "interrupted" and result.value == result.trace["value"][-1]


@pytest.mark.parametrize(
    "method, value, cause", [("vns", "yes", "True or False"), ("hybrid", True, "no option")]
)
def test_a_bad_request_names_the_cause(method, value, cause):
    with pytest.raises(ValueError, match=cause):
        bv.solve(bv.load("gka1a"), method, sideways=value)


def test_the_record_covers_every_instance_and_replays():
    cells, ties = (pd.read_csv(RECORDS / "sideways" / f"{name}.csv") for name in ("cells", "ties"))
    assert sorted(cells.groupby("variant").instance.nunique()) == [32, 32, 112, 112]
    assert sideways.cells(sideways.SEED, "gka8a") == cells[cells.instance == "gka8a"].to_dict("records")
    recorded = ties.set_index("instance").ties["G11"]
    assert sideways.share_of_ties(bv.load("G11")) == pytest.approx(recorded, rel=1e-3)
