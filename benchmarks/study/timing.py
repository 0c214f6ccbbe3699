"""Record, under each reading, whether seconds follow the counts in runs that are long enough to time."""

import json
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.digests import run_seed
from bvns_helpers.experiments.protocol import PAPER_METHODS, READINGS
from bvns_helpers.paper.cells import members, read_cells
from bvns_helpers.paper.tables import record_path
from bvns_helpers.records import RECORDS
from bvns_helpers.support.machine import clock

from . import costly
from .machine import machine

SEED = 104
RUNS = 3
# Either takes some tens of milliseconds. Iterations are independent, so their number leaves a ratio as it is.
FLIPS = 1e6
COSTLY_STEPS = 1.5e8

Descent = Callable[[str, int], int]  # from a method and a seed to the count that the descent pays for


def descents(name: str, vns: pd.Series, reading: str) -> dict[str, Descent]:
    """`vns` is the instance's cell, which tells how much work an iteration is."""
    problem = bv.load(name)
    iterations = bv.paper_settings(name, "vns")["iterations"]
    linear = problem.model.linear.astype(np.int64)
    coupling = problem.model.coupling.toarray().astype(np.int32)

    def ours(method: str, seed: int) -> int:
        options = bv.paper_settings(name, method, reading=reading)
        options["iterations"] = math.ceil(iterations * FLIPS / vns["flips"])
        return bv.solve(problem, method, seed=seed, **options).flips

    def recomputing(method: str, seed: int) -> int:
        options = bv.paper_settings(name, method)
        starts = math.ceil(iterations * COSTLY_STEPS / (vns["passes"] * problem.n**2))
        levels = options["k_max" if method == "vns" else "chunks"]
        p_max = options.get("p_max", 0.0)
        _, passes = costly.search(linear, coupling, seed, starts, levels, p_max, 0, **READINGS[reading])
        return passes

    for method in PAPER_METHODS:  # compile, and fill the caches, outside the clock
        brief: dict[str, Any] = bv.paper_settings(name, method) | {"iterations": 1}
        bv.solve(problem, method, seed=0, **brief)
    costly.search(linear, coupling, 0, 1, 1, 0.0, 0, **READINGS[reading])
    return {"flips": ours, "passes": recomputing}


def measure(names: list[str], reading: str) -> pd.DataFrame:
    """Totals of RUNS runs. The two methods take turns, and also take turns to go first."""
    cells = read_cells(reading=reading).query("variant == 'vns'").groupby("instance").first()
    rows = []
    for place, name in enumerate(names):
        for cost, descent in descents(name, cells.loc[name], reading).items():
            for run in range(RUNS):
                order = PAPER_METHODS if (place + run) % 2 == 0 else reversed(PAPER_METHODS)
                for method in order:
                    cpu_start = clock()
                    wall_start = time.perf_counter()
                    count = descent(method, run_seed(SEED, name, method, run))
                    seconds = clock() - cpu_start
                    wall_seconds = time.perf_counter() - wall_start
                    rows.append((cost, name, method, count, seconds, wall_seconds))
    runs = pd.DataFrame(rows, columns=["cost", "instance", "method", "count", "seconds", "wall_seconds"])
    return runs.groupby(["cost", "instance", "method"], sort=False).sum()


def main() -> None:
    for reading in READINGS:
        totals = measure(members("all instances"), reading)
        totals.to_csv(record_path("timing", reading), float_format="%.4g")
    (RECORDS / "claims" / "machine.json").write_text(json.dumps(machine(), indent=2) + "\n")
