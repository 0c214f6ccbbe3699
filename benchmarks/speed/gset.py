"""G-set graphs of 5,000 nodes and more: 10 s on one thread.

G55, G70 and G81 are the published files. The others are rebuilt by the project's generator, with seeds that
follow the pattern of those three; we had no file to compare them with. G55 is also one of the
problems on which the hybrid's constants were chosen, so its row is not blind.
"""

from collections.abc import Iterator

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.instances import gset

SEEDS, SECONDS = 2, 10
REBUILT = {  # name: best-known cut, shape, size, and whether the weights have signs
    "G56": (4017, "random", (5000, 0.1), True),
    "G60": (14190, "random", (7000, 0.07), False),
    "G61": (5799, "random", (7000, 0.07), True),
    "G58": (19294, "planar", (5000, 99), False),
    "G59": (6088, "planar", (5000, 99), True),
    "G63": (27047, "planar", (7000, 99), False),
    "G64": (8752, "planar", (7000, 99), True),
    "G57": (3494, "torus", (100, 50), True),
    "G66": (6364, "torus", (90, 100), True),
    "G67": (6950, "torus", (100, 100), True),
    "G77": (9940, "torus", (140, 100), True),
}


def rebuild(shape: str, size: tuple[int, float], signed: bool) -> bv.Problem:
    seed = 10 * int(size[0] * size[1] if shape == "torus" else size[0]) + 1
    names = ("rows", "columns") if shape == "torus" else ("n", "percent")
    recipe = dict(zip(names, size, strict=True)) | {"shape": shape, "seed": seed, "second_seed": seed + 1}
    recipe |= {"sign_seed": seed} if signed else {}
    return bv.Problem.from_maxcut(gset.gset_terms({key: str(value) for key, value in recipe.items()}))


def graphs() -> Iterator[tuple[str, str, bv.Problem, float | None]]:
    for name, shape in ("G55", "random"), ("G70", "random"), ("G81", "torus"):
        yield name, shape, bv.load(name), bv.load(name).best_known
    for name, (best, shape, size, signed) in REBUILT.items():
        yield name, shape, rebuild(shape, size, signed), best


def measure() -> Iterator[dict[str, object]]:
    for name, shape, problem, best in graphs():
        for seed in range(SEEDS):
            found = bv.solve(problem, seed=seed, time_limit=SECONDS)
            about = {"instance": name, "shape": shape, "n": problem.n, "best_known": best}
            yield about | {"value": found.value, "seconds": found.seconds}


def report(rows: pd.DataFrame) -> str:
    rows = rows.assign(short=100 * (1 - rows.value / rows.best_known))
    return f"{rows}\n{rows.groupby('shape').short.mean()}\nmean {rows.short.mean():.3f}%"
