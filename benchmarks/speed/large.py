"""VNS against B-VNS at 2,000 to 20,000 variables: the paper's G-set settings, but only 10 iterations."""

from typing import Any

import pandas as pd

import bvns_helpers as bv

NAMES = ["G22", "G32", "G35", "G55", "G70", "G81"]
METHODS: dict[str, Any] = {"vns": "vns", "bvns": "bvns", "bvns, C = k_max": ("bvns", {"chunks": 100})}


def measure() -> list[dict[str, object]]:
    runs = bv.run_experiment(NAMES, METHODS, runs=30, iterations=10, workers=1, progress=False)
    runs["n"] = runs.instance.map({name: bv.load(name).n for name in NAMES})
    columns = [
        "instance",
        "n",
        "method",
        "seed",
        "value",
        "seconds",
        "shakes",
        "flips",
        "sense",
        "best_known",
    ]
    return runs[columns].to_dict("records")


def report(rows: pd.DataFrame) -> str:
    return rows.groupby(["instance", "method"])[["value", "seconds", "shakes", "flips"]].mean().to_string()
