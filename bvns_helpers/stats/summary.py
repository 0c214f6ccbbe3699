"""The paper's measures: how far each method falls short of the best-known value, and how fast it is."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..experiments.runfile import exact_column
from ..problem.coefficients import Number
from .rounding import exact, known_values, tied_ranks
from .validation import valid_runs


def summarize(runs: pd.DataFrame, best_known: Mapping[str, Number] | None = None) -> pd.DataFrame:
    """Sum up each method on each instance: its shortfall from the best-known value, and its costs.

    Parameters
    ----------
    runs : pandas.DataFrame
        What ``run_experiment`` returns, or any table with the columns ``instance``, ``method``, ``value``
        and ``seconds``. Without a column ``sense``, larger values count as better.
    best_known : mapping, optional
        ``{instance: value}`` to measure shortfalls from. Other instances take the runs' own column
        ``best_known``, or failing that the best value that any run found.

    Returns
    -------
    pandas.DataFrame
        One row an instance and method, with the columns ``instance``, ``method`` and:

        ``runs``, ``best_value``
            How many runs there are, and the best of their values.
        ``best_known``, ``reference``
            The value that shortfalls are measured from, and whether it is ``"best known"`` or only
            ``"best found"``.
        ``best_dif``, ``avg_dif``
            The least and the mean shortfall. Positive is worse, in either sense.
        ``hits``
            How many runs reached ``best_known``. A value that differs from it only by rounding is a hit, and
            has no shortfall.
        ``avg_seconds``, ``avg_shakes``, ``avg_flips``
            The mean costs.

    Raises
    ------
    ValueError
        If a column is missing or has a gap, or one name stands for different problems.

    Warns
    -----
    UserWarning
        If runs are repeated, or one method has runs with different settings.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> runs = bv.run_experiment("gka1a", "vns", runs=5, seed=0, iterations=100, progress=False)
    >>> bv.summarize(runs)[["instance", "method", "best_known", "avg_dif", "hits"]]
      instance method  best_known  avg_dif  hits
    0    gka1a    vns        3414      0.0     5
    """
    runs = valid_runs(runs, ["value", "seconds"])
    given = {} if best_known is None else dict(best_known)
    rows = []
    for instance, its_runs in runs.groupby("instance", sort=False, observed=True):
        goal, reference = _goal(its_runs, given.get(instance))
        its_runs = its_runs.assign(at_goal=_at_goal(its_runs, goal))
        for method, sample in its_runs.groupby("method", sort=False, observed=True):
            measures = _measures(sample, goal)
            rows.append({"instance": instance, "method": method, **measures, "reference": reference})

    columns = {}
    for name in rows[0]:
        columns[name] = exact_column(row[name] for row in rows)
    return pd.DataFrame(columns)


def _goal(runs: pd.DataFrame, given: Number | None) -> tuple[Number, str]:
    """The value to measure one instance's runs from, and what kind of value it is."""
    if given is not None and pd.notna(given):
        return exact(given), "best known"
    if "best_known" in runs and runs["best_known"].notna().any():
        return exact(runs["best_known"].dropna().iloc[0]), "best known"
    best = max if _is_maximised(runs) else min
    return exact(best(runs["value"].tolist())), "best found"


def _at_goal(runs: pd.DataFrame, goal: Number) -> list[bool]:
    """Which of one instance's runs equal the goal, up to rounding."""
    goal_rank, *ranks = tied_ranks([goal, *runs["value"].tolist()], beside=known_values(runs))
    return [rank == goal_rank for rank in ranks]


def _measures(runs: pd.DataFrame, goal: Number) -> dict[str, Any]:
    """Of one method's runs on one instance."""
    values = [exact(value) for value in runs["value"].tolist()]
    if _is_maximised(runs):
        best_value = max(values)
        shortfalls = [goal - value for value in values]
    else:
        best_value = min(values)
        shortfalls = [value - goal for value in values]
    no_shortfall = type(goal)(0)  # a float where the goal is one, which keeps the column's type
    for place in np.flatnonzero(runs["at_goal"]):
        shortfalls[place] = no_shortfall
    hits = [shortfall for shortfall in shortfalls if shortfall <= 0]

    measures = {
        "runs": len(values),
        "best_known": goal,
        "best_value": best_value,
        "best_dif": min(shortfalls),
        "avg_dif": math.fsum(shortfalls) / len(shortfalls),
        "hits": len(hits),
    }
    for cost in ("seconds", "shakes", "flips"):
        measures[f"avg_{cost}"] = runs[cost].mean() if cost in runs else math.nan
    return measures


def _is_maximised(runs: pd.DataFrame) -> bool:
    return runs["sense"].iloc[0] == "max"
