import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bvns_helpers as bv
from benchmarks.study import claims as recorder
from benchmarks.study import costly, power
from bvns_helpers.experiments.protocol import READINGS
from bvns_helpers.paper import claims, criteria
from bvns_helpers.paper.cells import GROUPS, MEASURES, estimate, members, pool, read_cells
from bvns_helpers.paper.tables import recorded_runs
from bvns_helpers.records import RECORDS
from bvns_helpers.stats.across import Estimate


def cells_of(samples):
    """Cells from {(seed, variant, instance): sample}, with the one sample for every measure."""
    return pd.DataFrame(
        {"seed": seed, "variant": variant, "instance": instance, "runs": len(sample)}
        | dict.fromkeys(MEASURES, np.mean(sample))
        | {f"{measure}_sd": np.std(sample, ddof=1) for measure in MEASURES}
        for (seed, variant, instance), sample in samples.items()
    )


def stored(name):
    return pd.read_csv(RECORDS / "claims" / f"{name}.csv", index_col="instance")


def test_pooled_sets_give_the_welch_interval_of_all_their_runs():
    rng = np.random.default_rng(0)
    x, y = rng.normal(3, 2, 17), rng.normal(1, 0.5, 9)
    parts = {(1, "bvns", "p"): x[:5], (2, "bvns", "p"): x[5:], (1, "vns", "p"): y[:6], (2, "vns", "p"): y[6:]}
    found = estimate(pool(cells_of(parts)), "bvns", "loss", ["p"])
    assert found[1:] == pytest.approx(stats.ttest_ind(x, y, equal_var=False).confidence_interval())


@pytest.mark.parametrize("measure, truth", [("loss", -12), ("passes", (0.9 * 0.7 * 1.1) ** (1 / 3))])
def test_the_interval_covers_the_truth_about_95_times_in_100(measure, truth):
    rng, means = np.random.default_rng(0), {"vns": [100, 100, 40], "bvns": [90, 70, 44]}
    index = pd.MultiIndex.from_product([list(means), list("abc")])

    def covers():
        samples = [
            rng.gamma(200, mean / 200, runs)
            for row in means.values()
            for mean, runs in zip(row, [3, 8, 30], strict=True)
        ]
        rows = [(len(x), *[x.mean(), x.std(ddof=1)] * 2) for x in samples]
        pooled = pd.DataFrame(rows, index, ["runs", "shortfall", "shortfall_sd", "passes", "passes_sd"])
        found = estimate(pooled, "bvns", measure, list("abc"))
        return found.low < truth < found.high

    assert 0.91 < np.mean([covers() for _ in range(300)]) < 0.98


def test_instances_that_differ_widen_only_the_interval_for_their_kind():
    samples = {(1, "vns", name): [0, 0] for name in "abc"}
    pooled = pool(cells_of(samples | {(1, "bvns", name): [gap, gap] for gap, name in enumerate("abc")}))
    assert estimate(pooled, "bvns", "loss", list("abc")) == (1, 1, 1)
    found = estimate(pooled, "bvns", "loss", list("abc"), kind=True)
    assert found[1:] == pytest.approx(stats.ttest_1samp([0, 1, 2], 0).confidence_interval())


def test_the_groups_are_the_papers():
    assert [len(members(group)) for group in GROUPS] == [112, 80, 70, 10, 32, 22, 10]
    with pytest.raises(ValueError, match="unknown group 'maxcut'.*'max-cut'"):
        members("maxcut")


@pytest.mark.parametrize(
    "ratio, verdict",
    [((0.9, 0.88, 0.92), "holds"), ((0.94, 0.92, 0.96), "undecided"), ((0.97, 0.96, 0.98), "does not hold")],
)
def test_a_verdict_needs_its_whole_interval_on_one_side(ratio, verdict):
    assert claims.within(Estimate(*ratio), *criteria.FASTER) == verdict


def world(changes):
    """Sharp cells in which every variant equals VNS, but for {(variant, measure): its mean over VNS's}."""
    pooled = pool(read_cells()).assign(**dict.fromkeys(MEASURES, 1.0), **{f"{m}_sd": 1e-3 for m in MEASURES})
    for (variant, measure), mean in changes.items():
        pooled.loc[variant, measure] = mean
    return pooled


QUICK = {("bvns", "flips"): 0.9, ("bvns", "passes"): 0.9}
SPLIT = "with our descent, does not hold; with the costly descent, holds"


@pytest.mark.parametrize(
    "key, changes, verdict",
    [
        ("good on QUBO", {}, "holds"),
        ("good on lattices", {("bvns", "shortfall"): 1.2}, "does not hold"),
        ("good on graphs", {("bvns", "shortfall"): 1.1}, "undecided"),
        ("fast on max-cut", {}, "does not hold"),
        ("fast on max-cut", QUICK, "holds"),
        ("fast on max-cut", QUICK | {("bvns_all_levels", cost): 0.9 for _, cost in QUICK}, "holds"),
        ("fast on small QUBO", {("bvns", "passes"): 0.9}, SPLIT),
        ("fast on each", QUICK, "holds"),
        ("level on large QUBO", QUICK, "does not hold"),
        ("binomial", {}, "does not hold"),
        ("binomial", {("bvns", "shortfall"): 0.8}, "holds"),
        ("binomial", {("bvns", "passes"): 0.9}, "holds"),
        ("best", {("bvns_equal_work", "shortfall"): 0.8}, "holds"),
        ("jump", {}, "does not hold"),
        ("larger", {(variant, "shortfall"): 0.8 for variant in criteria.LARGER}, "holds"),
        ("larger", {(variant, "shortfall"): 0.8 for variant in criteria.LARGER[1:]}, "does not hold"),
    ],
)
def test_verdicts_follow_the_runs(key, changes, verdict):
    assert claims.judge(criteria.CLAIMS[key], world(changes))[1] == verdict


def test_one_slower_instance_refutes_faster_on_every_instance():
    pooled = world(QUICK)
    pooled.loc[("bvns", "G14"), ["flips", "passes"]] = 1.02
    evidence, verdict = claims.judge(criteria.CLAIMS["fast on each"], pooled)
    assert verdict == "does not hold" and "31 of 32" in evidence


def test_the_first_claim_is_counted_in_the_runs_given():
    runs = recorded_runs()
    spoilt = runs.assign(value=runs.value - (runs.method == "bvns") * runs.best_known // 10)
    found = [claims.verdicts(table, "../data/ablations").verdict["reach"] for table in (runs, spoilt)]
    assert found == ["holds", "does not hold"]


def test_the_planned_runs_have_the_promised_power():
    spread, seconds = pd.Series([1.0, 0.3, 2.0]), pd.Series([1.0, 5.0, 0.1])
    runs = np.ceil(power.runs_needed(spread, seconds, distance=0.1))
    errors = np.sqrt(2 / runs) * spread
    means = np.random.default_rng(0).normal(0.1, errors, (20_000, 3)).mean(axis=1)
    assert (means > 1.96 * np.linalg.norm(errors) / 3).mean() == pytest.approx(power.POWER, abs=0.01)


def test_the_record_is_the_plan_and_the_plan_follows_from_the_pilot():
    plan = stored("plan")
    pd.testing.assert_frame_equal(power.plan(stored("pilot")), plan)
    planned = sorted(
        (seed, *cell, runs)
        for seed in recorder.SETS["going_on"]
        for cell, runs in plan.stack().items()
        if runs
    )
    assert sorted(read_cells()[["seed", "instance", "variant", "runs"]].itertuples(index=False)) == planned


@pytest.mark.parametrize("seed, name", [(101, "gka2d"), (102, "gka2e"), (103, "G12")])
def test_cells_replay_from_their_seeds(seed, name):
    cells = read_cells().query("seed == @seed and instance == @name and runs * flips < 3e7")
    assert len(cells) >= 4
    for cell in cells.to_dict("records"):
        iterations = cell["iterations"] if cell["variant"] == "bvns_equal_work" else None
        assert recorder.run_cell(seed, name, cell["variant"], cell["runs"], iterations) == pytest.approx(cell)


def test_equal_work_is_no_less_work():
    pooled = pool(read_cells())
    ratios = [estimate(pooled, "bvns_equal_work", cost, "all instances").mean for cost in ("flips", "passes")]
    assert 0.99 < min(ratios) < 1.01


def test_the_costly_solver_makes_as_many_passes_as_ours():
    problem, options = bv.load("gka2d"), bv.paper_settings("gka2d", "bvns") | {"iterations": 3000}
    linear, coupling = problem.model.linear, problem.model.coupling.toarray()
    _, passes = costly.search(linear, coupling, 0, 3000, options["chunks"], options["p_max"], 0)
    assert passes == pytest.approx(bv.solve(problem, "bvns", seed=0, **options).passes, rel=0.03)


@pytest.mark.parametrize("options", READINGS.values(), ids=READINGS)
def test_the_costly_solver_follows_the_reading_where_shakes_are_long(options):
    problem = bv.load("gka2d")
    linear, coupling = problem.model.linear, problem.model.coupling.toarray()
    _, passes = costly.search(linear, coupling, 0, 2000, 20, 0.5, 0, **options)
    ours = bv.solve(problem, "bvns", seed=0, iterations=2000, chunks=20, p_max=0.5, **options)
    assert passes == pytest.approx(ours.passes, rel=0.02)
