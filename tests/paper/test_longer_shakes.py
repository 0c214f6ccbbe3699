"""Released notebooks still show the longer shakes, from their record."""

import numpy as np
import pytest

import bvns_helpers as bv
from bvns_helpers.paper import findings, longer_shakes, tables
from bvns_helpers.paper.cells import members

from .test_claims import cells_of


def test_the_released_texts_keep_their_figures():
    assert "A factor of 2.5 fits best** on the 18 graphs" in findings.fit_of_longer_shakes()
    assert "from 4.9 edges to 1.4" in findings.fit_of_longer_shakes()
    assert "27 of the 32 graphs agree with the paper, where 18 did" in findings.verdicts_with_longer_shakes()


def test_every_shape_is_both_fitted_and_checked():
    fitted = longer_shakes.fitting_graphs()
    others = set(members("max-cut")) - set(fitted)
    assert (len(fitted), len(others)) == (18, 14)
    assert set(map(tables.kind_of, fitted)) == set(map(tables.kind_of, others))


def test_only_the_fitting_graphs_choose_the_factor(monkeypatch):
    sweep = longer_shakes.read_sweep()
    is_fitted = sweep.instance.isin(longer_shakes.fitting_graphs())
    sweep["gap"] = np.where(is_fitted, sweep.factor - 1.5, 100 * (sweep.factor - 4))
    monkeypatch.setattr(longer_shakes, "read_sweep", lambda: sweep)
    assert longer_shakes.best_factor() == 1.5


def test_cells_stand_as_far_from_the_paper_as_their_runs_do():
    runs = tables.recorded_runs().query("instance in ['G11', 'G47']")  # G47's best-known value has risen
    shortfalls = (100 * (1 - runs.value / runs.best_known)).astype(float)
    samples = {(1, *key): part for key, part in shortfalls.groupby([runs.method, runs.instance])}
    found = tables.beside_paper(cells_of(samples)).set_index(["instance", "variant"])
    expected = tables.distance_from_paper(runs).set_index(["instance", "method"]).loc[found.index]
    assert found[["ours", "z"]].to_numpy() == pytest.approx(expected[["ours", "z"]].to_numpy(float))


def test_the_fitted_factor_stays_out_of_the_papers_settings():
    assert (bv.paper_settings("G11", "vns")["k_max"], bv.paper_settings("G11", "bvns")["p_max"]) == (
        100,
        1 / 8,
    )
