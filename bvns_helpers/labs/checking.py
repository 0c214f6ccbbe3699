"""A lab: its numbered tasks, which of them have passed, and what the student is told."""

import sys
from bdb import BdbQuit
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ..support.printing import print_safely
from .answers import RIGHT, TO_DO, WRONG
from .attempt import Attempt, NoKeyboard, NotDone, NotRight, advice_on_name

# A check raises NotRight for a wrong answer. For a right one it may return a remark.
TaskCheck = Callable[[Attempt], str | None]


class Task(NamedTuple):
    name: str
    check: TaskCheck


class Lab:
    """A lab's tasks, numbered from 1 in the order of `checks`."""

    def __init__(self, **checks: TaskCheck) -> None:
        self.tasks = {number: Task(name, checks[name]) for number, name in enumerate(checks, start=1)}
        self.passed: set[int] = set()
        self._has_checked = False

    def check(self, task: int, answer: object) -> None:
        """Say whether the answer to a task is right, and if it is not, where it fails."""
        if task not in self.tasks:
            raise ValueError(f"this lab has tasks 1 to {len(self.tasks)}: write lab.check(number, answer)")
        name, check = self.tasks[task]
        title = f"Task {task}, {name}:"
        attempt = Attempt(name, answer)
        self._has_checked = True
        self.passed.discard(task)
        try:
            if answer is ...:
                raise NotDone
            remark = check(attempt)
        except NotDone:
            advice = "Replace the `...`, here or in a function that this calls."
            print_safely(TO_DO, title, "not done yet.", advice)
        except BdbQuit:
            print_safely(TO_DO, title, "not checked, since you left the debugger.")
        except NoKeyboard:
            advice = "Take them out, and use print() to see what your code does."
            print_safely(
                TO_DO, title, "not checked, since breakpoint() and input() do not work here.", advice
            )
        except NotRight as reason:
            lines = [*attempt.last_call(), *str(reason).splitlines(), *attempt.notes_on_global_data()]
            if earlier := self._not_passed(range(1, task)):
                lines.append(f"Not passed yet: {earlier}. If this task builds on that, start there.")
            print_safely(f"{WRONG} {title} not right yet.", *lines, sep="\n  ")
        else:
            self.passed.add(task)
            print_safely(f"{RIGHT} {title} right. {remark or ''}".strip())

    def ready(self, *tasks: int) -> bool:
        """Whether these tasks have passed their checks. If not, say which a cell is waiting for."""
        waiting = self._not_passed(tasks)
        if waiting:
            print_safely(TO_DO, f"Run this cell again when you have passed {waiting}.")
            self._advise_if_nothing_checked()
        return not waiting

    def progress(self) -> None:
        """Say how many tasks have passed, and which are left."""
        count = f"{len(self.passed)} of {len(self.tasks)} tasks passed."
        left = self._not_passed(self.tasks)
        if left:
            print_safely(TO_DO, count, f"Left to do: {left}.")
            self._advise_if_nothing_checked()
        else:
            print_safely(RIGHT, count)

    def _advise_if_nothing_checked(self) -> None:
        if not self._has_checked:
            print_safely(
                "  No task has been checked since Python started. Choose Run > Run All Above Selected Cell."
            )

    def _not_passed(self, tasks: Iterable[int]) -> str:
        left = [task for task in tasks if task not in self.passed]
        return ", ".join(f"task {task} ({self.tasks[task].name})" for task in left)


def explain_name_error(result: Any) -> None:
    """Say what to run first, after a cell has failed on a name that is not defined."""
    error = getattr(result, "error_in_exec", None)  # The result is None if the cell was interrupted.
    if type(error) is NameError:
        print_safely(TO_DO, advice_on_name(error))


# Every cell of a lab imports its checks, so the advice is given wherever the student starts.
if "IPython" in sys.modules and (shell := sys.modules["IPython"].get_ipython()):
    shell.events.register("post_run_cell", explain_name_error)
