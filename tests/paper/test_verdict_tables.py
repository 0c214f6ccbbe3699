"""The tables' verdicts follow the runs, and are not written in."""

import pytest

from bvns_helpers.paper import verdict_tables
from bvns_helpers.paper.tables import recorded_runs

from .test_claims import QUICK, world


def verdicts_in(monkeypatch, changes):
    monkeypatch.setattr(verdict_tables, "pool", lambda cells: world(changes))
    return verdict_tables.claims_table().verdict


def test_no_claim_of_an_effect_holds_where_nothing_differs(monkeypatch):
    found = verdicts_in(monkeypatch, {})
    assert set(found[["fast on max-cut", "fast on small QUBO", "reason"]]) == {"does not hold"}
    assert set(found[["jump", "larger"]]) == {"undecided"}
    assert found["binomial"] == found["five as fast"] == "undecided if passes are counted"
    assert found["level on large QUBO"] == "holds if flips are counted"
    assert found["no risk"] == "holds"


def test_more_work_at_equal_parameters_is_the_risk_that_the_paper_names(monkeypatch):
    assert verdicts_in(monkeypatch, {("bvns_all_levels", "flips"): 1.2})["no risk"] == "does not hold"


def test_the_rows_that_miss_follow_the_runs(monkeypatch):
    runs = recorded_runs()
    runs.loc[runs.instance.isin(["gka9b", "bqp100-1"]), "value"] = runs.best_known
    runs.loc[(runs.instance == "bqp50-2") & (runs.method == "bvns"), "value"] -= 1
    monkeypatch.setattr(verdict_tables, "recorded_runs", lambda reading: runs)
    found = verdict_tables.claims_table().verdict
    assert list(found[["misses in Table 1", "misses in Table 2"]]) == ["holds", "differs on bqp50-2"]


@pytest.mark.parametrize("with_all_levels, verdict", [(1, "holds"), (0.9, "does not hold")])
def test_their_reason_holds_only_if_the_saving_goes_with_it(monkeypatch, with_all_levels, verdict):
    changes = QUICK | {("bvns_all_levels", cost): with_all_levels for _, cost in QUICK}
    assert list(verdicts_in(monkeypatch, changes)[["fast on max-cut", "reason"]]) == ["holds", verdict]


def test_their_test_fails_a_method_that_is_clearly_worse_on_one_graph(monkeypatch):
    runs = recorded_runs()
    runs.loc[(runs.instance == "G14") & (runs.method == "bvns"), "value"] -= 20
    monkeypatch.setattr(verdict_tables, "recorded_runs", lambda reading: runs)
    found = verdict_tables.claims_table().verdict
    assert found["good on max-cut"] == "does not hold after that correction"
    assert found["good on QUBO"] == "holds after that correction"
