"""The hybrid's time per pass and peak memory on ±1 tori of up to a million nodes, each in a new process."""

import multiprocessing
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import psutil
from scipy import sparse

import bvns_helpers as bv

PASSES = 100


def peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def solve_torus(side: int) -> dict[str, object]:
    nodes = np.arange(side * side).reshape(side, side)
    ends = np.sort(
        [np.tile(nodes.ravel(), 2), np.ravel([np.roll(nodes, 1, axis) for axis in (0, 1)])], axis=0
    )
    weights = np.random.default_rng(0).choice([-1, 1], 2 * nodes.size)
    problem = bv.Problem.from_maxcut(sparse.coo_array((weights, ends), shape=(nodes.size,) * 2))
    found = bv.solve(problem, seed=0, iterations=PASSES)
    peak = peak_bytes()
    return {"n": problem.n, "seconds_a_pass": found.seconds / PASSES, "peak_mib": peak / 2**20}


def measure() -> Iterator[dict[str, object]]:
    # A plain child would inherit this process's peak.
    fresh = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        yield from pool.map(solve_torus, (100, 316, 1000) * 3)


def report(rows: pd.DataFrame) -> str:
    sizes = rows.groupby("n").median()
    return sizes.assign(ns_per_variable=1e9 * sizes.seconds_a_pass / sizes.index).to_string()
