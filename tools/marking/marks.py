"""What marking found in one submission."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from .submissions import Submission
from .work import Work, tasks_of

ENDLESS = "still running when the check stopped it"
# A check's report names a mistake in one of these ways. The first that is found describes it for the summary.
MISTAKES = {
    r"In every case tried, (.+)": r"\1",
    r"The weight is too (small|large)": r"the weight is too \1.",
    ENDLESS: "it never ends.",
    r"It changed its input": "it changes its input in place.",
    r"It raised (\w+)": r"it raises \1.",
    r"[Ii]t returned None": "it returns None.",
}
NOT_FOUND = "We found no answer to this task. It should be called `{name}`."


@dataclass
class TaskMark:
    number: int
    name: str
    verdict: str = "missing"  # or "not done", "wrong", "passed"
    message: str = ""
    mistake: str = ""  # in words that are the same for all who made it

    @property
    def has_passed(self) -> bool:
        return self.verdict == "passed"

    def record(self, verdict: str, message: str, mistake: str = "") -> None:
        """Keep the best of several verdicts, and the first of equal ones."""
        ranks = ["missing", "not done", "wrong", "passed"]
        if ranks.index(verdict) > ranks.index(self.verdict):
            self.verdict, self.message, self.mistake = verdict, message, mistake


class Marked:
    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        names = tasks_of(submission.work) if submission.work else []
        self.tasks = [
            TaskMark(number, name, message=NOT_FOUND.format(name=name))
            for number, name in enumerate(names, 1)
        ]
        self.flags = list(submission.flags)  # for the teacher
        self.notes: list[str] = []  # for the student

    @property
    def mark(self) -> int:
        return sum(task.has_passed for task in self.tasks)

    def flag(self, text: str) -> None:
        if text not in self.flags:
            self.flags.append(text)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def take(self, event: dict[str, Any]) -> None:
        """Take in an event from the worker."""
        match event:
            case {"event": "verdict", "task": number, "verdict": verdict, "message": message}:
                task = self.tasks[int(number) - 1]
                # Its advice on earlier tasks knows only what one worker has seen.
                message = re.sub(r"\n *Not passed yet: .*", "", message)
                task.record(verdict, message, mistake_in(message) if verdict == "wrong" else "")
                if ENDLESS in message:
                    self.flag(
                        f"Task {number} ({task.name}) timed out: it used up the check's allowance of work."
                    )
            case {"event": "syntax", "source": source, "message": message}:
                self.note(f"We left out a statement with a syntax error: {message}")
                for task in self.tasks:
                    if re.match(rf"\s*(def +{task.name}\b|{task.name} *=)", source):
                        task.record("wrong", f"It has a syntax error: {message}", "it has a syntax error.")
            case {"event": "error", "line": line, "error": error}:
                self.note(f"The statement `{line}` raised {error}")
            case {"event": "redefined", "name": name}:
                self.note(
                    f"`{name}` is defined more than once. A function that calls it gets the latest one."
                )
            case {"event": "meddling", "line": line}:
                self.flag(f"It edits the checks or borrows their code: `{line}`.")

    def take_stop(self, step: str, what: str, cause: str) -> None:
        """Record that the worker was cut short in this step."""
        self.flag(f"{what} {cause}.")
        for task in self.tasks:
            if step == f"task {task.number}":
                task.record("wrong", f"It {cause}.", f"it {cause}.")
                return
        self.note(f"{what} {cause}, so we left it out.")


def mistake_in(message: str) -> str:
    for pattern, words in MISTAKES.items():
        if found := re.search(pattern, message):
            return found.expand(words)
    return ""


def works_in(batch: list[Marked]) -> list[Work]:
    return sorted({each.submission.work for each in batch if each.submission.work}, key=Work.sort_key)


def flag_odd_ones_out(batch: list[Marked]) -> None:
    """Flag a lab among its homeworks, or another edition. Its tasks may have public solutions."""
    counts = Counter(each.submission.work for each in batch if each.submission.work)
    for each in batch:
        if work := each.submission.work:
            homeworks = [other for other in counts if other.lab == work.lab and other.edition]
            usual = max(homeworks, key=counts.__getitem__, default=work)
            if work != usual and counts[usual] >= counts[work]:
                each.flag(f"It was marked as {work}, but {counts[usual]} of the files are {usual}.")
