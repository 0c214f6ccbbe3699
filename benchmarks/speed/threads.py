"""The hybrid's passes per second on one thread and on two."""

from collections.abc import Iterator

import pandas as pd

import bvns_helpers as bv


def measure() -> Iterator[dict[str, object]]:
    for name in ("G1", "G22", "G32", "bqp1000-2"):
        problem = bv.load(name)
        for seed in range(4):
            for workers in (1, 2):
                found = bv.solve(problem, seed=seed, time_limit=1, workers=workers)
                yield {
                    "instance": name,
                    "workers": workers,
                    "passes": found.iterations,
                    "seconds": found.seconds,
                }


def report(rows: pd.DataFrame) -> str:
    totals = rows.groupby(["instance", "workers"]).sum()
    speed = (totals.passes / totals.seconds).unstack()
    return speed.assign(ratio=speed[2] / speed[1]).round(2).to_string()
