"""Run the paper's protocol under the other two readings: step 3 of data/readings/README.md.

The runs hold times, so run this on an otherwise idle machine. It resumes: delete a file to remake it.
"""

import json
import sys
from pathlib import Path

from bvns_helpers.experiments.protocol import PAPER_METHODS, READINGS, RUNS, paper_instances
from bvns_helpers.experiments.runfile import read_runs
from bvns_helpers.experiments.runner import run_experiment

from .confirmation import FOLDER
from .machine import machine

RECORDED_HERE = ("away", "textbook")


def record(folder: Path, reading: str, instances: list[str]) -> None:
    path = folder / f"runs_{reading}.csv"
    expected = len(instances) * len(PAPER_METHODS) * RUNS
    if path.exists() and len(read_runs(path)) == expected:
        return
    methods = [(method, READINGS[reading]) for method in PAPER_METHODS]
    runs = run_experiment(instances, methods, RUNS, seed=0, path=path)
    (folder / "machine.json").write_text(json.dumps(machine(), indent=2) + "\n", encoding="utf-8")
    if len(runs) != expected:
        sys.exit(f"only {len(runs)} of {expected} runs have ended; the same command resumes")


def main() -> None:
    for reading in RECORDED_HERE:
        record(FOLDER, reading, paper_instances())
