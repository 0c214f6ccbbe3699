"""Values that differ only by rounding are equal in every statistic, and no others are."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bvns_helpers as bv
from bvns_helpers.stats.across import contrast, paired, ratio_across
from bvns_helpers.stats.race import expected_times, speed_ups
from bvns_helpers.stats.ranks import mann_whitney

from .test_stats import frame

RUNS = 10
NOISE = 0.1 + 0.2 - 0.3
at_any_scale = pytest.mark.parametrize("scale", [1, -1, 1e-40, 1e20, 1e40])
in_either_sense = pytest.mark.parametrize("sense", ["max", "min"])


def repeated(sense="max", best_known=np.nan, **values):
    """Each method returns its one value in every run."""
    samples = {method: [value] * RUNS for method, value in values.items()}
    return frame(sense=sense, best_known=best_known, **samples).assign(seconds=1.0)


def assert_tie(runs):
    """Of the first two methods."""
    row = bv.compare(runs).iloc[0]
    assert (row.test, row.p, row.effect, row.better) == ("all tied", 1, 0, "")
    summary = bv.summarize(runs)[:2]
    assert summary[["hits", "best_dif", "avg_dif"]].to_numpy().tolist() == [[RUNS, 0, 0]] * 2


@at_any_scale
@in_either_sense
@pytest.mark.parametrize(
    "a, b",
    [(0.1 + 0.2, 0.3), (0.1 * 3 * 10, 3), (3 - 4e-16, 3), (100.1 - 100, 0.1)],
    ids=["a sum", "above a whole number", "below one", "a penalty that cancels"],
)
def test_equal_optima_tie(a, b, sense, scale):
    assert a != b
    assert_tie(repeated(sense, a=a * scale, b=b * scale))


def test_equal_optima_of_a_real_experiment_tie():
    problem = bv.Problem.from_qubo([[0.1, 0, -1], [0, 0.2, -1], [0, 0, 0.3]], "max")
    methods = {"two": lambda problem, seed: [1, 1, 0], "one": lambda problem, seed: [0, 0, 1]}
    runs = bv.run_experiment({"tenths": problem}, methods, runs=RUNS, progress=False)
    assert set(runs["value"]) == {0.1 + 0.2, 0.3}
    assert_tie(runs)


@at_any_scale
@pytest.mark.parametrize("a, b", [(1, 1 + 1e-12), (0.3, 0.3 + 1e-9), (4e9, 4e9 + 1), (0, 1e-20), (0, 1e-12)])
def test_small_differences_are_differences(a, b, scale):
    runs = repeated("max" if scale > 0 else "min", a=a * scale, b=b * scale)
    assert bv.compare(runs).better[0] == "b" and list(bv.summarize(runs).hits) == [0, RUNS]


@pytest.mark.parametrize("a", [4 * 10**9, 4e9, 10**15, 1e15, 1e15 + 0.5, -1e15, 2.0**53 - 1, 2**60, 10**40])
def test_large_values_that_differ_by_one_differ(a):
    runs = repeated(a=a, b=a + 1, poor=a - 10**6)
    assert bv.compare(runs).better[0] == "b"
    assert list(bv.summarize(runs).hits) == [0, RUNS, 0]


def test_a_float_between_large_integers_does_not_join_them():
    runs = repeated(best_known=2.0**60, a=2**60 + 1, b=2**60 + 2)
    assert bv.compare(runs).better[0] == "b"


@pytest.mark.parametrize("exact_type", [Decimal, Fraction])
def test_exact_types_have_no_rounding(exact_type):
    runs = repeated(best_known=0.5, a=exact_type("0.3"), b=exact_type("0.30000000000000001"))
    assert bv.compare(runs).better[0] == "b"


@pytest.mark.parametrize("scale", [1, 1e-40, 1e20, 1e40])
@pytest.mark.parametrize("a, b", [(NOISE, 0), (-NOISE, 0), (NOISE, -NOISE), (100.1 - 100 - 0.1, 0)])
def test_noise_around_zero_ties_if_a_poor_run_tells_the_scale(a, b, scale):
    runs = repeated("min", a=a * scale, b=b * scale, poor=0.3 * scale)
    assert_tie(runs)
    assert bv.compare(runs).better[1] == "a"


@pytest.mark.parametrize("a, b", [(NOISE, 0), (-NOISE, 0), (NOISE, 2 * NOISE), (1e6 + 0.1 - 1e6 - 0.1, 0)])
def test_what_is_left_of_a_sum_that_cancels_ties_even_alone(a, b):
    assert a != b
    assert_tie(repeated("min", a=a, b=b))


def test_the_best_known_value_can_tell_the_scale_or_that_zero_is_meant():
    assert bv.compare(repeated(best_known=0.3, a=NOISE, b=0)).test[0] == "all tied"
    assert_tie(repeated("min", best_known=0, a=NOISE, b=NOISE / 2, poor=0.3))


@pytest.mark.parametrize("a, b, huge", [(0.1, 0.2, 1e15), (0, 1, 1e15), (0, 1, 1e20), (-0.5, 0.5, 1e300)])
def test_one_huge_value_does_not_hide_the_differences_of_the_rest(a, b, huge):
    runs = repeated("min", a=a, b=b, failed=huge)
    assert bv.compare(runs).better[0] == "a" and list(bv.summarize(runs).hits) == [RUNS, 0, 0]


def test_one_instance_does_not_set_the_scale_of_another():
    runs = pd.concat([repeated(a=0, b=1e-15), repeated(a=0, b=1.5).assign(instance="q")])
    assert list(bv.compare(runs).better) == ["b", "b"]


def test_ties_are_transitive_and_do_not_chain():
    steps = {f"step {i}": 1 + i * 1e-13 for i in range(8)}  # each within rounding of the next
    runs = repeated(**steps)
    ties = set()
    for baseline in steps:
        table = bv.compare(runs, baseline=baseline)
        ties.add(frozenset([baseline, *table.method[table.test == "all tied"]]))
    assert sorted(map(len, ties)) == [2, 3, 3]
    summary = bv.summarize(runs)
    assert frozenset(summary.method[summary.hits > 0]) in ties


def test_costs_tie_too():
    runs = frame(a=[0.1 + 0.2] * RUNS, b=[0.3] * RUNS)
    assert bv.compare(runs, "seconds").test[0] == "all tied"
    assert mann_whitney([0.1 + 0.2] * RUNS, [0.3] * RUNS)["test"] == "all tied"


tenths = st.lists(st.lists(st.integers(-9, 9), min_size=1, max_size=4), min_size=1, max_size=40)


@given(tenths, tenths, st.sampled_from([1, 1e-40, 1e40, 7e-5]), st.sampled_from(["max", "min"]))
def test_sums_of_floats_get_what_scipy_gives_for_the_exact_sums(x, y, scale, sense):
    def in_floats(runs):
        return [sum(term / 10 * scale for term in terms) for terms in runs]

    sign = 1 if sense == "max" else -1
    exact_x = [sign * sum(terms) for terms in x]
    exact_y = [sign * sum(terms) for terms in y]
    others = {"poor": [-sign * 5 * scale], "idle": [0]}
    runs = frame(sense=sense, vns=in_floats(y), new=in_floats(x), **others)
    row = bv.compare(runs).iloc[0]

    distinct = len(set(exact_x + exact_y))
    method = "exact" if distinct == len(x + y) else "asymptotic"
    expected = stats.mannwhitneyu(exact_x, exact_y, method=method)
    assert row.u == expected.statistic
    assert row.p == pytest.approx(1 if distinct == 1 else expected.pvalue, rel=1e-9)
    best = max(0, *exact_x, *exact_y)
    assert list(bv.summarize(runs).hits[:2]) == [exact_y.count(best), exact_x.count(best)]


@at_any_scale
@pytest.mark.parametrize(
    "ours, theirs",
    [
        ([0.1 + 0.2] * 4, [0.3] * 4),
        ([0.1, 0.7], [0.3, 0.5]),
        ([100.1 - 100] * 4, [0.1] * 4),
        ([1, 6], [3, 4]),
    ],
)
def test_equal_means_are_no_loss(ours, theirs, scale):
    runs = frame(best_known=7 * scale, bvns=np.multiply(ours, scale), vns=np.multiply(theirs, scale))
    runs = runs.assign(seconds=1)
    assert list(paired(runs).loss) == [0]
    loss = contrast(runs, "bvns")["loss"]
    assert loss.low <= loss.mean == 0 <= loss.high


def test_noise_around_zero_is_no_loss():
    assert list(paired(repeated(best_known=0.3, bvns=NOISE, vns=0)).loss) == [0]


@pytest.mark.parametrize("value", [4e9, 1e13, 10**13])
def test_half_a_unit_in_the_mean_of_large_whole_values_is_a_loss(value):
    runs = frame(best_known=value, bvns=[value, value - 1], vns=[value, value])
    assert paired(runs).loss.iloc[0] == pytest.approx(50 / value, rel=0.01, abs=0)


def test_methods_with_no_instance_in_common_have_no_loss():
    runs = pd.concat([repeated(best_known=1, bvns=1), repeated(best_known=1, vns=1).assign(instance="q")])
    assert paired(runs).empty and contrast(runs, "bvns") == {}


def test_equal_costs_have_a_ratio_of_one():
    runs = frame(best_known=1, bvns=[0.1 + 0.2] * 4, vns=[0.3] * 4)
    assert contrast(runs, "bvns")["seconds"] == (1, 1, 1)
    assert ratio_across([(0.1 + 0.2) / 0.3] * 5) == (1, 1, 1)
    assert ratio_across([1 + 1e-9] * 5).low > 1


def race(*rows):
    columns = ["solver", "setting", "hits", "seconds"]
    return expected_times(pd.DataFrame(rows, columns=columns).assign(family="f", instance="p", runs=3))


def test_of_equally_quick_settings_the_longest_tried_is_chosen():
    assert list(race(("peer", "brief", 1, 0.1), ("peer", "long", 3, 0.1 + 0.2)).setting) == ["long"]
    assert list(race(("peer", "brief", 1, 0.1), ("peer", "long", 3, 0.300001)).setting) == ["brief"]
    assert list(race(("peer", "untimed", 1, 0), ("peer", "long", 3, 0.3)).setting) == ["untimed"]


def test_equal_times_are_no_speed_up():
    assert list(speed_ups(race(("hybrid", "", 1, 0.3), ("peer", "", 1, 0.1 + 0.2))).speed_up) == [1]
