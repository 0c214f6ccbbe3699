"""The runs behind the verdicts, and estimates from them. data/claims/README.md is their plan.

A cell sums up the runs of one variant on one instance: their number, and each measure's mean and
standard deviation.
"""

import numpy as np
import pandas as pd
from scipy import stats

from ..instances.catalogue import catalogue
from ..stats.across import UPPER_QUANTILE, Estimate, across, from_logarithm, plus_or_minus
from .sources import record_path

# Our descent keeps its gains up to date, and so pays for flips. A costly one, which works each gain out
# afresh, pays n^2 steps for every pass over the bits.
COSTS = {"flips": "our descent", "passes": "the costly descent"}
MEASURES = ["shortfall", *COSTS]  # the shortfall is in percent of the best-known value

GROUPS = {  # each is a query of the catalogue
    "all instances": "n > 0",
    "QUBO": "table <= 2",
    "QUBO with n < 500": "table <= 2 and n < 500",
    "QUBO with n = 500": "table <= 2 and n == 500",
    "max-cut": "table >= 3",
    "the G-set graphs": "table == 3",
    "the lattices": "table == 4",
}


def members(group: str) -> list[str]:
    """The paper's instances in one of GROUPS."""
    if group not in GROUPS:
        raise ValueError(f"unknown group {group!r}; choose from {', '.join(map(repr, GROUPS))}")
    in_the_paper = pd.DataFrame(catalogue().values()).dropna(subset="table")
    return list(in_the_paper.query(GROUPS[group])["name"])


def read_cells(*, reading: str = "going_on") -> pd.DataFrame:
    """One row for each set of seeds, instance and variant, under one reading of the paper."""
    return pd.read_csv(record_path("cells", reading))


def pool(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that all the sets' runs would have made together, indexed by variant and instance."""
    if "reading" in cells:  # The files of going on lack this column.
        readings = sorted(cells["reading"].fillna("going_on").unique())
        if len(readings) > 1:
            raise ValueError(f"these cells were made under the readings {readings}; pool each one alone")
    cells = cells.set_index(["variant", "instance"])

    def total(column: pd.Series) -> pd.Series:
        return column.groupby(["variant", "instance"]).sum()

    runs = cells["runs"]
    pooled = pd.DataFrame({"runs": total(runs)})
    for measure in MEASURES:
        pooled[measure] = total(runs * cells[measure]) / pooled["runs"]
        deviations = cells[measure] - pooled[measure].reindex(cells.index)
        squares_within = (runs - 1) * cells[f"{measure}_sd"] ** 2
        squares_between = runs * deviations**2
        variance = total(squares_within + squares_between) / (pooled["runs"] - 1)
        pooled[f"{measure}_sd"] = np.sqrt(variance)
    return pooled


def estimate(
    pooled: pd.DataFrame,
    variant: str,
    measure: str,
    instances: str | list[str],
    baseline: str = "vns",
    kind: bool = False,
) -> Estimate:
    """A variant's mean "loss", or its mean ratio of "flips" or "passes", against the baseline.

    The 95% interval speaks of these very instances, and is Welch's. With `kind` it speaks of instances
    like them, and is Student's across the instances.
    """
    names = members(instances) if isinstance(instances, str) else instances
    ours = pooled.loc[variant].loc[names]
    theirs = pooled.loc[baseline].loc[names]
    our_means, our_sds = _means_and_sds(ours, measure)
    their_means, their_sds = _means_and_sds(theirs, measure)
    differences = our_means - their_means

    if kind:
        found = across(differences)
    else:
        sds = np.concatenate([our_sds, their_sds])
        runs = np.concatenate([ours["runs"], theirs["runs"]])
        found = plus_or_minus(differences.mean(), _welch_half_width(sds, runs) / len(names))
    if measure != "loss":
        found = from_logarithm(found)
    return Estimate(*map(float, found))


def _means_and_sds(cells: pd.DataFrame, measure: str) -> tuple[np.ndarray, np.ndarray]:
    """On the scale where variants are subtracted: shortfalls as they are, and costs as logarithms."""
    if measure == "loss":
        return cells["shortfall"].to_numpy(), cells["shortfall_sd"].to_numpy()
    means = cells[measure].to_numpy()
    sds = cells[f"{measure}_sd"].to_numpy()
    return np.log(means), sds / means  # the error of a mean's logarithm is about its relative error


def _welch_half_width(sds: np.ndarray, runs: np.ndarray) -> float:
    """Half the width of the 95% interval for a sum or difference of these samples' means."""
    variances = sds**2 / runs
    if not variances.any():
        return 0.0
    degrees_of_freedom = variances.sum() ** 2 / (variances**2 / (runs - 1)).sum()
    return stats.t.ppf(UPPER_QUANTILE, degrees_of_freedom) * np.sqrt(variances.sum())
