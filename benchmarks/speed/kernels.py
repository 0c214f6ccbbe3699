"""Shakes per second of the tuned VNS and B-VNS, against plain scalar numba code making the same moves."""

import time
from collections.abc import Iterator

import pandas as pd

import bvns_helpers as bv

from . import scalar_solver

CASES = {  # family: instance, iterations
    "dense": ("gka3f", 400),
    "random": ("G1", 30),
    "planar": ("G14", 80),
    "toroidal": ("G11", 160),
    "lattice": ("sg3dl102000", 120),
}


def measure() -> Iterator[dict[str, object]]:
    for family, (name, iterations) in CASES.items():
        problem = bv.load(name)
        for seed in range(-1, 5):  # the first round compiles
            for method in ("vns", "bvns"):
                settings = bv.paper_settings(name, method)
                settings.update(iterations=iterations, seed=seed + 1)
                scalar = scalar_solver.prepare(problem, method, **settings)
                began = time.perf_counter()
                score, *counts = scalar()
                scalar_seconds = time.perf_counter() - began
                tuned = bv.solve(problem, method, **settings)
                assert [problem.model.value(score), *counts] == [tuned.value, tuned.shakes, tuned.flips]
                if seed >= 0:
                    yield {
                        "family": family,
                        "instance": name,
                        "method": method,
                        "shakes": tuned.shakes,
                        "scalar_seconds": scalar_seconds,
                        "tuned_seconds": tuned.seconds,
                    }


def report(rows: pd.DataFrame) -> str:
    totals = rows.groupby(["family", "instance", "method"], sort=False).sum()
    speed_up = (totals.scalar_seconds / totals.tuned_seconds).unstack()
    return f"{speed_up.round(1)}\ngeometric mean {speed_up.stack().prod() ** (1 / speed_up.size):.1f}"
