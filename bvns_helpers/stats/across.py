"""One answer for a whole family of instances, where `compare` gives one for each."""

import warnings
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.typing import DataFrameGroupBy
from scipy import stats

from .rounding import exact, known_values, tied_ranks, tied_ratios
from .validation import valid_runs

UPPER_QUANTILE = 0.975  # where a two-sided 95% interval ends


class Estimate(NamedTuple):
    """A figure, and the ends of its confidence interval."""

    mean: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        return f"{self.mean:{spec}} ({self.low:{spec}} to {self.high:{spec}})"


def plus_or_minus(mean: float, half_width: float) -> Estimate:
    return Estimate(mean, mean - half_width, mean + half_width)


def from_logarithm(logarithm: Estimate) -> Estimate:
    """The estimate of a ratio, from that of its logarithm."""
    return Estimate(*np.exp(logarithm))


def across(differences: ArrayLike, confidence: float = 0.95) -> Estimate:
    """The mean of one difference an instance, with Student's interval. It speaks for similar instances."""
    sample = pd.Series(differences, dtype=float).dropna()
    if len(sample) < 2:
        raise ValueError("an interval across instances needs at least two of them")
    t = stats.t.ppf((1 + confidence) / 2, len(sample) - 1)
    return plus_or_minus(sample.mean(), t * sample.sem())


def ratio_across(ratios: ArrayLike) -> Estimate:
    """The geometric mean, in which twice as fast and twice as slow cancel."""
    return from_logarithm(across(np.log(tied_ratios(pd.Series(ratios, dtype=float)))))


def paired(runs: pd.DataFrame, method: str = "bvns", baseline: str = "vns") -> pd.DataFrame:
    """One row an instance: `loss` and the ratios of the mean costs, of `method` against `baseline`.

    `loss` is how much worse the mean value is, in percent of the best-known value. Where two means
    differ only by rounding, the loss is exactly 0 or the ratio exactly 1.
    """
    ours = _samples(runs, method).mean()
    theirs = _samples(runs, baseline).mean()
    table = (ours / theirs).drop(columns="percent").apply(tied_ratios)
    table["loss"] = theirs["percent"] - ours["percent"]
    in_common = table.dropna(subset="loss").copy()
    for instance, its_runs in runs.groupby("instance", observed=True):
        if instance in in_common.index and _have_equal_means(its_runs, method, baseline):
            in_common.loc[instance, "loss"] = 0.0
    return in_common.dropna(axis="columns", how="all")


def contrast(runs: pd.DataFrame, method: str, baseline: str = "vns") -> dict[str, Estimate]:
    """The columns of `paired`, averaged, with 95% intervals that speak for these very instances.

    Their uncertainty comes from run to run, so a handful of instances is enough.
    """
    table = paired(runs, method, baseline)
    ours = _samples(runs, method)
    theirs = _samples(runs, baseline)

    def average(differences: pd.Series, our_errors: pd.Series, their_errors: pd.Series) -> Estimate:
        variance = (our_errors**2 + their_errors**2).sum()
        half_width = stats.norm.ppf(UPPER_QUANTILE) * np.sqrt(variance) / len(differences)
        return plus_or_minus(differences.mean(), half_width)

    estimates = {}
    for cost in table.columns.drop("loss", errors="ignore"):
        # The error of a mean's logarithm is about its relative error.
        our_errors = ours[cost].sem() / ours[cost].mean()
        their_errors = theirs[cost].sem() / theirs[cost].mean()
        estimates[cost] = from_logarithm(average(np.log(table[cost]), our_errors, their_errors))
    if "loss" in table:  # it is not, if the two have no instance in common
        estimates["loss"] = average(table["loss"], ours["percent"].sem(), theirs["percent"].sem())
    return estimates


def _have_equal_means(runs: pd.DataFrame, method: str, baseline: str) -> bool:
    """Up to rounding, on one instance."""
    means = [_mean(runs.loc[runs["method"] == name, "value"]) for name in (method, baseline)]
    ours, theirs = tied_ranks(means, beside=known_values(runs))
    return ours == theirs


def _mean(column: pd.Series) -> Any:
    """A float only if a value is one: between means of whole numbers, the least difference is real."""
    values = [exact(value) for value in column.tolist()]
    mean = sum(map(Fraction, values), Fraction(0)) / len(values)
    return float(mean) if any(isinstance(value, float) for value in values) else mean


def _samples(runs: pd.DataFrame, method: str) -> DataFrameGroupBy:
    """A method's costs, and its values in percent of the best known, by instance. More percent is better."""
    if "method" in runs and not (runs["method"] == method).any():
        raise ValueError(f"there are no runs of {method!r}")
    runs = valid_runs(runs, ["value", "best_known"])
    runs = runs[runs["method"] == method]
    sign = np.where(runs["sense"] == "max", 1, -1)
    percent = 100 * runs["value"] / runs["best_known"].abs() * sign

    costs = [name for name in ("seconds", "shakes", "flips") if name in runs and runs[name].gt(0).any()]
    untimed = runs["seconds"].eq(0).sum() if "seconds" in runs else 0
    if untimed:
        message = f"no time ratio: {untimed} runs of {method!r} took 0 seconds, less than their clock's tick"
        warnings.warn(message, stacklevel=2)
        costs = [name for name in costs if name != "seconds"]
    return runs[costs].assign(percent=percent.astype(float)).groupby(runs["instance"], sort=False)
