"""Expected times to a target, and how many times sooner the hybrid is than the best of its peers."""

import math

import pandas as pd

from .across import ratio_across
from .rounding import tied_ranks, tied_ratios


def expected_times(rows: pd.DataFrame) -> pd.DataFrame:
    """Each solver's best setting on each instance. With no hit, `expected` is the time spent in vain."""
    keys = ["family", "instance", "solver"]
    totals = rows.groupby([*keys, "setting"], sort=False)[["runs", "hits", "seconds"]].sum().reset_index()
    totals["expected"] = totals.seconds / totals.hits.clip(lower=1)
    return _quickest(totals, keys).sort_index().reset_index(drop=True)


def speed_ups(times: pd.DataFrame) -> pd.DataFrame:
    """The best peer's expected time over the hybrid's; `at_least` where no peer met the target."""
    ours = times[times.solver == "hybrid"].set_index("instance")
    peers = times[times.solver != "hybrid"]
    best_peer = _quickest(peers, ["instance"]).set_index("instance").reindex(ours.index)
    return pd.DataFrame(
        {
            "family": ours.family,
            "hybrid": ours.expected,
            "best_peer": best_peer.solver,
            "peer": best_peer.expected,
            "setting": best_peer.setting,
            "peer_hits": best_peer.hits,
            "speed_up": tied_ratios(best_peer.expected / ours.expected),
            "at_least": best_peer.hits == 0,
        }
    )


def mean_speed_up(ratios: pd.Series) -> tuple[float, float, float]:
    """The geometric mean, and its 95% interval for problems of these kinds. One ratio has no interval."""
    if ratios.count() < 2:
        return float(ratios.mean()), math.nan, math.nan
    mean, low, high = ratio_across(ratios)
    return float(mean), float(low), float(high)


def _quickest(totals: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Of the rows with the same `keys`, that with the most hits a second; in a tie, the longest tried."""
    rated = totals.assign(rate=totals.hits / totals.seconds)
    rated["rank"] = rated.groupby(keys)["rate"].transform(tied_ranks)
    ranked = rated.sort_values(["rank", "seconds"], ascending=False)
    return ranked.drop_duplicates(keys).drop(columns=["rate", "rank"])
