"""Longer shakes, an explanation of the paper's values that needs a fitted number.

The study does not use it. It is here because readers' copies of released notebooks 06 and 08 call it.
"""

import numpy as np
import pandas as pd

from ..experiments.protocol import SMALL_LATTICE
from ..instances.catalogue import catalogue
from ..records import RECORDS
from .agreement import agreement
from .cells import estimate, members, pool, read_cells
from .claims import verdicts, verdicts_of
from .criteria import CLAIMS
from .tables import beside_paper, distance_from_paper, kind_of, recorded_runs

FOLDER = RECORDS / "longer_shakes"


def fitting_graphs() -> list[str]:
    """Every other graph of each shape. The rest are kept for checking."""
    graphs = pd.Series(members("max-cut"))
    place_in_shape = graphs.groupby(graphs.map(kind_of)).cumcount()
    return list(graphs[place_in_shape % 2 == 0])


def read_sweep() -> pd.DataFrame:
    """One row a factor, graph and method, with the columns of `beside_paper`."""
    return beside_paper(pd.read_csv(FOLDER / "sweep.csv"))


def misfit(rows: pd.DataFrame, column: str = "gap") -> pd.Series:
    """The root mean square of the gaps, by factor. That of their `error` is what luck alone would leave."""
    return np.sqrt((rows[column] ** 2).groupby(rows["factor"]).mean())


def best_factor() -> float:
    """A fitted number: the factor with which the fitting graphs come nearest to the paper's values."""
    sweep = read_sweep()
    return float(misfit(sweep[sweep["instance"].isin(fitting_graphs())]).idxmin())


def cells_at_best_factor() -> pd.DataFrame:
    """The cells behind the verdicts, with those of the graphs made anew at the best factor."""
    cells = read_cells()
    on_qubo = cells[cells["instance"].isin(members("QUBO"))]
    return pd.concat([on_qubo, pd.read_csv(FOLDER / "cells.csv")], ignore_index=True)


def against_times() -> pd.DataFrame:
    """By factor, two checks on the paper's times, which played no part in the fit.

    A pass should have one price on all the large graphs, so `price spread`, the standard deviation of its
    logarithm, should be small. And B-VNS's passes over VNS's should be the paper's ratio of times. The last
    column was not planned: the price on the small lattices, over that on the large graphs.
    """
    sweep = read_sweep()
    n = sweep["instance"].map(lambda name: catalogue()[name].n)
    sweep["size"] = np.where(n == SMALL_LATTICE, "small lattices", "large graphs")
    log_price = np.log(sweep["paper_seconds"] / (sweep["passes"] * n**2))
    is_large = sweep["size"] == "large graphs"
    table = log_price[is_large].groupby(sweep["factor"]).std().to_frame("price spread")

    for size, rows in sweep.groupby("size"):
        for column, label in ("passes", "our passes"), ("paper_seconds", "their times"):
            means = np.log(rows[column]).groupby([rows["variant"], rows["factor"]]).mean()
            table[f"{size}, {label}"] = np.exp(means["bvns"] - means["vns"])

    prices = np.exp(log_price.groupby([sweep["size"], sweep["factor"]]).mean())
    table["price, small over large"] = prices["small lattices"] / prices["large graphs"]
    return table


def fit_of_longer_shakes() -> str:
    factor = best_factor()
    sweep = read_sweep()
    fitted = fitting_graphs()
    others = sweep[~sweep["instance"].isin(fitted)]
    gap = misfit(others)
    luck = misfit(others, "error")
    times = against_times()
    spread = times["price spread"]
    small = times["price, small over large"]
    return (
        f"**A factor of {factor:g} fits best** on the {len(fitted)} graphs used for fitting. On the other "
        f"{others['instance'].nunique()} it cuts the typical gap to the paper's mean values from "
        f"{gap[1]:.1f} edges to {gap[factor]:.1f}, where luck alone would leave {luck[factor]:.1f}. It "
        "does not explain G47. **The paper's times do not confirm it.** Its seconds, divided by our passes "
        f"and by n², should be the same on every graph. Among the large graphs they vary by {spread[1]:.0%} "
        f"with ordinary shakes, and still by {spread[factor]:.0%} with longer ones. In a check that we added "
        f"afterwards, the small lattices fit worse: {small[factor]:.2f} of the large graphs' figure, where "
        f"it was {small[1]:.2f}."
    )


def verdicts_with_longer_shakes() -> str:
    cells = cells_at_best_factor()
    graphs = members("max-cut")
    on_qubo_alone = [key for key, claim in CLAIMS.items() if claim.checks[0].group.startswith("QUBO")]
    is_same = (verdicts_of(cells)["verdict"] == verdicts()["verdict"]).drop(on_qubo_alone)
    agree_now = agreement(beside_paper(cells)).loc[graphs, "agrees"].sum()
    agreed = agreement(distance_from_paper(recorded_runs())).loc[graphs, "agrees"].sum()
    pooled = pool(cells)

    def mean(measure: str, group: str, baseline: str = "vns") -> float:
        return estimate(pooled, "bvns", measure, group, baseline).mean

    return (
        f"**Of the {len(is_same)} planned checks that involve graphs, {is_same.sum()} come out as before.** "
        f"In fresh runs at that factor, {agree_now} of the {len(graphs)} graphs agree with the paper, where "
        f"{agreed} did. "
        f"B-VNS makes {mean('passes', 'max-cut'):.2f} of VNS's passes and {mean('flips', 'max-cut'):.2f} of "
        f"its flips, and loses {mean('loss', 'the G-set graphs'):.2f}% on the G-set and "
        f"{mean('loss', 'the lattices'):.2f}% on the lattices. What shrinks is the binomial shake's own "
        f"saving with equal levels, to {1 - mean('passes', 'max-cut', 'vns_few_levels'):.0%} of the passes."
    )
