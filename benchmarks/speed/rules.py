"""The default solver on problems with rules: 1 s runs on one thread, given only the matrix.

The hybrid's constants were chosen on the same generators with seeds from 100. docs/performance.md says
which of its ideas answer faults that these problems showed.
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import bvns_helpers as bv

from . import models
from .models import Formulation

PUBLISHED = {  # family: {file in BVNS_APPLIED: best-known value}
    "QAPLIB": {"nug20.txt": 2570, "had20.txt": 6922, "tai20a.txt": 703482, "tho30.txt": 149936},
    "portfolio": {
        "uqo_a010_t10_orig_b004_l0.qs.xz": -110541,
        "uqo_a050_t10_orig_b020_l0.00001.qs.xz": -478956,
    },
    "independent set": {"C500-9.qs.xz": -57, "frb45-21-3.qs.xz": -45},
    "market split": {"ms_03_050_002.qs.xz": 0},
}
GENERATED: dict[str, tuple[int, Callable[[int], Formulation]]] = {  # family: how many, and the one for a seed
    "tour of 30": (5, lambda seed: models.tour(30, seed)),
    "knapsack of 100": (5, lambda seed: models.knapsack(100, seed, correlated=seed > 3)),
    "knapsack with 5 limits": (1, lambda seed: models.knapsack(60, seed, limits=5)),
    "loaded machines": (1, lambda seed: models.loaded_machines(40, 5, seed)),
    "colouring": (1, lambda seed: models.colouring(200, 6, 0.15, seed)),
    "bisection": (1, lambda seed: models.bisection(500, 0.02, seed)),
    "50 of 500": (1, lambda seed: models.choose(50, 500, seed)),
    "partition": (1, lambda seed: models.partition(60, seed)),
}
# The same problems, disguised: shuffled, with fractional costs, and with penalties 1,000 times as large.
UNIT = 0.7310585
DISGUISED = ["QAPLIB", "portfolio", "independent set", "tour of 30", "knapsack of 100"]
SEEDS, SECONDS = 5, 1
VARIANTS: dict[str, dict[str, Any]] = {"hybrid": {}, "without exchanges": {"without": "exchanges"}}


def published(file: str) -> Formulation:
    """A QOBLIB file holds the whole QUBO. Its penalties are split off again, so that they can be raised."""
    path = Path(os.environ.get("BVNS_APPLIED") or Path(os.environ["BVNS_DATA"]).parent / "applied", file)
    if path.suffix == ".txt":
        n, *numbers = map(int, path.read_text(encoding="utf-8").split())
        return models.quadratic_assignment(*np.reshape(numbers, (2, n, n)))
    problem = bv.read(path)
    Q = np.diag(problem.linear)
    Q[problem.rows, problem.cols] = problem.weights
    rules = 10**7 * np.rint(Q / 10**7).astype(int) if file.startswith("uqo") else np.triu(Q, 1)
    return Formulation(Q - rules, rules, problem.offset)


def cases() -> Iterator[tuple[str, str, Formulation]]:
    for family, files in PUBLISHED.items():
        for file, best in files.items():
            name = "-".join(file.split("_")[:2]).removesuffix(".txt").removesuffix(".qs.xz")
            yield family, name, published(file)._replace(optimum=best)
    for family, (count, make) in GENERATED.items():
        for seed in range(1, count + 1):
            yield family, f"{family} #{seed}", make(seed)


def measure() -> Iterator[dict[str, object]]:
    for family, name, model in cases():
        plain = model.problem()
        runs = [("hybrid", plain, SECONDS, seed) for seed in range(SEEDS)]
        runs += [("without exchanges", plain, SECONDS, 0)]
        if family in DISGUISED:
            runs += [
                ("disguised", model.problem(1000, UNIT, shuffled=True), SECONDS, seed) for seed in (0, 1)
            ]
        if name in ("nug20", "had20"):
            runs += [("10 s", plain, 10, seed) for seed in range(SEEDS)]
        for variant, problem, seconds, seed in runs:
            target = model.optimum if variant == "10 s" else None  # it only ends the run
            found = bv.solve(
                problem, seed=seed, time_limit=seconds, target=target, **VARIANTS.get(variant, {})
            )
            value = round(found.value / UNIT) if variant == "disguised" else found.value
            about = {"family": family, "instance": name, "n": problem.n, "variant": variant}
            yield about | {"value": value, "best_known": model.optimum, "seconds": found.seconds}


def report(rows: pd.DataFrame) -> str:
    rows = rows.assign(percent=100 * (rows.value - rows.best_known) / rows.best_known.abs())
    means = rows.pivot_table(["value", "percent"], ["family", "instance"], "variant", sort=False)
    return f"{means.round(2).to_string()}\n{rows[rows.variant == '10 s']}"
