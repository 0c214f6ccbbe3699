"""Remake data/ablations, whose runs change one thing at a time, and repeat two files under each reading."""

import json
import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import bvns_helpers as bv
from bvns_helpers.experiments.digests import run_seed
from bvns_helpers.experiments.protocol import READINGS
from bvns_helpers.paper.tables import record_path
from bvns_helpers.records import RECORDS

from .costly import costly_solver
from .machine import machine

# The first instance of each kind in the paper's tables, chosen before any run.
QUBO = ["gka1a", "gka1b", "gka1c", "gka1d", "gka1e", "gka1f", "bqp50-1", "bqp100-1", "bqp250-1", "bqp500-1"]
MAXCUT = ["G1", "G11", "G14", "sg3dl052000", "sg3dl102000"]
SEED = 7  # the main experiment has 0, so these runs are independent of it


def starts_for_equal_flips(name: str) -> int:
    """How many descents make as many flips as a run of VNS, judged by a few trial runs."""
    trial = bv.run_experiment(name, ["vns", "descent"], runs=5, seed=SEED + 1, progress=False)
    flips = trial.groupby("method").flips.mean()
    iterations = bv.paper_settings(name, "vns")["iterations"]
    return round(iterations * flips["vns"] / flips["descent"])


def variants(path: Path) -> None:
    """Change one thing at a time."""
    for name in QUBO + MAXCUT:
        k_max = bv.paper_settings(name, "vns")["k_max"]
        chunks = bv.paper_settings(name, "bvns")["chunks"]
        methods = {
            "vns": "vns",
            "vns_again": "vns",
            "bvns": "bvns",
            "bvns_no_empty": ("bvns", {"empty_shakes": False}),
            "jump_vns": "jump_vns",
            "vns_revert": ("vns", {"revert": True}),
            "bvns_revert": ("bvns", {"revert": True}),
            "descent": ("descent", {"iterations": starts_for_equal_flips(name)}),
        }
        if name in MAXCUT:  # on QUBO the paper's C is k_max already
            methods["bvns_all_levels"] = ("bvns", {"chunks": k_max})
            methods["vns_few_levels"] = ("vns", {"levels": chunks})
        bv.run_experiment(name, methods, runs=30 if name in MAXCUT else 60, seed=SEED, path=path)


def sweep(path: Path, reading: str) -> None:
    """B-VNS over a grid of C and p_max, as multiples of the paper's k_max and p_max."""
    for name in ["gka1f", "G1", "G14"]:
        k_max = bv.paper_settings(name, "vns")["k_max"]
        p_max = bv.paper_settings(name, "bvns")["p_max"]
        methods = {
            f"C={c} p={p}": ("bvns", {"chunks": round(c * k_max), "p_max": p * p_max} | READINGS[reading])
            for c in (0.1, 0.2, 0.5, 1)
            for p in (0.25, 0.5, 1, 2)
        }
        bv.run_experiment(name, methods, runs=20, seed=SEED, path=path)


def costly(path: Path) -> None:
    """The comparison again, with a local search that keeps no gains."""
    costly_solver(bv.load("gka1a"), seed=0, iterations=1, levels=1)  # compile outside the clock
    for name in [*QUBO, "sg3dl052000"]:
        vns = bv.paper_settings(name, "vns")
        bvns = bv.paper_settings(name, "bvns")
        shared = {"iterations": min(vns["iterations"], 10)}  # they are independent, so fewer keep the ratio
        binomial = shared | {"levels": bvns["chunks"], "p_max": bvns["p_max"]}
        methods = {
            "vns": (costly_solver, shared | {"levels": vns["k_max"]}),
            "bvns": (costly_solver, binomial),
            "bvns_no_empty": (costly_solver, binomial | {"least": 1}),
        }
        bv.run_experiment(name, methods, runs=60, seed=SEED, path=path)


def traces(path: Path, reading: str) -> None:
    """Every new best of runs that all get a quarter of a second, one run at a time."""
    parts = []
    for name in ["G1", "G14"]:
        problem = bv.load(name)
        for run in range(30):
            for method in ["vns", "bvns", "jump_vns", "descent"]:
                options = bv.paper_settings(name, method, reading=reading)
                options.update(iterations=None, time_limit=0.25)
                result = bv.solve(problem, method, seed=run_seed(SEED + 2, name, method, run), **options)
                trace = pd.DataFrame(result.trace).astype({"value": int})
                parts.append(trace.assign(instance=name, method=method, run=run))
    columns = ["instance", "method", "run", "seconds", "shakes", "flips", "value"]
    pd.concat(parts)[columns].to_csv(path, index=False, float_format="%.3g")


def main() -> None:
    for name in QUBO + MAXCUT:
        bv.load(name)  # a missing file should stop us now, not minutes from now
    began = time.perf_counter()
    studies: dict[Path, Callable[[Path], None]] = {
        RECORDS / "ablations" / "variants.csv": variants,
        RECORDS / "ablations" / "costly.csv": costly,
    }
    for reading in READINGS:
        studies[record_path("sweep", reading)] = partial(sweep, reading=reading)
        studies[record_path("traces", reading)] = partial(traces, reading=reading)
    with TemporaryDirectory() as scratch:  # the old record stands until the new one is whole
        for path, study in studies.items():
            print(path.name, flush=True)
            study(Path(scratch, path.name))
        for path in studies:
            shutil.copy(Path(scratch, path.name), path)
    facts = machine() | {"minutes": round((time.perf_counter() - began) / 60, 1)}
    (RECORDS / "ablations" / "machine.json").write_text(json.dumps(facts, indent=2) + "\n")
