"""Marking sixty submissions, beside running sixty solved labs in Jupyter's kernel, on the same cores."""

import csv
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from io import StringIO
from multiprocessing.pool import ThreadPool
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import pandas as pd
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tools"))

from execute import run_cells  # noqa: E402
from homework import homework_for  # noqa: E402
from homework.notebooks import solutions  # noqa: E402
from homework.parts import Edition  # noqa: E402
from lite_driver import LABS, solved_lab  # noqa: E402

ROUNDS = 2
FILES_PER_LAB = 20
CORES = os.cpu_count() or 1
RUNNING = "running the solved labs"
# In the class with mistakes, each of these is put into one function of two files in every twenty.
FAULTS = ["while True: pass", "return (", "return 0", "exit()", "return ..."]


def with_fault(lab: str, number: int) -> NotebookNode:
    notebook = solved_lab(lab)
    if number < 2 * len(FAULTS):
        tasks = [
            cell for cell in notebook.cells if cell.source.startswith("def ") and "lab.check" in cell.source
        ]
        cell = tasks[number // 2 % len(tasks) - number % 2]
        cell.source = cell.source.replace(":\n", f":\n    {FAULTS[number // 2]}\n", 1)
    return notebook


def classes() -> dict[str, list[NotebookNode]]:
    homeworks = [solutions(homework_for(lab, Edition.from_seed("0")), "0") for lab in (1, 2, 3)]
    return {
        "marking the solved labs": [solved_lab(lab) for lab in LABS] * FILES_PER_LAB,
        "marking labs with mistakes": [
            with_fault(lab, number) for number in range(FILES_PER_LAB) for lab in LABS
        ],
        "marking solved homework": homeworks * FILES_PER_LAB,
    }


def run_solved_labs(copies: int = FILES_PER_LAB) -> None:
    with redirect_stdout(StringIO()), ThreadPool(CORES) as pool:
        pool.map(lambda lab: run_cells(solved_lab(lab), lab), LABS * copies, chunksize=1)


def mark(notebooks: list[NotebookNode]) -> int:
    """Return the marks that were given, in all."""
    with TemporaryDirectory() as folder:
        for number, notebook in enumerate(notebooks):
            nbformat.write(notebook, Path(folder, f"{number}.ipynb"))
        command = [sys.executable, str(ROOT / "tools/mark.py"), ".", "--jobs", str(CORES)]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        with Path(folder, "marks.csv").open(encoding="utf-8-sig", newline="") as file:
            return sum(int(row["mark"]) for row in csv.DictReader(file))


def measure() -> Iterator[dict[str, object]]:
    run_solved_labs(copies=1)  # so that numba has compiled all that they use
    jobs = {RUNNING: run_solved_labs} | {what: partial(mark, files) for what, files in classes().items()}
    for repeat in range(ROUNDS):
        for what, job in jobs.items():
            began = time.perf_counter()
            marks = job()
            seconds = time.perf_counter() - began
            print(f"{what}: {seconds:.0f} s", flush=True)
            yield {"round": repeat, "what": what, "seconds": seconds, "marks": marks}


def report(rows: pd.DataFrame) -> str:
    seconds = rows.pivot(index="round", columns="what", values="seconds")
    ratios = seconds.div(seconds[RUNNING], axis=0)
    table = {"seconds": seconds.mean(), "ratio": ratios.mean(), "worst round": ratios.max()}
    return pd.DataFrame(table).round(2).to_string()
