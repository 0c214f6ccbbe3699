"""Run a submission in a process of its own, in an empty folder, with limits on time and memory.

This guards against accidents. It is no sandbox: the process can do all that the teacher can.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import psutil
from homework import homework_for
from homework.tables import SEEDS_OF_MARKING, packed_tables

from .marks import Marked
from .submissions import Submission
from .work import Work

Event = dict[str, Any]

MOST_WORKERS = 10  # for one submission: each after the first leaves out one more step
SECONDS_TO_START = 120  # Starting Python is not the student's time.
SECONDS_BETWEEN_LOOKS = 0.05
WORKER_SETTINGS = {
    "PYTHONPATH": str(Path(__file__).resolve().parents[1]),
    "PYTHONUTF8": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONBREAKPOINT": "0",  # A forgotten breakpoint() costs nothing.
    "MPLBACKEND": "Agg",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class Limits(NamedTuple):
    seconds: float  # for one task's check, or one statement
    megabytes: float


class Interrupted(Exception):
    """The teacher has pressed Ctrl-C."""


@cache
def tables_for(work: Work) -> str | None:
    """A homework's checks are made afresh from its edition, and never taken from the submission."""
    return work.edition and packed_tables(homework_for(work.lab, work.edition), SEEDS_OF_MARKING)


def mark(submission: Submission, limits: Limits, stop: threading.Event) -> Marked:
    marked = Marked(submission)
    if not submission.work:
        return marked
    job = {
        "lab": submission.work.lab,
        "tables": tables_for(submission.work),
        "code": submission.code,
        "seconds": limits.seconds,
    }
    skip: list[str] = []
    for _ in range(MOST_WORKERS):
        passed = [f"task {task.number}" for task in marked.tasks if task.has_passed]
        events, cause = run_worker(job | {"skip": skip + passed}, limits, stop)
        for event in events:
            marked.take(event)
        if not cause:
            break
        steps = [event for event in events if event["event"] == "step"]
        if not steps or steps[-1]["step"] == "start":
            marked.flag(f"Marking {cause} outside the student's own code.")
            break
        marked.take_stop(steps[-1]["step"], steps[-1]["what"], cause)
        skip.append(steps[-1]["step"])
    else:
        marked.flag(f"It had to be stopped {MOST_WORKERS} times, so its other tasks were not checked.")
    return marked


def run_worker(job: dict[str, Any], limits: Limits, stop: threading.Event) -> tuple[list[Event], str]:
    """Return what the worker told us, and why it was cut short if it was."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as parent:
        job_file, events_file, folder = (Path(parent, name) for name in ("job", "events", "work"))
        job_file.write_text(json.dumps(job), encoding="ascii")
        events_file.touch()
        folder.mkdir()
        process = psutil.Popen(
            [sys.executable, "-P", "-m", "marking.worker", job_file, events_file],
            cwd=folder,
            env=os.environ | WORKER_SETTINGS,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            cause = watch(process, events_file, limits, stop)
        finally:
            kill(process)
        events = list(events_in(events_file))
    return events, "" if {"event": "end"} in events else cause


def watch(process: psutil.Popen, events_file: Path, limits: Limits, stop: threading.Event) -> str:
    size, deadline = 0, time.monotonic() + SECONDS_TO_START
    while process.poll() is None:
        if stop.wait(SECONDS_BETWEEN_LOOKS):
            raise Interrupted
        if size != (size := events_file.stat().st_size):  # A new step has begun.
            deadline = time.monotonic() + limits.seconds
            if events_file.read_bytes().rstrip().endswith(b'{"event": "end"}'):
                return ""  # A thread of the student's may keep the process alive.
        if time.monotonic() > deadline:
            return f"timed out after {limits.seconds:g} s"
        if megabytes_of(process) > limits.megabytes:
            return f"used more than {limits.megabytes:g} MB of memory"
    return "made Python exit or crash"


def family_of(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return [process, *process.children(recursive=True)]
    return []


def megabytes_of(process: psutil.Process) -> float:
    total = 0
    for member in family_of(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total / 1e6


def kill(process: psutil.Popen) -> None:
    for member in family_of(process):
        with suppress(psutil.Error):
            member.kill()
    if sys.platform != "win32":  # This also finds a process whose parent has ended.
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def events_in(file: Path) -> Iterator[Event]:
    for line in file.read_bytes().splitlines():
        with suppress(ValueError):  # The worker was killed as it wrote.
            yield json.loads(line)
