"""Comparing two samples by rank: is there a difference, and how large is it?"""

import math
from typing import Any

import numpy as np
import pingouin
from scipy import stats


def mann_whitney(x: Any, y: Any) -> dict[str, Any]:
    """The two-sided test, and an effect that is positive when x tends to be larger than y.

    As in JASP, p is exact if nothing ties and both samples are under 50. Otherwise it is the normal
    approximation, corrected for ties and for continuity.
    """
    # Only the order matters, and taking it first keeps integers beyond 2**53 apart.
    distinct, order = np.unique(np.array([*x, *y], dtype=object), return_inverse=True)
    x, y = order[: len(x)], order[len(x) :]
    exact = len(distinct) == len(order) and max(len(x), len(y)) < 50
    method = "exact" if exact else "asymptotic"
    if len(distinct) == 1:
        u, p = len(x) * len(y) / 2, 1.0
    elif len(x) * len(y) <= 10**7:
        u, p = pingouin.mwu(x, y, method=method)[["U_val", "p_val"]].iloc[0]
    else:  # pingouin would hold every pair in memory
        u, p = stats.mannwhitneyu(x, y, method=method)
    effect, low, high = rank_biserial(x, y)
    test = "all tied" if len(distinct) == 1 else method
    return {"u": u, "p": p, "test": test, "effect": effect, "effect_low": low, "effect_high": high}


def rank_biserial(x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """P(x > y) - P(x < y), also called Cliff's delta, and an approximate 95% interval for it."""
    n, m, z = len(x), len(y), stats.norm.ppf(0.975)
    of_x, of_y = _wins_minus_losses(x, y), -_wins_minus_losses(y, x)
    effect = float(of_x.mean())
    if min(n, m) < 2:
        return effect, -1.0, 1.0
    variance = of_x.var(ddof=1) / n + of_y.var(ddof=1) / m
    if variance == 0:
        # All tied, or no overlap. A share of runs as large as Wilson's bound may yet behave otherwise.
        unseen = z**2 / (min(n, m) + z**2)
        return effect, effect - unseen * (1 + effect), effect + unseen * (1 - effect)
    # The interval is symmetric on Fisher's z scale, which keeps it between -1 and 1.
    half = stats.t.ppf(0.975, n + m - 2) * math.sqrt(variance) / (1 - effect**2)
    return effect, math.tanh(math.atanh(effect) - half), math.tanh(math.atanh(effect) + half)


def _wins_minus_losses(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """For each x, the share of y below it less the share above it."""
    y = np.sort(y)
    return (np.searchsorted(y, x, "left") + np.searchsorted(y, x, "right") - len(y)) / len(y)
