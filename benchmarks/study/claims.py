"""Carry out data/claims/plan.csv under each reading. Delete a file of cells to remake it."""

import math
from typing import Any

import numpy as np
import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.digests import run_seed
from bvns_helpers.experiments.protocol import READINGS, RUNS, paper_instances
from bvns_helpers.instances.catalogue import lookup
from bvns_helpers.paper.cells import COSTS, MEASURES
from bvns_helpers.paper.variants import method_of
from bvns_helpers.records import RECORDS

from .cell_files import Cells, complete_record

FOLDER = RECORDS / "claims"
# No other record uses these seeds.
SETS = {"going_on": (101, 102, 103), "away": (511, 512, 513), "textbook": (521,)}


def settings(name: str, variant: str) -> tuple[str, dict[str, Any]]:
    """A variant's method, and the paper's options with its one change."""
    method = method_of(variant)
    vns = bv.paper_settings(name, "vns")
    bvns = bv.paper_settings(name, "bvns")
    n = lookup(name).n
    rounded_up = math.ceil(n / 50)  # the paper's k_max = 0.02 n on QUBO
    changes = {
        "vns_few_levels": {"levels": bvns["chunks"]},
        "bvns_all_levels": {"chunks": vns["k_max"]},
        "bvns_no_empty": {"empty_shakes": False},
        "vns_wider": {"k_max": 2 * vns["k_max"]},
        "bvns_wider": {"p_max": 2 * bvns["p_max"], "chunks": 2 * bvns["chunks"]},
        "vns_longer": {"iterations": 2 * vns["iterations"]},
        "bvns_longer": {"iterations": 2 * vns["iterations"]},
        "vns_rounded_up": {"k_max": rounded_up},
        "bvns_rounded_up": {"chunks": rounded_up},
        "bvns_same_distance": {"p_max": vns["k_max"] / n},
    }
    change = {"sideways": True} if "sideways" in variant else changes.get(variant, {})
    return method, bv.paper_settings(name, method) | change


def equal_work(vns: dict[str, Any], bvns: dict[str, Any]) -> float:
    """The iterations in which B-VNS does the work of VNS, under the cost that allows it more."""
    return round(bvns["iterations"] * max(vns[cost] / bvns[cost] for cost in COSTS), 2)


def run_cell(
    seed: int, name: str, variant: str, runs: int, iterations: float | None = None, reading: str = "going_on"
) -> dict[str, Any]:
    """Where `iterations` has a fraction, that share of the runs gets one more."""
    problem = bv.load(name)
    known = lookup(name).best_known
    method, options = settings(name, variant)
    options |= READINGS[reading]
    iterations = iterations or options["iterations"]
    values = []
    rows = []
    for run in range(runs):
        options["iterations"] = math.ceil((run + 1) * iterations) - math.ceil(run * iterations)
        result = bv.solve(problem, method, seed=run_seed(seed, name, variant, run), **options)
        if result.stop_reason == "interrupted":  # A run that was cut short must not enter a cell.
            raise KeyboardInterrupt
        values.append(result.value)
        shortfall = 100 * (known - result.value) / known
        rows.append((shortfall, result.flips, result.passes))
    cell = {"seed": seed, "instance": name, "variant": variant, "runs": runs, "iterations": iterations}
    for measure, sample in zip(MEASURES, np.transpose(rows), strict=True):
        cell[measure] = float(f"{sample.mean():.6g}")
        cell[f"{measure}_sd"] = float(f"{sample.std(ddof=1):.4g}")
    cell["best"] = max(values[:RUNS])  # of no more runs than the paper made
    return cell


def planned_runs(name: str) -> dict[str, int]:
    """Return the runs that the plan gives each variant on one instance, in one set of seeds."""
    plan = pd.read_csv(FOLDER / "plan.csv", index_col="instance")
    return {variant: int(count) for variant, count in plan.loc[name].items() if count}


def planned_cells(seed: int, instance: str, reading: str = "going_on") -> Cells:
    """Make a cell for each planned variant. The plan lists the one at equal work after VNS and B-VNS."""
    cells: dict[str, dict[str, Any]] = {}
    for variant, count in planned_runs(instance).items():
        iterations = equal_work(cells["vns"], cells["bvns"]) if variant == "bvns_equal_work" else None
        cells[variant] = run_cell(seed, instance, variant, count, iterations, reading)
    return list(cells.values())


def main() -> None:
    for reading, seeds in SETS.items():
        complete_record("cells", reading, planned_cells, seeds, paper_instances())
