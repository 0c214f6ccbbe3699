"""This package against the release RELEASE, which is taken from git history, to check a change.

Each has a process of its own. They make the same runs, one at a time, and take turns to go first.
"""

import io
import multiprocessing
import subprocess
import zipfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.protocol import paper_instances
from bvns_helpers.stats.across import ratio_across

from . import compiling, gset, kernels, release_process, rules
from .problems import FAMILIES, problem_named, targets_of

RELEASE = "ea8170e"
RACE_SECONDS = {"hard": 4.0, "easy": 0.3}  # on each problem, for both versions together
RULES_SEEDS = {"colouring": 16, "QAPLIB": 8, "portfolio": 8, "independent set": 8}  # where runs differ most
Rows = list[dict[str, Any]]


class Versions:
    def __init__(self, roots: dict[str, Path], stack: ExitStack) -> None:
        self.roots = roots
        self.processes = {}
        for version, root in roots.items():
            spawn = multiprocessing.get_context("spawn")
            process = ProcessPoolExecutor(1, spawn, release_process.use_package, (str(root),))
            self.processes[version] = stack.enter_context(process)
        self.order = list(roots)

    def in_turn(self) -> list[str]:
        self.order.reverse()
        return self.order

    def solve(self, part: str, source: str, name: str, method: str = "hybrid", **options: Any) -> Rows:
        rows = []
        for version in self.in_turn():
            run = self.processes[version].submit(release_process.solve, source, name, method, options)
            rows.append({"part": part, "instance": name, "version": version} | run.result())
        return rows


def paper_solvers(versions: Versions) -> Iterator[Rows]:
    for name, iterations in kernels.CASES.values():
        for method in "vns", "bvns":
            settings = bv.paper_settings(name, method) | {"iterations": iterations}
            for seed in range(41):
                one, other = versions.solve(method, "named", name, method, seed=seed, **settings)
                assert (one["value"], one["flips"]) == (other["value"], other["flips"]), "the moves differ"
                yield [one, other]


def first_solve(versions: Versions) -> Iterator[Rows]:
    for method in compiling.METHODS * 7:
        for version in versions.in_turn():
            with TemporaryDirectory() as cache:
                seconds = compiling.first_solve(method, cache, versions.roots[version])
            yield [{"part": "first solve", "instance": method, "version": version, "seconds": seconds}]


def race(versions: Versions) -> Iterator[Rows]:
    for name in sum(FAMILIES.values(), []):
        for level, target in targets_of(problem_named(name)).items():
            spent = 0.0
            for seed in range(100):
                rows = versions.solve(
                    f"{level} target", "named", name, seed=seed, target=target, time_limit=3
                )
                yield rows
                spent += sum(row["seconds"] for row in rows)
                if spent > RACE_SECONDS[level]:
                    break


def best_known(versions: Versions) -> Iterator[Rows]:
    for name in paper_instances():
        target = bv.load(name).best_known
        for seed in range(6 if name == "G14" else 2):  # the one that is hard
            yield versions.solve(
                "best known", "named", name, seed=seed, target=target, time_limit=10, workers=2
            )


def problems_with_rules(versions: Versions) -> Iterator[Rows]:
    for family, name, _ in rules.cases():
        for seed in range(RULES_SEEDS.get(family, 2)):
            yield versions.solve("rules", "rules", name, seed=seed, time_limit=rules.SECONDS)
        for seed in range(6 if family == "tour of 30" else 0):
            yield versions.solve("tours at 0.2 s", "rules", name, seed=seed, time_limit=0.2)


def large_graphs(versions: Versions) -> Iterator[Rows]:
    for name, *_ in gset.graphs():
        yield versions.solve("large graphs", "gset", name, seed=0, time_limit=gset.SECONDS)


PARTS = [paper_solvers, first_solve, race, best_known, problems_with_rules, large_graphs]


def measure() -> Iterator[dict[str, Any]]:
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=compiling.ROOT)
    with TemporaryDirectory() as folder, ExitStack() as stack:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        versions = Versions({"release": Path(folder), "now": compiling.ROOT}, stack)
        for part in PARTS:
            for rows in part(versions):
                yield from rows


def report(rows: pd.DataFrame) -> str:
    lines = []
    for part, runs in rows.groupby("part", sort=False):
        by_instance = runs.groupby(["instance", "version"], sort=False)
        if part in ("rules", "tours at 0.2 s", "large graphs"):
            table = by_instance.value.mean().unstack(sort=False)
            sign = np.where(runs.sense.iloc[0] == "max", 1, -1)
            table["% better"] = sign * 100 * (table.now - table.release) / table.release.abs().clip(lower=1)
            summary = f"better by {table['% better'].mean():.3f}% of the value"
        else:
            if "target" in part or part == "best known":  # all the time spent, over the runs that met it
                table = (by_instance.seconds.sum() / by_instance.hit.sum().astype(int).clip(1)).unstack(
                    sort=False
                )
                misses = runs[~runs.hit.astype(bool)].groupby(["instance", "version"]).size().to_dict()
                lines.append(f"{part}: misses {misses}")
            else:
                table = by_instance.seconds.median().unstack(sort=False)
            table["ratio"] = table.now / table.release
            summary = f"{ratio_across(table.ratio):.2f} times the release's time"
            table = table.nlargest(18, "now")
        lines += [f"{part}: {summary}", table.round(5).to_string(), ""]
    return "\n".join(lines)
