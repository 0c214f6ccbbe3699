"""What each of the hybrid's ideas is worth: the value reached in equal time when it is left out."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.hybrid.worker import OPTIONAL_PARTS

from .problems import problem_named

NAMES = ["full1000", "G24", "G36", "G33", "planar5000", "gauss2000", "tour30", "knapsack100"]
SECONDS = {"full1000": 0.01, "planar5000": 1}  # for the others, 0.2
VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "hybrid": ("hybrid", {}),
    **{f"without {idea}": ("hybrid", {"without": idea}) for idea in OPTIONAL_PARTS},
    "bvns": ("bvns", {}),
}


def measure() -> Iterator[dict[str, object]]:
    for name in NAMES:
        problem = problem_named(name)
        bv.solve(problem, iterations=1)  # or the first variant would pay for reading the matrix
        for seed in range(8):
            for variant, (method, options) in VARIANTS.items():
                found = bv.solve(problem, method, seed=seed, time_limit=SECONDS.get(name, 0.2), **options)
                yield {"instance": name, "variant": variant, "sense": problem.sense, "value": found.value}


def report(rows: pd.DataFrame) -> str:
    return rows.pivot_table("value", "instance", "variant", sort=False).round(1).to_string()
