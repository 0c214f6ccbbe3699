"""Remake data/longer_shakes, whose README.md is the plan."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import PAPER_METHODS, RUNS
from bvns_helpers.paper.cells import members
from bvns_helpers.paper.longer_shakes import FOLDER, best_factor
from bvns_helpers.paper.tables import kind_of
from bvns_helpers.support.machine import usable_cores

from .cell_files import Cells
from .claims import planned_runs, run_cell, run_variants

SWEEP_SEED = 401  # no other record uses these two
VERDICT_SEED = 402
FACTORS = (1, 1.5, 2, 2.5, 3, 3.5, 4)


def sweep_runs(name: str) -> int:
    return 200 if kind_of(name) == "small lattice" else 8


def verdict_runs(name: str) -> dict[str, int]:
    """The runs of each variant: one set of the verdicts' plan, and no fewer than the paper made."""
    runs = planned_runs(name)
    runs.pop("vns_again", None)
    for method in PAPER_METHODS:
        runs[method] = max(runs[method], RUNS)
    return runs


def sweep(name: str) -> Cells:
    cells = []
    for factor in FACTORS:
        for method in PAPER_METHODS:
            cell = run_cell(SWEEP_SEED, name, method, sweep_runs(name), factor=factor)
            cells.append({"factor": factor} | cell)
    return cells


def judge_again(name: str) -> Cells:
    factor = best_factor()
    cells = run_variants(VERDICT_SEED, name, verdict_runs(name), factor)
    return [{"factor": factor} | cell for cell in cells]


def main() -> None:
    graphs = members("max-cut")
    for name in graphs:
        bv.load(name)  # a missing file should stop us now, not minutes from now
    for step, file in [(sweep, "sweep.csv"), (judge_again, "cells.csv")]:
        with ThreadPoolExecutor(usable_cores()) as threads:
            rows = [cell for cells in threads.map(step, graphs) for cell in cells]
        pd.DataFrame(rows).to_csv(FOLDER / file, index=False, float_format="%.10g")
        print(f"{file} is complete", flush=True)
