"""Tables and pictures of the race between the hybrid and other solvers."""

import pandas as pd
from matplotlib.axes import Axes

from . import COLOURS

MARKS = {  # solver: colour, marker
    "hybrid": (COLOURS["hybrid"], "o"),
    "dwave annealing": ("#E69F00", "s"),
    "OpenJij": ("#56B4E9", "D"),
    "dwave tabu": ("#000000", "^"),
}


def expected_times(rows: pd.DataFrame) -> pd.DataFrame:
    """Each solver's best setting on each instance. With no hit, `expected` is the time spent in vain."""
    keys = ["family", "instance", "solver"]
    totals = rows.groupby([*keys, "setting"], sort=False)[["runs", "hits", "seconds"]].sum().reset_index()
    totals["expected"] = totals.seconds / totals.hits.clip(lower=1)
    totals["rate"] = totals.hits / totals.seconds
    ranked = totals.sort_values(["rate", "seconds"], ascending=False)
    return ranked.drop_duplicates(keys).sort_index().drop(columns="rate").reset_index(drop=True)


def speed_ups(times: pd.DataFrame) -> pd.DataFrame:
    """The best peer's expected time over the hybrid's; `at_least` where no peer met the target."""
    ours = times[times.solver == "hybrid"].set_index("instance")
    peers = times[times.solver != "hybrid"]
    order = (peers.hits / peers.seconds).sort_values(ascending=False, kind="stable").index
    best = peers.loc[order].drop_duplicates("instance").set_index("instance").reindex(ours.index)
    columns = {
        "family": ours.family,
        "hybrid": ours.expected,
        "best_peer": best.solver,
        "peer": best.expected,
    }
    return pd.DataFrame(columns | {"speed_up": best.expected / ours.expected, "at_least": best.hits == 0})


def plot_race(times: pd.DataFrame, ax: Axes) -> Axes:
    """One row an instance. Bars are one standard error; a hollow mark never met the target."""
    names = list(dict.fromkeys(times.instance))
    for shift, (solver, (colour, marker)) in enumerate(MARKS.items()):
        own = times[times.solver == solver]
        y, met = own.instance.map(names.index) + 0.14 * (shift - 1.5), own.hits > 0
        error = own.expected[met] / own.hits[met] ** 0.5
        bars = [error / (1 + error / own.expected[met]), error]  # even on a log scale
        ax.errorbar(own.expected[met], y[met], xerr=bars, fmt=marker, color=colour, ms=5, lw=1, label=solver)
        ax.plot(own.expected[~met], y[~met], marker, color=colour, ms=5, markerfacecolor="none")
    family = dict(zip(times.instance, times.family, strict=True))
    ax.set_yticks(range(len(names)), [f"{name} ({family[name]})" for name in names])
    ax.set(xscale="log", xlabel="expected seconds to the target", ylim=(len(names) - 0.5, -0.5))
    return ax
