"""How many runs the verdicts need: the power calculation behind data/claims/plan.csv."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

from bvns_helpers.paper.cells import COSTS, members
from bvns_helpers.paper.criteria import AS_GOOD, BETTER, CLAIMS, FASTER, Check
from bvns_helpers.stats.across import UPPER_QUANTILE

POWER = 0.9
FEWEST_RUNS = 3
FEWEST_ON_QUBO = 30
# These decide nothing. They explain the verdicts, and get half the resolution.
CONTEXT = [
    Check("vns_again", "loss", "max-cut", AS_GOOD),
    Check("bvns_all_levels", "loss", "max-cut", AS_GOOD),
    Check("bvns_no_empty", "loss", "QUBO", AS_GOOD),
    Check("bvns_no_empty", "passes", "QUBO with n = 500", FASTER),
    Check("bvns_equal_work", "loss", "max-cut", BETTER),
    Check("bvns_equal_work", "loss", "QUBO with n < 500", BETTER),
]


def pilot(runs: pd.DataFrame) -> pd.DataFrame:
    """What the plan takes from earlier runs: each instance's spreads and the cost of a run.

    Those runs counted no passes, so the larger relative spread of flips and shakes stands for either cost.
    """
    samples = runs.assign(loss=100 * runs["value"] / runs["best_known"]).groupby(["instance", "method"])
    counts = samples[["flips", "shakes"]]
    variances = {"loss": samples["loss"].var(), "work": (counts.var() / counts.mean() ** 2).max(axis=1)}
    spreads = pd.DataFrame(variances).groupby("instance").mean() ** 0.5
    spreads["seconds"] = runs.groupby("instance")["wall_seconds"].mean()
    return spreads.loc[members("all instances")]


def resolution(check: Check) -> float:
    """How near to its bound the truth may lie, and one set of seeds still decide with POWER."""
    if check.measure == "loss":
        return 0.05  # half the margin
    if check.each:
        return 0.07  # the pilot's saving is about 0.1
    return 0.01 if check.group == "max-cut" else 0.003  # QUBO is cheap, and its ratios lie near the margin


def comparisons() -> Iterator[tuple[Check, float]]:
    for claim in CLAIMS.values():
        for check in claim.checks:
            yield check, resolution(check)
            if check.without_cause:
                yield check._replace(variant=check.without_cause), 2 * resolution(check)
    for check in CONTEXT:
        yield check, 2 * resolution(check)


def runs_needed(spread: pd.Series, seconds: pd.Series, distance: float, power: float = POWER) -> pd.Series:
    """Runs of each variant by instance: the cheapest way to the needed error of the mean (Neyman's)."""
    error = distance / (stats.norm.ppf(UPPER_QUANTILE) + stats.norm.ppf(power))
    return 2 * spread / np.sqrt(seconds) * (spread * np.sqrt(seconds)).sum() / (len(spread) * error) ** 2


def plan(pilot: pd.DataFrame) -> pd.DataFrame:
    """The runs of one set of seeds, by instance and variant: the most that any comparison needs."""
    needs = []
    for check, distance in comparisons():
        rows = pilot.loc[members(check.group)]
        spread = rows["loss" if check.measure == "loss" else "work"]
        if check.each:  # all must succeed at once, under both costs
            power = POWER ** (1 / (len(rows) * len(COSTS)))
            runs = pd.concat(
                runs_needed(spread[[i]], rows["seconds"][[i]], distance, power) for i in rows.index
            )
        else:
            runs = runs_needed(spread, rows["seconds"], distance)
        fewest = np.where(rows.index.isin(members("QUBO")), FEWEST_ON_QUBO, FEWEST_RUNS)
        runs = np.ceil(runs.clip(lower=fewest))
        needs += [runs.rename(check.baseline), runs.rename(check.variant)]
    one_row_per_need = pd.concat(needs, axis=1).T
    table = one_row_per_need.groupby(level=0, sort=False).max().T
    return table.loc[pilot.index].fillna(0).astype(int)
