"""What the default settings reach on two cores. The target only ends a run early; it steers nothing."""

from collections.abc import Iterator
from itertools import product

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import paper_instances

LARGE = [*(f"bqp1000-{k}" for k in range(1, 11)), "G22"]
SEEDS = 3


def measure() -> Iterator[dict[str, object]]:
    for limit, names in (10, paper_instances()), (60, LARGE):
        for name, seed in product(names, range(SEEDS)):
            problem = bv.load(name)
            found = bv.solve(problem, seed=seed, time_limit=limit, target=problem.best_known, workers=2)
            about = {"instance": name, "n": problem.n, "limit": limit, "best_known": problem.best_known}
            yield about | {"seed": seed, "value": found.value, "seconds": found.seconds}


def report(rows: pd.DataFrame) -> str:
    rows = rows.assign(percent_short=100 * (1 - rows.value / rows.best_known))
    paper = rows[rows.limit == 10]
    reached = f"{(paper.value >= paper.best_known).sum()} of {len(paper)} reached; the slowest:"
    return f"{reached}\n{paper.nlargest(5, 'seconds')}\n{rows[rows.limit == 60]}"
