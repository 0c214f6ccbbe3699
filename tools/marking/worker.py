"""Run one submission and its fresh checks. The supervisor starts this as a process of its own.

It reads a job from a file, and writes a line of JSON for each event to a second file. A step is a statement
or a task's check. The worker announces each one, so that after a crash the next worker can leave it out.
"""

import ast
import faulthandler
import io
import json
import linecache
import random
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from pathlib import Path
from textwrap import dedent
from typing import Any, TextIO

import numpy as np

from bvns_helpers.labs.answers import WRONG
from bvns_helpers.labs.checking import Lab

from .statements import CHECK, Statement, file_name, meddling, needed_for, read_cells

MOST_CHECKS = 10  # of one task, since a student may call the check in a loop
RECURSION_LIMIT = 3000  # as in a notebook
LONGEST_MESSAGE = 3000


class Worker:
    def __init__(self, job: dict[str, Any], events: TextIO) -> None:
        self.job = job
        self.events = events
        self.lab = fresh_checks(job)
        self.checks_made: Counter[int] = Counter()
        self.skipped = set(job["skip"])
        self.current_step = {"step": "start", "what": "Reading the code"}
        # Had the student's kernel not had NumPy, no task would have passed for them.
        self.notebook = {"__name__": "__main__", "np": np, "display": print, CHECK: self.check}

    def run(self) -> None:
        statements, unreadable = read_cells(self.job["code"])
        for source, message in unreadable:
            self.tell(event="syntax", source=source, message=message)
        for number, source in enumerate(self.job["code"], start=1):  # so that a report can quote a line
            name = file_name(number)
            linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
        needed = needed_for([task.name for task in self.lab.tasks.values()], statements)
        defined = Counter(each.node.name for each in needed if isinstance(each.node, ast.FunctionDef))
        for name in (name for name, count in defined.items() if count > 1):
            self.tell(event="redefined", name=name)
        for line in meddling(statements, needed):
            self.tell(event="meddling", line=line)

        # A statement may use a name from a later cell, if the student ran their cells out of order.
        errors = [self.execute(statement) for statement in needed]
        for statement, error in zip(needed, errors, strict=True):
            if isinstance(error, NameError):
                error = self.execute(statement)
            if error and CHECK not in statement.reads:
                self.tell(event="error", line=statement.first_line, error=f"{type(error).__name__}: {error}")
        # The line with the check may be gone, or a function that the answer calls may have come after it.
        self.checks_made.clear()
        for number, task in self.lab.tasks.items():
            if task.name in self.notebook:
                self.check(number, self.notebook[task.name])
        self.tell(event="end")

    def execute(self, statement: Statement) -> BaseException | None:
        step = f"cell {statement.cell}, line {statement.node.lineno}"
        if step in self.skipped:
            return None
        with self.announcing(step, f"The statement `{statement.first_line}`"):
            try:
                exec(
                    compile(ast.Module([statement.node], []), file_name(statement.cell), "exec"),
                    self.notebook,
                )
            except BaseException as error:
                return error
        return None

    def check(self, task: int, answer: object) -> None:
        """A task is passed if any answer to it is right. The student may have tried a second one after it."""
        if (
            task not in self.lab.tasks
            or f"task {task}" in self.skipped
            or self.checks_made[task] == MOST_CHECKS
        ):
            return
        self.checks_made[task] += 1
        random.seed(0)  # so that a student who uses these generators gets the same mark every time
        np.random.seed(0)
        name = self.lab.tasks[task].name
        heading = f"{WRONG} Task {task}, {name}: not right yet.\n"
        with self.announcing(f"task {task}", f"Task {task} ({name})"), redirect_stdout(io.StringIO()) as said:
            try:
                self.lab.check(task, answer)
            except BaseException as error:
                print(f"{heading}It raised {type(error).__name__}: {error}")
        _, cross, reason = said.getvalue().partition(heading)
        verdict = "passed" if task in self.lab.passed else "wrong" if cross else "not done"
        self.tell(event="verdict", task=task, verdict=verdict, message=dedent(reason).strip())
        if verdict == "passed":
            self.skipped.add(f"task {task}")

    @contextmanager
    def announcing(self, step: str, what: str) -> Iterator[None]:
        outer = self.current_step
        self.begin({"step": step, "what": what})
        yield
        self.begin(outer)

    def begin(self, step: dict[str, str]) -> None:
        self.current_step = step
        self.tell(event="step", **step)
        # The supervisor keeps the time. This ends an endless loop if the supervisor has itself been killed.
        faulthandler.dump_traceback_later(2 * self.job["seconds"] + 10, file=self.events, exit=True)

    def tell(self, **event: Any) -> None:
        event = {
            key: value[:LONGEST_MESSAGE] if isinstance(value, str) else value for key, value in event.items()
        }
        print(json.dumps(event), file=self.events, flush=True)


def fresh_checks(job: dict[str, Any]) -> Lab:
    """Load the checks, and then forget their modules. A student who imports one and edits it edits a copy."""
    if job["tables"]:
        lab = import_module("homework.checks").lab_from(job["tables"])
    else:
        lab = import_module(f"bvns_helpers.labs.lab{job['lab']}").lab
    for name in list(sys.modules):
        if f"{name}.".startswith(("bvns_helpers.labs.", "homework.")):
            del sys.modules[name]
    del sys.modules["bvns_helpers"].labs
    return lab


def main() -> None:
    job_file, events_file = map(Path, sys.argv[1:])
    sys.setrecursionlimit(RECURSION_LIMIT)
    with events_file.open("a", encoding="ascii") as events:
        worker = Worker(json.loads(job_file.read_text(encoding="ascii")), events)
        sys.path.remove(str(Path(__file__).parents[1]))  # The homework's solutions lie there.
        worker.run()


if __name__ == "__main__":
    main()
