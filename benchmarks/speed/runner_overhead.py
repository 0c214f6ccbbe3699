"""What `run_experiment` adds to a run, and whether that grows with the number of rows.

Each size is timed in turn with a bare loop over the same solves, in rounds, and the median is printed.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import bvns_helpers as bv

ROUNDS = 3


def milliseconds_per_row(call: Callable[[], object], rows: int) -> float:
    began = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - began) / rows


def bare_loop(problem: bv.Problem, rows: int) -> None:
    settings = bv.paper_settings(str(problem.name), "vns")
    for seed in range(rows):
        bv.solve(problem, "vns", seed=seed, **settings)


def main() -> None:
    problem = bv.load("gka1a")  # its runs are so short that the runner's share shows
    bv.run_experiment(problem, runs=1, progress=False)  # compile
    print("Wall milliseconds per row. Added: run_experiment, writing its file, less a bare loop of solves.")
    print(f"{'rows':>7} {'bare loop':>10} {'added, 1 worker':>16} {'added, all cores':>17} {'resume':>8}")
    for rows in (672, 6_720, 67_200):
        rounds = []
        for _ in range(ROUNDS):
            with TemporaryDirectory() as folder:
                run = partial(bv.run_experiment, problem, "vns", runs=rows, progress=False)
                one = partial(run, path=Path(folder, "one.csv"), workers=1)
                every = partial(run, path=Path(folder, "every.csv"))
                calls = (partial(bare_loop, problem, rows), one, every, every)  # the last only resumes
                bare, alone, together, resume = (milliseconds_per_row(call, rows) for call in calls)
                rounds.append((bare, alone - bare, together - bare, resume))
        bare, alone, together, resume = map(statistics.median, zip(*rounds, strict=True))
        print(f"{rows:7,} {bare:10.3f} {alone:16.3f} {together:17.3f} {resume:8.3f}", flush=True)
