"""Each method against a baseline, instance by instance."""

from typing import Any

import pandas as pd

from ..problem.coefficients import Number
from ..support.warning import warn
from .rounding import known_values, tied_ranks
from .validation import valid_runs

SIGNIFICANCE_LEVEL = 0.05
COSTS = ("seconds", "wall_seconds", "shakes", "flips", "passes")  # Less of these is always better.


def compare(
    runs: pd.DataFrame, metric: str = "value", baseline: str | None = None, *, sense: str | None = None
) -> pd.DataFrame:
    """Test every other method against a baseline on each instance, by the Mann-Whitney test.

    Values that differ only by rounding, such as 0.1 + 0.2 and 0.3, are ties. Integers are exact.

    Parameters
    ----------
    runs : pandas.DataFrame
        What ``run_experiment`` returns, or any table with the columns ``instance``, ``method`` and
        ``metric``. Without a column ``sense``, larger values count as better.
    metric : str, default "value"
        The column to compare.
    baseline : str, optional
        By default ``"vns"`` if it is there, and else the first method.
    sense : {"min", "max"}, optional
        Whether less or more of the metric is better. By default a ``value`` is better in the problem's own
        sense, and of any other metric less is better.

    Returns
    -------
    pandas.DataFrame
        One row an instance and method, with the columns ``instance``, ``method``, ``baseline`` and:

        ``runs``, ``baseline_runs``
            The sample sizes.
        ``u``, ``p``
            The two-sided test. ``u`` counts the pairs of runs that ``method`` wins, a tie as a half.
        ``p_holm``
            ``p`` after Holm's correction over all the rows returned.
        ``test``
            ``"exact"`` for untied samples under 50, as in JASP; otherwise ``"asymptotic"``, corrected for
            ties and continuity; or ``"all tied"``, with p = 1.
        ``effect``
            The rank-biserial correlation, from -1 to 1. It is positive when ``method`` is the better.
        ``effect_low``, ``effect_high``
            An approximate 95% interval, from the variance of the runs' placements on Fisher's z scale.
            Where that variance is zero it is a Wilson bound.
        ``better``
            The winner where ``p_holm`` is under 0.05, and otherwise empty. That does not show that the two
            are equally good.

    Raises
    ------
    ValueError
        If a column is missing or has a gap, the baseline is unknown, or there is nothing to compare.

    Warns
    -----
    UserWarning
        If an instance lacks runs of a method, so that a comparison is left out. If runs are repeated, or one
        method has runs with different settings, as can happen when experiments are joined. And if ``sense``
        is not given for a metric other than ``value``, ``seconds``, ``wall_seconds``, ``shakes``, ``flips``
        and ``passes``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> methods = {"vns": "vns", "brief": ("descent", {"iterations": 1})}
    >>> runs = bv.run_experiment("gka1d", methods, runs=10, seed=0, progress=False)
    >>> bv.compare(runs, metric="flips")[["method", "baseline", "effect", "better"]]
      method baseline  effect better
    0  brief      vns     1.0  brief
    """
    from .ranks import holm, mann_whitney  # scipy.stats is slow to import, and `summarize` does without it

    if sense not in (None, "min", "max"):
        raise ValueError(f"sense must be 'min' or 'max', not {sense!r}")
    runs = valid_runs(runs, [metric])
    baseline, others = _baseline_and_others(runs, baseline)
    if sense is None and metric != "value":
        sense = "min"
        if metric not in COSTS:
            warn(f"less {metric!r} counts as better; pass sense='max' if more is, or sense='min' to confirm")
    rows: list[dict[str, Any]] = []
    left_out = []
    for instance, its_runs in runs.groupby("instance", sort=False, observed=True):
        merits = _merits(its_runs, metric, sense or its_runs["sense"].iloc[0])
        for method in others:
            absent = [name for name in (method, baseline) if name not in merits]
            if absent:
                left_out.append(f"{instance!r} lacks runs of {absent[0]!r}")
                continue
            names = {"instance": instance, "method": method, "baseline": baseline}
            sizes = {"runs": len(merits[method]), "baseline_runs": len(merits[baseline])}
            rows.append(names | sizes | mann_whitney(merits[method], merits[baseline]))
    if not rows:
        raise ValueError(f"no instance has runs of two methods to compare: {left_out[0]}")
    if left_out:
        warn(f"{len(left_out)} comparisons are left out: {left_out[0]}")

    table = pd.DataFrame(rows)
    after_p = list(table.columns).index("p") + 1
    table.insert(after_p, "p_holm", holm(table["p"].to_numpy()))
    ahead = table["method"].where(table["effect"] > 0, table["baseline"])
    table["better"] = ahead.astype(object).where(table["p_holm"] < SIGNIFICANCE_LEVEL, "")
    return table


def _baseline_and_others(runs: pd.DataFrame, baseline: str | None) -> tuple[str, list[str]]:
    methods = list(runs["method"].unique())
    if len(methods) < 2:
        raise ValueError(f"a comparison needs at least two methods, but runs has only {methods[0]!r}")
    if baseline is None:
        baseline = "vns" if "vns" in methods else methods[0]
    if baseline not in methods:
        raise ValueError(f"baseline {baseline!r} is not among the methods: {', '.join(map(repr, methods))}")
    return baseline, [method for method in methods if method != baseline]


def _merits(runs: pd.DataFrame, metric: str, sense: str) -> dict[str, list[Number]]:
    """Each method's ranks on one instance, signed so that more is better."""
    # All the methods at once, so that two which tie with a third tie with each other.
    ranks = tied_ranks(runs[metric].tolist(), beside=known_values(runs) if metric == "value" else ())
    merits: dict[str, list[Number]] = {}
    for method, rank in zip(runs["method"], ranks, strict=True):
        merits.setdefault(method, []).append(rank if sense == "max" else -rank)
    return merits
