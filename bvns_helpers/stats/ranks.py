"""Comparing two samples by rank: is there a difference, and how large is it?"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import stats

from ..problem.coefficients import Number
from .across import UPPER_QUANTILE
from .rounding import tied_ranks

EXACT_BELOW = 50  # runs in a sample, as in JASP, which the paper used


def mann_whitney(x: Iterable[Number], y: Iterable[Number]) -> dict[str, Any]:
    """The two-sided test, and an effect that is positive when x tends to be larger than y.

    p is exact if nothing ties and both samples are small. Otherwise it is the normal approximation,
    corrected for ties and for continuity. Numbers that differ only by rounding tie.
    """
    x_ranks, y_ranks = _dense_ranks(list(x), list(y))
    n = len(x_ranks)
    m = len(y_ranks)
    distinct = len(np.union1d(x_ranks, y_ranks))
    if distinct == 1:
        test = "all tied"
        u = n * m / 2
        p = 1.0
    else:
        has_ties = distinct < n + m
        test = "exact" if not has_ties and max(n, m) < EXACT_BELOW else "asymptotic"
        u, p = stats.mannwhitneyu(x_ranks, y_ranks, method=test)  # as pingouin does, which no browser has
    effect, low, high = rank_biserial(x_ranks, y_ranks)
    return {"u": u, "p": p, "test": test, "effect": effect, "effect_low": low, "effect_high": high}


def holm(p_values: np.ndarray) -> np.ndarray:
    """The p-values after Holm's correction for making all these tests."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return corrected.clip(max=1)


def rank_biserial(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """P(x > y) - P(x < y), also called Cliff's delta, and an approximate 95% interval for it."""
    n = len(x)
    m = len(y)
    x_placements = _wins_minus_losses(x, y)
    y_placements = -_wins_minus_losses(y, x)
    effect = float(x_placements.mean())
    if min(n, m) < 2:
        return effect, -1.0, 1.0

    variance = x_placements.var(ddof=1) / n + y_placements.var(ddof=1) / m
    if variance == 0:
        # All tied, or no overlap. A share of runs as large as Wilson's bound may yet behave otherwise.
        z = stats.norm.ppf(UPPER_QUANTILE)
        unseen = z**2 / (min(n, m) + z**2)
        return effect, effect - unseen * (1 + effect), effect + unseen * (1 - effect)

    # The interval is symmetric on Fisher's z scale, which keeps it between -1 and 1.
    centre = math.atanh(effect)
    half_width = stats.t.ppf(UPPER_QUANTILE, n + m - 2) * math.sqrt(variance) / (1 - effect**2)
    return effect, math.tanh(centre - half_width), math.tanh(centre + half_width)


def _dense_ranks(x: list[Number], y: list[Number]) -> tuple[np.ndarray, np.ndarray]:
    """Only the order matters, and taking it first keeps integers beyond 2**53 apart."""
    _, ranks = np.unique(np.array(tied_ranks(x + y), dtype=object), return_inverse=True)
    return ranks[: len(x)], ranks[len(x) :]


def _wins_minus_losses(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """For each x, the share of y below it less the share above it."""
    y = np.sort(y)
    below = np.searchsorted(y, x, "left")
    above = len(y) - np.searchsorted(y, x, "right")
    return (below - above) / len(y)
