"""What the study has on file: the paper's tables, our recorded runs, and a reader's own rerun."""

import os
import warnings
from pathlib import Path

import pandas as pd

from ..experiments.protocol import PAPER_METHODS, RUNS, check_reading, paper_instances
from ..experiments.runfile import read_runs
from ..instances.catalogue import PAPER_DATA
from ..records import RECORDS

USERS_STACK_LEVEL = 3  # from `_with_paper_settings`, so that a warning names the caller of `study_runs`
# These records exist under every reading. Those of going on are here, and the others in readings/.
GOING_ON_RECORDS = {
    "runs": "paper/runs.csv",
    "cells": "claims/cells.csv",
    "rounding": "claims/rounding.csv",
    "timing": "claims/timing.csv",
    "sideways": "sideways/cells.csv",
    "sweep": "ablations/sweep.csv",
    "traces": "ablations/traces.csv",
}


def record_path(record: str, reading: str) -> Path:
    """Return the file that holds one of the records under one reading of the paper."""
    if check_reading(reading) == "going_on":
        return RECORDS / GOING_ON_RECORDS[record]
    return RECORDS / "readings" / f"{record}_{reading}.csv"


def published() -> pd.DataFrame:
    """The paper's Tables 1 to 4, as numbers.

    A p-value printed as "<0.001" becomes that bound, and one left blank is NaN. A time printed as
    "<0.001" is NaN too, because no ratio can be taken from it.

    Returns
    -------
    pandas.DataFrame
        One row an instance: its ``table``, ``instance`` and the ``best_known`` value that the paper measured
        from; ``vns_best_dif``, ``vns_avg_dif``, ``vns_seconds`` and the same for ``bvns``; and the p-values
        ``p_dif`` and ``p_time``.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> paper = tables.published().set_index("instance")
    >>> print(paper.at["G1", "best_known"], paper.at["G1", "vns_avg_dif"])
    11624 0.033
    """
    table = pd.read_csv(PAPER_DATA / "published.csv")
    for column in ("p_dif", "p_time"):
        table[column] = pd.to_numeric(table[column].str.lstrip("<"))
    for method in PAPER_METHODS:
        table[f"{method}_seconds"] = pd.to_numeric(table[f"{method}_seconds"], errors="coerce")
    return table


def recorded_runs(*, reading: str = "going_on") -> pd.DataFrame:
    """Our runs of the paper's protocol, which ship with the package: 112 instances, 2 methods, 30 runs.

    Parameters
    ----------
    reading : {"going_on", "away", "textbook"}
        What follows a failed shake. The runs had ``paper_settings``, and for the last two readings also
        ``away_from_incumbent=True`` or ``revert=True``.

    Returns
    -------
    pandas.DataFrame
        One row a run, with the columns that ``run_experiment`` returns.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> runs = tables.recorded_runs()
    >>> len(runs)
    6720
    >>> len(bv.summarize(runs))
    224
    """
    return read_runs(record_path("runs", reading))


def recorded_passes() -> pd.DataFrame:
    """The mean passes of descent in a run, under rival readings of the paper.

    Returns
    -------
    pandas.DataFrame
        One row an instance and one column a reading, with NaN where it was not run. ``vns`` and ``bvns``
        go on after a failed shake, ``revert`` undoes it, and ``resume`` starts each iteration from the best
        solution so far. ``chunks=10`` to ``chunks=12`` are B-VNS with that many levels, on the lattices of
        125 nodes. None of them shakes away from the incumbent.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> tables.recorded_passes().loc["G1"].dropna().index.tolist()
    ['bvns', 'resume', 'revert', 'vns']
    """
    passes = pd.read_csv(PAPER_DATA / "passes.csv")
    by_reading = passes.pivot(index="instance", columns="reading", values="passes")
    return by_reading.loc[paper_instances()]


def study_runs(*, reading: str = "going_on") -> pd.DataFrame:
    """The protocol's 6,720 runs that the notebooks show: your own where you have them, else the record's.

    An instance comes from the run file that the environment variable ``BVNS_RUNS`` names, if all its 60 runs
    are there with ``paper_settings``. It comes whole from one source or the other, since times from two
    machines cannot be compared.

    Parameters
    ----------
    reading : {"going_on", "away", "textbook"}
        The reading of the paper, as in ``paper_settings``. Your runs under another reading are left out.

    Returns
    -------
    pandas.DataFrame
        The columns that ``run_experiment`` returns, and ``source``: ``"rerun"`` or ``"recorded"``.

    Warns
    -----
    UserWarning
        If the run file has another reading for an instance, or other settings than the paper's.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.paper import tables
    >>> runs = tables.study_runs()
    >>> len(runs), runs["instance"].nunique()
    (6720, 112)
    """
    instances = paper_instances()
    path = os.environ.get("BVNS_RUNS")
    if not path:
        return fill_from_record(None, instances, reading)
    rerun = read_runs(path)
    in_protocol = rerun.instance.isin(instances) & rerun.method.isin(PAPER_METHODS) & (rerun.run < RUNS)
    rerun = _with_paper_settings(rerun[in_protocol], reading)
    is_complete = rerun.groupby("instance").run.transform("size") == RUNS * len(PAPER_METHODS)
    return fill_from_record(rerun[is_complete], instances, reading)


def fill_from_record(
    rerun: pd.DataFrame | None, instances: list[str], reading: str = "going_on"
) -> pd.DataFrame:
    """`rerun`, and the recorded runs of the instances that it lacks. The column `source` tells them apart."""
    parts = []
    lacking = set(instances)
    if rerun is not None and not rerun.empty:
        parts.append(rerun.assign(source="rerun"))
        lacking -= set(rerun.instance)
    if lacking:
        recorded = recorded_runs(reading=reading)
        parts.append(recorded[recorded.instance.isin(lacking)].assign(source="recorded"))
    runs = pd.concat(parts)
    places = {name: place for place, name in enumerate(instances)}
    return runs.sort_values("instance", key=lambda names: names.map(places), kind="stable", ignore_index=True)


def _with_paper_settings(rerun: pd.DataFrame, reading: str) -> pd.DataFrame:
    """The runs whose settings have the same digest as in the record."""
    key = ["instance", "method", "settings"]
    alike = rerun.set_index(key).index.isin(recorded_runs(reading=reading).set_index(key).index)
    if not alike.all():
        names = ", ".join(rerun.instance[~alike].unique())
        warnings.warn(
            f"the recorded runs stand in for {names}, where BVNS_RUNS has other than the paper's settings "
            f"under the reading {reading!r}",
            stacklevel=USERS_STACK_LEVEL,
        )
    return rerun[alike]
