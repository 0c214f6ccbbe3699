"""The test of the reading "away from the incumbent". Its plan is step 1 of data/readings/README.md."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bvns_helpers.experiments.protocol import PAPER_METHODS, READINGS, RUNS, paper_instances
from bvns_helpers.instances.catalogue import lookup
from bvns_helpers.paper.agreement import Z_LIMIT, agreement
from bvns_helpers.paper.cells import estimate, members, pool
from bvns_helpers.paper.tables import PRINTED_DECIMALS, beside_paper, kind_of, published
from bvns_helpers.paper.verdict_tables import printed_time_ratio
from bvns_helpers.records import RECORDS

from .cell_files import Cells, complete
from .claims import run_cell

FOLDER = RECORDS / "readings"
SEEDS = {"textbook": 501, "going_on": 502, "away": 503}  # No other record uses them.
SCREENING_GRAPHS = ("G1", "G43", "G11", "G14", "sg3dl102000")
SPARSE_KINDS = ("torus", "planar", "large lattice")

# These limits were set before the runs were made.
MIN_GRAPHS_AGREEING = 27
MIN_QUBOS_AGREEING = 75
MAX_TIME_RATIO_GAP = 0.03


class Fit(NamedTuple):
    """How near one reading comes to the paper. A gap is our shortfall minus the paper's."""

    graphs_agreeing: int
    qubos_agreeing: int
    untested_cells: int  # These differ from the paper's, but pass because our runs have no spread.
    held_out_gap: float
    held_out_error: float
    best_misfit: float  # This is the root mean square of the gaps in best values, on the graphs.
    price_spread: float
    time_ratio: float  # This is B-VNS's passes over VNS's on the graphs.
    paper_time_ratio: float


def protocol_cells(reading: str, instance: str) -> Cells:
    return [run_cell(SEEDS[reading], instance, method, RUNS, reading=reading) for method in PAPER_METHODS]


def main() -> None:
    jobs = [{"reading": reading, "instance": name} for reading in READINGS for name in paper_instances()]
    complete(FOLDER / "confirmation.csv", protocol_cells, jobs)


def held_out_graphs() -> list[str]:
    """Return the sparse graphs that played no part in choosing the reading."""
    sparse = [name for name in members("max-cut") if kind_of(name) in SPARSE_KINDS]
    return [name for name in sparse if name not in SCREENING_GRAPHS]


def read_confirmation() -> pd.DataFrame:
    """Return a row for each reading, instance and method, with the paper's figures beside ours."""
    rows = beside_paper(pd.read_csv(FOLDER / "confirmation.csv"))
    paper = published().set_index("instance")
    rows["our_best"] = rows["instance"].map(paper["best_known"]) - rows["best"]
    rows["paper_best"] = [paper.at[row.instance, f"{row.variant}_best_dif"] for row in rows.itertuples()]
    return rows


def fit_of(rows: pd.DataFrame) -> Fit:
    """Measure the fit of one reading's rows."""
    agrees = agreement(rows)["agrees"]
    graphs = rows[rows["instance"].isin(members("max-cut"))]
    held_out = rows[rows["instance"].isin(held_out_graphs())]
    large = graphs[graphs["instance"].map(kind_of) != "small lattice"]
    steps = large["passes"] * large["instance"].map(lambda name: lookup(name).n) ** 2
    return Fit(
        graphs_agreeing=int(agrees[members("max-cut")].sum()),
        qubos_agreeing=int(agrees[members("QUBO")].sum()),
        untested_cells=int((rows["z"].isna() & (rows["gap"].round(PRINTED_DECIMALS - 1) != 0)).sum()),
        held_out_gap=held_out["gap"].mean(),
        held_out_error=np.sqrt((held_out["error"] ** 2).sum()) / len(held_out),
        best_misfit=root_mean_square(graphs["our_best"] - graphs["paper_best"]),
        price_spread=np.log(large["paper_seconds"] / steps).std(),
        time_ratio=estimate(pool(graphs), "bvns", "passes", "max-cut").mean,
        paper_time_ratio=printed_time_ratio(members("max-cut")).mean,
    )


def fits() -> dict[str, Fit]:
    return {reading: fit_of(rows) for reading, rows in read_confirmation().groupby("reading", sort=False)}


def root_mean_square(gaps: pd.Series) -> float:
    return float(np.sqrt((gaps**2).mean()))


def checks(reading: str, by_reading: dict[str, Fit]) -> dict[str, bool]:
    """Say which of the plan's five checks a reading passes, with the other readings as its rivals."""
    fit = by_reading[reading]
    rivals = [other for name, other in by_reading.items() if name != reading]
    return {
        "graphs": fit.graphs_agreeing >= MIN_GRAPHS_AGREEING
        and all(fit.graphs_agreeing > rival.graphs_agreeing for rival in rivals),
        "held-out graphs": abs(fit.held_out_gap) <= Z_LIMIT * fit.held_out_error,
        "QUBOs": fit.qubos_agreeing >= MIN_QUBOS_AGREEING,
        "best values": all(fit.best_misfit < rival.best_misfit for rival in rivals),
        "times": abs(fit.time_ratio - fit.paper_time_ratio) <= MAX_TIME_RATIO_GAP
        and all(fit.price_spread <= rival.price_spread for rival in rivals),
    }


def holds_up(passed: dict[str, bool]) -> bool:
    on_mean_values = passed["graphs"] and passed["held-out graphs"] and passed["QUBOs"]
    return on_mean_values and (passed["best values"] or passed["times"])
