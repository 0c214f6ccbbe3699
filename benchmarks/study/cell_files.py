"""Fill a file of cells on every core, in such a way that an interrupted run loses little and can resume."""

import multiprocessing
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

import bvns_helpers as bv
from bvns_helpers.paper.tables import record_path
from bvns_helpers.support.machine import usable_cores

Cells = list[dict[str, Any]]
Job = dict[str, Any]


def complete_record(
    record: str, reading: str, make_cells: Callable[..., Cells], seeds: Iterable[int], instances: list[str]
) -> None:
    """Complete one reading's file of a record, with a job for each seed and instance."""
    label: Job = {} if reading == "going_on" else {"reading": reading}  # Released files keep their columns.
    jobs = [label | {"seed": seed, "instance": name} for seed in seeds for name in instances]
    complete(record_path(record, reading), make_cells, jobs)


def complete(path: Path, make_cells: Callable[..., Cells], jobs: list[Job]) -> None:
    """Add the cells of each job that the file lacks.

    A job holds the arguments of `make_cells`, among them `instance`. They become columns of its cells.
    """
    cells = pd.read_csv(path).to_dict("records") if path.exists() else []
    done = {tuple(cell[column] for column in jobs[0]) for cell in cells}
    lacking = [job for job in jobs if tuple(job.values()) not in done]
    for name in {job["instance"] for job in lacking}:
        bv.load(name)  # A missing file should stop us now, and not minutes from now.

    # Most of a short run's time is spent in Python, so threads would only wait for each other.
    processes = ProcessPoolExecutor(usable_cores(), multiprocessing.get_context("spawn"))
    try:
        started = [(job, processes.submit(make_cells, **job)) for job in lacking]
        for job, future in tqdm(started, desc=path.name, disable=None):
            cells += [job | cell for cell in future.result()]
            replace(path, cells)
    finally:
        processes.shutdown(cancel_futures=True)


def replace(path: Path, cells: Cells) -> None:
    """Write the file in one step, so that an interruption leaves either the old one or the new one."""
    draft = path.with_name(f".{path.name}.draft")
    pd.DataFrame(cells).to_csv(draft, index=False, float_format="%.10g", lineterminator="\n")
    os.replace(draft, path)
