"""The long runs resume after an interruption, to the same file."""

import pandas as pd
import pytest

import bvns_helpers as bv
from benchmarks.study import claims, confirmation, reading_protocol
from benchmarks.study.cell_files import complete
from bvns_helpers.experiments.runfile import read_runs

pytestmark = pytest.mark.slow
JOBS = [{"reading": reading, "instance": "gka2a"} for reading in ("away", "textbook", "going_on")]


def test_a_failure_keeps_the_finished_cells_and_the_next_call_makes_the_rest(tmp_path):
    whole, resumed = tmp_path / "whole.csv", tmp_path / "resumed.csv"
    complete(whole, confirmation.protocol_cells, JOBS)
    with pytest.raises(KeyError, match="misspelt"):
        complete(resumed, confirmation.protocol_cells, [JOBS[0], JOBS[1] | {"reading": "misspelt"}])
    assert pd.read_csv(resumed)["reading"].tolist() == ["away", "away"]
    complete(resumed, confirmation.protocol_cells, JOBS)
    assert resumed.read_bytes() == whole.read_bytes()
    assert sorted(tmp_path.iterdir()) == [resumed, whole]


def test_a_run_that_ctrl_c_cut_short_enters_no_cell(monkeypatch):
    def press_ctrl_c(seconds, value):
        raise KeyboardInterrupt

    solve = bv.solve
    monkeypatch.setattr(
        bv, "solve", lambda *given, **options: solve(*given, progress=press_ctrl_c, **options)
    )
    with pytest.raises(KeyboardInterrupt):
        claims.run_cell(0, "G11", "vns", runs=2, iterations=10**6)


def test_the_protocol_resumes_under_its_reading(tmp_path):
    reading_protocol.record(tmp_path, "away", ["gka2a"])
    path = tmp_path / "runs_away.csv"
    first = read_runs(path)
    reading_protocol.record(tmp_path, "away", ["gka2a", "gka3a"])
    runs = read_runs(path)
    assert runs[: len(first)].equals(first) and len(runs) == 2 * len(first)
    for run in runs[::17].itertuples():
        settings = bv.paper_settings(run.instance, run.method) | {"away_from_incumbent": True}
        assert bv.solve(bv.load(run.instance), run.method, seed=run.seed, **settings).flips == run.flips
