"""Figures of the statistics notebook: intervals, convergence and time to target."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..stats.across import Estimate
from . import COLOURS, NAMES

VARIANTS = {
    "vns_again": "VNS on other seeds",
    "bvns": "B-VNS",
    "bvns_all_levels": "B-VNS with C = k_max",
    "vns_few_levels": "VNS with C levels",
    "bvns_no_empty": "B-VNS, no empty shakes",
    "jump_vns": "Jump VNS",
    "vns_revert": "VNS, reverting",
    "bvns_revert": "B-VNS, reverting",
    "descent": "Multistart descent",
}


def plot_intervals(
    ax: Axes, estimates: Mapping[str, Estimate], xlabel: str, neutral: float = 0, margin: float = 0
) -> Axes:
    """A dot and an interval a row, against a line for "no difference" and a band for the margin."""
    for row, (label, (mean, low, high)) in enumerate(estimates.items()):
        colour = next((colour for method, colour in COLOURS.items() if label.startswith(method)), "0.15")
        ax.errorbar(mean, row, xerr=[[mean - low], [high - mean]], fmt="o", markersize=4, color=colour)
    ax.axvline(neutral, color="0.4", linewidth=1, zorder=1)
    if margin:
        ax.axvspan(neutral - margin, neutral + margin, color="0.5", alpha=0.15, linewidth=0)
    ax.set_yticks(range(len(estimates)), [VARIANTS.get(label, label) for label in estimates])
    ax.set(ylim=(len(estimates) - 0.5, -0.5), xlabel=xlabel)
    return ax


def plot_effects(ax: Axes, table: pd.DataFrame) -> Axes:
    """The rows of `compare`, with those in colour that stay significant after Holm's correction."""
    for place, row in enumerate(table.to_dict("records")):
        spread = [[row["effect"] - row["effect_low"]], [row["effect_high"] - row["effect"]]]
        colour = COLOURS.get(row["better"], "0.6")
        ax.errorbar(place, row["effect"], yerr=spread, fmt="o", markersize=3, color=colour)
    ax.axhline(0, color="0.4", linewidth=1)
    ax.set_xticks(range(len(table)), table["instance"], rotation=90, fontsize=8, parse_math=False)
    ax.set(ylim=(-1.05, 1.05), ylabel="effect, 95% interval")
    return ax


def plot_convergence(ax: Axes, traces: pd.DataFrame, grid: np.ndarray, cost: str = "seconds") -> Axes:
    """The median and the middle half of each method's `shortfall` so far, at each cost in `grid`."""
    for method, runs in traces.groupby("method", sort=False):
        curves = [
            np.r_[np.nan, run["shortfall"]][np.searchsorted(run[cost], grid, side="right")]
            for _, run in runs.groupby("run")
        ]
        low, median, high = np.percentile(curves, [25, 50, 75], axis=0)
        ax.plot(grid, median, color=COLOURS[method], label=NAMES[method])
        ax.fill_between(grid, low, high, color=COLOURS[method], alpha=0.15, linewidth=0)
    ax.set(xscale="log", xlabel=cost, ylabel="shortfall from the best known")
    return ax


def plot_time_to_target(ax: Axes, seconds: pd.Series, budget: float) -> Axes:
    """The share of runs at the target. `seconds` is by method and run, and infinite for a run that failed."""
    for method, times in seconds.groupby("method", sort=False):
        steps = np.r_[0, np.sort(times[times <= budget]), budget]
        share = [100 * (times <= step).mean() for step in steps]
        ax.step(steps, share, where="post", color=COLOURS[method], label=NAMES[method])
    ax.set(xlabel="seconds", ylabel="runs at the target (%)", xlim=(0, budget), ylim=(-3, 103))
    return ax
