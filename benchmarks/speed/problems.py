"""The plain benchmark problems. The hybrid's constants were chosen on none of them.

The first two of each family had been raced before its design was settled. Its tabu search answers a loss
on full1000, and its opening the losses on three easy targets. Only the FRESH ones had not met the peers.
docs/performance.md says how blind they are.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy import sparse

import bvns_helpers as bv
from bvns_helpers.instances.gset import planar_edges

from . import models

FAMILIES = {
    "dense QUBO": ["bqp1000-2", "full1000", "bqp1000-7"],
    "random": ["G3", "G24", "G26"],
    "planar": ["G16", "G36", "G37"],
    "toroidal": ["G12", "G33", "G34"],
    "spin glass": ["sg3dl103000", "sg3dl142000", "sg3dl107000"],
    "float": ["gauss1000", "gauss2000", "gauss1500"],
}
FRESH = [names[-1] for names in FAMILIES.values()]


def gaussian_graph(n: int, degree: int, seed: int) -> bv.Problem:
    rng, m = np.random.default_rng(seed), n * degree // 2
    ends = rng.integers(n, size=(2, m))
    return bv.Problem.from_maxcut(sparse.coo_array((rng.normal(size=m), np.sort(ends, axis=0)), shape=(n, n)))


def planar_union(n: int, seed: int) -> bv.Problem:
    return bv.Problem.from_maxcut(sorted({*planar_edges(n, 99, seed), *planar_edges(n, 99, seed + 1)}))


def full_qubo(n: int, seed: int) -> bv.Problem:
    upper = np.triu(np.random.default_rng(seed).integers(-100, 101, (n, n)))
    return bv.Problem.from_qubo(upper + np.triu(upper, 1).T, "max")


GENERATED: dict[str, Callable[[], bv.Problem]] = {
    "full1000": lambda: full_qubo(1000, seed=1),
    "gauss1000": lambda: gaussian_graph(1000, 20, seed=2),
    "gauss2000": lambda: gaussian_graph(2000, 6, seed=3),
    "gauss1500": lambda: gaussian_graph(1500, 10, seed=5),
    "planar5000": lambda: planar_union(5000, seed=7),
    "tour30": lambda: models.tour(30, seed=6).problem(),
    "knapsack100": lambda: models.knapsack(100, seed=6).problem(),
}


@cache
def problem_named(name: str) -> bv.Problem:
    return GENERATED[name]() if name in GENERATED else bv.load(name)


def targets_of(problem: bv.Problem) -> dict[str, float]:
    """Hard: the best-known value, or within 0.2% of it above 1,000 variables. Easy: within 1%."""
    best = problem.best_known or bv.solve(problem, seed=10**6, time_limit=3, workers=2).value
    return {"hard": best * (1 - (0.002 if problem.n > 1000 else 1e-12)), "easy": best * 0.99}
