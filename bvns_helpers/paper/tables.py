"""The paper's four tables and ours, side by side. The readers of sources.py are offered here too."""

import numpy as np
import pandas as pd

from ..experiments.protocol import PAPER_METHODS, RUNS, SMALL_LATTICE
from ..instances.catalogue import PAPER_DATA, catalogue
from ..stats import compare, summarize
from .sources import fill_from_record, published, record_path, recorded_passes, recorded_runs, study_runs

__all__ = [
    "TITLES",
    "beside_paper",
    "distance_from_paper",
    "fill_from_record",
    "kind_of",
    "our_tables",
    "published",
    "record_path",
    "recorded_passes",
    "recorded_runs",
    "side_by_side",
    "study_runs",
]

TITLES = {
    1: "QUBO problems of Glover, Kochenberger and Alidaee",
    2: "QUBO problems of Beasley",
    3: "max-cut problems of Helmberg and Rendl",
    4: "max-cut problems of Burer, Monteiro and Zhang",
}
HEADINGS = {
    "vns_best_dif": ("VNS", "BestDif"),
    "vns_avg_dif": ("VNS", "AvgDif"),
    "vns_seconds": ("VNS", "seconds"),
    "bvns_best_dif": ("B-VNS", "BestDif"),
    "bvns_avg_dif": ("B-VNS", "AvgDif"),
    "bvns_seconds": ("B-VNS", "seconds"),
    "p_dif": ("p-value", "value"),
    "p_time": ("p-value", "time"),
}
PRINTED_DECIMALS = 3  # as in the paper
LEAST_PRINTED_P = 0.001

TORI = ("G11", "G12", "G13")
PLANAR_GRAPHS = ("G14", "G15", "G51", "G52")


def kind_of(name: str) -> str:
    """The family of one of the paper's QUBO instances, or the shape of one of its graphs.

    Parameters
    ----------
    name : str
        The instance's name, spelt as in the paper's tables.

    Returns
    -------
    str
        ``"gka"`` or ``"bqp"``; ``"random"``, ``"planar"`` or ``"torus"`` for a G-set graph; or
        ``"small lattice"`` or ``"large lattice"``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> [tables.kind_of(name) for name in ["gka1a", "G11", "sg3dl052000"]]
    ['gka', 'torus', 'small lattice']
    """
    instance = catalogue()[name]
    if instance.family == "sg3dl":
        return "small lattice" if instance.n == SMALL_LATTICE else "large lattice"
    if instance.family != "gset":
        return instance.family
    if name in TORI:
        return "torus"
    return "planar" if name in PLANAR_GRAPHS else "random"


def our_tables(runs: pd.DataFrame) -> pd.DataFrame:
    """Compute the paper's tables from runs, measuring from the paper's own best-known values.

    Parameters
    ----------
    runs : pandas.DataFrame
        Runs of ``"vns"`` and ``"bvns"`` on any of the paper's instances.

    Returns
    -------
    pandas.DataFrame
        One row an instance, with the columns of ``published()`` and ``source``, which is the runs' own or
        else ``"rerun"``. A p-value is NaN where every run ties.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> runs = bv.run_experiment("gka1a", runs=3, seed=0, iterations=100, progress=False)
    >>> tables.our_tables(runs)[["instance", "source", "vns_avg_dif", "bvns_avg_dif", "p_dif"]]
      instance source  vns_avg_dif  bvns_avg_dif  p_dif
    0    gka1a  rerun          0.0           0.0    NaN
    """
    paper = published().set_index("instance")
    ours = paper.loc[runs.instance.unique(), ["table", "best_known"]]
    ours["source"] = runs.groupby("instance").source.first() if "source" in runs else "rerun"

    summary = summarize(runs, best_known=ours.best_known.to_dict())
    summary = summary.set_index("instance").rename(columns={"avg_seconds": "seconds"})
    for method in PAPER_METHODS:
        measures = summary.loc[summary.method == method, ["best_dif", "avg_dif", "seconds"]]
        ours = ours.join(measures.add_prefix(f"{method}_"))

    ours["p_dif"] = _p_values(runs, "value")
    ours["p_time"] = _p_values(runs, "seconds")
    return ours.reset_index()


def _p_values(runs: pd.DataFrame, metric: str) -> pd.Series:
    """By instance. Where every run ties there is nothing to test, and the paper leaves the cell empty."""
    varies = runs.groupby("instance")[metric].nunique() > 1
    return compare(runs, metric).set_index("instance").p.where(varies)


def side_by_side(ours: pd.DataFrame) -> pd.DataFrame:
    """Set our rows as text, each above the paper's row as it was printed.

    Parameters
    ----------
    ours : pandas.DataFrame
        Any rows of ``our_tables``.

    Returns
    -------
    pandas.DataFrame
        Strings, indexed by instance and source, where the paper's row has the source ``"paper"``. The
        headings have two levels, and begin with the paper's best-known value and today's.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> ours = tables.our_tables(tables.recorded_runs().query("instance == 'G1'"))
    >>> text = tables.side_by_side(ours)
    >>> text.index.tolist()
    [('G1', 'rerun'), ('G1', 'paper')]
    >>> text.loc[("G1", "paper"), ("VNS", "AvgDif")]
    '0.033'
    """
    printed = pd.read_csv(PAPER_DATA / "published.csv", dtype=str, index_col="instance").fillna("-")
    rows = {}
    for _, row in ours.iterrows():
        name = row.instance
        best_known = [str(row.best_known), str(catalogue()[name].best_known)]
        rows[name, row.source] = best_known + [_as_text(column, row[column]) for column in HEADINGS]
        rows[name, "paper"] = ["", ""] + printed.loc[name, list(HEADINGS)].tolist()
    headings = [("best known", "paper"), ("best known", "today"), *HEADINGS.values()]
    return pd.DataFrame(
        list(rows.values()),
        index=pd.MultiIndex.from_tuples(list(rows)),
        columns=pd.MultiIndex.from_tuples(headings),
    )


def _as_text(column: str, value: float) -> str:
    if column.endswith("seconds"):
        return f"{value:.6f}"
    if column.endswith(("best_dif", "avg_dif")):
        return f"{round(value, PRINTED_DECIMALS):g}"
    return _p_value_as_text(value)


def _p_value_as_text(p: float) -> str:
    if pd.isna(p):
        return "-"
    if p < LEAST_PRINTED_P:
        return f"<{LEAST_PRINTED_P}"
    return f"{p:.{PRINTED_DECIMALS}f}"


def distance_from_paper(runs: pd.DataFrame) -> pd.DataFrame:
    """How far our mean shortfall, the paper's AvgDif, is from the published one, in standard errors.

    The paper prints no spread, so this assumes that its runs vary as ours do.

    Parameters
    ----------
    runs : pandas.DataFrame
        Runs of ``"vns"`` or ``"bvns"`` on any of the paper's instances.

    Returns
    -------
    pandas.DataFrame
        One row an ``instance`` and ``method``, with its ``table``; the AvgDifs ``ours`` and ``paper``; the
        standard ``error`` of ours; and ``z``, which is positive where ours is the larger, and NaN where our
        runs all tie.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> runs = tables.recorded_runs().query("instance == 'G1' and method == 'vns'")
    >>> tables.distance_from_paper(runs)[["instance", "method", "table", "paper"]]
      instance method  table  paper
    0       G1    vns      3  0.033
    """
    values = runs.groupby(["instance", "method"], sort=False).value
    rows = distance_of_means(values.agg(["mean", "std", "size"]).reset_index())
    return rows.drop(columns=["mean", "std", "size", "error_of_difference"])


def distance_of_means(samples: pd.DataFrame) -> pd.DataFrame:
    """As `distance_from_paper`, from the `mean`, `std` and `size` of each instance's and method's values."""
    paper = published().set_index("instance")
    rows = samples.copy()
    rows["table"] = rows.instance.map(paper.table)
    rows["ours"] = rows.instance.map(paper.best_known) - rows["mean"]
    rows["paper"] = [paper.at[row.instance, f"{row.method}_avg_dif"] for row in rows.itertuples()]
    rows["error"] = rows["std"] / np.sqrt(rows["size"])
    error_of_difference = rows["std"] * np.sqrt(1 / rows["size"] + 1 / RUNS)
    rows["error_of_difference"] = error_of_difference
    rows["z"] = (rows.ours - rows.paper) / error_of_difference.where(error_of_difference > 0)
    return rows


def beside_paper(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of VNS and B-VNS, with the AvgDifs `ours` and `paper`, their `gap`, its `error` and `z`."""
    rows = cells[cells["variant"].isin(PAPER_METHODS)].copy()
    paper = published().set_index("instance")
    best_today = rows["instance"].map(lambda name: catalogue()[name].best_known)
    samples = rows.assign(
        method=rows["variant"],
        mean=best_today * (1 - rows["shortfall"] / 100),
        std=best_today * rows["shortfall_sd"] / 100,
        size=rows["runs"],
    )
    distance = distance_of_means(samples)

    rows[["ours", "paper", "z"]] = distance[["ours", "paper", "z"]]
    rows["gap"] = rows["ours"] - rows["paper"]
    rows["error"] = distance["error_of_difference"]
    rows["paper_seconds"] = [paper.at[row.instance, f"{row.variant}_seconds"] for row in rows.itertuples()]
    return rows
