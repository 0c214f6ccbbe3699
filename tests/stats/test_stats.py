import ast

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bvns_helpers as bv
from bvns_helpers.stats.across import across, contrast, paired
from bvns_helpers.stats.race import mean_speed_up
from bvns_helpers.stats.ranks import mann_whitney, rank_biserial


def frame(instance="p", sense="max", best_known=np.nan, **samples):
    rows = [(method, value, value) for method, values in samples.items() for value in values]
    runs = pd.DataFrame(rows, columns=["method", "value", "seconds"])
    return runs.assign(instance=instance, sense=sense, best_known=best_known)


samples = st.lists(st.integers(0, 5), min_size=1, max_size=60) | st.lists(
    st.integers(0, 10**6), min_size=1, max_size=60
)


@given(samples, samples)
def test_the_test_agrees_with_scipy_and_the_effect_with_counting(x, y):
    result, distinct = mann_whitney(x, y), len(set(x + y))
    exact = distinct == len(x + y) and max(len(x), len(y)) < 50
    expected = stats.mannwhitneyu(x, y, method="exact" if exact else "asymptotic")
    assert result["u"] == expected.statistic
    assert result["p"] == pytest.approx(1 if distinct == 1 else expected.pvalue, rel=1e-9)
    assert result["effect"] == pytest.approx(np.sign(np.subtract.outer(x, y)).mean())
    assert -1 <= result["effect_low"] <= result["effect"] <= result["effect_high"] <= 1


def test_untied_samples_under_fifty_get_the_exact_p_value():
    [row] = bv.compare(frame(vns=range(30), bvns=range(30, 60))).itertuples()
    assert row.p == pytest.approx(1.69e-17, rel=0.01, abs=0) and row.test == "exact"
    assert bv.compare(frame(vns=range(50), bvns=range(50, 80))).test[0] == "asymptotic"


@pytest.mark.parametrize(
    "sense, metric, effect, better",
    [
        ("max", "value", 1, "new"),
        ("min", "value", -1, "old"),
        ("max", "seconds", -1, "old"),
        ("min", "seconds", -1, "old"),
    ],
)
def test_a_positive_effect_means_better(sense, metric, effect, better):
    [row] = bv.compare(frame(sense=sense, old=range(8), new=range(10, 16)), metric).itertuples()
    assert (row.method, row.baseline, row.effect, row.better) == ("new", "old", effect, better)


def test_all_tied_samples_are_shown_as_such():
    [row] = bv.compare(frame(vns=[3] * 30, bvns=[3] * 30)).itertuples()
    assert (row.test, row.p, row.effect, row.better) == ("all tied", 1, 0, "")


def test_holm_corrects_over_every_row():
    runs = pd.concat(
        frame(str(gap), vns=range(9), a=np.arange(9) + gap, b=np.arange(9) - gap / 2) for gap in (1, 4, 7)
    )
    table = bv.compare(runs).sort_values("p")
    assert np.allclose(table.p_holm, np.minimum(1, np.maximum.accumulate(table.p * np.arange(6, 0, -1))))


@pytest.mark.parametrize("shift, step", [(0, 1e-9), (1, 1e-9), (1, 1)])
def test_the_effects_interval_covers_the_truth_about_95_times_in_100(shift, step):
    rng = np.random.default_rng(0)

    def effect(size):
        return rank_biserial(rng.normal(shift, 1, size) // step, rng.normal(0, 1, size) // step)

    truth = effect(200_000)[0]
    assert 0.92 < np.mean([low <= truth <= high for _, low, high in map(effect, [30] * 600)]) < 0.98


def test_large_samples_agree_with_scipy():
    x, y = np.random.default_rng(0).integers(0, 99, (2, 4000))
    assert mann_whitney(x, y)["p"] == pytest.approx(stats.mannwhitneyu(x, y).pvalue)


def test_shortfalls_are_positive_in_either_sense():
    runs = pd.concat(
        [
            frame("up", "max", 10, m=[9, 10, 5]),
            frame("down", "min", -10, m=[-9, -8]),
            frame("new", "min", m=[4, 6]),
        ]
    )
    table = bv.summarize(runs)
    assert table[["best_dif", "avg_dif", "hits"]].to_numpy().tolist() == [[0, 2, 1], [1, 1.5, 0], [0, 1, 1]]
    assert list(table.reference) == ["best known", "best known", "best found"]
    assert list(bv.summarize(runs, {"up": 8}).best_dif) == [-2, 1, 0]


def test_large_integers_are_not_rounded():
    runs = frame(
        best_known=2**60 + 9, vns=[2**60 + i for i in range(4)], bvns=[2**60 + i for i in range(4, 8)]
    )
    assert list(bv.summarize(runs).avg_dif) == [7.5, 3.5] and bv.compare(runs).effect[0] == 1


@pytest.mark.parametrize(
    "runs, message",
    [
        (frame(a=[1], b=[2]).drop(columns="value"), "no column 'value'"),
        (frame(a=[1], b=[2]).drop(columns="method"), "no column 'method'"),
        (frame(a=[1, 2]), "at least two methods"),
        (frame(a=[1], b=[np.nan]), "'b' on 'p' has no 'value'"),
        (frame(a=[1], b=["x"]), "'x', not a finite number"),
        (frame(a=[1], b=[2]).assign(problem=["x", "y"]), "different problems"),
        (pd.concat([frame("p", a=[1]), frame("q", b=[1])]), "no instance has runs of two"),
        (frame(), "no rows"),
    ],
)
def test_unfit_runs_get_a_clear_error(runs, message):
    with pytest.raises(ValueError, match=message):
        bv.compare(runs)


def test_an_instance_with_one_method_is_left_out_aloud():
    with pytest.warns(UserWarning, match="'q' lacks runs of 'b'"):
        assert len(bv.compare(pd.concat([frame("p", a=[1], b=[2]), frame("q", a=[1])]))) == 1


def test_the_interval_across_instances_is_students():
    differences = [0.3, -0.1, 0.8, 0.4]
    assert across(differences, 0.9)[1:] == pytest.approx(
        stats.ttest_1samp(differences, 0).confidence_interval(0.9)
    )


def test_a_loss_is_positive_in_either_sense():
    runs = pd.concat(
        [frame("a", "max", 200, vns=[200], bvns=[198]), frame("b", "min", -50, vns=[-50], bvns=[-49])]
    )
    assert list(paired(runs).loss) == [1, 2]


def test_a_contrasts_interval_agrees_with_the_bootstrap():
    rng = np.random.default_rng(0)
    x, y = rng.normal(90, 5, (2, 80)), rng.normal(100, 9, (2, 80))
    found = contrast(pd.concat(frame(str(i), best_known=100, bvns=x[i], vns=y[i]) for i in range(2)), "bvns")
    x, y = (np.array([rng.choice(row, (4000, 80)).mean(axis=1) for row in rows]) for rows in (x, y))
    assert found["loss"][1:] == pytest.approx(np.percentile((y - x).mean(axis=0), [2.5, 97.5]), abs=0.15)
    assert found["seconds"][1:] == pytest.approx(
        np.percentile((x / y).prod(axis=0) ** 0.5, [2.5, 97.5]), abs=0.002
    )


def test_runs_too_short_for_their_clock_give_a_loss_but_no_time_ratio():
    runs = frame(best_known=100, vns=[99, 98], bvns=[97, 98]).assign(seconds=[0, 0.0156, 0.0156, 0.0156])
    with pytest.warns(UserWarning, match="1 runs of 'vns' took 0 seconds"):
        assert list(contrast(runs, "bvns")) == ["loss"]


def test_a_mean_speed_up_is_geometric_and_a_single_one_has_no_interval():
    ratios = pd.Series([0.5, 2, 8])
    interval = np.exp(stats.ttest_1samp(np.log(ratios), 0).confidence_interval())
    assert mean_speed_up(ratios) == pytest.approx((2, *interval))
    assert mean_speed_up(ratios[:1]) == pytest.approx((0.5, np.nan, np.nan), nan_ok=True)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("metric", ["cut", "energy", "hits"])
@pytest.mark.parametrize("problems_sense", ["min", "max"])
def test_a_metric_of_ones_own_needs_its_direction(metric, problems_sense):
    runs = frame(sense=problems_sense, a=range(20, 26), b=range(10, 16)).rename(columns={"value": metric})
    with pytest.warns(UserWarning, match=f"less '{metric}' counts as better; pass sense='max'"):
        assert bv.compare(runs, metric).better[0] == "b"
    assert bv.compare(runs, metric, sense="max").better[0] == "a"
    assert bv.compare(runs, metric, sense="min").better[0] == "b"
    with pytest.raises(ValueError, match="sense must be"):
        bv.compare(runs, metric, sense="more")


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("identity", [["seed"], ["run"], ["run", "seed"]])
def test_a_baseline_that_two_experiments_share(identity):
    once = frame(best_known=10, vns=[1, 2, 3, 6, 7], bvns=[4, 5, 8, 9, 10])
    once = once.assign(**dict.fromkeys(identity, [*range(5)] * 2))
    joined = pd.concat([once, once[once.method == "vns"]])
    for statistic in (bv.summarize, paired, lambda runs: contrast(runs, "bvns"), bv.compare):
        with pytest.warns(UserWarning, match=r"5 run\(s\) are repeated, as for 'vns' on 'p'") as heard:
            statistic(joined)
    key = ast.literal_eval(str(heard[0].message).partition("drop_duplicates")[2])
    [row] = bv.compare(joined.drop_duplicates(key)).itertuples()
    assert (row.p, row.better) == (
        pytest.approx(stats.mannwhitneyu([1, 2, 3, 6, 7], [4, 5, 8, 9, 10]).pvalue),
        "",
    )


@pytest.mark.filterwarnings("error::UserWarning")
def test_experiments_with_other_seeds_join_but_not_those_with_other_settings():
    runs = frame(vns=[1, 1], bvns=[2, 2]).assign(run=0, seed=range(4), settings="a")
    assert bv.compare(runs).runs[0] == bv.compare(runs.assign(seed=np.nan, run=np.nan)).runs[0] == 2
    with pytest.warns(UserWarning, match="'vns' on 'p' have different settings"):
        bv.compare(runs.assign(settings=list("abaa")))


def test_another_librarys_table_is_sent_to_pandas():
    table = type("DataFrame", (), {"__module__": "polars.dataframe.frame"})()
    with pytest.raises(TypeError, match=r"a pandas DataFrame, not polars.DataFrame; pass pandas.DataFrame\("):
        bv.compare(table)
