"""Record the paper's searches with sideways moves, under each reading. data/sideways has the plan."""

from functools import cache

import numpy as np
import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import PAPER_METHODS, READINGS, paper_instances
from bvns_helpers.instances.catalogue import lookup
from bvns_helpers.paper.tables import recorded_runs
from bvns_helpers.records import RECORDS

from .cell_files import Cells, complete_record
from .claims import run_cell

SEED = 201  # no other record uses it


def planned_runs(name: str, n: int) -> int:
    if name.startswith("gka") and name.endswith("b"):  # whose values vary most
        return 2000
    if n < 500:
        return 300
    if n == 500:
        return 100
    return 6


@cache
def strict_flips(reading: str) -> pd.Series:
    """Return the mean flips of the recorded protocol's runs, by instance and method."""
    return recorded_runs(reading=reading).groupby(["instance", "method"])["flips"].mean()


def cells(seed: int, instance: str, reading: str = "going_on") -> Cells:
    runs = planned_runs(instance, lookup(instance).n)
    made = []
    for method in PAPER_METHODS:
        whole = run_cell(seed, instance, f"{method}_sideways", runs, reading=reading)
        made.append(whole)
        if instance in paper_instances(3, 4):  # again, with no more flips than the strict search makes
            iterations = int(whole["iterations"] * strict_flips(reading)[instance, method] / whole["flips"])
            made.append(run_cell(seed, instance, f"{method}_sideways_short", runs, iterations, reading))
    return made


def share_of_ties(problem: bv.Problem) -> float:
    """Of the flips from a local optimum of the strict descent, the share that gain nothing."""
    optima = (bv.solve(problem, "descent", seed=SEED + run, iterations=1).x for run in range(100))
    fields = np.array([problem.model.linear + problem.model.coupling @ x for x in optima])
    return float(np.mean(fields == 0))


def main() -> None:
    ties = pd.Series({name: share_of_ties(bv.load(name)) for name in paper_instances()}, name="ties")
    ties.to_csv(RECORDS / "sideways" / "ties.csv", index_label="instance", float_format="%.4g")
    for reading in READINGS:
        complete_record("sideways", reading, cells, [SEED], paper_instances())
